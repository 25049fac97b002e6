"""Turns any spelling of a refrigerant that TESPy or CoolProp accept into its composition."""

import functools
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..errors import OilReturnError, warn
from ..notes import Kind, Note
from .trade_names import r_number, slips

PURE = (
    *("R22", "R32", "R125", "R134a", "R143a", "R152a", "R227ea", "R245fa"),
    *("R1233zd(E)", "R1234yf", "R1234ze(E)", "R1336mzz(Z)"),
    *("R290", "R600", "R600a", "R601", "R601a", "R1270", "R744"),
)
"""The names under which results and parameter files know these fluids."""

BLENDS: dict[str, dict[str, float]] = {
    "R404A": {"R125": 44, "R143a": 52, "R134a": 4},
    "R407C": {"R32": 23, "R125": 25, "R134a": 52},
    "R410A": {"R32": 50, "R125": 50},
    "R448A": {"R32": 26, "R125": 26, "R1234yf": 20, "R134a": 21, "R1234ze(E)": 7},
    "R449A": {"R32": 24.3, "R125": 24.7, "R1234yf": 25.3, "R134a": 25.7},
    "R452B": {"R32": 67, "R125": 7, "R1234yf": 26},
    "R454B": {"R32": 68.9, "R1234yf": 31.1},
    "R454C": {"R32": 21.5, "R1234yf": 78.5},
    "R455A": {"R744": 3, "R32": 21.5, "R1234yf": 75.5},
    "R507A": {"R125": 50, "R143a": 50},
    "R513A": {"R1234yf": 56, "R134a": 44},
    "R515B": {"R1234ze(E)": 91.1, "R227ea": 8.9},
}
"""Nominal compositions in per cent by mass. CoolProp's other predefined blends work too."""

_OTHER_NAMES = ("propane", "propylene", "butane", "isobutane", "CO2", "ammonia", "R717", "Puron")
_PSEUDO_PURE = ("R404A", "R407C", "R410A", "R507A")
_PART = re.compile(r"(?P<fluid>.+)\[(?P<fraction>[^\]]*)\]")
OWN_VALUES = (
    "For a fluid that has no model here, give its properties with Film(...), or fit your own "
    "measurements with `oilreturn fit --eos nine-coefficient`."
)


class Composition(NamedTuple):
    """What a refrigerant is made of."""

    name: str
    components: tuple[str, ...]
    mass_fractions: tuple[float, ...]
    pseudo_pure: bool = False
    """Whether this spelling means CoolProp's one-fluid equation for the blend."""


def key(name: object) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", str(name)).lower()


def coolprop() -> Any:
    """CoolProp's low-level module, imported late because that takes seconds."""
    import CoolProp.CoolProp

    return CoolProp.CoolProp


@functools.lru_cache(maxsize=256)
def molar_mass(fluid: str) -> float:
    """The molar mass of a pure fluid in kg/mol."""
    return coolprop().PropsSI("M", fluid)


def parse(spelling: str | Mapping[str, float]) -> Composition:
    """The composition of a name, a mixture string, or a mapping of names to mass fractions.

    >>> parse("HEOS::propane").name, parse("R32[0.689]&R1234yf[0.311]|mass").name
    ('R290', 'R454B')
    """
    if isinstance(spelling, Mapping):
        return _blend(spelling, spelling.items(), by_mass=True)
    if not isinstance(spelling, str):
        raise OilReturnError(f"The refrigerant {spelling!r} is no name: give one such as 'R290'.")
    backend, _, text = spelling.strip().rpartition("::")
    if backend.upper() == "INCOMP":
        raise OilReturnError(f"{spelling} is a liquid without a vapour: name the refrigerant.")
    if "&" not in text and "[" not in text:
        return _named(text)
    text, _, basis = text.partition("|")
    parts = [_PART.fullmatch(part.strip()) for part in text.split("&")]
    try:
        fractions = [(part["fluid"], float(part["fraction"])) for part in parts if part]
    except ValueError:
        fractions = []
    if len(fractions) < len(parts) or basis not in ("", "mass", "molar"):
        raise OilReturnError(
            f"Cannot read the blend {spelling!r}: write it as 'R32[0.7]&R1234yf[0.3]|mass'."
        )
    composition = _blend(spelling, fractions, by_mass=basis == "mass")
    if not basis and len(fractions) > 1:
        template = "{blend} is read as mole fractions, as in CoolProp. End it in |mass or |molar."
        warn(Note(Kind.INPUT, template, blend=spelling))
    return composition


