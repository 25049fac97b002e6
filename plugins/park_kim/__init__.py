"""Park and Kim (2009): bubble pressures of R404A with a POE of grade 22."""

from dataclasses import replace

from oilreturn import Measurements, Oil
from oilreturn.plugin import Comparison, EquationOfState, compare_with, hookimpl

from ..tables import columns, rows
from .models import CITATION, EQUATIONS_OF_STATE, r404a_vapor_pressure

__all__ = ["r404a_vapor_pressure"]


def paper_oil() -> Oil:
    """From the data sheet of Table 1, whose density is for 20 degC."""
    oil = Oil.from_datasheet(18.9e-6, 4.2e-6, 995 + 5 * 0.75, molar_mass=0.608, name="POE22H")
    return replace(oil, source=f"{CITATION}, Table 1")


def measurements() -> Measurements:
    """Table 3, without the column of the pure refrigerant."""
    table = columns([row for row in rows(__file__, "measurements.csv") if row["oil_mass_percent"]])
    w, p = 1 - table["oil_mass_percent"] / 100, 1e3 * table["p_kPa"]
    return Measurements("R404A", paper_oil(), table["T_K"], w, p, source="Park and Kim")


@hookimpl
def oilreturn_equations_of_state() -> list[EquationOfState]:
    return EQUATIONS_OF_STATE


@hookimpl
def oilreturn_oils() -> list[Oil]:
    return [paper_oil()]


@hookimpl
def oilreturn_comparisons() -> list[Comparison]:
    return compare_with(measurements())
