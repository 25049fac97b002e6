"""Marcelino Neto and Barbosa: CO2 with a polyol ester, a mineral oil and an alkylbenzene."""

from dataclasses import replace

from oilreturn import Oil
from oilreturn.plugin import Comparison, EquationOfState, ViscosityModel, compare_with, hookimpl

from .data import measurements, oils
from .phase_equilibrium import (
    MODIFIED_GRUNBERG_NISSAN,
    PRESSURE_CORRELATION,
    activity,
    excess_volume,
)
from .viscosity import VISCOSITY_MODELS

__all__ = ["activity", "excess_volume"]


@hookimpl
def oilreturn_equations_of_state() -> list[EquationOfState]:
    return [PRESSURE_CORRELATION]


@hookimpl
def oilreturn_viscosity_models() -> list[ViscosityModel]:
    return [*VISCOSITY_MODELS, MODIFIED_GRUNBERG_NISSAN]


@hookimpl
def oilreturn_oils() -> list[Oil]:
    return oils()


@hookimpl
def oilreturn_comparisons() -> list[Comparison]:
    found = [one for oil in oils() for one in compare_with(measurements(oil))]
    return [replace(one, oil_fitted=one.quantity == "density") for one in found]
