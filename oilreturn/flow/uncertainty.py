"""How far the limit can be trusted, and the margin that follows."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import OilReturnError, collect_warnings, warn
from ..files.parameters import MARGIN
from ..mixing.accuracy import error_of, solubility_error, viscosity_error
from ..mixing.mixture import Mixture
from ..models import Criterion, FrictionModel
from ..models.film import Film
from ..models.registry import registry
from ..notes import Kind, Note
from ..numerics.batch import Values
from .limit import DEFAULT_CRITERION, DEFAULT_FRICTION, DEFAULT_OCR, critical_flow
from .required_margin import THICKEST_VALIDATED, RequiredMargin

LOWEST_OCR = 0.001
"""What a compressor with an oil separator, or at low speed, may circulate."""


@dataclass(frozen=True, eq=False)
class Band:
    """The lowest refrigerant flow that returns the oil, with its likely range.

    Attributes
    ----------
    low, nominal, high : float or array
        The critical mass flow of refrigerant, in kg/s.
    effects : dict
        For "solubility", "viscosity", "friction", "ocr" and "thick_film": the relative change of
        the limit, as a pair (downwards, upwards).
    dominant : str or array
        The source of error that widens the band most.
    errors : dict
        The relative errors that were taken for "solubility", "viscosity" and "friction".
    """

    low: Values
    nominal: Values
    high: Values
    effects: dict[str, tuple[Values, Values]]
    dominant: Values
    errors: dict[str, Values] = field(default_factory=dict)


def limit_band(
    mix: Mixture,
    p: Values,
    T: Values,
    D: Values,
    ocr: Values = DEFAULT_OCR,
    friction: str | FrictionModel = DEFAULT_FRICTION,
    *,
    ocr_range: tuple[Values, Values] | None = None,
) -> Band:
    """The limit of `critical_flow`, with a band from the models' documented errors.

    Solubility, viscosity and friction are each moved by their mean error for this pair at this
    state, and the oil circulation ratio across its range. For a film that is more viscous than
    any in the model's validation (71 mPa s), the limit is also found with that viscosity. The
    changes add in quadrature. It is a band of typical errors, not a guarantee.

    Parameters
    ----------
    mix : Mixture
        The refrigerant and the oil.
    p, T : float or array
        The vapour's pressure in Pa and its temperature in K.
    D : float or array
        The riser's inner diameter, in m.
    ocr : float or array, default 0.03
        The oil circulation ratio: the oil's share of the total mass flow.
    friction : str or FrictionModel, default "belt"
        The friction model.
    ocr_range : tuple of float, optional
        The lowest and the highest OCR. By default from 0.1 %, or a third of `ocr` if that is
        less, to five thirds of `ocr`.

    Returns
    -------
    Band

    Examples
    --------
    >>> band = limit_band(Mixture("R290", "POE80-2"), p=4.7e5, T=283.15, D=0.014)
    >>> band.low < band.nominal < band.high, band.dominant
    (True, 'friction')
    """
    film = mix.film(p, T)
    nominal = critical_flow(film, D, ocr, friction).mass_flow
    solubility, viscosity = solubility_error(mix, film), viscosity_error(mix, film)
    drag = error_of(registry.get("friction", friction))
    lowest, highest = ocr_range or (
        np.minimum(np.divide(ocr, 3), LOWEST_OCR),
        # At an OCR of 1 - w, the film would hold all the refrigerant.
        np.minimum(np.multiply(ocr, 5 / 3), np.add(ocr, 1 - film.w) / 2),
    )

    def change(film: Film, ocr: Values = ocr) -> Values:
        return critical_flow(film, D, ocr, friction).mass_flow / nominal - 1

    def with_viscosity(viscosity: Values) -> Film:
        return replace(film, viscosity=viscosity)

    with collect_warnings():  # the nominal point has warned already
        # An error in bubble pressure is an error in the pressure that the liquid feels. A higher
        # one may not exist as vapour, so the effect of a lower one stands for both directions.
        leaner = mix.film(film.p / (1 + solubility), T)
        dissolving = change(replace(leaner, vapor_density=film.vapor_density))
        thicker, thinner = film.viscosity * (1 + viscosity), film.viscosity / (1 + viscosity)
        validated = np.minimum(film.viscosity, THICKEST_VALIDATED)
        no_change = 0 * nominal
        changes = {
            "solubility": (dissolving, -dissolving),
            "viscosity": (change(with_viscosity(thicker)), change(with_viscosity(thinner))),
            "friction": (1 / (1 + drag) - 1 + no_change, 1 / (1 - drag) - 1 + no_change),
            "ocr": (change(film, lowest), change(film, highest)),
            "thick_film": (no_change, np.maximum(change(with_viscosity(validated)), 0)),
        }
    effects = {
        source: (np.minimum(np.minimum(*pair), 0), np.maximum(np.maximum(*pair), 0))
        for source, pair in changes.items()
    }
    down = np.sqrt(sum(low**2 for low, _ in effects.values()))
    up = np.sqrt(sum(high**2 for _, high in effects.values()))
    widest = np.argmax([high - low for low, high in effects.values()], axis=0)
    dominant = np.array(list(effects))[widest]
    errors = {"solubility": solubility, "viscosity": viscosity, "friction": drag}
    if np.ndim(nominal) == 0:
        errors = {source: float(error) for source, error in errors.items()}
        down, up, dominant = float(down), float(up), str(dominant)
        effects = {source: (float(low), float(high)) for source, (low, high) in effects.items()}
    return Band(nominal * (1 - down), nominal, nominal * (1 + up), effects, dominant, errors)


def design_margin(
    friction: str | FrictionModel = DEFAULT_FRICTION, criterion: str | Criterion = DEFAULT_CRITERION
) -> float:
    """The margin that would have covered the model's worst under-prediction of a measurement.

    It is 1 / (1 - worst), rounded up, over the 18 runs of Heithorst (2023), Table 6.5. This is the
    base: at a point with a very viscous film, checks and studies require more.

    Parameters
    ----------
    friction : str or FrictionModel, default "belt"
        The friction model.
    criterion : str or Criterion, default "mehendale"
        The definition of the limit. One that ignores friction has no design margin.

    Returns
    -------
    float
        The refrigerant flow to design for, over the flow at the limit.

    Examples
    --------
    >>> design_margin("belt")  # 1 / (1 - 0.164), rounded up
    1.2
    """
    model, rule = registry.get("friction", friction), registry.get("criterion", criterion)
    if model.worst_underprediction is None or not rule.uses_friction:
        raise OilReturnError(
            f"No validation gives a design margin for {model.name!r} friction with the "
            f"{rule.name!r} criterion: state the margin yourself. A friction model of your own "
            "gets one from its worst_underprediction."
        )
    if rule.function is not registry.get("criterion", DEFAULT_CRITERION).function:
        template = (
            "The design margin of {friction!r} friction was validated with the {validated!r} "
            "criterion, not with {criterion!r}: state the margin yourself."
        )
        names = {"friction": model.name, "validated": DEFAULT_CRITERION, "criterion": rule.name}
        warn(Note(Kind.ASSUMPTION, template, **names))
    return math.ceil(100 / (1 - model.worst_underprediction)) / 100


def margin_rule(
    margin: float | None, models: Iterable[tuple[str | FrictionModel, str | Criterion]]
) -> RequiredMargin:
    """The stated margin; or else the design margin of the lines with these pairs of models."""
    if margin is None:
        return RequiredMargin(max(design_margin(*pair) for pair in models), stated=False)
    return RequiredMargin(MARGIN.require("margin", margin), stated=True)
