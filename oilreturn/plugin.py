"""Everything that a plugin needs. `oilreturn.hookspecs` explains the hooks."""

from .batch import Array, Values
from .data.comparison import Comparison, compare_with
from .data.fitting import adjust
from .flow.annular import FlowCheck, Interface, Stream
from .fluids.datasheet import OilFamily
from .fluids.oil import Component, Fit
from .fluids.refrigerant import Refrigerant
from .hookspecs import hookimpl
from .mixing.equilibrium import Blend, Equilibrium, Solution
from .mixing.liquid import Liquid, Substances
from .models import Criterion, EquationOfState, Fitter, FrictionModel, Range, ViscosityModel

__all__ = [
    "Array",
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
    "Liquid",
    "OilFamily",
    "Range",
    "Refrigerant",
    "Solution",
    "Stream",
    "Substances",
    "Values",
    "ViscosityModel",
    "adjust",
    "compare_with",
    "hookimpl",
]
