"""A quick start of the commands, in a process that is the command's own."""

import gc
import logging
from importlib import import_module

from ..fluids import superancillaries


def quick_start(command: str) -> None:
    """Set this process up for a command. It is the initializer of a study's workers too."""
    gc.set_threshold(50_000)  # the imports and TESPy's solves make many objects that all live on
    logging.disable(logging.INFO)  # TESPy writes dozens of debug records in each solve
    if command in ("check", "size", "table", "plot", "study"):
        superancillaries.postpone()
    if command == "study":  # the collector need never look at what the large libraries bring
        gc.disable()
        import_module("oilreturn.studies")
        gc.freeze()
        gc.enable()
