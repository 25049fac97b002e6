"""The film, the pressure drop and the oil retention in a pipe at a given flow."""

import math
from dataclasses import dataclass, fields

import numpy as np
from scipy.optimize import minimize_scalar

from ..errors import OilReturnError
from ..models import Criterion, FrictionModel, Stream
from ..models.film import Film
from ..models.registry import registry
from ..notes import Kind, literal
from ..numerics.batch import Batch, OnError, Values
from .annular import film_at, stream_of
from .dry import dry_gradient
from .limit import (
    DEFAULT_CRITERION,
    DEFAULT_FRICTION,
    DEFAULT_OCR,
    Limit,
    add_limit,
    check_film,
    check_film_at_limit,
    flow_models,
    jacobs_flow,
    limit_of,
    pipe_batch,
)
from .line import downhill
from .practice import RETURNS, velocity
from .required_margin import thick_film_credit


@dataclass(frozen=True, eq=False)
class Flow:
    """The state of a riser. Each figure is a float, or an array in the arguments' shape.

    Attributes
    ----------
    margin : float
        The mass flow over that at the limit. The whole film rises from 1 upwards.
    film_thickness : float
        In m.
    pressure_gradient : float
        The fall of pressure with height in Pa/m, by friction and weight, with oil. An estimate.
    oil_retention : float
        In kg of oil for each m. An estimate.
    returns_oil : bool
        Whether the flow meets the limit, and the Jacobs limit too. Below the limit, the three
        values above are extrapolations.
    thin, laminar : bool
        Whether the film is as the model assumes.
    limit : Limit
        What `critical_flow` gives.
    notes : tuple of Note
        Every estimate, assumption and warning behind these values.
    velocity : float
        In m/s, of all the refrigerant as vapour in the whole cross-section.
    jacobs_margin : float
        The mass flow over that at the Jacobs limit, which is behind manufacturers' tables.
    dry_gradient : float
        The oil-free pressure gradient of a smooth pipe, in Pa/m.
    thick_film_credit : float
        The limit with the film's viscosity held at the validated 71 mPa s, over `limit`. It is 1
        for a thinner film. The design margin grows by this factor.
    """

    margin: Values
    film_thickness: Values
    pressure_gradient: Values
    oil_retention: Values
    returns_oil: Values
    thin: Values
    laminar: Values
    limit: Limit
    notes: tuple[str, ...]
    velocity: Values = None
    jacobs_margin: Values = None
    dry_gradient: Values = None
    thick_film_credit: Values = 1.0


def riser_flow(
    film: Film,
    D: Values,
    mass_flow: Values,
    ocr: Values = DEFAULT_OCR,
    friction: str | FrictionModel = DEFAULT_FRICTION,
    criterion: str | Criterion = DEFAULT_CRITERION,
    *,
    errors: OnError = "raise",
) -> Flow:
    """The margin, the film, the pressure gradient and the oil retention of a vertical pipe.

    Parameters
    ----------
    film : Film
        From `Mixture.film`, or your own values.
    D : float or array
        The inner diameter in m.
    mass_flow : float or array
        Of the refrigerant alone, in kg/s.
    ocr : float or array, default 0.03
        The oil's share of the total mass flow.
    friction : str or FrictionModel, default "belt"
        The friction factor between vapour and film: "belt", "wallis", "sethi" or a plugin's.
    criterion : str or Criterion, default "mehendale"
        "mehendale" for the film-reversal limit, "jacobs" for the Jacobs limit, or a plugin's.
    errors : {"raise", "mask"}
        With "mask", a point that has no result is masked instead of raising an error.

    Returns
    -------
    Flow

    Notes
    -----
    The film is as thick as makes the shear that it needs, to carry its liquid, equal to the shear
    that the vapour gives, tau_i = f rho_v (v_v - v_l)^2 / 2. Then
    -dp/dz = 4 tau_i / (D - 2 delta) + rho_v g, and never less than in a dry pipe (Heithorst 2023,
    chapter 6).

    Examples
    --------
    >>> film = Film(density=974.0, viscosity=0.0587, vapor_density=33.0, vapor_viscosity=13e-6)
    >>> flow = riser_flow(film, D=0.008, mass_flow=0.005)
    >>> flow.returns_oil, round(flow.velocity, 2)
    (True, 3.01)
    """
    batch = pipe_batch(film, errors, D=D, mass_flow=mass_flow, ocr=ocr)
    friction_model, criterion_model = flow_models(friction, criterion)
    add_limit(batch, friction_model, criterion_model)
    batch["margin"] = batch["mass_flow"] / batch["limit_flow"]
    batch.warn(
        batch["margin"] < RETURNS,
        "The margin is {margin:.3g}: below the limit the oil does not return in a rising film, "
        "and thickness, pressure gradient and oil retention are extrapolations.",
        Kind.OIL_RETURN,
    )
    _add_film(batch, stream_of(batch), friction_model)
    stream = stream_of(batch)  # without the points that have no film
    batch["jacobs_margin"] = batch["mass_flow"] / jacobs_flow(stream)
    batch["returns_oil"] = np.minimum(batch["margin"], batch["jacobs_margin"]) >= RETURNS
    batch.warn(
        (batch["margin"] >= RETURNS) & ~batch["returns_oil"],
        "The margin is {margin:.3g}, but the flow is only {jacobs_margin:.3g} times the Jacobs "
        "limit. No measurement supports so low a limit: do not rely on oil return.",
        Kind.OIL_RETURN,
    )
    batch["thick_film_credit"] = thick_film_credit(
        stream, batch["limit_flux"], friction_model, criterion_model
    )
    return _flow_of(batch, film)


