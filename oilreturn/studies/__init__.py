"""Part-load studies on any TESPy network with a Riser. Inputs and results are in SI units."""

from ..files.output import save_table
from ..readers.series.curves import Curve
from ..readers.series.reader import read_series
from ..readers.series.timeline import align
from .control import Control, control_table
from .envelopes import envelope, stages
from .model_comparison import compare_models
from .model_spread import ModelComparison
from .report import write_report
from .sizing import Sizing, size_riser
from .study import Results, Study
from .study_file import load_study
from .sump import OilBudget, Sump, SumpPoint, SuperheatedTubes, oil_budget
from .years import Year, year

__all__ = [
    "Control",
    "Curve",
    "ModelComparison",
    "OilBudget",
    "Results",
    "Sizing",
    "Study",
    "Sump",
    "SumpPoint",
    "SuperheatedTubes",
    "Year",
    "align",
    "compare_models",
    "control_table",
    "envelope",
    "load_study",
    "oil_budget",
    "read_series",
    "save_table",
    "size_riser",
    "stages",
    "write_report",
    "year",
]
