"""What a result has found, as records, and the one place that lays them out as text."""

from collections.abc import Iterable
from enum import StrEnum
from typing import Any, NamedTuple

from .notes import Kind, Note, Units


class Grade(StrEnum):
    """How much a finding matters, the gravest first. Each equals its text."""

    FAIL = "FAIL"
    """The design cannot stand as it is."""
    UNCONFIRMED = "NOT CONFIRMED"
    """A question has no answer, or only a part of one."""
    CONDITION = "PASS with conditions"
    """The design works only if something is done or accepted."""
    CAUTION = "CAUTION"
    """Something to check, which does not change the decision."""
    PASS = "PASS"
    INFO = "INFO"
    """A figure or an explanation."""


class Topic(StrEnum):
    """What a finding is about. Each equals its heading. The first three make the short answer."""

    DECISION = "Decision"
    BUILD = "Build"
    PROGRAM = "Program"
    OIL_RETURN = "Oil return"
    MINIMUM = "Minimum speed"
    MINIMUM_LOAD = "Minimum load"
    PRESSURE_DROP = "Pressure drop"
    DOUBLE_RISER = "Double riser"
    MATERIAL = "Material"
    PRACTICE = "Cautions"
    STEPS = "Steps"
    DEMAND = "Demand"
    CONTROLLER = "Controller"
    CYCLES = "Oil-return cycles"
    SUMP = "Sump"
    WORST_POINT = "Worst point"
    LOWER_LOADS = "Lower loads"
    SUMP_OIL = "Oil in the sump"
    LEFT_OUT = "Left out"
    YEAR = "Year"
    REMEDIES = "Remedies"
    MODELS = "Models"
    ESTIMATES = "Estimates"
    NO_ANSWER = "No answer"


class Finding(NamedTuple):
    """One thing that a result says. A program reads its grade, code and values, not its text.

    Attributes
    ----------
    grade : str
        "FAIL", "NOT CONFIRMED", "PASS with conditions", "CAUTION", "PASS" or "INFO".
    topic : str
        Its heading, such as "Decision", "Build", "Program" or "Sump".
    note : Note
        The sentence, with its `code` and its `values` in SI units.
    scope : str
        Which line or variant it is about, where a result has several.
    """

    grade: Grade
    topic: Topic
    note: Note
    scope: str = ""

    @property
    def code(self) -> str:
        """That of its note."""
        return self.note.code

    def to_dict(self, show: Units | None = None) -> dict[str, Any]:
        """As plain data for JSON, with the sentence in these units."""
        head = {"grade": str(self.grade), "topic": str(self.topic), "scope": self.scope}
        return head | {"code": self.code, "text": self.note.worded(show)}


def finding(grade: Grade, topic: Topic, code: str, template: str, /, **values: Any) -> Finding:
    """A finding with a new note."""
    return Finding(grade, topic, Note(Kind.OIL_RETURN, template, code=code, **values))


def gravity(found: Finding) -> int:
    """For sorting, the gravest first."""
    return list(Grade).index(found.grade)


def grade_of(findings: Iterable[Finding]) -> Grade:
    """The gravest grade among them."""
    return min((each.grade for each in findings), key=list(Grade).index, default=Grade.INFO)


def is_alarming(findings: Iterable[Finding]) -> bool:
    """Whether the design cannot stand as it is, or the answer is incomplete."""
    return grade_of(findings) in (Grade.FAIL, Grade.UNCONFIRMED)


def on(findings: Iterable[Finding], *topics: Topic) -> list[Finding]:
    """Those of these topics, in their own order."""
    return [each for each in findings if each.topic in topics]


def sentences(findings: Iterable[Finding], show: Units | None) -> str:
    """As running text, in a reader's units."""
    return " ".join(dict.fromkeys(each.note.worded(show) for each in findings))


def caveats(findings: Iterable[Finding]) -> list[Finding]:
    """What has to be checked beside the decision and what it asks for, the gravest first."""
    others = (each for each in findings if each.topic not in _SHORT)
    return sorted((e for e in others if e.grade not in (Grade.PASS, Grade.INFO)), key=gravity)


def short_answer(findings: Iterable[Finding], show: Units | None) -> list[tuple[str, str]]:
    """The decision under its grade, what to build, what to program, and the gravest caveat.

    Among caveats of one grade, the first is given.

    >>> found = [
    ...     finding(Grade.INFO, Topic.SUMP, "sump_oil", "It has {oil:mass}.", oil=0.4),
    ...     finding(Grade.CAUTION, Topic.PRACTICE, "noisy", "The line may be noisy."),
    ...     finding(Grade.PASS, Topic.DECISION, "returns", "Oil returns."),
    ... ]
    >>> short_answer(found, None)
    [('PASS', 'Oil returns.'), ('Caution', 'The line may be noisy.')]
    """
    findings = list(findings)
    decision = sorted(on(findings, Topic.DECISION), key=gravity)
    parts = {
        str(grade_of(decision)): decision,
        "Build": on(findings, Topic.BUILD),
        "Program": on(findings, Topic.PROGRAM),
        "Caution": caveats(findings)[:1],
    }
    return [(heading, _with_scopes(found, show)) for heading, found in parts.items() if found]


def details(findings: Iterable[Finding], show: Units | None) -> list[tuple[str, str]]:
    """All but the decision and what to build and to program: a paragraph for each topic."""
    paragraphs: dict[str, list[Finding]] = {}
    for each in findings:
        if each.topic not in _SHORT:
            heading = f"{each.topic} ({each.scope})" if each.scope else str(each.topic)
            paragraphs.setdefault(heading, []).append(each)
    return [(heading, sentences(found, show)) for heading, found in paragraphs.items()]


_SHORT = (Topic.DECISION, Topic.BUILD, Topic.PROGRAM)


def _with_scopes(findings: list[Finding], show: Units | None) -> str:
    by_scope: dict[str, list[Finding]] = {}
    for each in findings:
        by_scope.setdefault(each.scope, []).append(each)
    return " ".join(
        f"{scope[0].upper()}{scope[1:]}: {sentences(found, show)}"
        if scope
        else sentences(found, show)
        for scope, found in by_scope.items()
    )