def flow_without_rise(
    film: Film,
    D: float,
    mass_flow: float,
    ocr: float,
    friction: str | FrictionModel,
    *,
    is_downhill: bool,
) -> Flow:
    """`riser_flow` at one point of a horizontal or a downhill pipe. Oil returns at any flow, so
    the limit is zero and the margins are infinite."""
    batch = pipe_batch(film, "raise", D=D, mass_flow=mass_flow, ocr=ocr)
    upward, model = stream_of(batch), registry.get("friction", friction)
    _add_film(batch, downhill(upward) if is_downhill else upward.level(), model)
    batch["limit_flux"] = batch["limit_flow"] = 0.0
    batch["margin"] = batch["jacobs_margin"] = math.inf
    batch["returns_oil"] = True
    return _flow_of(batch, film)


def least_loss_flux(
    film: Film,
    D: Values,
    ocr: Values = DEFAULT_OCR,
    friction: str | FrictionModel = DEFAULT_FRICTION,
    *,
    errors: OnError = "raise",
) -> Values:
    """The mass flux at which a riser has its smallest pressure drop.

    It lies close to the film-reversal limit and, unlike that, can be measured (Heithorst 2023,
    section 6.6).

    Parameters
    ----------
    film : Film
        From `Mixture.film`, or your own values.
    D : float or array
        The inner diameter in m.
    ocr : float or array, default 0.03
        The oil's share of the total mass flow.
    friction : str or FrictionModel, default "belt"
        The friction factor between vapour and film: "belt", "wallis", "sethi" or a plugin's.
    errors : {"raise", "mask"}
        With "mask", a point that has no result is masked instead of raising an error.

    Returns
    -------
    float or array
        Of refrigerant and oil together, in kg/(m2 s).
    """
    batch = pipe_batch(film, errors, D=D, ocr=ocr)
    model, criterion = flow_models(friction, DEFAULT_CRITERION)
    add_limit(batch, model, criterion)
    check_film_at_limit(batch, model)

    def least(limit: float, *properties: float) -> float:
        stream = Stream(*properties)

        def gradient(flux: Values) -> Values:
            dry = dry_gradient(stream, stream.mass_flow(flux))
            return np.maximum(film_at(stream, flux, model).pressure_gradient, dry)

        fluxes = limit * np.geomspace(0.5, 4, 40)
        falling = np.flatnonzero(np.diff(gradient(fluxes)) < 0)
        if not len(falling) or falling[-1] + 2 >= len(fluxes):
            raise OilReturnError(
                f"With the friction model {model.name!r} the pressure drop has no minimum near "
                "the limit here: use critical_flow instead."
            )
        return minimize_scalar(
            lambda flux: gradient(float(flux)),
            bounds=(fluxes[falling[-1]], fluxes[falling[-1] + 2]),
            options={"xatol": 1e-8 * limit},
        ).x

    return batch.result(np.array(batch.solve_each(least, "limit_flux", *Stream.FIELDS)))


def _flow_of(batch: Batch, film: Film) -> Flow:
    figures = batch.results(*(field.name for field in fields(Flow) if field.name in batch))
    limit = limit_of(batch, film)
    return Flow(**figures, limit=limit, notes=limit.notes)


def _add_film(batch: Batch, stream: Stream, friction: FrictionModel) -> None:
    stream.masks = batch.masks
    flow = batch["mass_flow"].item() if len(batch) == 1 else batch["mass_flow"]
    with np.errstate(all="ignore"):  # what goes wrong is reported below, with the point
        film = film_at(stream, stream.mass_flux(flow), friction)
        batch["dry_gradient"] = dry = dry_gradient(stream, flow)
    batch["film_thickness"] = film.thickness_ratio * stream.D
    batch["pressure_gradient"] = np.maximum(film.pressure_gradient, dry)
    batch["oil_retention"] = film.oil_retention
    batch["velocity"] = velocity(flow, stream.vapor_density, stream.D)
    check_film(batch, film, friction)
    batch.require(
        np.isfinite(batch["pressure_gradient"]),
        f"The friction model {literal(friction.name)!r} finds no annular film for "
        "mass_flow = {mass_flow:mass flow} in D = {D:diameter}. Check these values.",
    )
