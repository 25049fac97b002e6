"""What `size_riser` found."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...files.display import Lines, Readable, Table
from ...findings import Finding, Grade, Topic, finding, short_answer
from ...flow.practice import SUCTION, Practice
from ...flow.tubes import Tube
from ...sizing.options import Option
from ...sizing.result import LineSizing
from .ratings import DoubleRiser, Rating


@dataclass(frozen=True, eq=False)
class Sizing(Readable):
    """The outcome of `size_riser`, in SI units. Print it, or show it in a notebook.

    Attributes
    ----------
    riser : str
        The label of the line.
    given, recommended, options
        As in a `LineSizing`: the line as built, the line to build, and the few best.
    findings : tuple of Finding
        The decision, what to build and to program, the caveats and the details.
    single_tubes : tuple of Option
        Each tube of the list as a single riser, without its costs.
    reason, built_reason : str
        The recommendation, and the judgement of the line as built.
    table : pandas.DataFrame
        A row for each single tube, with the fields of a `Rating`.
    tube : Tube or None
        The recommended tube, if a single one keeps every limit as it stands.
    upright, level : Tube or None
        The riser and the horizontal runs, if instead wider horizontal runs do.
    double : DoubleRiser or None
        The recommended pair, if a double riser is the recommendation.
    chosen, built : Rating or None
        The figures of `tube` or of `upright` with `level`; and of the line as built.
    remedies : tuple of dict
        If no recommended line keeps every limit: sets of changed keywords, with each of which a
        tube passes. ``min_speed`` is the Plant's.
    margin : float
        The required margin, before it grows for a thick film.
    max_dry_loss, max_loss : float
        The limits in K on the pressure drop without oil and with oil; infinite if there is none.
    cautions : tuple of str
        Where the recommended line departs from `practice`.
    notes : tuple of Note
        Every warning.
    unsolved, left_out : tuple of Note
        The cases at which the solver failed; and those outside the compressor's envelope, or at
        which no cycle can run.
    coverage : str
        Sentences on how many points those are.
    practice : Practice
        The velocity limits that were used.
    answer : LineSizing
        The same result as `size_line` gives it, with `passes`.
    """

    riser: str
    table: pd.DataFrame
    tube: Tube | None
    double: DoubleRiser | None
    reason: str
    margin: float
    max_loss: float
    notes: tuple[str, ...]
    upright: Tube | None = None
    level: Tube | None = None
    chosen: Rating | None = None
    built: Rating | None = None
    built_reason: str = ""
    cautions: tuple[str, ...] = ()
    practice: Practice = SUCTION
    remedies: tuple[dict[str, Any], ...] = ()
    unsolved: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    max_dry_loss: float = math.inf
    coverage: str = ""
    answer: LineSizing | None = None
    single_tubes: tuple[Option, ...] = ()

    @property
    def qualified(self) -> bool:
        """Whether the answer holds only for the cases that could be solved."""
        return bool(self.unsolved)

    @property
    def given(self) -> Option | None:
        """The line as built, if it has an inner diameter."""
        return self.answer.given if self.answer else None

    @property
    def recommended(self) -> Option | None:
        """The line to build."""
        return self.answer.recommended if self.answer else None

    @property
    def options(self) -> tuple[Option, ...]:
        """The few best lines, the recommended one first."""
        return self.answer.options if self.answer else ()

    @property
    def findings(self) -> tuple[Finding, ...]:
        """Those of the `answer`, and which points it does not cover."""
        found = self.answer.findings if self.answer else ()
        if not self.coverage:
            return found
        grade, topic = Grade.INFO, Topic.NO_ANSWER
        if self.unsolved:
            grade, topic = Grade.UNCONFIRMED, Topic.DECISION
        return *found, finding(grade, topic, "coverage", "{points}", points=self.coverage)

    def summary_lines(self) -> Lines:
        if self.answer is None:
            return [("Sizing", self.reason)]
        return short_answer(self.findings, self.answer.show)

    def summary_table(self) -> Table:
        return self.answer.summary_table() if self.answer else ()
