"""The forms as models: with the paper's coefficients, or with those that an oil carries."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from os import PathLike

from oilreturn import Measurements, Mixture, Oil, OilReturnError
from oilreturn.plugin import (
    Array,
    EquationOfState,
    Equilibrium,
    Fit,
    Fitter,
    Liquid,
    Lubricant,
    Range,
    Refrigerant,
    ViscosityModel,
    find_refrigerant,
)

from ..tables import columns, rows
from .forms import DENSITY, PRESSURE, VISCOSITY, Form

CITATION = (
    "Seeton, C. J. and Hrnjak, P. (2006), Thermophysical Properties of CO2-Lubricant Mixtures and "
    "Their Affect on 2-Phase Flow in Small Channels, Purdue conference, paper 774"
)
PAPER = {
    f"{letter}{i}": float(value)
    for letter, values in columns(rows(__file__, "coefficients.csv")).items()
    for i, value in enumerate(values, start=1)
}
_OWN = "nine-coefficient"
_Trial = Callable[[dict[str, float]], Mixture]


class NineCoefficients(Equilibrium):
    """Pressure by Eq. 1 and, if there are coefficients for it, density by Eq. 2."""

    density_rule = Equilibrium.density_rule

    def __init__(
        self, refrigerant: Refrigerant, oil: Lubricant, parameters: Mapping[str, float]
    ) -> None:
        super().__init__(refrigerant, oil, _complete(parameters, PRESSURE, refrigerant, oil))
        if set(DENSITY.names()) & set(parameters):
            _complete(parameters, DENSITY, refrigerant, oil)
            self.density_rule = None

    def bubble_pressure(self, T: float, w: float) -> float:
        return float(PRESSURE.evaluate(self.parameters, T, w)) if w > 0 else 0.0

    def density(self, T: float, w: float) -> float:
        if self.density_rule:
            return super().density(T, w)
        return float(DENSITY.evaluate(self.parameters, T, w))


class Seeton(NineCoefficients):
    """With Table 1."""

    def __init__(
        self, refrigerant: Refrigerant, oil: Lubricant, parameters: Mapping[str, float]
    ) -> None:
        super().__init__(refrigerant, oil, PAPER)


def nine_coefficient_oil(
    oil: Oil | str | PathLike[str],
    refrigerant: str,
    *,
    T_range: tuple[float, float],
    w_max: float,
    pressure: Sequence[float] | None = None,
    density: Sequence[float] | None = None,
    viscosity: Sequence[float] | None = None,
) -> Oil:
    """An oil with a supplier's coefficients, which a Mixture with this refrigerant then uses.

    Parameters
    ----------
    oil : str, path or Oil
    refrigerant : str
    T_range : tuple of float
        The temperatures of the data behind the coefficients, in K. Such forms go badly wrong
        outside them.
    w_max : float
        The largest refrigerant mass fraction of those data.
    pressure, density, viscosity : sequence of float, optional
        Nine coefficients each, in the order and the units of the paper's Table 1: K, the
        refrigerant's mass fraction, bar, g/cm3 and mm2/s.

    Returns
    -------
    Oil
    """
    oil, name = Oil.named(oil), find_refrigerant(refrigerant).name
    if not (170 < T_range[0] < T_range[1] < 520 and 0 < w_max <= 1):
        raise OilReturnError(
            f"T_range = {T_range} and w_max = {w_max} must be two rising temperatures in K, and "
            "a mass fraction up to 1."
        )
    if pressure is None and (density is not None or viscosity is None):
        raise OilReturnError("Give the pressure coefficients, the viscosity's, or both.")
    given = {
        "eos": ((PRESSURE, pressure), (DENSITY, density)),
        "viscosity": ((VISCOSITY, viscosity),),
    }
    for kind, forms in given.items():
        parameters: dict[str, float] = {}
        for form, values in forms:
            if values is not None and len(values) != 9:
                raise OilReturnError(f"{list(values)} are {len(values)} coefficients: give nine.")
            if values is not None:
                parameters |= zip(form.names(), map(float, values), strict=True)
        if parameters:
            ranges = {"T": (float(T_range[0]), float(T_range[1])), "w": (0.0, float(w_max))}
            oil = oil.with_fit(Fit(name, kind, _OWN, parameters, ranges, source="entered"))
    return oil


def _complete(
    parameters: Mapping[str, float], form: Form, refrigerant: Refrigerant, oil: Lubricant
) -> Mapping[str, float]:
    missing = [name for name in form.names() if name not in parameters]
    if missing:
        raise OilReturnError(
            f"{oil.name} lacks the coefficients {', '.join(missing)} for {refrigerant.name}: enter "
            f"them with nine_coefficient_oil, or fit the {_OWN!r} model with `oilreturn fit`."
        )
    return parameters


def _own_viscosity(liquid: Liquid) -> Array:
    coefficients = _complete(liquid.parameters, VISCOSITY, *liquid.pair)
    return VISCOSITY.evaluate(coefficients, liquid.T, liquid.w) * liquid.density


def _fit_eos(points: Measurements, _: _Trial) -> dict[str, float]:
    boiling, weighed = points.subset(points.has("p")), points.subset(points.has("density"))
    coefficients = PRESSURE.fit(boiling.T, boiling.w, boiling.p)
    if len(weighed) >= 10:
        coefficients |= DENSITY.fit(weighed.T, weighed.w, weighed.density)
    return coefficients


def _fit_viscosity(points: Measurements, trial: _Trial) -> dict[str, float]:
    known = points.subset(points.has("viscosity"))
    # The model turns nu back into mu with the mixture's density, so the fit must use the same.
    any_coefficients = {name: PAPER[name] for name in VISCOSITY.names()}
    density = trial(any_coefficients).liquid(known.T, known.w).density
    return VISCOSITY.fit(known.T, known.w, known.dynamic_viscosity(density) / density)


def paper_oil() -> Oil:
    """The neat oil of the paper's equations."""
    nu40, nu100 = (float(VISCOSITY.evaluate(PAPER, T, 0.0)) for T in (313.15, 373.15))
    oil = Oil.from_datasheet(nu40, nu100, DENSITY.evaluate(PAPER, 288.15, 0.0), name="POE32-Seeton")
    return replace(oil, aliases=("RL32CF", "Emkarate RL32CF"), source=CITATION)


