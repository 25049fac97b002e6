"""Keeps Python's garbage collector from taking a tenth of a study's time."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_THRESHOLD = 50_000


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """Inside, garbage is collected after more new objects than usual. Solves and charts make so
    many that the collector would go through all of the libraries' objects every second."""
    usual = gc.get_threshold()
    is_ours_to_set = 0 < usual[0] < _THRESHOLD  # else the user has chosen, or another study runs
    if is_ours_to_set:
        gc.set_threshold(_THRESHOLD)
    try:
        yield
    finally:
        if is_ours_to_set:
            gc.set_threshold(*usual)
