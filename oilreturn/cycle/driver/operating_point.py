"""One solved state of a plant."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from ...files.display import Lines, Readable
from ...files.units import SI
from ...flow.required_margin import MARGIN_TOLERANCE
from ...flow.state import LineState
from ...notes import for_reading


class AtCompressor(NamedTuple):
    """The gas at the ports of a plant's first compressor.

    Attributes
    ----------
    mass_flow : float
        At its inlet, in kg/s.
    T_evap, T_cond : float or None
        The dew points at its inlet and its outlet, in K; None above the critical pressure.
    T_suction, T_discharge, p_suction, p_discharge : float
        The temperatures in K and the pressures in Pa there.
    carries_hot_gas : dict
        By the label of each line in its circuit: whether that is a discharge line.
    """

    mass_flow: float
    T_evap: float | None
    T_cond: float | None
    T_suction: float
    T_discharge: float
    p_suction: float
    p_discharge: float
    carries_hot_gas: dict[str, bool]


@dataclass(frozen=True)
class OperatingPoint(Readable):
    """One solved state of a plant. It prints as a few lines, and as a table in a notebook.

    Attributes
    ----------
    speed : float or None
        The compressor's speed in 1/s; None if it has none.
    capacity : float
        The heat of the Plant's `duty`, in W.
    power : float
        In W. That of all compressors, unless the Plant names what counts.
    mass_flow : float
        Of refrigerant through the governing riser, in kg/s.
    margin : float
        That flow over the film-reversal limit. It is infinite if no line rises.
    riser : str
        The label of the governing riser: the one with the least margin over its required one.
    notes : tuple of Note
        The estimates and warnings behind these values.
    binding : str
        What the load is limited by: "demand", "oil return", "minimum speed", "maximum speed" or
        "no limit". It is empty if the point was asked for directly.
    T_evap, T_cond : float or None
        The dew points at the compressor's inlet and outlet, in K; None above the critical pressure.
        With stages in series, they are those at the first stage's inlet and the last one's outlet.
    required_margin : float or None
        What the governing riser has to keep; None if no margin was required.
    lines : dict
        The `LineState` of each Riser, by its label.
    compressor : AtCompressor
        The mass flow, the dew points, the temperatures and the pressures at the first compressor.
    """

    speed: float | None
    capacity: float
    power: float
    mass_flow: float
    margin: float
    riser: str
    notes: tuple[str, ...]
    binding: str = ""
    T_evap: float | None = None
    T_cond: float | None = None
    required_margin: float | None = None
    lines: dict[str, LineState] = field(default_factory=dict, compare=False, repr=False)
    compressor: AtCompressor | None = field(default=None, compare=False, repr=False)

    @property
    def cop(self) -> float:
        """The capacity over the power."""
        return self.capacity / self.power

    @property
    def keeps_margin(self) -> bool:
        """Whether the margin is at least the required one, or 1 if none was required."""
        return self.margin >= (self.required_margin or 1.0) * MARGIN_TOLERANCE

    def summary_lines(self) -> Lines:
        """The main figures, as pairs of a topic and a text with units."""
        yield "Capacity", SI.text("capacity", self.capacity)
        yield "Power", f"{SI.text('power', self.power)} (COP {self.cop:.2f})"
        if self.speed is not None:
            yield "Speed", f"{self.speed:.1f} 1/s ({60 * self.speed:.0f} rpm)"
        if self.binding:
            yield "Limited by", str(self.binding)
        for topic, T in (("Evaporating", self.T_evap), ("Condensing", self.T_cond)):
            if T is not None:
                yield topic, f"{SI.text('temperature', T, '.1f')} (dew point at the compressor)"
        yield "Oil return", self._oil_return()
        yield from (("Note", text) for text in for_reading(self.notes, SI))

    def _oil_return(self) -> str:
        if math.isinf(self.margin):
            return "no line rises"
        required = f" ({self.required_margin:.2f} required)" if self.required_margin else ""
        flow = SI.text("mass flow", self.mass_flow)
        return f"margin {self.margin:.2f}{required} in riser {self.riser!r}, at {flow}"
