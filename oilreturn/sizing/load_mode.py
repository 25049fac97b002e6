"""The operating points of a line whose loads are given."""

from collections.abc import Collection, Mapping
from typing import Any

from ..errors import OilReturnError
from ..files.parameters import CAPACITY, SUBCOOLING
from ..flow.circulation import is_assumed
from ..flow.limit import flow_models, pipe_batch
from ..flow.piping import Piping
from ..flow.practice import DISCHARGE, SUCTION
from ..flow.riser import riser_flow
from ..fluids.lubricant import T15
from ..mixing.mixture import Mixture
from ..notes import Note
from ..numerics.batch import Batch, Values
from .modes import Cost, Layout, Load, Mode, Point
from .simple_cycle import SimpleCycle

_MOST_STATES = 200


class LoadMode(Mode):
    """The flow follows from the load, whatever the line's pressure drop is.

    `pipe` holds the ocr, the friction and the criterion, as `riser_flow` takes them.
    """

    minimum_keyword = "min_capacity"
    capacity_kind = "cooling capacity"

    def __init__(
        self,
        mix: Mixture,
        pipe: Mapping[str, Any],
        route: Piping,
        given: Mapping[str, Values],
        *,
        is_discharge: bool,
        is_heating: bool = False,
    ) -> None:
        self.route, self._pipe, rows = route, pipe, _rows(given)
        self.practice = DISCHARGE if is_discharge else SUCTION
        self.friction, self.criterion = flow_models(pipe["friction"], pipe["criterion"])
        self.ocr_is_assumed = is_assumed(pipe["ocr"])
        self._cycles = [SimpleCycle(mix, row, is_discharge, is_heating) for row in rows]
        for cycle in self._cycles:
            pipe_batch(cycle.film, "raise", D=0.02, ocr=pipe["ocr"])
        self.refrigerant, self.oil_density = mix.refrigerant, float(mix.oil.density(T15))
        self._highest = [row["capacity"] for row in rows]
        lowest = [row.get("min_capacity", row["capacity"]) for row in rows]
        self.lowest, self.highest = Load(min(lowest)), Load(max(self._highest))
        self.nominal = [self._point(row, Q, False) for row, Q in enumerate(lowest)]
        self.nominal += [self._point(row, Q, True) for row, Q in enumerate(self._highest)]

    def points(
        self, layout: Layout, minimum: float | None, states: Collection[Note] | None
    ) -> list[Point]:
        if minimum is None or not self.rises:
            return self.nominal
        return [self._raised(point, minimum) for point in self.nominal]

    def notes(self, point: Point, layout: Layout) -> tuple[str, ...]:
        if not self.rises or (layout.second and point.is_full_load):
            return point.film.notes
        return riser_flow(point.film, layout.tube.bore, point.mass_flow, **self._pipe).notes

    def cost(self, point: Point, pressure_drop: float) -> Cost:
        try:
            return self._cycles[point.row].cost(pressure_drop)
        except OilReturnError:  # the compression ends in the wet region
            return Cost()

    def _raised(self, point: Point, minimum: float) -> Point:
        capacity = min(minimum, self._highest[point.row])
        return self._point(point.row, capacity, False) if capacity > point.setting else point

    def _point(self, row: int, capacity: float, is_full_load: bool) -> Point:
        cycle, ocr = self._cycles[row], float(self._pipe["ocr"])
        flow = capacity / cycle.capacity_per_flow
        return Point(self, row, cycle.state, is_full_load, Load(capacity), cycle.film, flow, ocr)


def _rows(given: Mapping[str, Values]) -> list[dict[str, float]]:
    """The states, checked, each with the values that were given."""
    known = {name: value for name, value in given.items() if value is not None}
    batch = Batch("raise", **known)
    if not 0 < len(batch) <= _MOST_STATES:
        raise OilReturnError(f"These are {len(batch)} states: give 1 to {_MOST_STATES}.")
    CAPACITY.require_each(batch, *sorted({"capacity", "min_capacity"} & set(known)))
    if "min_capacity" in known:
        batch.require(
            batch["min_capacity"] <= batch["capacity"],
            "The lowest capacity, {min_capacity:cooling capacity}, is above the highest, "
            "{capacity:cooling capacity}: exchange them.",
        )
    SUBCOOLING.require_each(batch, "subcooling")
    if "T_discharge" in known:
        batch.require_kelvin("T_discharge")
    return [{name: float(batch[name][row]) for name in known} for row in range(len(batch))]
