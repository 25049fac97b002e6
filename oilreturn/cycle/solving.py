"""One TESPy solve, with an error instead of a status and a log."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from tespy.tools.helpers import TESPyNetworkError
from tespy.tools.logger import get_logger

from ..errors import OilReturnError, collect_warnings


class NoSolutionError(OilReturnError):
    """The network is sound, but has no valid solution at this operating point."""


class InfeasibleError(NoSolutionError):
    """No cycle can run under these conditions, so no solver should try."""


def solve(network: Any, design_path: Any) -> list[str]:
    """Solve in design mode, or offdesign if there is a `design_path`. Returns the warnings.

    A margin below 1 is a valid result here. Any other violated limit is not.
    """
    verbose, network.iterinfo = network.iterinfo, False
    try:
        with _diverted_log() as log, collect_warnings() as notes:
            presolve(network, design_path)
            try:
                network.solve_continue()
            except (ValueError, ArithmeticError) as error:
                network.status = 99
                raise NoSolutionError(str(error)) from None
    finally:
        network.iterinfo = verbose
    log = [line for line in log if not line.startswith(("Invalid value for margin", "Block "))]
    violations = [line for line in log if line.startswith(("Invalid value", "The simulation conv"))]
    if network.status not in (0, 1) or violations:
        said = " ".join((violations or log or ["no message"])[-1].split())[:300]
        raise NoSolutionError(f"TESPy found no valid solution (status {network.status}): {said}")
    return notes + [line for line in log if "remaining system" not in line]


def presolve(network: Any, design_path: Any, *, check: bool = True) -> None:
    """Have TESPy read the inputs and, with `check`, count the equations."""
    mode = "design" if design_path is None else "offdesign"
    try:
        network.presolve(mode, design_path=design_path, check=check)
    except OilReturnError:
        raise
    except TESPyNetworkError as error:
        raise OilReturnError(
            "The network cannot be solved with the load set through the compressor's speed or "
            "power, the duty or a margin. Free whatever else fixes the flow, and fix the rest. "
            f"TESPy says: {error}"
        ) from None
    except ValueError as error:  # from the fluid properties
        raise NoSolutionError(f"The conditions lie outside the fluid's range: {error}") from None


_log: ContextVar[list[str] | None] = ContextVar("log", default=None)


def _divert(record: logging.LogRecord) -> bool:
    if (lines := _log.get()) is not None and record.levelno >= logging.WARNING:
        lines.append(record.getMessage())
    return lines is None


@contextmanager
def _diverted_log() -> Iterator[list[str]]:
    """Collect TESPy's warnings in this thread, so that a study can put them in its table."""
    get_logger().addFilter(_divert)  # adding the same filter again does nothing
    lines: list[str] = []
    token = _log.set(lines)
    try:
        yield lines
    finally:
        _log.reset(token)
