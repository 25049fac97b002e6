"""The hooks: everything that a plugin can add to oilreturn.

A plugin is a module with some of these functions, each decorated with
`oilreturn.plugin.hookimpl`, and named in its package's ``pyproject.toml``::

    [project.entry-points.oilreturn]
    my_models = "my_package.my_module"

The built-in models are found in exactly this way. Hooks are called once, to find things, and
never inside a calculation. Users choose by name, so the order of plugins does not matter.
In a script or notebook, `oilreturn.register(model)` does the same without a package.
"""

# mypy: disable-error-code="empty-body"

from collections.abc import Iterable

import pluggy

from ..fluids.lubricant import Lubricant, OilFamily, OilProduct
from .comparison import Comparison
from .records import EquationOfState, ViscosityModel
from .stream import Criterion, FlowCheck, FrictionModel

hookspec = pluggy.HookspecMarker("oilreturn")
hookimpl = pluggy.HookimplMarker("oilreturn")


@hookspec
def oilreturn_equations_of_state() -> Iterable[EquationOfState]:
    """Models of how much refrigerant dissolves in the oil, chosen with ``eos=``.

    Each names a subclass of `Equilibrium`, which needs one method, ``bubble_pressure(T, w)``.
    """


@hookspec
def oilreturn_viscosity_models() -> Iterable[ViscosityModel]:
    """Laws for the viscosity of oil with refrigerant in it, chosen with ``viscosity=``.

    Each is a function of a `Liquid`, whose fields are arrays.
    """


@hookspec
def oilreturn_friction_models() -> Iterable[FrictionModel]:
    """Friction factors between vapour and film, chosen with ``friction=``.

    Each is a function of an `Interface`, whose fields are floats or arrays.
    """


@hookspec
def oilreturn_criteria() -> Iterable[Criterion]:
    """Definitions of the lowest flow that returns the oil, chosen with ``criterion=``.

    Each is a function of a `Stream` and the chosen friction model.
    """


@hookspec
def oilreturn_oils() -> Iterable[Lubricant]:
    """Oils that users can ask for by name or by one of their aliases."""


@hookspec
def oilreturn_oil_families() -> Iterable[OilFamily]:
    """Kinds of oil, chosen with ``Oil.from_datasheet(family=)`` or a grade name like POE32."""


@hookspec
def oilreturn_oil_products() -> Iterable[OilProduct]:
    """Trade names of which only the family and the grade are known. Each gives a typical oil."""


@hookspec
def oilreturn_flow_checks() -> Iterable[FlowCheck]:
    """Conditions under which no riser model should be trusted. All of them run, and warn."""


@hookspec
def oilreturn_comparisons() -> Iterable[Comparison]:
    """Reference values against which ``oilreturn validate`` ranks every model that applies."""
