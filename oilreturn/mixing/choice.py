"""Which models a pair gets."""

import contextlib
from dataclasses import replace
from typing import Any

from ..errors import OilReturnError, unknown
from ..fluids.lubricant import Fit
from ..fluids.names import key
from ..fluids.refrigerant import Refrigerant
from ..models import EquationOfState, Range
from ..models.registry import registry
from ..oils.oil import Oil

DEFAULTS = {"eos": "pcsaft", "viscosity": "dilution-2"}
POOR_FIT = 0.5
"""A fit with a larger mean error is no better than a guess, and warns wherever it is used."""


def select(
    refrigerant: Refrigerant, oil: Oil, kind: str, given: Any, default: Any = None
) -> tuple[Any, Fit | None]:
    """The given model, else the oil's fitted one, else the default; and the oil's fit of it."""
    fit = oil.fit_for(refrigerant.name, kind)
    if given is None:
        given = fit.model if fit else default or _default(refrigerant, oil, kind)
    model = registry.get(kind, given)
    model.require_pair(refrigerant.name, oil.name)
    return model, fit if fit and key(fit.model) == key(model.name) else None


def as_fitted(model: Any, fit: Fit | None, oil: Oil) -> Any:
    """The model with the range and the error of its fit."""
    if fit is None:
        return model
    known = model.fit.parameters if model.fit else ()
    strange = [name for name in fit.parameters if name not in known]
    if strange:
        raise unknown(f"parameter of {model.name!r} in {oil.name}:", strange[0], known)
    remark = f"That is as far as the data of {oil.name} go."
    ranges = {quantity: Range(*span, remark) for quantity, span in fit.ranges.items()}
    error = model.error if fit.error is None else fit.error
    caution = ""
    if fit.error is not None and fit.error > POOR_FIT:
        caution = f"has an error of {fit.error:.0%} on the data of {oil.name}: check them."
    return replace(model, families=(), ranges=model.ranges | ranges, error=error, caution=caution)


def _default(refrigerant: Refrigerant, oil: Oil, kind: str) -> str:
    """The general model, unless an eos declares itself the default for this pair."""
    if kind != "eos":
        return DEFAULTS[kind]
    models: list[EquationOfState] = []
    for name in registry.names("eos"):
        with contextlib.suppress(OilReturnError):  # a clash of names is for whoever asks for one
            models.append(registry.get("eos", name))
    names = [m.name for m in models if m.default_for and m.default_for(refrigerant, oil)]
    if len(names) > 1:
        raise OilReturnError(
            f"{' and '.join(map(repr, names))} each claim to be the default for "
            f"{refrigerant.name} + {oil.name}: name one with eos=."
        )
    return names[0] if names else DEFAULTS[kind]
