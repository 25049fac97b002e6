"""Parts of sentences that the sump, the controller's table and the year share."""

import math

from ...notes import Note, phrase


def speed_span(low: float, high: float) -> Note:
    """Rounded up to a tenth.

    >>> print(speed_span(25, 45.21), "or", speed_span(30, 30))
    25 to 45.3 Hz or 30 Hz
    """
    low, high = (math.ceil(10 * speed - 1e-6) / 10 for speed in (low, high))
    return phrase("{low:g} Hz" if low == high else "{low:g} to {high:g} Hz", low=low, high=high)


def place(source: float, sink: float, speed: float, capacity: float = 0.0) -> Note:
    """An operating point, by its speed if it has one."""
    load = "{speed:.1f} Hz" if not math.isnan(speed) else "{capacity:capacity}"
    template = "source {source:temperature}, sink {sink:temperature} and " + load
    return phrase(template, source=source, sink=sink, speed=speed, capacity=capacity)


def points(count: int, total: int) -> str:
    """So many of a study's pairs of source and sink."""
    return "the one point" if total == 1 else f"{count} of {total} points"
