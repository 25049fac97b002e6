"""A study's findings: those of all its parts, made into one answer that agrees with itself.

A sizing decides what to build. If it keeps the tubes, the controller's table says what to program.
If it changes them, the other parts describe a line that is to go, and are only information.
"""

from typing import Any

from ..files.units import Display
from ..findings import Finding, Grade, Topic, details, finding, grade_of, on, short_answer
from ..notes import Note
from . import as_built
from .answers import Answers
from .sizing import Sizing

_OF_THE_SUMP = Topic.SUMP, Topic.BUILD
_OCR_ASSUMED = finding(
    Grade.CAUTION,
    Topic.ESTIMATES,
    "ocr_assumed",
    "No OCR was given, so 3 % is assumed. With less oil the minimum load can be higher.",
)
_RUN_AGAIN = finding(
    Grade.INFO,
    Topic.PROGRAM,
    "run_again",
    "For a controller's table of that line, put its tubes into the study and run it again.",
)
_ENOUGH = finding(
    Grade.INFO,
    Topic.CONTROLLER,
    "minimum_is_enough",
    "The compressor's minimum speed is enough at the study's temperatures. The controller's table "
    "is higher only because it is rounded up, and reaches beyond them.",
)
_LOCK_OUT = finding(Grade.INFO, Topic.PROGRAM, "lock_out", "Lock out the steps below the minimum.")


def verdict(results: Answers) -> list[str]:
    """The short answer and the details, as lines of text."""
    found, show = findings(results), Display(results.units)
    return [f"{topic}: {text}" for topic, text in short_answer(found, show) + details(found, show)]


def findings(results: Answers) -> list[Finding]:
    """The decision on each line, what to build and to program, and then all the rest."""
    of_sizings, operation = _of_sizings(results), _of_operation(results)
    if changed_lines(results):
        operation = [_as_information(each, results) for each in operation]
        if results.control and on(of_sizings, Topic.PROGRAM):
            operation.append(_RUN_AGAIN)
    else:
        of_sizings, operation = _with_one_program(results, of_sizings, operation)
    found = [*of_sizings, *as_built.decision(results), *operation, *as_built.of_lines(results)]
    if len(results.stages) and (program := on(found, Topic.PROGRAM)):
        found.insert(found.index(program[0]) + 1, _LOCK_OUT)
    if any(line.ocr_is_assumed for line in results.built.values()):
        found = [*_without(found, "ocr_assumed"), _OCR_ASSUMED]
    found += results.comparison.findings if results.comparison else ()
    found += [Finding(Grade.UNCONFIRMED, Topic.NO_ANSWER, Note.of(n)) for n in results.unanswered]
    if grade_of(on(found, Topic.DECISION)) == Grade.FAIL:
        found = _without(found, "keep")
    elif any(each.grade in (Grade.FAIL, Grade.CONDITION) for each in found):
        found = [_with_conditions(each) for each in found]
    variants = list(dict.fromkeys(results.envelope.get("variant", ())))
    if variants[1:]:
        found = [_within(each, f"with {variants[0]}") for each in found]
        found += as_built.of_variants(results, variants[1:])
    found = list(dict.fromkeys(found))
    return sorted(found, key=lambda each: each.topic == Topic.PRACTICE)  # the least of caveats


def changed_lines(results: Answers) -> list[Sizing]:
    """The sizings that recommend other tubes."""
    return [s for s in results.sizings if s.recommended and not s.recommended.is_same_line(s.given)]


def _of_sizings(results: Answers) -> list[Finding]:
    """All lines have one compressor, so only the highest of their minimum speeds counts."""
    lines = {sizing: sizing.recommended for sizing in results.sizings if sizing.recommended}
    needs = {sizing: (e.min_speed or 0, e.min_capacity or 0) for sizing, e in lines.items()}
    found = []
    for sizing in lines:
        governs = sizing is max(needs, key=needs.__getitem__)
        scope = "" if len(results.built) == 1 else f"line {sizing.riser!r}"
        found += [_within(e, scope) for e in sizing.findings if governs or e.topic != Topic.PROGRAM]
    return found