_PAIRS = (("R744", "POE32-Seeton"), ("R744", "POE32"))
_RANGES = {
    "T": Range(243.15, 398.15),
    "w": Range(0.0, 0.4, "From there on the mixture can split into two liquids."),
}

EQUATIONS_OF_STATE = [
    EquationOfState(
        "seeton",
        Seeton,
        citation=f"{CITATION}, Eqs. 1 and 2",
        ranges=_RANGES | {"p": Range(0.0, 140e5)},
        pairs=_PAIRS,
        fitted_to=frozenset(_PAIRS[:1]),
        limits=(),
    ),
    EquationOfState(
        _OWN,
        NineCoefficients,
        citation=f"The forms of {CITATION}, with the oil file's coefficients",
        limits=(),
        fit=Fitter((*PRESSURE.names(), *DENSITY.names()), _fit_eos),
    ),
]

VISCOSITY_MODELS = [
    ViscosityModel(
        "seeton",
        lambda liquid: VISCOSITY.evaluate(PAPER, liquid.T, liquid.w) * liquid.density,
        citation=f"{CITATION}, Eqs. 3 and 4",
        ranges=_RANGES,
        pairs=_PAIRS,
        fitted_to=frozenset(_PAIRS[:1]),
        limits=("oil",),
    ),
    ViscosityModel(
        _OWN,
        _own_viscosity,
        citation=f"The form of {CITATION}, with the oil file's coefficients",
        limits=(),
        fit=Fitter(tuple(VISCOSITY.names()), _fit_viscosity),
    ),
]
