"""Charts. Each function returns a Matplotlib Figure and needs no display."""

from .comparison import comparison_chart
from .cycle import cycle_chart
from .mixture import daniel_chart, pressure_chart
from .operating_map import operating_map
from .parity import fit_chart, parity_chart, range_chart
from .riser import flow_chart
from .studies import band_chart, envelope_map, sizing_chart, year_chart
from .style import save_figure
from .sump import sump_chart

__all__ = [
    "band_chart",
    "comparison_chart",
    "cycle_chart",
    "daniel_chart",
    "envelope_map",
    "fit_chart",
    "flow_chart",
    "operating_map",
    "parity_chart",
    "pressure_chart",
    "range_chart",
    "save_figure",
    "sizing_chart",
    "sump_chart",
    "year_chart",
]
