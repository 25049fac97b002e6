"""A plant's operating points as rows of positive numbers, whose logarithms can be interpolated.

A row is called a state. It has the `FIELDS` and the compressor's mass flow. Then each line has its
mass flow, its limit flow, its share of the oil that the compressor gives to each kg of refrigerant,
the `_PROPERTIES` of its stream, and 1 - w, since the refrigerant's share w of the film may be zero.
All of these change smoothly with the speed and the temperatures. What does not, such as the oil
retention, comes from the `LineState` that they make up again.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...cycle.driver.plant import OperatingPoint
from ...cycle.driver.solving import NoSolutionError
from ...errors import OilReturnError
from ...flow.required_margin import MARGIN_TOLERANCE, RequiredMargin
from ...flow.state import LineState
from ...numerics.batch import Array, Values
from ...statuses import Status
from .. import solved
from ..sump.inventory import Inventory, OilCircuit, oil_ratio
from ..sump.mass_balance import Regime

FIELDS = ("speed", "capacity", "power", "T_evap", "T_cond")
SPEED, CAPACITY, POWER, T_EVAP, T_COND, _COMPRESSOR_FLOW, _FIRST_LINE = range(len(FIELDS) + 2)
_PROPERTIES = ("density", "viscosity", "vapor_density", "vapor_viscosity")


class PlantStates:
    """Solves a plant for states, reads them, and keeps what was said about them."""

    def __init__(self, circuit: OilCircuit, rule: RequiredMargin) -> None:
        plant = circuit.plant
        assert plant.min_speed and plant.max_speed
        self.circuit, self.plant, self.rule = circuit, plant, rule
        self.labels = [riser.label for riser in plant.risers]
        self.speed_range, self.steps = (plant.min_speed, plant.max_speed), plant.steps
        self.notes: dict[str, None] = {}
        of_a_line = [True, True, False, *(False for _ in _PROPERTIES), False]
        self.exact = np.array([True] * _FIRST_LINE + of_a_line * len(self.labels))
        """Which numbers have to meet the interpolation's tolerance: of a line, its two flows."""
        self._pattern: OperatingPoint | None = None  # for the tubes and models, which all share

    def blank(self, *shape: int) -> Array:
        """States that are not known."""
        return np.full((*shape, len(self.exact)), np.nan)

    def read(self, point: OperatingPoint) -> Array:
        """The state of a solved point."""
        if list(point.lines) != self.labels:
            raise OilReturnError(
                "A year needs the same risers in every hour: do not switch their bypass in "
                "conditions, and study each mode by itself."
            )
        if point.margin >= 1:
            self.notes |= dict.fromkeys(point.notes)
        assert point.compressor
        self._pattern = point
        numbers = [*(getattr(point, name) for name in FIELDS), point.compressor.mass_flow]
        for line in point.lines.values():
            limit_flow = line.limit_flow if line.rises else line.mass_flow
            oil_share = oil_ratio(line.stream.ocr) / self._compressors_oil_ratio(point.speed)
            properties = (getattr(line.stream, name) for name in _PROPERTIES)
            numbers += [line.mass_flow, limit_flow, oil_share, *properties, 1 - line.stream.w]
        return np.array(numbers, dtype=float)

    def lines(self, states: Array) -> dict[str, LineState]:
        """The reverse of `read`, for one known state or a list of them."""
        assert self._pattern
        lines, blocks = {}, np.split(states[..., _FIRST_LINE:].T, len(self.labels))
        for (label, line), block in zip(self._pattern.lines.items(), blocks, strict=True):
            mass_flow, limit_flow, oil_share, *values, oil_in_film = block
            ratio = oil_share * self._compressors_oil_ratio(states[..., SPEED])
            properties = dict(zip(_PROPERTIES, values, strict=True))
            stream = replace(line.stream, ocr=ratio / (1 + ratio), w=1 - oil_in_film, **properties)
            line = replace(line, stream=stream, mass_flow=mass_flow)
            lines[label] = line.knowing(limit_flow=limit_flow)
        return lines

    def inventory(self, states: Array) -> Inventory:
        """Where the oil is, for a list of known states."""
        assert self._pattern and self._pattern.compressor
        flows: Values = states[:, _COMPRESSOR_FLOW]
        compressor = self._pattern.compressor._replace(mass_flow=flows)
        points = replace(self._pattern, lines=self.lines(states), compressor=compressor)
        return self.circuit.inventory(points)

    def at_speed(self, conditions: Sequence[float], speed: float) -> Array:
        """The state at one speed, which is blank if it has no solution."""
        states, _ = self.at_speeds(conditions, np.array([speed]))
        return states[0]

    def at_speeds(
        self, conditions: Sequence[float], speeds: Array
    ) -> tuple[Array, dict[int, NoSolutionError]]:
        """The state at each rising speed, and by index why those that are NaN have none.

        A failure is slow, so only a staged plant is tried above the speed at which it gives out.
        """
        states, errors = self.blank(len(speeds)), {}
        source, sink = conditions
        for index, speed in enumerate(speeds.tolist()):
            try:
                states[index] = self.read(solved.at_speed(self.plant, (source, sink), speed))
            except NoSolutionError as error:
                errors[index] = error
                a_slower_one_solved = len(errors) <= index
                if error.status == Status.FAILED and a_slower_one_solved and not self.steps:
                    break
        return states, errors

    def by_line(self, states: Array, figure: Callable[[LineState], Values]) -> Array:
        """A figure of each state, with a last axis for the lines. NaN for a blank state."""
        found, known = np.full((*states.shape[:-1], len(self.labels)), np.nan), _is_known(states)
        for index, line in enumerate(self.lines(states[known]).values() if known.any() else ()):
            found[known, index] = figure(line)
        return found

    def safety(self, states: Array) -> Array:
        """The least of the lines' margins over their required ones. Infinite if none rises."""
        return self.by_line(states, lambda line: line.margin / self.rule.at(line)).min(axis=-1)

    def sump_safety(self, states: Array) -> Array:
        """At least 1 where the sump keeps its minimum for any length of time."""
        safety, known = np.full(states.shape[:-1], np.nan), _is_known(states)
        if known.any():
            oil = self.inventory(states[known])
            with np.errstate(divide="ignore"):  # lines without a length hold nothing
                room = np.divide(self.circuit.allowance, oil.total)
            safety[known] = np.minimum(oil.jacobs_margin / MARGIN_TOLERANCE, room)
        return safety

    def regimes(self, states: Array) -> list[Regime]:
        """For the mass balance, of each of a list of known states."""
        return Regime.each_of(self.inventory(states)) if len(states) else []

    def _compressors_oil_ratio(self, speeds: Values) -> Values:
        """An OCR that is the same at every speed has no corners to take out."""
        if not self.plant.ocr:
            return 1.0
        corners, ocrs = zip(*sorted(self.plant.ocr.items()), strict=True)
        return oil_ratio(np.interp(speeds, corners, ocrs))


def _is_known(states: Array) -> Array:
    """A dew point may be missing all the same, above the critical pressure."""
    return np.asarray(np.isfinite(states[..., _COMPRESSOR_FLOW:]).all(axis=-1))