def _of_operation(results: Answers) -> list[Finding]:
    """Where several parts speak of one subject, one of them says it. The most oil to add counts."""
    parts = results.control, results.budget, results.year
    control, budget, year = (list(part.findings) if part else [] for part in parts)
    lacking = (part for part in (budget, control, year) if _has(part, "lack_of_oil"))
    of_sump = on(next(lacking, budget), *_OF_THE_SUMP)
    most = max([*budget, *control, *year], key=lambda each: _oil_to_add([each]), default=None)
    of_sump = [most if most and each.code == "add_oil" else each for each in of_sump]
    if budget:
        control = _without(control, "sump_speeds")
    if on(control, Topic.CYCLES):
        year = _off(year, Topic.CYCLES)
    if results.sizings:  # they have weighed that already
        of_sump = _without(of_sump, "narrower_pipe")
    control, budget, year = (_off(part, *_OF_THE_SUMP) for part in (control, budget, year))
    found = [*as_built.of_loads(results), *control, *of_sump, *budget, *year]
    return [_within(each, _mode(results)) for each in found]


def _with_one_program(
    results: Answers, of_sizings: list[Finding], operation: list[Finding]
) -> tuple[list[Finding], list[Finding]]:
    """For lines that are kept: the controller's table, or else the sizing's minimum, or else the
    envelope's. Only the sizing knows both modes of a reversible unit."""
    if _oil_to_add(of_sizings) > _oil_to_add(operation):
        operation = _without(operation, "add_oil", "sump_holds", "may_lack_oil")
    else:
        of_sizings = _without(of_sizings, "add_oil", "much_oil")
    if _mode(results):
        return of_sizings, [_moved(each, Topic.PROGRAM, Topic.CONTROLLER) for each in operation]
    if not as_built.oil_limits_the_load(results):
        return of_sizings, [_ENOUGH if e.code == "table_of_speeds" else e for e in operation]
    if not on(operation, Topic.PROGRAM):
        operation = [*as_built.minimum_to_program(results), *operation]
    if on(operation, Topic.PROGRAM):
        of_sizings = _off(of_sizings, Topic.PROGRAM)
    changes: dict[str, dict[str, Any]] = {"no_return_cycle": {"topic": Topic.PROGRAM}}
    if _has(operation, "return_cycle"):
        changes = {"return_cycle": {"topic": Topic.PROGRAM}, "oil_slugs": {"grade": Grade.CAUTION}}
    return of_sizings, [each._replace(**changes.get(each.code, {})) for each in operation]


def _oil_to_add(found: list[Finding]) -> float:
    return sum(each.note.values["oil"] for each in found if each.code == "add_oil")


def _moved(found: Finding, old: Topic, new: Topic) -> Finding:
    return found._replace(topic=new) if found.topic == old else found


def _as_information(found: Finding, results: Answers) -> Finding:
    """A sizing weighs the oil only if it has a sump. Without one, a lack stays a caution."""
    if found.topic == Topic.SUMP_OIL:  # that is the same with any line
        return found
    found = _moved(_moved(found, Topic.PROGRAM, Topic.CONTROLLER), Topic.BUILD, Topic.SUMP)
    is_open = found.code == "lack_of_oil" and not results.budget
    return _within(found._replace(grade=Grade.CAUTION if is_open else Grade.INFO), "as built")


def _with_conditions(found: Finding) -> Finding:
    is_pass = found.topic == Topic.DECISION and found.grade == Grade.PASS
    return found._replace(grade=Grade.CONDITION) if is_pass else found


def _mode(results: Answers) -> str:
    """The one that all but the sizing is about, if that speaks of two."""
    modes = (sizing.answer.load_ranges[0].mode for sizing in results.sizings if sizing.answer)
    return next((f"in {mode}" for mode in modes if mode), "")


def _within(found: Finding, scope: str) -> Finding:
    return found._replace(scope=", ".join(filter(None, (scope, found.scope))))


def _has(found: list[Finding], code: str) -> bool:
    return any(each.code == code for each in found)


def _off(found: list[Finding], *topics: Topic) -> list[Finding]:
    return [each for each in found if each.topic not in topics]


def _without(found: list[Finding], *codes: str) -> list[Finding]:
    return [each for each in found if each.code not in codes]
