"""The private names of TESPy without which a result would be wrong, and all code that uses them.

Nothing of TESPy's is replaced. Each name has a test in test_internals.py.
"""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import tespy
from tespy.components.component import Component
from tespy.networks import network as networks
from tespy.tools.data_containers import ComponentProperties, SimpleDataContainer
from tespy.tools.fluid_properties.wrappers import CoolPropWrapper, FluidPropertyWrapper

SWEEPS = {
    "tespy.models.template": (
        "solve_model_design",
        "solve_model_offdesign",
        "sensitivity_analysis",
    ),
    "tespy.tools.optimization": ("_evaluate",),
}
"""TESPy's own loops over points. They expect a bad point as a status, and an error ends them."""
_STEP = 1e-5


class HookedComponent(Component):
    """A component whose subclass is told of two moments that TESPy keeps private."""

    def before_solve(self) -> None:
        """The specifications are final and in SI, and the equations are about to be counted."""

    def after_clearing(self) -> None:
        """The network has dropped all specifications, perhaps to restore saved ones."""

    def forward_differences(
        self,
        residual: Callable[[], float],
        least: float = 1.0,
        while_stepping: Callable[[], AbstractContextManager[None]] = nullcontext,
    ) -> Callable[..., None]:
        """A `deriv` for one equation, at a quarter of the cost of TESPy's central differences.

        A step is in proportion to its variable, or to `least` if that is larger. The solver's last
        iterations hardly move, so they keep the slopes of the one before.
        """

        def slope(variable: Any, here: float) -> float:
            value = variable.val_SI
            variable.val_SI = value + _STEP * max(abs(value), least)
            step = variable.val_SI - value  # as rounded: a linear equation then takes one iteration
            try:
                with while_stepping():
                    return (residual() - here) / step
            finally:
                variable.val_SI = value

        def fill_jacobian(_: Any, row: int, dependents: dict[str, Any]) -> None:
            variables = dependents["scalars"][0]
            values = [variable.val_SI for variable in variables]
            taken_at, slopes = self._tangents.get(row, ([], {}))
            pairs = zip(taken_at, values, strict=True)
            if not (slopes and all(math.isclose(a, b, rel_tol=10 * _STEP) for a, b in pairs)):
                slopes = {}
                self._tangents[row] = values, slopes
            free = {variable.J_col: variable for variable in variables if variable.is_var}
            if not free.keys() <= slopes.keys():
                here = residual()
                slopes.update({column: slope(each, here) for column, each in free.items()})
            for column in free:
                self.jacobian[row, column] = slopes[column]

        return fill_jacobian

    def _preprocess(self, row_idx: int) -> None:
        self._tangents: dict[int, tuple[list[float], dict[int, float]]] = {}
        """By the Jacobian's row: the values of its variables, and its slopes there by column."""
        self.before_solve()
        super()._preprocess(row_idx)

    def _clear_specifications(self) -> None:
        super()._clear_specifications()
        self.after_clearing()


class BoundedEngine(FluidPropertyWrapper):
    """A fluid engine with the constants that TESPy reads from one."""

    def set_constants(
        self,
        molar_mass: float,
        critical: tuple[float, float],
        lowest: tuple[float, float],
        highest: tuple[float, float],
    ) -> None:
        """Each pair is a pressure and a temperature."""
        self._molar_mass = molar_mass
        self._p_crit, self._T_crit = critical
        self._p_min, self._T_min = lowest
        self._p_max, self._T_max = highest


def variable(**attributes: Any) -> ComponentProperties:
    """A parameter that may be set to "var"."""
    return ComponentProperties(_allows_var=True, **attributes)


def given_si(parameter: Any) -> float:
    """A parameter's own value. Before a solve, `val_SI` of a variable is the solver's blank."""
    return parameter._val_SI


def network_of(member: Any) -> Any:
    """The network of a component or connection; None if it has none, or that is gone."""
    reference = networks._network_ownership.get(member)
    return reference and reference()


def outdate_tables(network: Any) -> None:
    """Have the network build its tables of results anew when they are next read."""
    network._results_stale = True


def blank_tables(network: Any) -> None:
    """Leave the network's tables with a row for everything, and no number in them."""
    outdate_tables(network)
    tables = network.results
    for kind, table in tables.items():
        tables[kind] = table.assign(**dict.fromkeys(table.select_dtypes("number"), math.nan))


def in_sweep() -> bool:
    """Whether one of the `SWEEPS` has started this solve."""
    frame = sys._getframe().f_back
    while frame:
        if frame.f_code.co_name in SWEEPS.get(frame.f_globals.get("__name__", ""), ()):
            return True
        frame = frame.f_back
    return False


def private_names() -> Iterator[tuple[Any, str]]:
    """Each with an object of TESPy's that must have it."""
    yield Component, "_preprocess"
    yield Component, "_clear_specifications"
    yield ComponentProperties(), "_allows_var"
    yield ComponentProperties(), "_val_SI"
    yield SimpleDataContainer, "_serialize"  # which riser_parameters.py extends
    yield networks, "_network_ownership"
    yield networks.Network(), "_results_stale"
    engine = CoolPropWrapper("Nitrogen")
    for constant in ("_molar_mass", "_p_crit", "_T_crit", "_p_min", "_T_min", "_p_max", "_T_max"):
        yield engine, constant


def require_private_names() -> None:
    """A hook that TESPy no longer calls would give wrong results, and no error."""
    missing = [name for holder, name in private_names() if not hasattr(holder, name)]
    if missing:
        raise ImportError(
            f"oilreturn cannot work with TESPy {tespy.__version__}, which lacks "
            f"{', '.join(missing)}. Update oilreturn, or run: pip install tespy==0.11.3"
        )


require_private_names()
