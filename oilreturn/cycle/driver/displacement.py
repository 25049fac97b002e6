"""A speed for a compressor that has none in TESPy."""

import itertools
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeAlias

from ...errors import OilReturnError, warn
from ...files.parameters import REFERENCE_SPEED, SWEPT_VOLUME, VOLUMETRIC_EFFICIENCY
from ...notes import Kind, Note
from .settling import settled
from .solving import InfeasibleError, NoSolutionError

Efficiency: TypeAlias = float | Callable[[float, float], float]
"""A volumetric efficiency, or a function of the pressure ratio and the speed in 1/s."""
Ports: TypeAlias = tuple[Any, Any]
"""The inlet and the outlet connection of a compressor."""
_USUAL_EFFICIENCY = 0.9
_USUAL_PRESSURE_RATIO = 3.0
_SLOWEST_DESIGN, _FASTEST_DESIGN = 5.0, 300.0  # 1/s; beyond any displacement compressor's


@dataclass(frozen=True)
class Displacement:
    """The volume flow at the inlet is the swept volume times the efficiency times the speed."""

    swept_volume: float
    efficiency: Efficiency

    def __post_init__(self) -> None:
        if not (callable(self.efficiency) or _is_possible(self.efficiency)):
            raise OilReturnError(
                f"volumetric_efficiency = {self.efficiency!r} is not possible: give a share such "
                "as 0.9, or a function of the pressure ratio and the speed."
            )

    def __str__(self) -> str:
        if callable(self.efficiency):
            efficiency = "the given function for the volumetric efficiency"
        else:
            efficiency = f"a volumetric efficiency of {self.efficiency:g}"
        return f"a swept volume of {1e6 * self.swept_volume:.4g} cm3 and {efficiency}"

    @classmethod
    def of_volume(cls, swept_volume: float, efficiency: Efficiency | None) -> "Displacement":
        """From the user's swept volume in m3."""
        SWEPT_VOLUME.require("swept_volume", swept_volume)
        if efficiency is None:
            template = "The volumetric efficiency is assumed to be {value:g}: give the real one."
            warn(Note(Kind.ASSUMPTION, template, value=_USUAL_EFFICIENCY))
        return cls(swept_volume, _USUAL_EFFICIENCY if efficiency is None else efficiency)

    @classmethod
    def at_speed(
        cls, speed: float, volume_flow: float, pressure_ratio: float, efficiency: Efficiency | None
    ) -> "Displacement":
        """From one point. A constant efficiency cancels, and so need not be known."""
        REFERENCE_SPEED.require("design_speed", speed)
        unit = cls(1.0, 1.0 if efficiency is None else efficiency)
        swept_volume = volume_flow / speed / unit.efficiency_at(pressure_ratio, speed)
        return cls(float(swept_volume), unit.efficiency)

    def doubts(self, volume_flow: float) -> list[Note]:
        """A warning, if the design point's volume flow in m3/s needs no real compressor's speed."""
        efficiency = _USUAL_EFFICIENCY if callable(self.efficiency) else self.efficiency
        speed = volume_flow / self.swept_volume / efficiency
        if not (0 < speed < _SLOWEST_DESIGN or speed > _FASTEST_DESIGN):
            return []
        template = (
            "With swept_volume = {volume:.3g}, the compressor runs at {speed:.3g} 1/s ({rpm:.0f} "
            "rpm) at the network's design point, which is not plausible. Check the unit: {advice}."
        )
        values = {"volume": self.swept_volume, "speed": speed, "rpm": 60 * speed}
        return [Note(Kind.INPUT, template, "", advice=SWEPT_VOLUME.wanted, **values)]

    def efficiency_at(self, pressure_ratio: float, speed: float) -> float:
        """The volumetric efficiency, checked."""
        if not callable(self.efficiency):
            return self.efficiency
        found = self.efficiency(pressure_ratio, speed)
        if not _is_possible(found):
            template = (
                "volumetric_efficiency gives {found} at the pressure ratio {ratio:.3g} and "
                "{speed:.4g} 1/s. It must be a share above 0, such as 0.9."
            )
            values = {"found": found, "ratio": pressure_ratio, "speed": speed}
            raise InfeasibleError(Note(Kind.INPUT, template, "", **values))
        return float(found)

    def samples(self) -> list[Any]:
        """Values by which a digest can tell one function for the efficiency from another."""
        found: list[Any] = []
        if callable(self.efficiency):
            for quarters, speed in itertools.product(range(5, 49), range(10, 160, 20)):
                with suppress(Exception):  # it need not be defined everywhere
                    found.append(f"{self.efficiency(quarters / 4, float(speed)):.9g}")
        return found

    def volume_flow(self, ports: Ports, speed: float) -> float:
        """In m3/s, at the pressures of the last solve."""
        return self.swept_volume * self.efficiency_at(pressure_ratio(ports), speed) * speed

    def first_guess(self, ports: Ports, speed: float) -> float:
        """A volume flow to start from, even if the last solve was elsewhere or there was none."""
        ratio = pressure_ratio(ports)
        try:
            efficiency = self.efficiency_at(ratio if ratio > 0 else _USUAL_PRESSURE_RATIO, speed)
        except InfeasibleError:
            efficiency = _USUAL_EFFICIENCY
        return self.swept_volume * efficiency * speed

    def speed(self, ports: Ports) -> float:
        """In 1/s, in the last solve; NaN if there was none."""
        volume_flow = ports[0].v.val_SI
        if not volume_flow > 0:
            return math.nan

        def called_for(speed: float) -> tuple[float, float]:
            better = speed * volume_flow / self.volume_flow(ports, speed)
            return better, better

        start = volume_flow / self.swept_volume / _USUAL_EFFICIENCY
        try:
            return settled("volumetric efficiency", called_for, start)
        except InfeasibleError as error:  # perhaps only at this load, far beyond the speed range
            raise NoSolutionError(error) from None


def pressure_ratio(ports: Ports) -> float:
    """In the last solve."""
    inlet, outlet = ports
    return outlet.p.val_SI / inlet.p.val_SI


def _is_possible(efficiency: object) -> bool:
    return isinstance(efficiency, Real) and VOLUMETRIC_EFFICIENCY.allows(efficiency)
