"""The operating points that a sizing does not cover."""

from collections.abc import Sequence
from typing import Any

from ...cycle.driver.solving import NoSolutionError
from ...notes import Kind, Note
from ...sizing.assessment import Assessment
from ...statuses import Status
from .plant_mode import Case, PlantMode

_COVERAGE = {
    Status.FAILED: "Not confirmed: {} could not be solved with the recommended line at one load "
    "or both, and may be the worst.",
    Status.OUTSIDE_ENVELOPE: "This leaves out {}, outside the compressor's envelope.",
    Status.INFEASIBLE: "This leaves out {}, at which no cycle can run.",
}


def gaps(modes: Sequence[PlantMode], line: Assessment) -> dict[str, Any]:
    """The fields of a Sizing that name them, from the solves that were made with this line."""
    errors = [each for mode in modes for each in mode.errors(line.layout, line.minimum).items()]
    return {
        "unsolved": tuple(_case_note(case, e) for case, e in errors if e.status == Status.FAILED),
        "left_out": tuple(_case_note(case, e) for case, e in errors if e.status != Status.FAILED),
        "coverage": _coverage(errors, sum(len(mode.grid) for mode in modes)),
    }


def _case_note(case: Case, error: NoSolutionError) -> Note:
    action = "could not solve" if error.status == Status.FAILED else "leaves out"
    template = f"Sizing {action} the {{end}} load {{state}}: {{why}}"
    return Note(Kind.NO_SOLUTION, template, end=case.end, state=case.state, why=error)


def _coverage(errors: Sequence[tuple[Case, NoSolutionError]], points: int) -> str:
    """Which points the answer does not cover."""
    sentences = []
    for status, template in _COVERAGE.items():
        count = len({(case.source, case.sink) for case, error in errors if error.status == status})
        if count:
            sentences.append(template.format(f"{count} of {points} points"))
    return " ".join(sentences)
