"""The TESPy component for a manufacturer's compressor."""

import functools
import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from tespy.components import PolynomialCompressor
from tespy.components.component import component_registry
from tespy.tools.data_containers import ComponentMandatoryConstraints as Constraint
from tespy.tools.data_containers import ComponentProperties as Property
from tespy.tools.data_containers import SimpleDataContainer as Setting

from ...compressors.compressor_map import CompressorMap, from_dict, to_dict
from ...compressors.polygon import Point
from ...compressors.surfaces import TOLERANCE
from ...errors import OilReturnError, warn
from ...fluids.refrigerant import Refrigerant, named
from ...notes import Kind, Note
from ..internals import HookedComponent, network_of
from ..specs import Spec
from .inlet import fluids_of

_FROM_THE_DATA = ("eta_s", "eta_vol", "eta_s_poly", "eta_vol_poly", "rpm", "T_evap", "T_cond")


class _Loaded(NamedTuple):
    stored: object
    data: CompressorMap
    refrigerant: Refrigerant
    displacement: Callable[[float, float, float], tuple[float, float]]


@component_registry
class MapCompressor(HookedComponent, PolynomialCompressor):
    """A TESPy compressor whose flow and power are its manufacturer's.

    At the same dew points and speed, the volume drawn in and the power are those of the rated
    state, so the mass flow follows the density of the suction gas. A solution beyond the data has
    TESPy's status 1, with a RangeWarning; see `outside`.

    Parameters
    ----------
    label : str
        The component's name in its network, whose units hold for all below.
    data : CompressorMap
        What `read_compressor` returns. An export holds it whole.
    frequency : float or "var"
        The speed. A machine with one speed needs none.
    dissipation_ratio : float, default 0
        The share of the power that leaves as heat, not with the gas.
    P, pr, dp : float, optional
        The power, the pressure ratio and the pressure difference: results, or equations if set.

    Attributes
    ----------
    T_evap, T_cond
        The dew points at its two ports.
    eta_s, Q_diss
        The isentropic efficiency and the heat that it loses.
    """

    def __init__(self, label: str, **parameters: Any) -> None:
        self._loaded: _Loaded | None = None
        self._volumes: dict[tuple[float, float], float] = {}  # of the inlet, in this solve
        self._freed = False  # whether the speed is a variable only because a list has unset it
        super().__init__(label, **({"dissipation_ratio": 0} | parameters))

    @property
    def map(self) -> CompressorMap:
        """The manufacturer's data."""
        return self._load().data

    @property
    def speed_range(self) -> tuple[float, float]:
        """In 1/s. The two are equal for a fixed speed."""
        return self.map.speed_range

    @property
    def steps(self) -> tuple[float, ...] | None:
        """The speeds of a fixed-speed or staged machine."""
        return self.map.steps

    @property
    def polygon(self) -> tuple[Point, ...] | None:
        """The envelope's corners, as evaporating and condensing dew points in K."""
        return self.map.polygon

    def outside(self, *, speed: bool = True) -> str | None:
        """Why the data do not hold at the solved state, or None if they do.

        Parameters
        ----------
        speed : bool, default True
            If false, the nearest speed within the range stands for the solved one.
        """
        if self.bypass:
            return None
        inlet, fluid = self.inl[0], self._load().refrigerant
        if not math.isfinite(inlet.p.val_SI + self.outl[0].p.val_SI + self.frequency.val_SI):
            raise self._error("there is no solved state. Solve the network first.")
        if self.outl[0].p.val_SI >= fluid.p_critical:
            text = "The discharge is supercritical, and so outside data that go by dew points."
            return Note(Kind.OUTSIDE_RANGE, text)
        T_evap, T_cond, frequency = self._dew_point(0), self._dew_point(1), self.frequency.val_SI
        if not speed:
            *_, frequency = self.map.nearest(T_evap, T_cond, frequency)
        reason = self.map.outside(T_evap, T_cond, frequency)
        if reason:
            return reason
        saturated = fluid.vapor_state(inlet.p.val_SI, T_evap).rhomass()
        if 1 / self._specific_volume() > 1.003 * saturated:
            text = "The suction gas is wet, and so outside the compressor's data."
            return Note(Kind.OUTSIDE_RANGE, text)
        return None

    def set_attr(self, **parameters: Any) -> None:
        for name in _FROM_THE_DATA:
            if parameters.get(name) is not None:
                raise self._error(f"{name} follows from the manufacturer's data: leave it out.")
        data = parameters.get("data")
        if isinstance(data, CompressorMap):
            parameters["data"] = to_dict(data)
        elif data is not None:
            raise self._error(
                f"data = {data!r} is not possible: give what read_compressor returns."
            )
        if "frequency" in parameters:  # after a failed solve, the variable would shadow the value
            self.frequency.detach()
            self._freed = False
        super().set_attr(**parameters)

    def get_parameters(self) -> dict[str, Any]:
        dew_points = {
            name: Property(
                quantity="temperature",
                is_result=True,
                calc=functools.partial(self._dew_point, port),
                description=f"dew point at the {side}",
            )
            for port, name, side in ((0, "T_evap", "inlet"), (1, "T_cond", "outlet"))
        }
        data = Setting(val=None, description="the manufacturer's data")
        return super().get_parameters() | dew_points | {"data": data}

    def get_variables(self) -> dict[str, Any]:
        if "frequency" in self.design + self.offdesign and not self.bypass:
            (low, high), speed = self.speed_range, Spec(self, "frequency")
            self._freed = speed.follow_lists(freed=self._freed, may_vary=low < high)
        return super().get_variables()

    def get_mandatory_constraints(self) -> dict[str, Any]:
        constraints = super().get_mandatory_constraints()
        for name, rated, residual, dependents in (
            ("flow_constraints", "flow", self.flow_func, self.flow_dependents),
            ("work_constraints", "power", self.work_func, self.work_dependents),
        ):
            constraints[name] = Constraint(
                num_eq_sets=1,
                func=residual,
                deriv=self.forward_differences(residual),
                dependents=dependents,
                description=f"the manufacturer's {rated}",
            )
        return constraints

    def flow_func(self) -> float:
        """0 = m - V_rated / v"""
        volume_flow, _ = self._iterate()
        return self.inl[0].m.val_SI - volume_flow / self._specific_volume()

    def flow_dependents(self) -> list[Any]:
        return [self.inl[0].m, self.inl[0].p, self.inl[0].h, self.outl[0].p, self.frequency]

    def work_func(self) -> float:
        """0 = h_out - h_in - (1 - dissipation_ratio) P_rated v / V_rated"""
        _, work_per_volume = self._iterate()
        kept = (1 - self.dissipation_ratio.val_SI) * work_per_volume * self._specific_volume()
        return self.outl[0].h.val_SI - self.inl[0].h.val_SI - kept

    def work_dependents(self) -> list[Any]:
        return [self.inl[0].p, self.inl[0].h, self.outl[0].p, self.outl[0].h, self.frequency]

    def check_parameter_bounds(self) -> bool:
        sound = super().check_parameter_bounds()
        if self.bypass:
            return sound
        require_refrigerant(self.map, fluids_of(self.inl[0]))
        notes, speed = list(self.map.notes), self.frequency.val_SI
        reason = self.outside()
        if reason:
            template = "{reason} The results are not the manufacturer's."
            notes.append(Note(Kind.OUTSIDE_RANGE, template, reason=Note.of(reason)))
        elif self.steps and min(abs(speed - step) for step in self.steps) > TOLERANCE:
            template = "{speed:.4g} 1/s lies between its steps, where it cannot run steadily."
            notes.append(Note(Kind.OUTSIDE_RANGE, template, speed=speed))
        for note in notes:
            warn(Note.of(note).about(f"Compressor {self.label!r}"))
        return sound and reason is None

    def before_solve(self) -> None:
        self._volumes = {}
        if self.bypass:
            return
        (low, high), speed = self.speed_range, self.frequency
        if len(self.inl[0].fluid.val) == 1:  # a mixture's composition is not settled yet
            require_refrigerant(self.map, fluids_of(self.inl[0]))
        if not speed.is_set and low < high:
            raise self._error("frequency is missing. Give the speed, or frequency='var'.")
        if not speed.is_set or (speed.is_var and not speed.val > 0):
            speed.is_set, speed.val_SI = True, (low + high) / 2
            speed.set_val_from_SI(network_of(self).units)
        if not 0 <= self.dissipation_ratio.val_SI < 1:
            raise self._error("dissipation_ratio must be a share from 0 to below 1, such as 0.05.")

    def _dew_point(self, port: int) -> float:
        pressure = (self.inl[0], self.outl[0])[port].p.val_SI
        return _dew_point(self._load().refrigerant, pressure)

    def _specific_volume(self) -> float:
        """Of the suction gas. Its flash is the dearest part of both residuals."""
        state = self.inl[0].p.val_SI, self.inl[0].h.val_SI
        if state not in self._volumes:
            self._volumes[state] = self.inl[0].calc_vol()
        return self._volumes[state]

    def _iterate(self) -> tuple[float, float]:
        """The `_displacement` at the solver's present values."""
        pressures = self.inl[0].p.val_SI, self.outl[0].p.val_SI
        return self._load().displacement(*pressures, self.frequency.val_SI)

    def _load(self) -> _Loaded:
        if not self.data.is_set:
            raise self._error("data is missing. Give data=read_compressor(...).")
        if self._loaded is None or self._loaded.stored is not self.data.val:
            data = from_dict(self.data.val)
            fluid = named(data.refrigerant)
            # TESPy evaluates both residuals many times at one state.
            displacement = functools.lru_cache(32)(functools.partial(_displacement, data, fluid))
            self._loaded = _Loaded(self.data.val, data, fluid, displacement)
        return self._loaded

    def _error(self, text: str) -> OilReturnError:
        return OilReturnError(Note.of(text, Kind.INPUT).about(f"Compressor {self.label!r}"))


