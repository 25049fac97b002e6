"""The errors and the one warning, and how they reach the user."""

import difflib
import logging
import sys
import warnings
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import CodeType
from typing import Any

from .notes import Kind, Note, Units


class OilReturnError(ValueError):
    """An input is wrong, or no model can answer for it. The message says how to fix it.

    Examples
    --------
    >>> from oilreturn import Oil
    >>> try:
    ...     Oil.named("no such oil")
    ... except OilReturnError as error:
    ...     print(isinstance(error, ValueError), "no such oil" in error.note)
    True True
    """

    @property
    def note(self) -> Note:
        """The message as a record, which can be worded in other units."""
        return Note.of(self)

    def restated(self, note: Note) -> "OilReturnError":
        """The same error in other words. A model's mistake stays one, and keeps its cause.

        :meta private:
        """
        is_mistake = isinstance(self, ModelError)
        error = (ModelError if is_mistake else OilReturnError)(note)
        error.__cause__ = self.__cause__ if is_mistake else None
        return error


class ModelError(OilReturnError):
    """A model has raised an exception, or given a value that is not possible.

    The message names the model, the state and the value, and holds an exception's traceback.
    """


class RangeWarning(UserWarning):
    """There is a result, but it rests on an estimate or lies outside a model's range.

    It is an ordinary Python warning, whatever the level of TESPy's logger. To hide them all, use
    ``warnings.simplefilter("ignore", RangeWarning)``; to hide some, see `of_kind`.
    """

    _worded: str | None = None

    def __str__(self) -> str:
        return self._worded or super().__str__()

    def __reduce__(self) -> tuple[Any, ...]:
        return RangeWarning, self.args, vars(self)  # another process may not have the subclass

    @property
    def note(self) -> Note:
        """The warning as a record in SI units, with its `kind`, its `subject` and its `values`."""
        return Note.of(self)

    @staticmethod
    def of_kind(kind: str) -> "type[RangeWarning]":
        """The category of one kind of warning, for Python's filters.

        Warnings of this kind belong to that subclass from the first call on. In a program that
        never asks, the category of every warning is RangeWarning itself.

        Parameters
        ----------
        kind : str
            That of a `Note`, such as "estimate" or "oil return".

        Returns
        -------
        type
            A subclass of RangeWarning, and always the same one.

        Examples
        --------
        >>> warnings.simplefilter("ignore", RangeWarning.of_kind("estimate"))  # doctest: +SKIP
        """
        if kind not in list(Kind):
            raise unknown("kind of warning", kind, Kind)
        category = type(f"RangeWarning[{kind}]", (RangeWarning,), {"__module__": __name__})
        return _categories.setdefault(Kind(kind), category)


_categories: dict[Kind, type[RangeWarning]] = {}
_collected: ContextVar[list[Note] | None] = ContextVar("collected", default=None)


def warn(message: str, show: Units | None = None) -> None:
    """Issue a RangeWarning at the user's line, worded in these units."""
    note, collected = Note.of(message), _collected.get()
    if collected is not None:
        if note not in collected:
            collected.append(note)
        return
    warning = _categories.get(note.kind, RangeWarning)(note)
    if show is not None:
        warning._worded = note.worded(show)
    warn_at_users_line(warning, note.topic)


class _Shown:
    """The topics that each line has shown, for as long as Python's filters stay the same.

    Python has such a record too, but goes by the text with its numbers. It also forgets all
    whenever a library enters ``catch_warnings``, as pandas does in every solve.
    """

    def __init__(self) -> None:
        self.filters, self.content = warnings.filters, list(warnings.filters)
        self.places: dict[Hashable, CodeType] = {}  # the code is held, so that its id stays its own

    @property
    def is_current(self) -> bool:
        return warnings.filters is self.filters and warnings.filters == self.content


_shown = _Shown()
_NOT_THE_USERS = ("oilreturn", "oilreturn_plugins", "tespy", "contextlib", "functools")


def warn_at_users_line(warning: Warning, topic: Hashable = None) -> None:
    """Issue any warning at the first caller outside this package and TESPy. Under Python's default
    filter, that line shows a topic once. A notebook's cell that runs again counts as new lines."""
    global _shown
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in _NOT_THE_USERS:
        frame = frame.f_back
    if not _shown.is_current:
        _shown = _Shown()
    code, line = frame.f_code, frame.f_lineno
    place = id(code), line, topic or str(warning)
    if place in _shown.places:
        return
    _take_warnings_back_from_tespy()
    record: dict[Any, Any] = {}
    module = frame.f_globals.get("__name__", "<string>")
    warnings.warn_explicit(warning, type(warning), code.co_filename, line, module, record)
    if record.keys() - {"version"}:  # the filter is one that shows a warning only once
        _shown.places[place] = code


@contextmanager
def collect_warnings() -> Iterator[list[Note]]:
    """Gather RangeWarnings in a list instead of issuing them.

    Unlike ``warnings.catch_warnings`` this is safe in threads.
    """
    messages: list[Note] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


def unknown(what: str, name: object, known: Iterable[str], advice: str = "") -> OilReturnError:
    """The error for a misspelt name, with the nearest known ones.

    >>> print(unknown("friction model", "walis", ["belt", "wallis"]))
    Unknown friction model 'walis'. Did you mean wallis?
    """
    by_lower = {candidate.lower(): candidate for candidate in known}
    nearest = difflib.get_close_matches(str(name).lower(), by_lower, n=4, cutoff=0.55)
    letters = sorted(str(name).lower())
    if len(letters) <= 3:  # one letter makes POE of PVE
        nearest = [match for match in nearest if sorted(match) == letters]
    if nearest:
        hint = f"Did you mean {' or '.join(by_lower[match] for match in nearest)}?"
    else:
        hint = f"Choose from {', '.join(by_lower.values())}."
    return OilReturnError(f"Unknown {what} {name!r}. {hint} {advice}".strip())


def _take_warnings_back_from_tespy() -> None:
    """Importing TESPy sends all warnings to its log, which shows no line and is often silenced.
    If that handler is in place, put back the one before it. Any other is the user's."""
    global _handler_before_tespy
    if type(warnings.showwarning).__module__.startswith("tespy"):
        warnings.showwarning = _handler_before_tespy
        logging.captureWarnings(False)  # TESPy switched this on, which saved the earlier handler
        _handler_before_tespy = warnings.showwarning


def _print_warning(message: Any, category: Any, filename: str, lineno: int, *_: Any) -> None:
    print(warnings.formatwarning(message, category, filename, lineno), end="", file=sys.stderr)


_handler_before_tespy: Any = _print_warning
_take_warnings_back_from_tespy()
