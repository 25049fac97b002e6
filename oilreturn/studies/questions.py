"""The parts of a study that do not depend on each other, each answered here or by a worker."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..cycle.driver.solving import NoSolutionError
from ..errors import OilReturnError, collect_warnings
from ..notes import Kind, Note
from .workers import Buildable

_NO_SOLUTION, _NOTHING = "The {part} has no solution. {why}", "There is no {part}. {why}"


class Answer(NamedTuple):
    """What a question gave."""

    value: Any
    """None if there is no solution."""
    notes: list[Note]
    failure: Note | None = None
    """Why a question that was asked for has no solution."""


class Question(NamedTuple):
    """A function of a plant, with its other arguments."""

    name: str
    function: Callable[..., Any]
    keywords: Mapping[str, Any]
    was_asked: bool = True
    """If nobody asked for it, it is no failure that it has no answer."""

    def answer(self, plant: Buildable) -> Answer:
        """Call the function, and keep its warnings."""
        with collect_warnings() as notes:
            try:
                return Answer(self.function(plant, **self.keywords), notes)
            except OilReturnError as error:
                if self.was_asked and not isinstance(error, NoSolutionError):
                    raise
                template = _NO_SOLUTION if self.was_asked else _NOTHING
                why = Note(Kind.NO_SOLUTION, template, part=self.name, why=error)
                return Answer(None, [*notes, why], why if self.was_asked else None)