def require_refrigerant(data: CompressorMap, spelling: str | Mapping[str, float]) -> None:
    """Refuse data that were rated with another refrigerant."""
    fluids = rated, actual = named(data.refrigerant), named(spelling)
    ours, theirs = (dict(zip(f.components, f.mass_fractions, strict=True)) for f in fluids)
    if any(abs(ours.get(name, 0) - theirs.get(name, 0)) > 0.005 for name in ours | theirs):
        raise OilReturnError(
            f"The compressor {data.name} is rated with {rated.name}: give the manufacturer's data "
            f"for {actual.name}."
        )


def _displacement(
    data: CompressorMap, fluid: Refrigerant, p_in: float, p_out: float, speed: float
) -> tuple[float, float]:
    """The volume drawn in, in m3/s, and the work for each m3.

    Beyond the data, the volume of a revolution and the efficiency stay those of their edge. That
    only leads the solver back, or to a result that `outside` refuses.
    """
    dew_points = _dew_point(fluid, p_in), _dew_point(fluid, p_out)
    T_evap, T_cond, nearest_speed = data.nearest(*dew_points, speed)
    mass_flow, power, density = data.rating(T_evap, T_cond, nearest_speed)
    volume_flow = max(mass_flow / density, 1e-9)
    # These bounds lie beyond the possible efficiencies: only an unbounded polynomial meets them.
    excess = min(max(power / volume_flow / _isothermal_work(fluid, T_evap, T_cond), 0.1), 40)
    return volume_flow * speed / nearest_speed, excess * _isothermal_work(fluid, *dew_points)


@functools.lru_cache(maxsize=16)
def _dew_point(fluid: Refrigerant, p: float) -> float:
    """That of the nearest pressure which has one."""
    lowest = _dew_pressure(fluid, fluid.saturation.T_min + 5)
    return fluid.dew_temperature(min(max(p, lowest), 0.995 * fluid.p_critical))


@functools.lru_cache(maxsize=16)
def _dew_pressure(fluid: Refrigerant, T: float) -> float:
    return fluid.dew_pressure(T)


def _isothermal_work(fluid: Refrigerant, T_evap: float, T_cond: float) -> float:
    """Of an ideal gas, for each m3 drawn in, and never quite zero."""
    p_low, p_high = _dew_pressure(fluid, T_evap), _dew_pressure(fluid, T_cond)
    return p_low * max(math.log(p_high / p_low), 0.02)
