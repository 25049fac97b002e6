"""Turns a manufacturer's file, and what the user knows about it, into a checked CompressorMap."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...compressors.compressor_map import PLACE, CompressorMap
from ...compressors.plausibility import doubts
from ...compressors.polygon import Point, is_simple
from ...compressors.speeds import running_speeds
from ...compressors.surfaces import Polynomials, Table
from ...errors import OilReturnError, unknown, warn
from ...files.documents import about
from ...files.output import FilePath
from ...files.parameters import RATED_STATE, SPEED
from ...files.units import choices, find_unit, to_si
from ...fluids.refrigerant import named
from ...notes import Kind, Note
from ...numerics.batch import Array
from ..columns import Choices
from ..sheet import with_way_out
from .layouts import QUANTITIES, UNIT_KEYS, VOCABULARY, Content, read_content
from .rating import rated_state

_USUAL_UNITS = {
    "temperature": ("degC", "degF"),
    "speed": ("Hz", "rpm"),
    "capacity": ("kW", "W", "Btu/h", "kBtu/h", "ton"),
    "power": ("kW", "W"),
    "mass_flow": ("kg/h", "kg/s", "g/s", "lb/h", "lb/min"),
}
_SYSTEMS = (
    {"temperature": "degF", "capacity": "Btu/h", "power": "W", "mass_flow": "lb/h"},
    {"temperature": "degC", "capacity": "W", "power": "W", "mass_flow": "kg/h"},
    {"temperature": "degC", "capacity": "kW", "power": "kW", "mass_flow": "kg/h"},
)
_MOST_CORNERS = 500


def read_compressor(
    path: FilePath,
    refrigerant: str,
    *,
    file_units: Mapping[str, str] | None = None,
    rated_superheat: float | None = None,
    rated_return_gas: float | None = None,
    rated_subcooling: float | None = None,
    min_speed: float | None = None,
    max_speed: float | None = None,
    steps: Sequence[float] | None = None,
    envelope: Iterable[Sequence[float]] | None = None,
    columns: Choices = None,
    decimal: str | None = None,
) -> CompressorMap:
    """Read a manufacturer's polynomials of 10, 20 or 30 coefficients, or a table of points.

    The data are checked against the refrigerant's properties. A rating, a unit or a formula that
    the file states is used, and a keyword that contradicts it is refused.

    Parameters
    ----------
    path : str or path
        A CSV or xlsx file with the power, and the mass flow or the cooling capacity.
    refrigerant : str
        The one that the data are for.
    file_units : mapping, optional
        The units that the file does not state, for "temperature", "speed", "capacity", "power"
        and "mass_flow". None is guessed.
    rated_superheat, rated_return_gas : float, optional
        The suction state of the data in K: a superheat, or a temperature. One is needed.
    rated_subcooling : float, optional
        In K. It is needed if the file has a capacity but no mass flow.
    min_speed, max_speed : float, optional
        In 1/s; by default those of the file. A fixed speed is the `max_speed`.
    steps : sequence of float, optional
        Of a staged machine: speeds in 1/s, or shares of the full one such as [0.5, 1].
    envelope : iterable of pairs, optional
        Its corners in order, each as the evaporating and the condensing dew point in K.
    columns : mapping, optional
        Which of a table's columns gives what, where the headers do not say.
    decimal : {".", ","}, optional
        The decimal mark, where the numbers leave it open.

    Returns
    -------
    CompressorMap
        The data in SI units, for `MapCompressor` or `HeatPump`.
    """
    rated_values = rated_superheat, rated_return_gas, rated_subcooling
    given = dict(zip(RATED_STATE, rated_values, strict=True))
    named(refrigerant)
    content = read_content(path, decimal, columns)
    with about(path):
        for key, unit in content.statements.units:
            content.state_unit(key, unit)
        _require_dew_points(content, refrigerant)
        units = _units(content, file_units or {})
        rated, origins = rated_state(content, units, given)
        corners = None if envelope is None else _corners(envelope)

        def build(units: Mapping[str, str]) -> CompressorMap:
            surface, stated = _surface(content, units)
            running = running_speeds(surface.has_speed, stated, min_speed, max_speed, steps)
            return CompressorMap(
                content.name, refrigerant, surface, envelope=corners, **running, **rated
            )

        data = build(units)
        try:
            unusual = doubts(data)
        except OilReturnError as error:
            cause = _likely_cause(build, units, content, refrigerant)
            fault = Note(Kind.INPUT, "{error} {cause}", error=error, cause=cause)
            raise OilReturnError(fault) from None
    notes = (*data.notes, *unusual, *_cautions(data, content), *_beyond_range(data, content))
    for note in notes:
        warn(Note.of(note).about(data.name))
    users = [f"{k.replace('_', ' ')} in {u}" for k, u in units.items() if k not in content.units]
    reading = ", ".join([content.reading, *origins])
    if users:
        reading += f"; as stated, {', '.join(users)}"
    return replace(data, notes=notes, reading=reading)


def _require_dew_points(content: Content, refrigerant: str) -> None:
    """Mean temperatures are dew points only if the refrigerant has next to no glide."""
    if content.statements.mean_temperatures:
        fluid = named(refrigerant)
        if fluid.bubble_pressure(273.15) > 1.02 * fluid.dew_pressure(273.15):
            raise OilReturnError(
                f"Its reference is the mean temperature, which is not the dew point of {fluid.name}"
                ": export the data again, with the dew point as the reference."
            )


def _units(content: Content, given: Mapping[str, str]) -> dict[str, str]:
    """The unit of each kind of value that the file holds, from its header or from the user."""
    units = dict(content.units)
    for key, text in given.items():
        if key not in _USUAL_UNITS:
            raise unknown("key in file_units:", key, _USUAL_UNITS)
        quantity = _quantity(key)
        unit = find_unit(quantity, str(text))
        if unit is None:
            raise OilReturnError(f"file_units: {text!r} is no {key} unit: use {choices(quantity)}.")
        if to_si(1.0, quantity, units.setdefault(key, unit)) != to_si(1.0, quantity, unit):
            raise OilReturnError(
                f"The file gives its {key} in {units[key]}, but file_units says {text}: change one."
            )
    needed = _needed_units(content, has_capacity_unit="capacity" in units)
    missing = [key for key in needed if key not in units]
    if missing:
        options = "; ".join(f"{key} ({' or '.join(_USUAL_UNITS[key])})" for key in missing)
        text = f"Units are not guessed. State in file_units that of: {options}."
        speeds = content.columns.get("speed", ()) if "speed" in missing else ()
        counts_rows = content.is_table and 0 < len(set(speeds)) == len(speeds)  # as "n" may
        raise OilReturnError(with_way_out(text, "speed") if counts_rows else text)
    return {key: units[key] for key in needed}


def _needed_units(content: Content, has_capacity_unit: bool) -> list[str]:
    held = {"temperature", *(UNIT_KEYS.get(name) for name in content.columns)}
    if not content.is_table and content.columns["power"].shape[1] > 10:
        held.add("speed")
    if "mass_flow" in held and not has_capacity_unit:  # it would only serve as a check
        held.discard("capacity")
    return [key for key in _USUAL_UNITS if key in held]


def _quantity(key: str) -> str:
    return str(VOCABULARY["T_evap" if key == "temperature" else key].quantity)


def _corners(envelope: Iterable[Sequence[float]]) -> tuple[Point, ...]:
    try:
        corners = tuple(dict.fromkeys((float(S), float(D)) for S, D in envelope))
    except (TypeError, ValueError):
        corners = ()
    if not 3 <= len(corners) <= _MOST_CORNERS or not all(170 < S < D < 500 for S, D in corners):
        raise OilReturnError(
            f"The envelope needs three or more corners, and {_MOST_CORNERS} at most. Give each as "
            "the evaporating and then the higher condensing dew point (in K from Python)."
        )
    if not is_simple(corners):
        raise OilReturnError("The envelope crosses itself or has no area: go round it in order.")
    return corners


def _surface(content: Content, units: Mapping[str, str]) -> tuple[Polynomials | Table, list[float]]:
    """The file's numbers in SI units, and the speeds that it states."""
    columns = {
        name: to_si(values, _quantity(UNIT_KEYS[name]), units[UNIT_KEYS[name]])
        for name, values in content.columns.items()
        if UNIT_KEYS[name] in units
    }
    speeds = np.unique(columns.get("speed", [])).tolist()
    for speed in speeds:
        SPEED.require("The file's speed", speed)
    quantities = tuple(name for name in QUANTITIES if name in columns)
    values = np.stack([columns[name] for name in quantities], axis=1)
    if content.is_table:
        axes = ("T_evap", "T_cond", "speed") if len(speeds) > 1 else ("T_evap", "T_cond")
        return _table(quantities, np.stack([columns[a] for a in axes], axis=1), values), speeds
    zero, one = (float(to_si(x, "temperature", units["temperature"])) for x in (0.0, 1.0))
    turn = float(to_si(1.0, "speed", units.get("speed", "Hz")))
    sets = tuple(_rows(coefficients) for coefficients in values)
    several = tuple(speeds) if len(speeds) > 1 else ()
    scales = (zero, zero, 0.0), (one - zero, one - zero, turn)
    return Polynomials(quantities, sets, several, *scales), speeds


