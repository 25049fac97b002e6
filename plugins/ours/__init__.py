"""The models that are oilreturn's own, and no paper's."""

from oilreturn.plugin import (
    Comparison,
    EquationOfState,
    FlowCheck,
    OilFamily,
    OilProduct,
    ViscosityModel,
    hookimpl,
)

from . import annular_onset
from .families import FAMILIES, PRODUCTS
from .neat_oil import NEAT_OIL
from .solubility import PCSAFT, PCSAFT_REFIT
from .viscosity import VISCOSITY_MODELS


@hookimpl
def oilreturn_equations_of_state() -> list[EquationOfState]:
    return [PCSAFT, PCSAFT_REFIT, NEAT_OIL]


@hookimpl
def oilreturn_viscosity_models() -> list[ViscosityModel]:
    return VISCOSITY_MODELS


@hookimpl
def oilreturn_oil_families() -> list[OilFamily]:
    return FAMILIES


@hookimpl
def oilreturn_oil_products() -> list[OilProduct]:
    return PRODUCTS


@hookimpl
def oilreturn_flow_checks() -> list[FlowCheck]:
    return [annular_onset.WIDE_RISER]


@hookimpl
def oilreturn_comparisons() -> list[Comparison]:
    return [annular_onset.comparison()]
