"""The answer of a sizing, whether it started from loads or from a plant."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ..files.display import Lines, Readable, Table
from ..files.units import Display
from ..findings import Finding, Grade, Topic, details, on, sentences, short_answer
from ..flow.circulation import OCR_ASSUMED
from ..flow.materials import needs_strong_tubes
from ..flow.piping import Piping
from ..flow.practice import RETURNS
from ..notes import Kind, Note, merged
from . import advice
from .assessment import Assessment
from .cautions import design_pressure
from .comparison import comparison, summary
from .job import Job
from .limits import Limits
from .modes import Layout, Mode
from .options import Option, option_of
from .search import Choice, against_double_riser, search
from .wording import LoadRange, Wording

_REACHED = 1.005  # a load counts as reached within this factor


class Advice(NamedTuple):
    """The short answer of a `LineSizing` as plain text."""

    sizing: "LineSizing"

    def verdict(self) -> str:
        """Whether oil returns, and what to do."""
        short = on(self.sizing.findings, Topic.DECISION, Topic.BUILD, Topic.PROGRAM)
        return sentences(short, self.sizing.show)

    def grade(self) -> str:
        """PASS or FAIL, for oil return. A pass that leaves something to do says so."""
        line = self.sizing.given or self.sizing.recommended
        if not self.sizing.passes:
            return "FAIL"
        if not line.returns_oil:
            return "PASS only with a higher minimum"
        return "PASS" if line.within_limit else "PASS for oil return only"


@dataclass(frozen=True, eq=False)
class LineSizing(Readable):
    """The outcome of `size_line`. Printed, or shown in a notebook, it is the short answer.

    Attributes
    ----------
    given : Option or None
        The line that was given, as it is.
    recommended : Option
        The line to build. See its `changes` for what it asks of you.
    options : tuple of Option
        The few best, the recommended one first.
    passes : bool
        Whether oil returns with the required margin over the whole load range: in the given line
        or, without one, in any line that was tried.
    findings : tuple of Finding
        The decision, what to build and to program, the caveats and the details.
    limits : Limits
        The required margin, the limits on the pressure drop, and your other rules.
    design_pressure : float
        In Pa: what the tubes have to stand. It is never below the running pressure.
    ocr_is_assumed : bool
        Whether no OCR was given.
    notes : tuple of Note
        Every warning and assumption behind the given and the recommended line.
    """

    given: Option | None
    recommended: Option
    options: tuple[Option, ...]
    passes: bool
    findings: tuple[Finding, ...]
    limits: Limits
    design_pressure: float
    ocr_is_assumed: bool
    notes: tuple[Note, ...]
    route: Piping
    load_ranges: tuple[LoadRange, ...]
    show: Display

    @property
    def advice(self) -> Advice:
        """The short answer as plain text: ``advice.verdict()`` and ``advice.grade()``."""
        return Advice(self)

    @cached_property
    def words(self) -> Wording:
        """What puts its figures into sentences."""
        return Wording(self.load_ranges, self.limits, self.show)

    def summary_lines(self) -> Lines:
        return short_answer(self.findings, self.show)

    def summary_table(self) -> Table:
        return summary(self.given, self.recommended, self.words)

    def details(self) -> Lines:
        """The figures behind the short answer, and every caveat, as pairs of a topic and a text."""
        return details(self.findings, self.show)

    def comparison(self) -> Table:
        """All figures of the given line and of the best options, side by side."""
        return comparison(self.given, self.options, self.words)


def size(job: Job, show: Display) -> tuple[LineSizing, Choice]:
    """Search, and gather the figures of the best lines."""
    choice = search(job)
    options = tuple(option_of(job, line) for line in (choice.recommended, *choice.alternatives))
    given = option_of(job, choice.given) if choice.given else None
    if given:
        passes = given.returns_oil
    else:
        narrowest = job.estimate(Layout(job.tubes[0]))
        passes = narrowest.returns_oil or any(
            each.returns_oil and "tubes" not in each.changes for each in options
        )
    ocr_is_assumed = any(mode.ocr_is_assumed for mode in job.modes)
    notes = [OCR_ASSUMED] if ocr_is_assumed else []
    for line in filter(None, (choice.given, choice.recommended)):
        notes += _notes_of(line)
    ranges = tuple(map(_load_range, job.modes))
    for mode, reached in zip(job.modes, ranges, strict=True):
        notes += _out_of_reach(mode, reached)

    words, best = Wording(ranges, job.limits, show), options[0]
    design = design_pressure(choice.recommended)
    pair = next((line.layout for line in choice.alternatives if line.layout.second), None)
    unusual = against_double_riser(job, pair) if pair else ""
    is_high_pressure = needs_strong_tubes(job.modes[0].refrigerant)
    too_wide = [note for note in merged(notes) if note.code == "wide riser" and not passes]
    findings = (
        *advice.decision(given, best, passes, words),
        *advice.to_do(given, options, words),
        *_figures(given, best, words),
        *(Finding(Grade.CAUTION, Topic.OIL_RETURN, note) for note in too_wide),
        *advice.material(best, design, is_high_pressure=is_high_pressure),
        *advice.caveats(best, words),
        *([advice.unusual_double_riser(options, unusual)] if unusual else []),
        *advice.estimates(ocr_is_assumed=ocr_is_assumed),
    )
    sizing = LineSizing(
        given=given,
        recommended=best,
        options=options,
        passes=passes,
        findings=findings,
        limits=job.limits,
        design_pressure=design.values["p"],
        ocr_is_assumed=ocr_is_assumed,
        notes=tuple(merged(notes)),
        route=job.modes[0].route,
        load_ranges=ranges,
        show=show,
    )
    return sizing, choice


def _figures(given: Option | None, best: Option, words: Wording) -> list[Finding]:
    """Of the recommended line, and of the given one if that is another."""
    lines = {"": given or best}
    if given and not best.is_same_line(given):
        lines = {"as given": given, "recommended": best}
    margins = {scope: line for scope, line in lines.items() if line is given or line.returns_oil}
    margins = margins or {"without a higher minimum": best}
    return [
        figure(line, words)._replace(scope=scope)
        for figure, of_lines in ((advice.oil_return, margins), (advice.pressure_drop, lines))
        for scope, line in of_lines.items()
    ]


def _load_range(mode: Mode) -> LoadRange:
    """As it was asked for, or as far as the compressor reaches in any state."""
    loads = sorted((point.load for point in mode.nominal), key=lambda load: load.capacity or 0.0)
    lowest, highest = mode.lowest, mode.highest
    if lowest.capacity and (loads[0].capacity or 0.0) > lowest.capacity * _REACHED:
        lowest = loads[0]
    if highest.capacity and (loads[-1].capacity or 0.0) < highest.capacity / _REACHED:
        highest = loads[-1]
    return LoadRange(mode.name, lowest, highest, mode.capacity_kind)


def _out_of_reach(mode: Mode, reached: LoadRange) -> list[Note]:
    template = (
        "The compressor gives {bound} {reached:capacity} at these temperatures, so the line is not "
        "judged at the {asked:capacity} that you gave. Check that load and the speed range."
    )
    ends = {"at least": (mode.lowest, reached.lowest), "at most": (mode.highest, reached.highest)}
    return [
        Note(Kind.INPUT, template, bound=bound, reached=found.capacity, asked=asked.capacity)
        for bound, (asked, found) in ends.items()
        if asked != found
    ]


def _notes_of(line: Assessment) -> list[Note]:
    """That a line is below the limit is the answer, and no warning. Nor is the thickness of
    the film there, on which no figure rests."""
    notes = []
    for point in line.points:
        is_extrapolated = line.at(point).margin < RETURNS
        for note in map(Note.of, point.mode.notes(point, line.layout)):
            is_of_the_film = "thickness_ratio" in note.values
            if note.kind != Kind.OIL_RETURN and not (is_extrapolated and is_of_the_film):
                notes.append(note)
    state = line.at(line.governing)
    if state.margin < math.inf:
        notes += line.limits.margin.notes(state)
    return notes
