"""Finds what the plugins offer, and looks it up by name."""

import re
import threading
from collections.abc import Iterable
from importlib.metadata import entry_points
from typing import Any, NamedTuple

import pluggy

from ..errors import OilReturnError, collect_warnings, unknown, warn_at_users_line
from ..fluids.names import key
from . import hookspecs
from .records import MODEL_KINDS, Model


class _ItemKind(NamedTuple):
    hook: str
    spoken: str


KINDS = {
    "eos": _ItemKind("oilreturn_equations_of_state", "equation of state"),
    "viscosity": _ItemKind("oilreturn_viscosity_models", "viscosity model"),
    "friction": _ItemKind("oilreturn_friction_models", "friction model"),
    "criterion": _ItemKind("oilreturn_criteria", "criterion"),
    "oil": _ItemKind("oilreturn_oils", "oil"),
    "family": _ItemKind("oilreturn_oil_families", "oil family"),
    "product": _ItemKind("oilreturn_oil_products", "trade name"),
    "check": _ItemKind("oilreturn_flow_checks", "flow check"),
    "comparison": _ItemKind("oilreturn_comparisons", "comparison"),
}
"""The hook and the spoken name of each kind. An item's class tells its kind."""

FOR_WORKERS = (
    "A worker needs a model by its name. Call oilreturn.register(model) inside the function that "
    "builds the Plant, or install the model as a plugin package."
)
_SCRIPT = "oilreturn.register()"
_CLASSES = ("EquationOfState", "ViscosityModel", "FrictionModel", "Criterion")


class Registry:
    """The items of all plugins, by kind and name. Plugins load at the first look-up."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._manager: pluggy.PluginManager | None = None
        self._found: dict[str, dict[str, list[tuple[str, Any]]]] = {}
        self.revision = 0
        """Grows whenever a name may have got another meaning."""

    def find(self, kind: str, name: str) -> Any:
        """The item of this name or alias, or None."""
        entries = self._of(kind).get(key(name), [])
        if len(entries) > 1:
            raise _clash(kind, name, [origin for origin, _ in entries])
        return next((item for _, item in entries), None)

    def get(self, kind: str, name: Any) -> Any:
        """The item of this name or alias, or an error with the nearest names. A model of this kind
        stands for itself."""
        if isinstance(name, Model) and name.kind == kind:
            return name
        if kind in MODEL_KINDS and not isinstance(name, str):
            given = f"the {name.label}" if isinstance(name, Model) else repr(name)
            raise OilReturnError(
                f"{kind} cannot be {given}: give a name, or "
                f'{_CLASSES[MODEL_KINDS.index(kind)]}("my name", ...) from oilreturn.plugin.'
            )
        item = self.find(kind, name)
        if item is None:
            advice = "A model of your own has its name after oilreturn.register(model)."
            raise unknown(
                KINDS[kind].spoken, name, self.names(kind), advice * (kind in MODEL_KINDS)
            )
        return item

    def name_or_object(self, model: Model) -> Any:
        """The model's name if that stands for this very model, and otherwise the model."""
        return model.name if self.find(model.kind, model.name) is model else model

    def is_scripted(self, kind: str, name: str) -> bool:
        """Whether the name comes from `register`, so that another process would not know it."""
        return any(origin == _SCRIPT for origin, _ in self._of(kind).get(key(name), []))

    def names(self, kind: str) -> list[str]:
        """The names of one kind, without aliases."""
        entries = (item for found in self._of(kind).values() for _, item in found)
        return sorted({item.name for item in entries}, key=_natural)

    def all(self, kind: str) -> list[Any]:
        """Every item of one kind, sorted by name."""
        return [self.get(kind, name) for name in self.names(kind)]

    def register(self, item: Any, *, replace: bool = False) -> None:
        """See the function `register`."""
        if getattr(item, "kind", None) not in KINDS:
            raise OilReturnError(
                f"Cannot register {item!r}: wrap it in an EquationOfState, ViscosityModel, "
                "FrictionModel or Criterion from oilreturn.plugin, or give an Oil."
            )
        with self._lock:
            found = self._of(item.kind)
            for name in _keys(item):
                origins = [origin for origin, _ in found.get(name, [])]
                if origins and not (replace and origins == [_SCRIPT]):
                    raise _clash(item.kind, item.name, [*origins, _SCRIPT])
            self._found[item.kind] = found | {name: [(_SCRIPT, item)] for name in _keys(item)}
            self.revision += 1

    def _of(self, kind: str) -> dict[str, list[tuple[str, Any]]]:
        with self._lock:
            if kind not in self._found:
                found: dict[str, list[tuple[str, Any]]] = {}
                for origin, item in self._collect(kind):
                    for name in _keys(item):
                        found.setdefault(name, []).append((origin, item))
                self._found[kind] = found
            return self._found[kind]

    def _collect(self, kind: str) -> Iterable[tuple[str, Any]]:
        if self._manager is None:
            self._manager = _load_plugins()
        hook_name, spoken = KINDS[kind]
        # One call for each plugin, so that a broken one does not take the others with it.
        for implementation in getattr(self._manager.hook, hook_name).get_hookimpls():
            try:
                with collect_warnings():  # what a plugin works out for itself is not the user's
                    items = list(implementation.function())
                strangers = [item for item in items if getattr(item, "kind", None) != kind]
                if strangers:
                    raise TypeError(f"{hook_name} gave {strangers[0]!r}, which is no {spoken}")
            except Exception as error:
                _report_broken(implementation.plugin_name, error)
            else:
                yield from ((f"plugin {implementation.plugin_name}", item) for item in items)


