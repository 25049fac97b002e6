"""The arguments of a Plant, checked and looked up in its network."""

import math
from contextlib import suppress
from typing import Any

from ...errors import OilReturnError, collect_warnings
from ...notes import Kind, Note
from ...numerics.batch import Batch
from .design_point import DesignPoint, design_point, is_driven
from .displacement import Displacement
from .ocr_curve import OcrCurve
from .parts import Arguments, Parts
from .snapshot import Snapshot
from .solving import presolve
from .speed_range import SpeedRange
from .throttle import Throttle


class Setup:
    """All that follows from one set of arguments. Other arguments get another Setup.

    `design` is that of an earlier Setup of the same network.
    """

    def __init__(self, given: Arguments, design: DesignPoint | None = None) -> None:
        self.given, self.network = given, given.network
        self.displacement: Displacement | None = None
        self.doubts: list[Note] = []
        self._design_flow = math.nan  # in m3/s, where the design_speed is that of a design_path
        self.checked: dict[frozenset[Any], dict[str, list[Note]]] = {}  # see pitfalls.py
        self._parts = Parts(given)
        self._machine = self._manufacturers_speeds()
        self.design = design or design_point(self.parts)
        self.displacement = self.parts.displacement = self._given_displacement()
        require_plain(min_speed=given.min_speed, max_speed=given.max_speed, steps=given.steps)
        compressor = self.parts.compressor
        self.speeds = SpeedRange.of(compressor, given.min_speed, given.max_speed, given.steps)
        if self.ocr_curve or any(self.speeds):
            self.require_speed()

    @property
    def parts(self) -> Parts:
        """Looked up again whenever the user has rebuilt the network or changed a list of labels."""
        if not self._parts.is_current:
            self._parts = Parts(self.given, self.displacement)
        if self._manufacturers_speeds() != self._machine:
            raise OilReturnError(
                f"{self._parts.compressor.label!r} has other speeds than when this Plant was "
                "made: make a new Plant."
            )
        if not self._parts.risers:
            raise OilReturnError("The network has no active Riser: add one with add_riser.")
        return self._parts

    @property
    def ocr_curve(self) -> OcrCurve | None:
        """From the user's points as they are now."""
        return None if self.given.ocr is None else OcrCurve(self.given.ocr)

    @property
    def design_capacity(self) -> float | None:
        """In W, if the network had one before any Plant drove it."""
        total = sum(self.design.heats.get(duty.owner.label, 0.0) for duty in self.parts.duties)
        return total if total > 0 else None

    def require_speed(self) -> None:
        """Refuse a compressor whose flow depends on none."""
        if not self.parts.has_speed:
            raise OilReturnError(
                f"{self.parts.compressor.label!r} has no speed: give the Plant its swept_volume "
                "and volumetric_efficiency, or its design_speed, or leave the speeds out."
            )

    def require_same_design(self) -> None:
        """After a solve, in which TESPy may have read the design state again."""
        inlet, _ = self.parts.ports
        if abs(inlet.m.design * inlet.vol.design / self._design_flow - 1) > 1e-9:
            raise OilReturnError(
                "The design state has changed since design_speed gave the compressor its size. "
                "Make a new Plant, or assign its design_path again."
            )

    def _manufacturers_speeds(self) -> list[Any]:
        return [getattr(self._parts.compressor, name, None) for name in ("steps", "speed_range")]

    def _given_displacement(self) -> Displacement | None:
        volume, speed = self.given.swept_volume, self.given.design_speed
        efficiency = self.given.volumetric_efficiency
        if volume is None and speed is None and efficiency is None:
            return None
        if (volume is None) == (speed is None):
            raise OilReturnError("Give either the swept_volume or the design_speed.")
        if self.parts.has_speed:
            raise OilReturnError(
                f"{self.parts.compressor.label!r} has a speed of its own: leave out swept_volume, "
                "volumetric_efficiency and design_speed."
            )
        require_plain(swept_volume=volume, design_speed=speed)
        if volume is None:
            flow, ratio = self._design_intake()
            self._design_flow = flow if self.parts.is_offdesign else math.nan
            return Displacement.at_speed(speed or 0.0, flow, ratio, efficiency)
        displacement = Displacement.of_volume(volume, efficiency)
        with suppress(OilReturnError):  # there may be nothing to compare it with
            volume_flow, _ = self._design_intake()
            self.doubts = displacement.doubts(volume_flow)
        return displacement

    def _design_intake(self) -> tuple[float, float]:
        """The compressor's volume flow and pressure ratio at the design point."""
        parts = self.parts
        with Snapshot(self.network), collect_warnings():
            if parts.is_offdesign:
                presolve(self.network, self.given.design_path, check=False)
                inlet, outlet = parts.ports
                return inlet.m.design * inlet.vol.design, outlet.p.design / inlet.p.design
            if parts.compressor.label not in self.design.intakes:
                self.design = self._solved_design()
            return self.design.intakes[parts.compressor.label]

    def _solved_design(self) -> DesignPoint:
        if is_driven(self.network):
            raise OilReturnError(
                "design_speed needs a design point, but an earlier Plant has left the network at "
                "another load. Build and solve the network again, or give the swept_volume."
            )
        try:
            Throttle(self.parts, {}).as_specified()
        except OilReturnError as error:
            template = (
                "design_speed needs a design point: solve the network first, or give the "
                "swept_volume. {error}"
            )
            raise OilReturnError(Note(Kind.INPUT, template, error=error)) from None
        return design_point(self.parts)


def require_plain(**values: Any) -> None:
    """Refuse what is neither None nor numbers without a unit."""
    for name, value in values.items():
        for each in value if isinstance(value, list | tuple) else [value]:
            if each is not None:
                Batch("raise", **{name: each})
