"""The one place where a network is solved. What leaves it has been checked, or is an error."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
from tespy.tools.helpers import TESPyComponentError, TESPyNetworkError
from tespy.tools.logger import get_logger

from ...errors import OilReturnError, collect_warnings
from ...notes import Kind, Note
from ...statuses import Status
from ..specs import Spec, exempt_from_lists, ledger, members
from .faults import faults
from .sides import has_size

_BRIEF_ITERATIONS = 25


class NoSolutionError(OilReturnError):
    """The network is sound, but has no valid solution at this operating point."""

    status = Status.FAILED
    """What a table of results calls it."""
    notes: Collection[Note] = ()
    """The warnings that this verdict rests on."""

    def __init__(self, reason: str | BaseException) -> None:
        super().__init__(Note.of(reason, Kind.NO_SOLUTION))


class InfeasibleError(NoSolutionError):
    """No cycle can run under these conditions, so no solver should try."""

    status = Status.INFEASIBLE


class OutsideEnvelopeError(NoSolutionError):
    """The solution lies where the compressor's manufacturer gives no data."""

    status = Status.OUTSIDE_ENVELOPE


class RefusedError(NoSolutionError):
    """The solver found the solution, and a riser has no film or no pressure left there."""


class NoOilReturnError(NoSolutionError):
    """No load that the plant can run at keeps the margin."""

    status = Status.NO_OIL_RETURN

    def __init__(self, message: str, riser: str = "", notes: Collection[str] = ()) -> None:
        super().__init__(message)
        self.riser = riser
        # The others may be about a speed that the compressor cannot run at.
        own = (note for note in map(Note.of, notes) if note.subject == f"Riser {riser!r}")
        self.notes = [note for note in own if note.kind != Kind.OIL_RETURN]  # that is the message


class IllPosedError(OilReturnError):
    """The specifications do not determine the network, whatever their values are."""


class SingularError(IllPosedError):
    """There are as many as it needs, but too many in one part and too few in another."""


def solve(network: Any, design_path: Any, held: Collection[Spec], *, brief: bool) -> list[Note]:
    """Solve in design mode, or offdesign if there is a `design_path`. Returns the warnings.

    What is `held` stays specified or free as it is now, whatever the design= and offdesign= lists
    say, and is checked afterwards. After an error, the caller puts the network back. A `brief`
    attempt is for a good start: it solves all equations at once, and gives up soon.
    """
    asked = {spec: spec.wanted for spec in held}
    with _quiet(network), exempt_from_lists(held), collect_warnings() as notes:
        presolve(network, design_path)
        try:
            network.solve_continue(**(_brief_options(network) if brief else {}))
        except OilReturnError as error:
            raise RefusedError(error) from error
        except (ValueError, ArithmeticError, TESPyNetworkError) as error:
            raise NoSolutionError(error) from None
        for fault in faults(network, asked):
            template = "TESPy found no valid solution: {fault}"
            raise NoSolutionError(Note(Kind.NO_SOLUTION, template, fault=fault))
        return notes


def _brief_options(network: Any) -> dict[str, Any]:
    options: dict[str, Any] = {"block_solve": False, "max_iter": _BRIEF_ITERATIONS}
    if any(map(has_size, members(network).components)):
        options["line_search"] = "always"  # near a pinch, a full step makes the streams cross
    return options


def presolve(network: Any, design_path: Any, *, check: bool = True) -> None:
    """Have TESPy read the inputs and, with `check`, see that they determine the network."""
    mode = "design" if design_path is None else "offdesign"
    try:
        with _quiet(network):
            network.presolve(mode, design_path=design_path, check=check)
    except OilReturnError:
        raise
    except TESPyNetworkError as error:
        raise IllPosedError(" ".join(str(error).partition("Aborting")[0].split())) from None
    except TESPyComponentError as error:
        raise OilReturnError(f"TESPy refuses the network: {error}") from None
    except OSError as error:
        raise OilReturnError(f"Cannot read the design state {error.filename}: check it.") from None
    except ValueError as error:  # from the fluid properties
        template = "The conditions lie outside the fluid's range: {error}"
        raise NoSolutionError(Note(Kind.NO_SOLUTION, template, error=error)) from None
    if check:
        _require_sound_structure(network)


def _require_sound_structure(network: Any) -> None:
    """That depends only on which equation has which variable, so each pattern is analysed once."""
    pattern = frozenset(
        (row, *sorted(each)) for row, each in network.problem.get_incidence().items()
    )
    if pattern in ledger(network).sound_patterns:
        return
    defects = network.get_structural_analysis()
    if defects:
        equations = [
            f"{name if isinstance(name, str) else name[0]} of {label!r}"
            for defect in defects
            if defect["kind"] == "overdetermined"
            for label, name in defect["equations"]
        ]
        raise SingularError(f"These cannot all hold at once: {', '.join(equations[:12])}.")
    ledger(network).sound_patterns.append(pattern)


_is_trying: ContextVar[bool] = ContextVar("is_trying", default=False)
"""While a Plant solves in this thread, TESPy's records are dropped, and no others."""
get_logger().addFilter(lambda record: not _is_trying.get())


@contextmanager
def _quiet(network: Any) -> Iterator[None]:
    """A study's trial solves are no news to the user."""
    verbose, token = network.iterinfo, _is_trying.set(True)
    try:
        network.iterinfo = False
        with np.errstate(all="ignore"):
            yield
    finally:
        network.iterinfo = verbose
        _is_trying.reset(token)
