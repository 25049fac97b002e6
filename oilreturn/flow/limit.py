"""The lowest flow that still carries the oil up."""

from dataclasses import dataclass

import numpy as np

from ..errors import OilReturnError, warn
from ..files.parameters import DIAMETER, OCR
from ..models import Criterion, FrictionModel, Interface, Stream
from ..models.film import Film
from ..models.registry import registry
from ..notes import Kind
from ..numerics.batch import Batch, OnError, Values
from .annular import stream_of
from .circulation import DEFAULT_OCR as DEFAULT_OCR

DEFAULT_FRICTION = "belt"
DEFAULT_CRITERION = "mehendale"
THIN = 0.1
"""The thickness over the diameter up to which a film counts as thin: it then fills 36 % of the
pipe, about where waves begin to bridge it."""
LAMINAR = 1000.0
"""The film's Reynolds number, on its hydraulic diameter, up to which it counts as laminar."""
_CHUNK = 8192  # points solved together; their temporaries stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Limit:
    """The limit of oil return. Each figure is a float, or an array in the arguments' shape.

    Attributes
    ----------
    mass_flux : float
        Of refrigerant and oil together, in kg/(m2 s).
    mass_flow : float
        Of the refrigerant alone, in kg/s.
    notes : tuple of Note
        Every estimate, assumption and warning behind it.
    """

    mass_flux: Values
    mass_flow: Values
    notes: tuple[str, ...]


def critical_flow(
    film: Film,
    D: Values,
    ocr: Values = DEFAULT_OCR,
    friction: str | FrictionModel = DEFAULT_FRICTION,
    criterion: str | Criterion = DEFAULT_CRITERION,
    *,
    errors: OnError = "raise",
) -> Limit:
    """The lowest flow that returns oil up a vertical pipe. It includes no margin.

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
    criterion : str or Criterion, default "mehendale"
        "mehendale" for the film-reversal limit, "jacobs" for the Jacobs limit, or a plugin's.
    errors : {"raise", "mask"}
        With "mask", a point that has no result is masked instead of raising an error.

    Returns
    -------
    Limit

    Notes
    -----
    At the film-reversal limit, the film has no shear at the wall, so the vapour just carries its
    weight: tau_i = (rho_l - rho_v) g (R^2 - a^2) a / (2 R^2), with the pipe's radius R and the
    vapour core's radius a (Heithorst 2023, Eq. 6.21). The Jacobs limit is
    G = 0.85^2 sqrt(g D rho_v (rho_l - rho_v)) (Eq. 6.5 there).

    Examples
    --------
    >>> film = Film(density=974.0, viscosity=0.0587, vapor_density=33.0, vapor_viscosity=13e-6)
    >>> round(critical_flow(film, D=0.008, criterion="jacobs").mass_flux, 1)  # by hand: 35.66
    35.7
    """
    batch = pipe_batch(film, errors, D=D, ocr=ocr)
    friction_model, criterion_model = flow_models(friction, criterion)
    add_limit(batch, friction_model, criterion_model)
    if criterion_model.uses_friction:
        check_film_at_limit(batch, friction_model)
    return limit_of(batch, film)


def limit_of(batch: Batch, film: Film) -> Limit:
    """The result of `add_limit`."""
    flux, flow = batch.results("limit_flux", "limit_flow").values()
    return Limit(flux, flow, (*film.notes, *batch.notes))


def flow_models(
    friction: str | FrictionModel, criterion: str | Criterion
) -> tuple[FrictionModel, Criterion]:
    """The two models, from their names or themselves."""
    models = registry.get("friction", friction), registry.get("criterion", criterion)
    for model in models:
        caution = model.caution_note()
        if caution:
            warn(caution)
    return models


def pipe_batch(film: Film, errors: OnError, **pipe: Values) -> Batch:
    """The film broadcast against D, ocr and further positive arguments, all checked.

    Parameters
    ----------
    film : Film
        From `Mixture.film`, or your own values.
    errors : {"raise", "mask"}
        What to do with a point that fails a check.
    **pipe : float or array
        The inner diameter ``D`` in m, the ``ocr``, and any further values in SI units.
    """
    if not isinstance(film, Film):
        raise OilReturnError(f"{film!r} is no Film: get one from Mixture.film(p, T) or Film(...).")
    batch = film.batch(errors, **pipe)
    batch.require_positive(*pipe)
    DIAMETER.require_each(batch, "D")
    OCR.require_each(batch, "ocr")
    batch.require(
        batch["ocr"] < 1 - batch["w"],
        "The film would dissolve all of the refrigerant (w = {w:.4g} at ocr = {ocr:g}), leaving "
        "no vapour to drive it. Give more superheat or a lower ocr (3 % is 0.03).",
    )
    batch.require(
        batch["density"] > batch["vapor_density"],
        "The gas ({vapor_density:density}) is as dense as the film ({density:density}), so "
        "the oil does not drain and there is no limit. Choose a state with a lighter gas.",
    )
    return batch


def add_limit(batch: Batch, friction: FrictionModel, criterion: Criterion) -> None:
    """Add the columns limit_flux and limit_flow, and warn where the criterion does not hold."""
    flux = np.empty(len(batch))
    with np.errstate(all="ignore"):  # what goes wrong is reported below, with the point
        for start in range(0, len(batch), _CHUNK):
            part = slice(start, start + _CHUNK)
            stream = stream_of(batch, part)
            stream.masks = batch.masks
            flux[part] = criterion.mass_flux(stream, friction)
    batch["limit_flux"] = flux
    batch.require(~np.isnan(flux), "There is no limit.")  # only a batch that masks gets so far
    stream = stream_of(batch)
    batch["limit_flow"] = stream.mass_flow(batch["limit_flux"])
    criterion.check_ranges(batch)
    batch.warn(
        batch["ocr"] >= 0.1,
        "ocr = {ocr:g} means that {ocr:.0%} of the flow is oil. It is a fraction: 0.5 % is 0.005.",
        Kind.INPUT,
    )
    for check in registry.all("check"):
        batch.warn(np.atleast_1d(check.fails(stream)), check.message, code=check.name)


def jacobs_flow(stream: Stream) -> Values:
    """The refrigerant's flow in kg/s at the limit of Jacobs, which is behind the trade's tables."""
    jacobs, unused = registry.get("criterion", "jacobs"), registry.get("friction", DEFAULT_FRICTION)
    return stream.mass_flow(jacobs.function(stream, unused))


def check_film_at_limit(batch: Batch, friction: FrictionModel) -> None:
    """`check_film` for the film that stalls at the limit of `add_limit`."""
    stream = stream_of(batch)
    holdup = np.minimum(stream.stalling_holdup(batch["limit_flux"]), 0.99)
    check_film(batch, Interface(stream, batch["limit_flux"], holdup, np.nan), friction)


def check_film(batch: Batch, film: Interface, friction: FrictionModel) -> None:
    """Add the columns thin and laminar, and warn where the annular model does not hold."""
    batch["thickness_ratio"], batch["reynolds"] = film.thickness_ratio, 4 * film.film_reynolds
    batch["thin"] = batch["thickness_ratio"] <= THIN
    batch["laminar"] = batch["reynolds"] <= LAMINAR
    batch.warn(
        ~batch["thin"],
        "The film's thickness is {thickness_ratio:.0%} of the inner diameter. That is no longer "
        "thin, and the flow may not be annular.",
    )
    batch.warn(
        ~batch["laminar"],
        "The film's Reynolds number is {reynolds:.0f}. Above 1000 it is no longer laminar, as "
        "the model assumes.",
    )
    friction.check_ranges(batch)