def _load_plugins() -> pluggy.PluginManager:
    manager = pluggy.PluginManager("oilreturn")
    manager.add_hookspecs(hookspecs)
    # pluggy's own load_setuptools_entrypoints stops at the first plugin that fails to import.
    entries = {entry.value: entry for entry in entry_points(group="oilreturn")}
    for _, entry in sorted(entries.items()):
        try:
            plugin = entry.load()
            if not manager.is_registered(plugin):
                manager.register(plugin, name=entry.value)
                manager.check_pending()
        except Exception as error:
            if manager.has_plugin(entry.value):
                manager.unregister(name=entry.value)
            _report_broken(entry.value, error)
    return manager


def _report_broken(plugin: str, error: Exception) -> None:
    message = (
        f"The oilreturn plugin {plugin} is broken and was skipped "
        f"({type(error).__name__}: {error}). Update or uninstall it."
    )
    warn_at_users_line(UserWarning(message))


def _keys(item: Any) -> set[str]:
    return {key(name) for name in (item.name, *getattr(item, "aliases", ()))}


def _natural(name: str) -> list[str]:
    return [part.zfill(6) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def _clash(kind: str, name: str, origins: list[str]) -> OilReturnError:
    remedy = "pass replace=True" if set(origins) == {_SCRIPT} else "rename or uninstall one"
    return OilReturnError(
        f"The {KINDS[kind].spoken} {name!r} is offered by {' and by '.join(origins)}: {remedy}."
    )


registry = Registry()


def register(item: Any, *, replace: bool = False) -> None:
    """Make a model or an oil available by name, from a script or notebook.

    Parameters
    ----------
    item : EquationOfState, ViscosityModel, FrictionModel, Criterion or Oil
        It has its name in this process only.
    replace : bool, default False
        Take the place of an item that was registered this way before, as when a notebook cell
        runs again. Whatever has the name then uses the new item, also a Mixture, a Riser or a
        Plant that exists already. A plugin's name can never be taken.

    Examples
    --------
    >>> from oilreturn import Oil
    >>> register(Oil.from_datasheet(46e-6, 7e-6, 980.0, name="house oil"), replace=True)
    >>> Oil.named("house oil").family
    'POE'
    """
    registry.register(item, replace=replace)
