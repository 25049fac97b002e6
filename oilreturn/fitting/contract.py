"""What every model must do, a stranger's and a built-in one alike."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..errors import ModelError, OilReturnError, collect_warnings, warn
from ..files.output import FilePath
from ..flow.annular import film_at
from ..flow.limit import DEFAULT_FRICTION, critical_flow
from ..flow.riser import riser_flow
from ..mixing.listing import COMMON_PAIRS, mixture_with
from ..mixing.mixture import Mixture
from ..models import FrictionModel, Interface, MixtureModel, Model, Stream
from ..models.film import Film
from ..models.registry import registry
from ..notes import Kind, Note
from ..numerics.batch import Array
from ..oils.oil import Oil

_SUCTION_LINE = Film(950.0, 0.01, 20.0, 12e-6, 0.2), 0.014, 0.03
_DARCY = 2.5
"""Fanning factors are below this multiple of an ordinary one, and four times them are above it."""
_SMOOTH_PIPE = 0.005  # an ordinary Fanning factor of the dry vapour


def check_model(
    model: Model, refrigerant: str | None = None, oil: Oil | FilePath | None = None
) -> None:
    """Run the contract test on a model. It need not be registered.

    Across its ranges, the model must give possible values, and the same ones for an array as for
    a single state. A mixture model must give the pure oil's and refrigerant's own property, as
    far as its `limits` promise. A solubility model must find the liquid of its own bubble
    pressure, and refrigerant must thin the oil. This does not show that a model is accurate.

    Parameters
    ----------
    model : EquationOfState, ViscosityModel, FrictionModel or Criterion
        Your model.
    refrigerant : str, optional
        With `oil`, the pair on which to try a mixture model. By default it is tried on its own
        `pairs`, or else on R134a + PEC7 and R290 + PEC9.
    oil : str, path or Oil, optional
        The oil of that pair.

    Raises
    ------
    ModelError
        With each broken rule.

    Warns
    -----
    RangeWarning
        If a friction factor looks like Darcy's, or a limit lies far from the Jacobs limit.

    Examples
    --------
    >>> check_model(FrictionModel("steep", lambda film: 0.002 + 1.5 * film.thickness_ratio))
    """
    if not isinstance(model, Model):
        raise OilReturnError(
            f"{model!r} is no model: give an EquationOfState, ViscosityModel, FrictionModel or "
            "Criterion from oilreturn.plugin."
        )
    if (refrigerant is None) != (oil is None):
        raise OilReturnError("Give both refrigerant and oil, or neither.")
    with collect_warnings():  # the ends of its ranges are the very subject here
        if isinstance(model, MixtureModel):
            pairs: Any = [(refrigerant, oil)] if refrigerant else model.pairs or COMMON_PAIRS
            mixtures = [mixture_with(*pair, **{model.kind: model}) for pair in pairs]
            found = [list(_mixture_faults(model, mix)) for mix in mixtures]
            faults, doubts = max(found, key=len), []
        else:
            faults, doubts = list(_flow_faults(model)), list(doubts_about(model))
    if faults:
        raise ModelError("\n- ".join([f"The {model.label} breaks the contract:", *faults]))
    for doubt in doubts:
        warn(doubt)


def _mixture_faults(model: MixtureModel, mix: Mixture) -> Iterator[str]:
    fitted = getattr(mix, model.kind)  # with the ranges of the oil's fit
    T, w = np.meshgrid(_across(fitted, "T", 260, 340, 4), _across(fitted, "w", 0, 0.3, 4))
    # Above the critical temperature only so much dissolves, at any pressure.
    w = np.where(mix.refrigerant.T_critical < T, np.minimum(w, 0.1), w)
    points, single = mix.bubble_point(T, w), mix.bubble_point(T[1, 2], w[1, 2])
    for name in ("p", "density", "viscosity"):
        yield from _unlike_its_array(name, getattr(single, name), getattr(points, name)[1, 2])
    faults = _solubility_faults if model.kind == "eos" else _viscosity_faults
    for fault in faults(model, mix):
        yield f"With {mix.refrigerant.name} + {mix.oil.name}, {fault}"


def _solubility_faults(model: MixtureModel, mix: Mixture) -> Iterator[str]:
    T = min(290.0, mix.refrigerant.T_critical - 10)
    if "oil" in model.limits:
        neat = mix.bubble_point(T, 1e-9)
        if neat.p > 10:
            yield f"the bubble pressure of the oil alone is {neat.p:.4g} Pa, and not 0."
        yield from _unlike_the_pure("oil", "density", neat.density, mix.oil.density(T), 0.01)
    if "refrigerant" in model.limits:
        given, own = mix.bubble_pressure(T, 1.0), mix.refrigerant.bubble_pressure(T)
        yield from _unlike_the_pure("refrigerant", "bubble pressure", given, own, 0.025)
    w = min(0.12, model.ranges.get("w", (0, 1))[1] / 2)
    while w > 1e-6 and mix.bubble_pressure(T, w) > 0.98 * mix.refrigerant.dew_pressure(T):
        w /= 4
    found = np.ma.filled(mix.film(mix.bubble_pressure(T, w), T, errors="mask").w, np.nan)
    if not math.isclose(found, w, rel_tol=1e-7):
        yield (
            f"the film at the bubble pressure of w = {w:g} has w = {found:.4g}. The pressure must "
            "rise with w, and `solution` must agree with it."
        )


def _viscosity_faults(model: MixtureModel, mix: Mixture) -> Iterator[str]:
    if "oil" in model.limits:
        given, own = mix.bubble_point(313.15, 0.0).viscosity, mix.oil.viscosity(313.15)
        yield from _unlike_the_pure("oil", "viscosity", given, own, 0.035)
    if "refrigerant" in model.limits:
        liquid = mix.liquid(270.0, 1.0, blend="vapor")
        given, own = mix.bubble_point(270.0, 1.0).viscosity, liquid.refrigerant.viscosity.item()
        yield from _unlike_the_pure("refrigerant", "viscosity", given, own, 0.035)
    lean, rich = mix.bubble_point(315.0, [0.01, 0.1]).viscosity
    if not rich < lean:
        yield f"refrigerant does not thin the oil: {lean:.4g} Pa s at w = 0.01, {rich:.4g} at 0.1."


def _flow_faults(model: Model) -> Iterator[str]:
    if isinstance(model, FrictionModel):  # or the search for the limit would fail, and not say why
        stream, holdups = Stream.of(*_SUCTION_LINE), np.array([0.05, 0.1, 0.2])
        one, all_three = (model.factor(Interface(stream, 80, s, 5 + 0 * s)) for s in (0.1, holdups))
        faults = list(_unlike_its_array("f", one, np.broadcast_to(all_three, 3)[1]))
        if faults:
            yield from faults
            return
    chosen: dict[str, Any] = {model.kind: model}
    D, ocr, viscosity = np.meshgrid(
        _across(model, "D", 0.004, 0.04, 3),
        _across(model, "ocr", 0.005, 0.05, 3),
        _across(model, "viscosity", 0.001, 0.5, 3),
    )

    def at_twice_the_limit(at: Any) -> Any:
        film = Film(950.0, viscosity[at], 20.0, 12e-6, 0.2)
        limit = critical_flow(film, D[at], ocr[at], **chosen)
        return riser_flow(film, D[at], 2 * limit.mass_flow, ocr[at], **chosen)

    single, flows = at_twice_the_limit((1, 2, 0)), at_twice_the_limit(...)
    yield from _unlike_its_array("limit", single.limit.mass_flux, flows.limit.mass_flux[1, 2, 0])
    yield from _unlike_its_array("film", single.film_thickness, flows.film_thickness[1, 2, 0])


def doubts_about(model: Model) -> Iterator[Note]:
    """What is possible, but in an ordinary suction line looks like a slip."""
    jacobs = critical_flow(*_SUCTION_LINE, criterion="jacobs").mass_flux
    if isinstance(model, FrictionModel):
        stream, usual = Stream.of(*_SUCTION_LINE), registry.get("friction", DEFAULT_FRICTION)
        film = film_at(stream, 2 * jacobs, usual)
        dry = Interface(stream, film.mass_flux, film.holdup / 100, film.shear / 10)
        for state, ordinary in ((film, usual.factor(film)), (dry, _SMOOTH_PIPE)):
            factor = model.factor(state)
            if factor > _DARCY * ordinary:
                template = (
                    "The {model} gives f = {factor:.3g} at thickness_ratio = {ratio:.2g}, where "
                    "{ordinary:.2g} is usual. That looks like Darcy's factor. Give Fanning's, "
                    "which is a quarter of it: with Darcy's, the limit comes out far too low."
                )
                values = {"factor": factor, "ratio": state.thickness_ratio, "ordinary": ordinary}
                yield Note(Kind.INPUT, template, model=model.label, code="darcy", **values)
                return
    chosen: dict[str, Any] = {model.kind: model}
    ratio = critical_flow(*_SUCTION_LINE, **chosen).mass_flux / jacobs
    if not 0.4 < ratio < 4:
        template = (
            "The {model} gives {ratio:.2g} times the Jacobs limit in an ordinary suction line. "
            "Check that it returns {quantity}."
        )
        quantity = "a mass flux in kg/(m2 s)" if model.kind == "criterion" else "Fanning's factor"
        yield Note(Kind.INPUT, template, model=model.label, ratio=ratio, quantity=quantity)


def _across(model: Model, quantity: str, low: float, high: float, count: int) -> Array:
    """Values across the model's range. The usual ones stand in for an open end."""
    span = model.ranges.get(quantity, (low, high))
    low = span[0] if span[0] > 0 else min(low, span[1] / 2)
    return np.linspace(low, span[1] if span[1] < math.inf else max(high, 1.1 * low), count)


def _unlike_its_array(name: str, single: float, in_array: float) -> Iterator[str]:
    if not math.isclose(single, in_array, rel_tol=1e-9):
        yield (
            f"One state gives {name} = {single:.6g} alone, and {in_array:.6g} in an array. Treat "
            "each element on its own, as np.maximum does and max does not."
        )


def _unlike_the_pure(
    substance: str, name: str, given: float, own: float, tolerance: float
) -> Iterator[str]:
    if abs(given / own - 1) > tolerance:
        yield (
            f"it gives the {name} of the {substance} alone as {given:.4g}, and that is {own:.4g} "
            f"in SI units. If it is not meant to reach so far, leave {substance!r} out of limits=."
        )
