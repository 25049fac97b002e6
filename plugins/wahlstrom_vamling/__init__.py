"""PC-SAFT refitted to Wahlström and Vamling's data and extended; and the default choice."""

from dataclasses import replace

from oilreturn import Oil
from oilreturn.plugin import EquationOfState, hookimpl

from ..heithorst.solubility import PCSAFT_HEITHORST
from .oils import MEASURED_ESTERS, PEB6E2
from .solubility import BestSet, Refitted

_MEASURED = ("R32", "R125", "R134a", "R143a", "R152a")

PCSAFT_REFIT = replace(
    PCSAFT_HEITHORST,
    name="pcsaft-refit",
    equilibrium=Refitted,
    citation="'pcsaft-heithorst', refitted for oilreturn to Wahlström and Vamling "
    "(doi:10.1021/je980235e, doi:10.1021/je990171n) and to CoolProp",
    fitted_to=PCSAFT_HEITHORST.fitted_to
    | {(refrigerant, ester) for refrigerant in _MEASURED for ester in MEASURED_ESTERS}
    | {("R744", "MO50"), ("R744", "AB32")},
)

PCSAFT = replace(
    PCSAFT_REFIT,
    name="pcsaft",
    equilibrium=BestSet,
    citation=f"{PCSAFT_HEITHORST.citation}, for the thesis's refrigerants with its eleven oils. "
    "For every other pair 'pcsaft-refit', on Wahlström and Vamling's measurements",
)


@hookimpl
def oilreturn_equations_of_state() -> list[EquationOfState]:
    return [PCSAFT, PCSAFT_REFIT]


@hookimpl
def oilreturn_oils() -> list[Oil]:
    return [PEB6E2]
