"""Sizing from loads alone, as the worked examples of the trade do. It needs no TESPy."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from ..errors import OilReturnError, collect_warnings, warn
from ..files import parameters
from ..files.display import warns_in_its_units
from ..files.documents import require_keys
from ..files.units import Display
from ..flow.circulation import DEFAULT_OCR, OCR_ASSUMED
from ..flow.fittings import check_fittings
from ..flow.limit import DEFAULT_CRITERION, DEFAULT_FRICTION
from ..flow.piping import Piping
from ..flow.practice import Practice
from ..flow.tubes import Tube, series
from ..flow.uncertainty import margin_rule
from ..mixing.mixture import Mixture
from ..models import Criterion, FrictionModel
from ..notes import merged
from ..numerics.batch import Batch, Values
from .job import Job
from .layouts import given_layout, tubes_to_try
from .limits import Limits, require_practice
from .load_mode import LoadMode
from .result import LineSizing, size

TubeName = Tube | str | float


@warns_in_its_units
def size_line(
    mix: Mixture,
    T_evap: Values,
    superheat: Values,
    capacity: Values,
    *,
    min_capacity: Values = None,
    T_cond: Values = parameters.T_COND.default,
    subcooling: Values = 0.0,
    p_cond: Values = None,
    line: Literal["suction", "discharge"] = "suction",
    T_discharge: Values = None,
    heating: Mapping[str, Values] | None = None,
    rise: float = 0.0,
    horizontal: float = 0.0,
    fittings: Mapping[str, int] | None = None,
    equivalent_length: float = 0.0,
    tube: TubeName | None = None,
    horizontal_tube: TubeName | None = None,
    second_riser: TubeName | None = None,
    tubes: str | Iterable[TubeName] | None = None,
    ocr: float = DEFAULT_OCR,
    margin: float | None = None,
    max_dry_loss: float | None = None,
    max_loss: float | None = None,
    trap_spacing: float | None = None,
    double_riser: bool = True,
    design_pressure: float | None = None,
    room_temperature: float | None = None,
    practice: Practice | None = None,
    friction: str | FrictionModel = DEFAULT_FRICTION,
    criterion: str | Criterion = DEFAULT_CRITERION,
    units: str = "si",
) -> LineSizing:
    """Judge a gas line between two loads, and recommend the simplest line that works.

    Temperatures and loads may be arrays, which broadcast. Each element is a state in which the
    one line has to work, and the worst counts.

    Parameters
    ----------
    mix : Mixture
        The refrigerant and its oil.
    T_evap, superheat : float or array
        The evaporating temperature (the dew point), and the superheat above it, in K.
    capacity, min_capacity : float or array
        The highest and the lowest cooling capacity, in W. By default they are the same.
    T_cond, subcooling : float or array, default 313.15 and 0
        The condensing temperature (the bubble point), and the subcooling below it, in K.
    p_cond : float or array, optional
        The gas cooler's pressure in Pa. `T_cond` is then the temperature before the valve.
    line : {"suction", "discharge"}
        Which gas line it is.
    T_discharge : float or array, optional
        Of the hot gas, in K. By default it follows from an isentropic efficiency of 0.7.
    heating : dict, optional
        For the gas line of a reversible unit, which in heating carries hot gas the other way:
        ``T_evap``, ``T_cond`` and ``capacity`` (the heat delivered) in that mode, and perhaps
        ``min_capacity``, ``superheat``, ``subcooling``, ``p_cond`` and ``T_discharge``.
    rise, horizontal : float, default 0
        The height gained in the direction of flow, and the length of the horizontal runs, in m.
        A negative rise runs downhill.
    fittings : dict, optional
        Counts by name, such as ``{"elbow": 4, "trap": 1}``.
    equivalent_length : float, default 0
        A length in m that stands for other fittings.
    tube, horizontal_tube, second_riser : str, float or Tube, optional
        The line to judge, by trade names or by inner diameters in m. With a `second_riser` it is
        a double riser, and `tube` is the small one.
    tubes : str or list, optional
        What to choose from: "metric", "inch", "K65", "steel", or your own list. By default the
        series of `tube`; without one, "metric", or "inch" in inch-pound `units`. Ammonia gets
        "steel", and CO2 "K65". For a large flow, steel pipes follow the widest tube.
    ocr : float, default 0.03
        The oil's share of the total mass flow.
    margin : float, optional
        The margin to require. By default it is `design_margin`, which grows for a thick film.
    max_dry_loss, max_loss : float, optional
        Limits on the pressure drop without oil and with oil, in K of saturation temperature.
        If neither is given, the oil-free drop is held to 1.1 K.
    trap_spacing : float, optional
        In m. A taller riser then gets a trap at its foot and one at each such step, and their
        pressure drop counts. By default there are only the traps among the fittings.
    double_riser : bool, default True
        False rules double risers out of the advice.
    design_pressure : float, optional
        The absolute pressure in Pa that the tubes have to be rated for. By default it is the
        standstill pressure at `room_temperature`.
    room_temperature : float, default 303.15
        In K.
    practice : Practice, optional
        Your own velocity limits. They give cautions and order the options, but never decide
        whether a line passes.
    friction, criterion : str or model
        The models, as in `critical_flow`.
    units : {"si", "ip"}
        Those in which the result prints itself.

    Returns
    -------
    LineSizing

    Examples
    --------
    >>> mix = Mixture("R290", "POE80-2")
    >>> sizing = size_line(mix, 273.15, 7, 6000, min_capacity=3000, rise=3, horizontal=2, ocr=0.01)
    >>> sizing.recommended.tube.name, sizing.passes
    ('15 x 1 mm', True)
    """
    show, route = Display(units), _route(rise, horizontal, fittings, equivalent_length)
    if line not in ("suction", "discharge"):
        raise OilReturnError(f"line = {line!r} is neither 'suction' nor 'discharge'.")
    if line == "suction" and T_discharge is not None:
        raise OilReturnError("T_discharge is for a discharge line: leave it out, or size that one.")
    if line == "discharge" and heating is not None:
        raise OilReturnError("A reversible gas line is suction in cooling: omit line= (--line).")
    given = given_layout(route, *map(_tube, (tube, horizontal_tube, second_riser)))
    limits = Limits.of(
        margin_rule(margin, [(friction, criterion)]),
        max_dry_loss,
        max_loss,
        trap_spacing=trap_spacing,
        double_riser=double_riser,
        design_pressure=design_pressure,
        room_temperature=room_temperature,
    )
    cooling = {"T_evap": T_evap, "superheat": superheat, "T_cond": T_cond, "p_cond": p_cond}
    cooling |= {"subcooling": subcooling, "T_discharge": T_discharge}
    cooling |= {"capacity": capacity, "min_capacity": min_capacity}
    with collect_warnings() as said:
        pipe = {"ocr": ocr, "friction": friction, "criterion": criterion}
        modes = [LoadMode(mix, pipe, route, cooling, is_discharge=line == "discharge")]
        modes[0].practice = require_practice(practice) or modes[0].practice
        if heating is not None:
            modes[0].name = "cooling"
            modes.append(_heating(mix, pipe, route, heating, superheat))
        listed = tubes_to_try(tubes, given, modes[0], show)
    with collect_warnings():  # those about the lines that are shown come back with their points
        sizing, _ = size(Job(modes, listed, limits, given), show)
    for note in merged([*said, *sizing.notes]):
        if note != OCR_ASSUMED and note not in mix.notes:
            warn(note)
    return replace(sizing, notes=tuple(merged([*sizing.notes, *said])))


def _heating(
    mix: Mixture, pipe: Mapping[str, Any], route: Piping, heating: Any, superheat: Values
) -> LoadMode:
    """The suction line of cooling as the hot-gas line of heating."""
    optional = ("min_capacity", "superheat", "subcooling", "p_cond", "T_discharge")
    require_keys(heating, "heating", ("T_evap", "T_cond", "capacity"), optional)
    backwards = replace(route, rise=-route.rise)
    given = {"superheat": np.min(superheat), "subcooling": 0.0, **heating}
    mode = LoadMode(mix, pipe, backwards, given, is_discharge=True, is_heating=True)
    mode.name, mode.minimum_keyword = "heating", "heating min_capacity"
    return mode


def _route(rise: Any, horizontal: Any, fittings: Any, equivalent_length: Any) -> Piping:
    lengths = Batch("raise", rise=rise, horizontal=horizontal, equivalent_length=equivalent_length)
    if lengths.shape:
        raise OilReturnError("One line is sized at a time: give each length as one number.")
    parameters.RISE.require_each(lengths, "rise")
    parameters.LENGTH.require_each(lengths, "horizontal", "equivalent_length")
    if not (rise or horizontal):
        raise OilReturnError(
            "The line has no length: give its rise (--rise), its horizontal runs (--horizontal) or "
            "both."
        )
    counts = tuple(check_fittings(fittings).items())
    return Piping(float(rise), float(horizontal), None, counts, float(equivalent_length))


def _tube(name: TubeName | None) -> Tube | None:
    return None if name is None else series([name])[0]
