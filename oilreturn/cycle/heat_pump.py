"""A ready-made cycle with an ideal compressor or a manufacturer's."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

from tespy.components import CycleCloser, PolynomialCompressor, SimpleHeatExchanger, Valve
from tespy.connections import Connection
from tespy.networks import Network

from ..compressors.compressor_map import CompressorMap
from ..compressors.polygon import Point
from ..compressors.speeds import running_speeds, speeds_and_steps
from ..errors import OilReturnError, warn
from ..files import parameters
from ..files.output import FilePath
from ..flow.circulation import DEFAULT_OCR, is_assumed
from ..flow.limit import DEFAULT_CRITERION, DEFAULT_FRICTION
from ..fluids.refrigerant import Refrigerant, named
from ..fluids.saturation import BUBBLE
from ..models import MODEL_KINDS, Criterion, EquationOfState, FrictionModel, ViscosityModel
from ..notes import Kind, Note
from ..oils.oil import Oil
from .components.blend import BlendProperties
from .components.compressor import MapCompressor, require_refrigerant
from .components.pure import PureProperties
from .components.riser import Riser
from .driver.plant import Plant
from .driver.solving import IllPosedError
from .specs import members

_FASTEST_SUCTION_GAS = 60.0  # m/s: three times what is usual at full load


class _Omitted(float):
    """A default, which can be told from the same number stated by the user."""


_NO_HEIGHT = _Omitted(0.0)


@dataclass(frozen=True)
class Line:
    """A gas line of a `HeatPump`.

    Parameters
    ----------
    D : float
        The inner diameter in m; of the small riser, if there are two.
    L : float or None, default 0
        The height in m. A negative one runs downhill, and 0 beside `L_horizontal` is a
        horizontal line: neither sets a minimum speed. None is a riser of unknown height.
    L_horizontal : float, default 0
        The length of the horizontal runs in m.
    D_horizontal : float, optional
        Their inner diameter in m, if it is not the riser's.
    fittings : dict, optional
        Counts by name, such as ``{"elbow": 4, "trap": 1}``.
    L_equivalent : float, default 0
        A further length in m that stands for other fittings.
    roughness : float, default 0
        Of the wall, in m. Drawn tube has none.
    D_second : float, optional
        The inner diameter in m of the large riser of a double riser.
    """

    D: float
    L: float | None = _NO_HEIGHT
    L_horizontal: float = 0.0
    _: KW_ONLY
    D_horizontal: float | None = None
    fittings: Mapping[str, int] | None = field(default=None, hash=False)
    L_equivalent: float = 0.0
    roughness: float = 0.0
    D_second: float | None = None

    def __post_init__(self) -> None:
        if isinstance(self.L, _Omitted) and self.L_horizontal:
            text = (
                "This Line has horizontal runs but no height, so it is taken as horizontal and "
                "sets no minimum speed. Give its height L, or L=0 if it has none."
            )
            warn(Note(Kind.ASSUMPTION, text))


@dataclass(frozen=True)
class HeatPump:
    """A ready-made cycle: evaporator, suction line, compressor, condenser and valve.

    Calling it builds a `Plant`, so it can be given to any study, also to a parallel one.

    Parameters
    ----------
    refrigerant : str
        Such as ``"R290"``.
    oil : str, path or Oil
        A name, an oil file or an Oil.
    compressor : CompressorMap, optional
        The manufacturer's data, from `read_compressor`.
    swept_volume : float, optional
        Instead, an ideal compressor's displacement in m3 for each revolution.
    min_speed, max_speed : float, optional
        In 1/s. Equal speeds are a fixed one. They can only narrow a manufacturer's range.
    steps : list of float, optional
        The speeds of a staged machine, in 1/s or as shares of `max_speed`.
    suction, discharge : Line
        The gas lines. The discharge line is optional.
    isentropic_efficiency, volumetric_efficiency : float, default 0.7 and 0.9
        Of the ideal compressor.
    superheat, subcooling : float, default 7 and 3
        In K, after the evaporator and after the condenser.
    evaporator_approach, condenser_approach : float, default 8 and 5
        In K. The dew point lies that far below the source, and the bubble point that far above
        the sink.
    high_pressure : float, optional
        In Pa. Without it, R744 above its critical point follows the critical isochore, which is
        close to the best pressure for a gas cooler.
    duty : {"heating", "cooling"}
        Which heat counts as the capacity.
    ocr : float or dict, default 0.03
        The oil's share of the total mass flow, or your own points of it by speed in 1/s.
    separator_efficiency : float, optional
        The share of the oil that a separator at the compressor's outlet takes out.
    eos, viscosity, friction, criterion : str or model, optional
        The models, or their names.
    """

    refrigerant: str
    oil: Oil | FilePath
    _: KW_ONLY
    compressor: CompressorMap | None = None
    swept_volume: float | None = None
    min_speed: float | None = None
    max_speed: float | None = None
    steps: Sequence[float] | None = field(default=None, hash=False)
    suction: Line
    discharge: Line | None = None
    isentropic_efficiency: float = 0.7
    volumetric_efficiency: float = 0.9
    superheat: float = 7.0
    subcooling: float = 3.0
    evaporator_approach: float = 8.0
    condenser_approach: float = 5.0
    high_pressure: float | None = None
    duty: Literal["heating", "cooling"] = "heating"
    ocr: float | Mapping[float, float] = field(default=DEFAULT_OCR, hash=False)
    separator_efficiency: float | None = None
    eos: str | EquationOfState | None = None
    viscosity: str | ViscosityModel | None = None
    friction: str | FrictionModel = DEFAULT_FRICTION
    criterion: str | Criterion = DEFAULT_CRITERION

    def __post_init__(self) -> None:
        for name, parameter in (parameters.IDEAL_COMPRESSOR | parameters.CYCLE).items():
            if getattr(self, name) is not None:
                parameter.require(name, getattr(self, name))
        if self.duty not in ("heating", "cooling"):
            raise OilReturnError(f"duty = {self.duty!r} is neither 'heating' nor 'cooling'.")
        if (self.compressor is None) == (self.swept_volume is None):
            raise OilReturnError("Give either a swept_volume or the manufacturer's compressor.")
        if self.compressor is not None:
            if not isinstance(self.compressor, CompressorMap):
                raise OilReturnError("As the compressor, give what read_compressor returns.")
            require_refrigerant(self.compressor, self.refrigerant)
            for name in ("isentropic_efficiency", "volumetric_efficiency"):
                if getattr(self, name) != getattr(HeatPump, name):
                    raise OilReturnError(f"{name} follows from the compressor's data: omit it.")
        self._speeds()

    @property
    def polygon(self) -> tuple[Point, ...] | None:
        """The compressor's envelope, as evaporating and condensing dew points in K."""
        return self.compressor.polygon if self.compressor else None

    def dew_points(self, source: float, sink: float) -> tuple[float, float]:
        """Those of the evaporator and the condenser. The compressor sees the first lowered by
        the suction line's pressure drop, and the second raised by the hot-gas line's."""
        fluid = named(self.refrigerant)
        p_high = self.high_pressure or fluid.bubble_pressure(sink + self.condenser_approach)
        return source - self.evaporator_approach, fluid.dew_temperature(p_high)

    def conditions_at(self, T_evap: float, T_cond: float) -> tuple[float, float]:
        """The source and sink that give these `dew_points`."""
        fluid = named(self.refrigerant)
        if self.high_pressure:
            raise OilReturnError("high_pressure fixes the condensing dew point: leave it out.")
        if not T_cond < fluid.T_critical:
            template = "{fluid} has no dew point of {T:temperature}: give a lower one."
            raise OilReturnError(Note(Kind.INPUT, template, fluid=fluid.name, T=T_cond))
        T_bubble = fluid.saturation.temperature(fluid.dew_pressure(T_cond), BUBBLE)
        return T_evap + self.evaporator_approach, T_bubble - self.condenser_approach

    def __call__(self) -> Plant:
        min_speed, max_speed, steps = self._speeds()
        self._warn_of_a_wrong_volume(min_speed)
        loop = [
            SimpleHeatExchanger("evaporator", dp=0),
            self._riser("suction", self.suction),
            self._compressor(max_speed),
            *([self._riser("discharge", self.discharge)] if self.discharge else []),
            SimpleHeatExchanger("condenser", dp=0),
            Valve("valve"),
            CycleCloser("closer"),
        ]
        network = Network(iterinfo=False)
        pairs = zip(loop, [*loop[1:], loop[0]], strict=True)
        network.add_conns(
            *(Connection(a, "out1", b, "in1", label=f"{a.label} out") for a, b in pairs)
        )
        spelling, engine = self._engine()
        fluid = {"fluid": {spelling: 1}, "fluid_engines": {spelling: engine}}
        network.get_conn("evaporator out").set_attr(**fluid)
        return Plant(
            network,
            "compressor",
            "condenser" if self.duty == "heating" else "evaporator",
            conditions=self.set_conditions,
            min_speed=min_speed,
            max_speed=max_speed,
            steps=steps,
            ocr=self.ocr if isinstance(self.ocr, Mapping) else None,
        )

    def set_conditions(self, network: Any, source: float, sink: float) -> None:
        """Fix the states after the evaporator and the condenser, if a cycle can run between."""
        fluid, connections = named(self.refrigerant), members(network).connections
        _require_fluid(connections, fluid)
        T_evap, T_cond = source - self.evaporator_approach, sink + self.condenser_approach
        highest = T_evap if fluid.name == "R744" else max(T_evap, T_cond)
        if highest > fluid.T_critical - 1:
            template = (
                "{fluid} cannot evaporate or condense at {T:temperature}: its critical point is "
                "at {critical:temperature}."
            )
            values: dict[str, Any] = {"T": highest, "critical": fluid.T_critical}
            raise OilReturnError(Note(Kind.NO_SOLUTION, template, fluid=fluid.name, **values))
        p_low = fluid.dew_pressure(T_evap)
        p_high = self.high_pressure or fluid.bubble_pressure(T_cond)
        T_liquid = T_cond - self.subcooling
        if p_high < 1.05 * p_low:
            raise OilReturnError("There is no lift: the source is as warm as the sink needs.")
        if p_high < fluid.bubble_pressure(min(T_liquid, fluid.T_critical)):
            template = "At {p:pressure} the refrigerant does not condense."
            raise OilReturnError(Note(Kind.NO_SOLUTION, template, p=p_high))
        h_vapor = fluid.vapor_enthalpy(p_low, T_evap + self.superheat)
        h_liquid = fluid.liquid_enthalpy(p_high, T_liquid)
        if h_liquid >= h_vapor:
            raise OilReturnError("The sink is so warm that nothing is left to evaporate.")
        by_label = {each.label: each for each in connections}
        vapor, liquid = by_label["evaporator out"], by_label["condenser out"]
        # The network may count enthalpies from another of CoolProp's reference states.
        spelling, engine = self._engine()
        properties = vapor.fluid.wrapper.get(spelling) or engine(spelling)
        shift = properties.h_pT(p_low, T_evap + self.superheat) - h_vapor
        vapor.set_attr(p=p_low, h=h_vapor + shift)
        liquid.set_attr(p=p_high, h=h_liquid + shift)

    def _engine(self) -> tuple[str, Any]:
        """The fluid's name in the network, and the class that gives its properties."""
        refrigerant = named(self.refrigerant)
        if refrigerant.is_true_mixture:
            return self.refrigerant.rpartition("::")[2], BlendProperties
        return refrigerant.name, PureProperties

    def _speeds(self) -> tuple[float, float, tuple[float, ...] | None]:
        low, high, steps = self.min_speed, self.max_speed, self.steps
        data = self.compressor
        if data is None:
            return speeds_and_steps(low, high, steps)
        if steps is None and data.steps:
            steps = [step for step in data.steps if (low or 0) <= step <= (high or step)] or None
        found = running_speeds(True, data.speed_range, low or None, high or None, steps)
        return *found["speed_range"], found["steps"]

    def _warn_of_a_wrong_volume(self, min_speed: float) -> None:
        """There is no design load to compare it with, so the suction line has to tell."""
        diameters = self.suction.D, self.suction.D_second or 0.0
        is_usable = all(isinstance(D, int | float) for D in diameters) and diameters[0] > 0
        if self.swept_volume is None or not is_usable:  # the Riser refuses a wrong diameter
            return
        volume_flow = self.swept_volume * self.volumetric_efficiency * min_speed
        velocity = volume_flow / sum(math.pi / 4 * D**2 for D in diameters)
        if velocity > _FASTEST_SUCTION_GAS:
            template = (
                "With swept_volume = {volume:.3g}, the suction gas runs at {velocity:velocity} "
                "even at the lowest speed. If the line is not far too narrow, check the unit: "
                "{advice}."
            )
            values = {"volume": self.swept_volume, "velocity": velocity}
            warn(Note(Kind.INPUT, template, "", advice=parameters.SWEPT_VOLUME.wanted, **values))

    def _compressor(self, speed: float) -> Any:
        if self.compressor:
            return MapCompressor("compressor", data=self.compressor, frequency=speed)
        return PolynomialCompressor(
            "compressor",
            eta_s=self.isentropic_efficiency,
            eta_vol=self.volumetric_efficiency,
            dissipation_ratio=0,
            frequency=speed,
            reference_state={"swept_volume": self.swept_volume},
        )

    def _riser(self, label: str, line: Line) -> Riser:
        models = {kind: getattr(self, kind) for kind in MODEL_KINDS}
        extras = {name: value for name, value in vars(line).items() if value}
        sizes = {"D": line.D, "L": line.L, "L_horizontal": line.L_horizontal}
        oil: dict[str, Any] = {"oil": self.oil, "separator_efficiency": self.separator_efficiency}
        if not (is_assumed(self.ocr) or isinstance(self.ocr, Mapping)):
            oil["ocr"] = self.ocr
        return Riser(label, **(sizes | extras), **oil, **models)


def _require_fluid(connections: list[Any], refrigerant: Refrigerant) -> None:
    """The pressures and enthalpies of each point are worked out for the HeatPump's own."""
    for fluid in (each.fluid for each in connections if isinstance(each, Connection)):
        given = {name: fluid.val[name] for name in fluid.is_set if fluid.val[name]}
        if given and named(given).name != refrigerant.name:
            raise IllPosedError(
                f"This HeatPump works with {refrigerant.name}, but its network has been given "
                f"{' + '.join(given)}. For another refrigerant, make another HeatPump."
            )
