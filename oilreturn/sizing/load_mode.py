"""The operating points of a line whose loads are given."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from ..errors import OilReturnError, collect_warnings, warn
from ..files.parameters import CAPACITY, SUBCOOLING
from ..flow.capacity import suction_state
from ..flow.circulation import is_assumed
from ..flow.limit import flow_models, pipe_batch
from ..flow.piping import Piping
from ..flow.practice import DISCHARGE, SUCTION
from ..flow.riser import riser_flow
from ..fluids.lubricant import T15
from ..mixing.mixture import Mixture
from ..models import Criterion, FrictionModel
from ..models.film import Film
from ..notes import Kind, Note
from ..numerics.batch import Batch, Values
from .modes import Cost, Layout, Load, Mode, Point
from .simple_cycle import ISENTROPIC_EFFICIENCY, SimpleCycle

_STATE = "evaporating at {T_evap:temperature} and condensing at {T_cond:temperature}"
_TRANSCRITICAL = "evaporating at {T_evap:temperature}, with {T_cond:temperature} before the valve"
_MOST_STATES = 200


class Models(NamedTuple):
    """What all modes of a line share."""

    mix: Mixture
    ocr: float
    friction: str | FrictionModel
    criterion: str | Criterion


class _State(NamedTuple):
    words: Note
    cycle: SimpleCycle
    film: Film
    lowest: float
    highest: float


class LoadMode(Mode):
    """The flow follows from the load, whatever the line's pressure drop is."""

    minimum_keyword = "min_capacity"
    capacity_kind = "cooling capacity"

    def __init__(
        self,
        models: Models,
        route: Piping,
        given: Mapping[str, Values],
        *,
        is_discharge: bool,
        is_heating: bool = False,
    ) -> None:
        self.models, self.route = models, route
        self.is_discharge, self._is_heating = is_discharge, is_heating
        self.practice = DISCHARGE if is_discharge else SUCTION
        self.friction, self.criterion = flow_models(models.friction, models.criterion)
        self.ocr_is_assumed = is_assumed(models.ocr)
        self._states = list(map(self._state, _rows(given)))
        self.refrigerant = models.mix.refrigerant
        self.oil_density = float(models.mix.oil.density(T15))
        self.lowest = Load(min(state.lowest for state in self._states))
        self.highest = Load(max(state.highest for state in self._states))

    def points(
        self,
        layout: Layout | None = None,
        minimum: float | None = None,
        states: Collection[Note] | None = None,
        *,
        full_load: bool,
    ) -> list[Point]:
        points, ocr = [], self.models.ocr
        for row, (words, cycle, film, lowest, highest) in enumerate(self._states):
            capacity = highest if full_load else min(max(lowest, minimum or 0.0), highest)
            load, flow, notes = Load(capacity), capacity / cycle.capacity_per_flow, film.notes
            if layout and self.rises and not (layout.second and full_load):
                models = self.models.friction, self.models.criterion
                notes = riser_flow(film, layout.tube.bore, flow, ocr, *models).notes
            points.append(Point(self, row, words, full_load, load, film, flow, float(ocr), notes))
        return points

    def cost(self, point: Point, pressure_drop: float) -> Cost:
        cycle = self._states[point.row].cycle
        try:
            if self.is_discharge:
                return cycle.cost(discharge_drop=pressure_drop)
            return cycle.cost(suction_drop=pressure_drop)
        except OilReturnError as error:
            warn(error.note)
            return Cost()

    def _state(self, row: dict[str, float]) -> _State:
        mix, T_evap, T_cond = self.models.mix, row["T_evap"], row["T_cond"]
        with collect_warnings():  # they are in the film's notes
            film, rise = suction_state(mix, T_evap, row["superheat"], T_cond, row.get("p_cond"))
        refrigerant = mix.refrigerant
        p_cond = row.get("p_cond") or refrigerant.bubble_pressure(T_cond)
        if row["subcooling"]:
            rise += refrigerant.liquid_enthalpy(p_cond, T_cond)
            rise -= refrigerant.liquid_enthalpy(p_cond, T_cond - row["subcooling"])
        cycle = SimpleCycle(refrigerant, film.p, film.T, p_cond, rise, self._is_heating)
        if self.is_discharge:
            film = _hot_gas_film(mix, cycle, row.get("T_discharge"))
        pipe_batch(film, "raise", D=0.02, ocr=self.models.ocr)
        template = _STATE if p_cond < refrigerant.p_critical else _TRANSCRITICAL
        words = Note(Kind.OTHER, template, T_evap=T_evap, T_cond=T_cond)
        return _State(words, cycle, film, row.get("min_capacity", row["capacity"]), row["capacity"])


def _hot_gas_film(mix: Mixture, cycle: SimpleCycle, T_discharge: float | None) -> Film:
    if T_discharge is None:
        T_discharge = cycle.T_discharge
        template = (
            "The hot gas is taken at {T:temperature|.0f}, from an isentropic efficiency of "
            "{efficiency:g}. Give T_discharge (--t-discharge) if you know it."
        )
        warn(Note(Kind.ASSUMPTION, template, T=T_discharge, efficiency=ISENTROPIC_EFFICIENCY))
    with collect_warnings():  # they are in the film's notes
        return mix.film(cycle.p_cond, T_discharge)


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