def _table(quantities: tuple[str, ...], states: Array, values: Array) -> Table:
    points: dict[tuple[float, ...], tuple[float, ...]] = {}
    for state, row in zip(_rows(states.round(9)), _rows(values), strict=True):
        if points.setdefault(state, row) != row:
            T_evap, T_cond, *_ = state
            text = PLACE + " stands twice with different values: keep one, or add a speed column."
            raise OilReturnError(Note(Kind.INPUT, text, T_evap=T_evap, T_cond=T_cond))
    if np.linalg.matrix_rank(states - states[0], tol=0.1) < states.shape[1]:
        raise OilReturnError(
            "The table's points lie in a row, so nothing lies between them: add points at other "
            "evaporating and condensing temperatures."
        )
    return Table(quantities, tuple(points), tuple(points.values()))


def _rows(array: Array) -> tuple[tuple[float, ...], ...]:
    return tuple(map(tuple, array.tolist()))


_Build = Callable[[Mapping[str, str]], CompressorMap]


def _likely_cause(build: _Build, units: Mapping[str, str], content: Content, fluid: str) -> str:
    """The changes of one unit, or of the whole system, that would make the data sound."""
    sound = []
    for change in _changes_of_unit(units):
        try:
            if not doubts(build({**units, **change})):
                sound.append(", ".join(f"{key} in {unit}" for key, unit in change.items()))
        except OilReturnError:
            continue
    if sound:
        return f"The likely cause is a unit: they are sound with {', or with '.join(sound)}."
    order = "" if content.is_table else ", the order of the terms"
    return f"Check the units{order}, and that the file is for {fluid}."