@functools.lru_cache(maxsize=256)
def _named(text: str) -> Composition:
    bare = re.sub(r"\.mix$", "", text, flags=re.IGNORECASE)
    name = key(r_number(bare))
    if name in _pure_names():
        return Composition(_pure_names()[name], (_pure_names()[name],), (1.0,))
    for blend, shares in BLENDS.items():
        if name == key(blend):
            components = tuple(sorted(shares))
            fractions = tuple(shares[component] / 100 for component in components)
            return Composition(blend, components, fractions, blend in _PSEUDO_PURE and bare == text)
    for mixture in coolprop().get_global_param_string("predefined_mixtures").split(","):
        if mixture.endswith(".mix") and name == key(mixture[:-4]):
            try:
                state = coolprop().AbstractState("HEOS", mixture)
            except ValueError as error:
                raise OilReturnError(f"CoolProp cannot mix {bare}: {error} {OWN_VALUES}") from None
            parts = zip(state.fluid_names(), state.get_mass_fractions(), strict=True)
            return _blend(text, parts, by_mass=True)._replace(name=mixture[:-4])
    meant = slips(bare, [*PURE, *BLENDS, *_OTHER_NAMES])
    hint = f"Did you mean {meant[0]}?" if meant else "`oilreturn models` lists the known ones."
    raise OilReturnError(f"Unknown refrigerant {text!r}. {hint} {OWN_VALUES}")


def _blend(spelling: object, parts: Any, *, by_mass: bool) -> Composition:
    parts = list(parts)
    shares = [share for _, share in parts]
    numbers = all(isinstance(share, int | float) and share >= 0 for share in shares)
    if not numbers or abs(sum(shares) - 1) > 1e-3:
        raise OilReturnError(f"The fractions of {spelling!r} must be positive and add up to 1.")
    present = [(parse(fluid), share) for fluid, share in parts if share > 0]
    if len(present) == 1:
        ((only, _),) = present
        return only
    masses: dict[str, float] = {}
    for part, share in present:
        pairs = list(zip(part.components, part.mass_fractions, strict=True))
        mass = share if by_mass else share / sum(w / molar_mass(c) for c, w in pairs)
        for component, w in pairs:
            masses[component] = masses.get(component, 0.0) + mass * w
    total = sum(masses.values())
    fractions = {component: masses[component] / total for component in sorted(masses)}
    return Composition(_blend_name(fractions), tuple(fractions), tuple(fractions.values()))


def _blend_name(fractions: Mapping[str, float]) -> str:
    """The R-number of these mass fractions, or else their spelling in TESPy."""
    if len(fractions) == 1:
        return next(iter(fractions))
    for blend, nominal in BLENDS.items():
        same_components = set(nominal) == set(fractions)
        if same_components and all(abs(w - nominal[c] / 100) < 1e-3 for c, w in fractions.items()):
            return blend
    return "&".join(f"{component}[{w:.4g}]" for component, w in fractions.items()) + "|mass"


@functools.lru_cache(maxsize=1)
def _pure_names() -> dict[str, str]:
    """Every alias of every pure CoolProp fluid, mapped to the name used here."""
    text = coolprop().get_fluid_param_string
    ours = {text(name, "name"): name for name in PURE}
    names: dict[str, str] = {}
    for fluid in coolprop().get_global_param_string("FluidsList").split(","):
        if text(fluid, "pure") == "true":
            aliases = [fluid, text(fluid, "CAS"), *coolprop().get_aliases(fluid)]
            names |= {key(alias): ours.get(fluid, fluid) for alias in aliases if key(alias)}
    return names | {key(name): name for name in PURE}
