"""The ``oilreturn`` command."""

import os
import re
import sys
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from ..errors import OilReturnError, collect_warnings
from ..files.units import Display
from ..notes import for_reading
from .arguments import make_parser
from .start import quick_start

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, as ``oilreturn`` does in a terminal.

    Parameters
    ----------
    argv : sequence of str, optional
        The command and its options. By default, those that the program was started with.

    Returns
    -------
    int
        The exit status: 0 for success, 1 if oil does not return or a question has no solution,
        and 2 for bad input, which also prints a message on standard error.
    """
    return _run(make_parser().parse_args(argv))


def script() -> int:
    """`main` for a process that does nothing else, and so may set CoolProp up to suit itself."""
    arguments = make_parser().parse_args()
    try:
        quick_start(arguments.command)
        return _run(arguments)
    except Exception as error:  # Python would exit with 1, which says that oil does not return
        if sys.flags.dev_mode:
            raise
        return _refuse(
            arguments,
            f"The command failed unexpectedly ({type(error).__name__}: {error}). Check the input. "
            "If it is right, please report this, with the output of a run with PYTHONDEVMODE=1.",
        )


def console() -> NoReturn:
    """The installed command."""
    sys.exit(script())


def _run(arguments: Namespace) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a console that has no degree sign must not be fatal
            stream.reconfigure(errors="replace")
    module, function = arguments.run.split(":")
    try:
        with collect_warnings() as arguments.warnings:
            # Imported only now, so that the help does not wait for the numerical libraries.
            command = getattr(import_module(f".{module}", __name__), function)
            status = command(arguments) or 0
        sys.stdout.flush()
    except OilReturnError as error:
        return _refuse(arguments, error.note.worded(_display(arguments)))
    except KeyboardInterrupt:
        print("Interrupted. A study resumes where it stopped.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # as in `oilreturn oils | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    for warning in for_reading(arguments.warnings, _display(arguments)):
        print(f"warning: {_with_flags(arguments, warning)}", file=sys.stderr)
    return status


def _display(arguments: Namespace) -> Display:
    """The units that the command answered in. A command may set them while it runs."""
    return Display(getattr(arguments, "units", None) or "si")


def _with_flags(arguments: Namespace, message: str) -> str:
    """The readers name Python's keywords. The commands that read measurements have flags."""
    if not hasattr(arguments, "column"):
        return message
    message = re.sub(r'columns=\{"(.+?)": None\} \(.*?\)', r'--column "\1="', message)
    keywords = "column|decimal|composition|ambient|absolute|refrigerant|oil"
    return re.sub(rf'\b({keywords})s?=(True)?(?![\w"])', r"--\1", message)


def _refuse(arguments: Namespace, message: str) -> int:
    message = _with_flags(arguments, message)
    print(f"oilreturn {arguments.command}: error: {message}", file=sys.stderr)
    return 2
