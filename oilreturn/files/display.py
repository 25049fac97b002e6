"""Results that show themselves: as a few lines in a terminal, and as a table in a notebook."""

import functools
import html
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import Any, ParamSpec, TypeAlias, TypeVar

from tabulate import tabulate

from ..errors import collect_warnings, warn
from ..notes import merged
from .units import Display

WIDTH = 100
"""Of a terminal, in characters."""
Lines: TypeAlias = Iterable[tuple[str, str]]
"""Pairs of a topic and what is said about it, with units."""
Table: TypeAlias = Sequence[Sequence[str]]
"""Formatted cells. The first row has the column headers, and the first column the row names."""
_MIXED_FRACTION = re.compile(r"\b\d \d+/\d+ in\b")  # 1 3/8 in reads as 3/8 in if a line breaks
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def warns_in_its_units(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """For a function with the keyword `units`: its warnings come once each, in those units."""

    @functools.wraps(function)
    def wrapper(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        show = Display(str(kwargs.get("units", "si")))
        try:
            with collect_warnings() as notes:
                return function(*args, **kwargs)
        finally:
            for note in merged(notes):
                warn(note, show)

    return wrapper


class Readable:
    """A result with a short summary. Subclasses give `summary_lines`, and perhaps a table."""

    def summary_lines(self) -> Lines:
        """The main figures, as pairs of a topic and a text with units."""
        raise NotImplementedError

    def summary_table(self) -> Table:
        """Formatted cells that follow the lines, the column headers first. There may be none."""
        return ()

    def __str__(self) -> str:
        return as_text(self.summary_lines(), self.summary_table())

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        left = 'style="text-align: left; vertical-align: top"'
        rows = [
            f"<tr><th {left}>{html.escape(topic)}</th><td {left}>{unbroken(words)}</td></tr>"
            for topic, words in self.summary_lines()
        ]
        text, table = f"<table>{''.join(rows)}</table>", self.summary_table()
        if table:
            text += str(tabulate(table[1:], table[0], tablefmt="html", disable_numparse=True))
        return text


def as_text(lines: Lines, table: Table = ()) -> str:
    """The lines, wrapped, and below them the table."""
    text = "\n".join(wrapped(f"{topic}: {words}") for topic, words in lines)
    return f"{text}\n\n{table_text(table)}" if table else text


def table_text(table: Table) -> str:
    """A table for a terminal, with its figures aligned to the right."""
    alignment = ["left"] + ["right"] * (len(table[0]) - 1)
    return tabulate(table[1:], table[0], "plain", disable_numparse=True, colalign=alignment)


def wrapped(text: str) -> str:
    """Wrapped for a terminal, but never inside a tube's name."""
    glued = _MIXED_FRACTION.sub(lambda name: name[0].replace(" ", "\xa0"), text)
    lines = textwrap.fill(glued, WIDTH, subsequent_indent="  ", break_on_hyphens=False)
    return lines.replace("\xa0", " ")


def unbroken(text: str) -> str:
    """As HTML in which no line breaks inside a tube's name."""
    escaped = html.escape(text, quote=False)
    return _MIXED_FRACTION.sub(r'<span style="white-space: nowrap">\g<0></span>', escaped)