def _changes_of_unit(units: Mapping[str, str]) -> Iterator[dict[str, str]]:
    for key, present in units.items():
        yield from ({key: unit} for unit in _USUAL_UNITS[key] if unit != present)
    for system in _SYSTEMS:
        change = {key: unit for key, unit in system.items() if units.get(key, unit) != unit}
        if len(change) > 1:
            yield change


def _cautions(data: CompressorMap, content: Content) -> Iterator[Note]:
    """Where the use of the data may not be what the file is for."""
    if data.polygon is None:
        yield Note(
            Kind.ASSUMPTION,
            "No envelope is given, so nothing shows where the polynomials are extrapolated: add "
            "the corners from the data sheet.",
        )
    statements, ours = content.statements, named(data.refrigerant).name
    found = statements.refrigerants
    if found and not any(re.match(rf"(?i)R{number}(?!\d)", ours) for number in found):
        text = "The file names {named}, but is used for {ours}: check the refrigerant."
        yield Note(Kind.INPUT, text, named=f"R{found[0]}", ours=ours)
    speed = None if data.surface.has_speed else statements.speed
    full_speed = data.speed_range[1]
    if speed and speed.number and abs(full_speed - speed.number) > 0.5:
        text = (
            "The file is for a speed of {stated:.4g} Hz ({line}), but is used at {used:.4g}: give "
            "max_speed."
        )
        yield Note(Kind.INPUT, text, stated=speed.number, line=speed.line, used=full_speed)
    if statements.unread_formula and not content.is_table:
        yield Note(
            Kind.INPUT,
            "The file's formula is not understood, so the terms are taken in the usual order: "
            "compare it with that in the manual.",
        )


def _beyond_range(data: CompressorMap, content: Content) -> Iterator[Note]:
    """Where the envelope, or the lack of one, allows more than the file does."""
    for axis, (name, words) in enumerate({"T_evap": "evaporating", "T_cond": "condensing"}.items()):
        if name not in content.statements.ranges:
            continue
        low, high = content.statements.ranges[name]
        corners = data.polygon or ()
        if not corners or any(not low - 0.5 <= corner[axis] <= high + 0.5 for corner in corners):
            text = (
                f"The file's polynomials hold only for {words} from {{low:temperature}} to "
                "{high:temperature}: give an envelope within that."
            )
            yield Note(Kind.OUTSIDE_RANGE, text, low=low, high=high)
