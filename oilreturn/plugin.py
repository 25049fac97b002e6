"""Everything that a plugin needs. `oilreturn.models.hookspecs` explains the hooks."""

from .fitting.adjusting import adjust
from .fitting.comparison import compare_with
from .fitting.contract import check_model
from .flow.annular import drainage, stream_of
from .flow.limit import pipe_batch
from .fluids.lubricant import Component, Fit, Lubricant, OilFamily, OilProduct
from .fluids.refrigerant import Refrigerant
from .fluids.refrigerant import named as find_refrigerant
from .models import (
    Blend,
    Comparison,
    Criterion,
    EquationOfState,
    Equilibrium,
    Fitter,
    FlowCheck,
    FrictionModel,
    Interface,
    Liquid,
    Range,
    Solution,
    Stream,
    Substances,
    ViscosityModel,
)
from .models.hookspecs import hookimpl
from .models.records import unchanging
from .notes import Kind, Note
from .numerics.batch import Array, Batch, Values
from .numerics.roots import rising_root

__all__ = [
    "Array",
    "Batch",
    "Blend",
    "Comparison",
    "Component",
    "Criterion",
    "EquationOfState",
    "Equilibrium",
    "Fit",
    "Fitter",
    "FlowCheck",
    "FrictionModel",
    "Interface",
    "Kind",
    "Liquid",
    "Lubricant",
    "Note",
    "OilFamily",
    "OilProduct",
    "Range",
    "Refrigerant",
    "Solution",
    "Stream",
    "Substances",
    "Values",
    "ViscosityModel",
    "adjust",
    "check_model",
    "compare_with",
    "drainage",
    "find_refrigerant",
    "hookimpl",
    "pipe_batch",
    "rising_root",
    "stream_of",
    "unchanging",
]
