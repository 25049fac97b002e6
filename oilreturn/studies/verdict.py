"""A study's verdict: pass or fail and what to do, and then a sentence or two for each question."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import pandas as pd

from ..cycle.driver.plant import OperatingPoint
from ..files.units import Display
from ..findings import Topic, details, on
from ..flow.practice import Zone, margin_text
from ..notes import Note
from ..sizing.advice import pressure_drop
from ..statuses import Binding, Status
from .answers import Answers, first_variant
from .sizing import Sizing

_NO_RESULT = {
    Status.OUTSIDE_ENVELOPE: "the compressor is outside its envelope",
    Status.INFEASIBLE: "no cycle can run",
    Status.FAILED: "the solver failed",
}
_OCR_ASSUMED = (
    "It was not given, so 3 % is assumed. With less oil the minimum load is higher, so give ocr if "
    "you know it."
)
_ADD_SIZING = "a sizing ([sizing] in a study file) finds one"
_SAME_SPEED, _SAME_CAPACITY = 0.05, 1e-3  # in 1/s, and as a share: closer minimums are a tie


class Finding(NamedTuple):
    """One line of the verdict."""

    topic: str
    text: str
    alarm: bool = False
    """Whether the design cannot stand as it is, or the answer is incomplete."""
    detail: str = ""
    """Further figures, which the report shows below the verdict."""


def verdict(results: Answers) -> list[str]:
    """The findings as lines of text."""
    return [f"{each.topic}: {each.text}" for each in findings(results)]


def findings(results: Answers) -> list[Finding]:
    """Pass or fail for each line, the failures first; then the figures of the lines as built."""
    show, table = Display(results.units), results.envelope
    variants = list(dict.fromkeys(table.get("variant", ())))
    headlines = sorted(_headlines(results, show), key=lambda each: each.topic.startswith("PASS"))
    rest = list(_as_built(results, show))
    if len(variants) < 2:
        return [*headlines, _minimum_load(results, table, show), *rest]
    headlines = [each._replace(text=f"With {variants[0]}: {each.text}") for each in headlines]
    compared = [
        _minimum_load(results, table[table["variant"] == name], show)._replace(topic=f"With {name}")
        for name in variants
    ]
    rest = [each._replace(topic=f"{each.topic} ({variants[0]})") for each in rest]
    return [*headlines, *compared, *rest]


def _headlines(results: Answers, show: Display) -> Iterator[Finding]:
    judged = [sizing.riser for sizing in results.sizings if sizing.given]
    several = len(results.built) > 1
    for sizing in results.sizings:
        yield _of_sizing(sizing, f"Line {sizing.riser!r}: " if several else "")
    others = [label for label in results.built if label not in judged]
    if others or not results.sizings:
        yield _of_envelope(results, others, show)


def _of_sizing(sizing: Sizing, prefix: str) -> Finding:
    answer = sizing.answer
    assert answer is not None
    text = prefix + answer.advice.verdict()
    if sizing.qualified:
        return Finding("NOT CONFIRMED", f"{text} {sizing.coverage}", True)
    is_kept = answer.recommended.is_same_line(answer.given) and not answer.recommended.changes
    return Finding(answer.advice.grade(), text, not is_kept)


def _of_envelope(results: Answers, labels: list[str], show: Display) -> Finding:
    """Of the lines that no sizing judges, over the compressor's whole speed range."""
    table = first_variant(results.envelope)
    own = table[table["riser"].isin(labels)] if labels else table
    hopeless = own[own["status"] == Status.NO_OIL_RETURN]
    limited = own[own["binding"] == Binding.OIL_RETURN]
    if len(hopeless):
        text = (
            f"At {_count(hopeless, table)} no speed returns the oil in "
            f"{_names(hopeless['riser'])}. Use a narrower riser; {_ADD_SIZING}."
        )
        return Finding("FAIL", text, True)
    if not (table["status"] == Status.OK).any():
        return Finding("NO ANSWER", "No point has a solution: check the temperatures.", True)
    unsafe = own[(own["status"] == Status.OK) & (own.get("reason", "") != "")]
    if len(unsafe):
        text = (
            f"At {_count(unsafe, table)} the stated margin allows a flow below the Jacobs limit, "
            "which is not safe. State a higher margin, or none."
        )
        return Finding("FAIL", text, True)
    short = [*limited["riser"], *_short_of_margin(results, labels)]
    if short and results.min_speed:
        text = (
            f"At the compressor's minimum speed of {results.min_speed:g} Hz, oil return is not "
            f"assured in {_names(short)}. Keep the speed above the minimum for oil return, or use "
            f"a narrower riser; {_ADD_SIZING}."
        )
        return Finding("FAIL", text, True)
    if (table["status"] == Status.FAILED).any():
        text = "Oil returns where there is a solution, but the solver failed at some points."
        return Finding("NOT CONFIRMED", text, True)
    doubles = [label for label in labels if results.built[label].piping.second_bore]
    if doubles:
        text = (
            f"Oil returns in the small riser of {_names(doubles)} at the minimum load. Only a "
            "sizing judges both risers at full load: ask for one."
        )
        return Finding("NOT CONFIRMED", text, True)
    lines = _names(labels or table["riser"][table["riser"] != ""])
    if short:
        return Finding("PASS", f"Oil returns in {lines} as long as the load is above the minimum.")
    return Finding("PASS", f"Oil returns in {lines} down to the lowest load. Keep it as it is.")


def _short_of_margin(results: Answers, labels: list[str]) -> list[str]:
    """Lines that miss the margin at the minimum speed, though another may miss it by more."""
    lines = results.lines
    if not len(lines):
        return []
    short = lines[lines["riser"].isin(labels) & (lines["margin"] < results.margin * 0.9999)]
    return list(short["riser"])


def _as_built(results: Answers, show: Display) -> Iterator[Finding]:
    for sizing in results.sizings:
        yield _pressure_drop(sizing, alone=len(results.built) == 1)
        assert sizing.answer is not None
        cautions = on(sizing.findings, Topic.MATERIAL, Topic.PRACTICE)
        for topic, text in details([each for each in cautions if each.grade != "INFO"], show):
            yield Finding(topic if len(results.built) == 1 else f"{topic} ({sizing.riser})", text)
    for label in results.cautions:
        yield _line(results, label, show)
    solved = results.stages[results.stages["status"] == Status.OK] if len(results.stages) else []
    if isinstance(solved, pd.DataFrame) and len(solved):
        text = " ".join(_step(rows) for _, rows in solved.groupby("speed"))
        yield Finding("Steps", text, not solved["safe"].all())
    for finding in _operation(results, show):
        yield finding._replace(topic=finding.topic + _scope(results))
    if any(line.ocr_is_assumed for line in results.built.values()):
        yield Finding("OCR", _OCR_ASSUMED)
    for note in results.unanswered:
        yield Finding("No answer", Note.of(note).worded(show), True)


def _scope(results: Answers) -> str:
    """What a topic has to add, if the sizing speaks of another line or of another mode too."""
    answers = [sizing.answer for sizing in results.sizings if sizing.answer]
    modes = [answer.load_ranges[0].mode for answer in answers if answer.load_ranges[0].mode]
    scope = f" in {modes[0]}" if modes else ""
    if any(not answer.recommended.is_same_line(answer.given) for answer in answers):
        scope += ", as built"
    return scope


def _operation(results: Answers, show: Display) -> Iterator[Finding]:
    if results.floor:
        yield Finding("Demand", _demand(results.floor, show))
    control = results.control
    if control:  # what a budget says of the sump is not said twice
        budget, sentences = results.budget, [control.headline]
        if budget is None or budget.holds_recommended:
            sentences.append(control.lack_of_oil)
        if budget is None:
            sentences.append(control.short_detail)
        yield Finding("Controller", " ".join(filter(None, sentences)), control.alarm)
    for topic, part in (("Sump", results.budget), ("Year", results.year)):
        if part:
            yield Finding(topic, part.headline, part.alarm)


def _minimum_load(results: Answers, table: pd.DataFrame, show: Display) -> Finding:
    """Where oil return limits the load of one plant, and how high that limit gets."""
    counts = table["status"].value_counts()
    limited = table[table["binding"] == Binding.OIL_RETURN]
    sentences = []
    if Status.NO_OIL_RETURN in counts:
        hopeless = table[table["status"] == Status.NO_OIL_RETURN]
        sentences.append(f"At {_count(hopeless, table)} no speed returns the oil.")
    if len(limited):
        sentences.append(_highest_minimum(results, limited, table, show))
    elif Status.OK in counts:
        running = table[table["status"] == Status.OK]
        sentences.append(f"At {_count(running, table)} oil return does not limit the load.")
    highest = table["required_margin"].max()
    if highest > 1.005 * results.margin:
        raised = f"from {results.margin:g} to {highest:.2f}"
        sentences.append(f"For a very viscous oil film, the margin is raised {raised}.")
    for status, words in _NO_RESULT.items():
        if status in counts:
            sentences.append(f"At {_count(table[table['status'] == status], table)} {words}.")
    alarm = Status.NO_OIL_RETURN in counts or Status.FAILED in counts or Status.OK not in counts
    topic = "Minimum speed" if "speed" in table else "Minimum load"
    return Finding(topic + _scope(results), " ".join(sentences), alarm)


def _highest_minimum(
    results: Answers, limited: pd.DataFrame, table: pd.DataFrame, show: Display
) -> str:
    if "speed" in limited and limited["speed"].notna().all():
        highest = limited["speed"].max()
        load, tied = f"{highest:.1f} Hz", limited[limited["speed"] > highest - _SAME_SPEED]
    else:
        highest = limited["capacity"].max()
        load = show.text("capacity", highest)
        tied = limited[limited["capacity"] > highest * (1 - _SAME_CAPACITY)]
    start = "Oil return"
    if results.sizings and all(each.answer and each.answer.passes for each in results.sizings):
        start = "Below that load range, oil return"
    if len(results.built) > 1:
        start += f" in {_names(limited['riser'])}"
    margins = dict.fromkeys(f"{m:.3g}" for m in limited["required_margin"].agg(["min", "max"]))
    text = (
        f"{start} limits the load at {_count(limited, table)}, with the margin "
        f"{' to '.join(margins)}. It needs up to {load}, at {_places(tied, table, show)}"
    )
    if limited["riser"].nunique() > 1:
        text += f", in {_names(tied['riser'])}"
    return f"{text}."


def _places(tied: pd.DataFrame, table: pd.DataFrame, show: Display) -> str:
    """Where these rows of an envelope lie."""
    values = {name: sorted(set(tied[name])) for name in ("source", "sink")}
    is_rectangle = len(tied) == math.prod(map(len, values.values()))
    parts, is_range = [], False
    for name, found in values.items():
        numbers = [show.number("temperature", T) for T in found]
        if is_rectangle and len(found) == table[name].nunique() > 1:
            parts.append(f"every {name}")
        elif len(found) == 1:
            parts.append(f"{name} {show.text('temperature', found[0])}")
        elif is_rectangle and len(found) <= 3:
            parts.append(f"{name}s {_listed(numbers)} {show.unit('temperature')}")
        else:
            parts.append(f"{name}s from {show.span('temperature', found[0], found[-1])}")
            is_range = True
    where = " and ".join(parts)
    return f"{len(tied)} points with {where}" if is_range else where


def _pressure_drop(sizing: Sizing, *, alone: bool) -> Finding:
    """Of the line as built, or of the recommended one if there is none."""
    answer = sizing.answer
    assert answer is not None
    line = answer.given or answer.recommended
    topic = "Pressure drop" if alone else f"Pressure drop in {sizing.riser!r}"
    if not answer.recommended.is_same_line(line):
        topic += ", as built"
    return Finding(
        topic, pressure_drop(line, answer.words).note.worded(answer.show), not line.within_limit
    )


def _step(rows: pd.DataFrame) -> str:
    lost, short = (~rows["returns_oil"]).sum(), (rows["returns_oil"] & ~rows["safe"]).sum()
    outcomes = {"falls back": lost, "returns with too small a margin": short}
    outcomes = {words: count for words, count in outcomes.items() if count}
    if len(rows) == 1:
        found = next(iter(outcomes), "returns")
    elif outcomes:
        found = " and ".join(f"{words} at {count}" for words, count in outcomes.items())
        found += f" of {len(rows)} points"
    else:
        found = f"returns at all {len(rows)} points"
    worst = rows.loc[rows["margin"].idxmin()]
    if worst["margin"] < math.inf:
        found += f" (least margin {margin_text(worst['margin'], worst['required_margin'])})"
    return f"At {worst['speed']:.4g} Hz oil {found}."


def _line(results: Answers, label: str, show: Display) -> Finding:
    """A line that was not sized, from the edges of the envelope."""
    rows = results.lines[results.lines["riser"] == label]
    worst = rows.loc[rows["margin"].idxmin()]
    text = f"It runs at {show.span('velocity', rows['velocity'].min(), rows['velocity'].max())}."
    if worst["margin"] == math.inf:
        text += " It does not rise, so it sets no minimum speed."
    else:
        text += (
            f" Its margin is lowest {_state(worst, show)}: "
            f"{margin_text(worst['margin'], results.margin)} (Jacobs margin "
            f"{margin_text(worst['jacobs_margin'])})."
        )
        if worst["zone"] != Zone.RISES:
            text += f" {Zone(worst['zone']).meaning}"
    if rows["dry_loss"].notna().any():
        most = rows.loc[rows["dry_loss"].idxmax()]
        drop = show.text("pressure difference", most["dry_loss"])
        text += f" Its oil-free pressure drop is up to {drop}, {_state(most, show)}."
        if most["pressure_loss"] > 0:
            estimate = show.text("pressure difference", most["pressure_loss"])
            text += f" With oil it is an estimated {estimate}, to within a factor of two."
    return Finding(f"Line {label!r}", text, False, " ".join(results.cautions[label]))


def _state(row: pd.Series, show: Display) -> str:
    source, sink = (show.text("temperature", row[name]) for name in ("source", "sink"))
    load = "minimum load for oil return" if row["load"] == "lowest safe load" else row["load"]
    return f"at the {load}, source {source} and sink {sink}"


def _demand(point: OperatingPoint, show: Display) -> str:
    load = show.text("capacity", point.capacity)
    if point.speed:
        load += f" at {point.speed:.1f} Hz"
    if point.margin < math.inf:
        load += f", with the margin {point.margin:.2f}"
    if point.binding == Binding.DEMAND:
        return f"It is met: {load}."
    limit = point.binding if point.binding == Binding.OIL_RETURN else f"the {point.binding}"
    return f"The load is limited by {limit} to {load}."


def _count(rows: pd.DataFrame, table: pd.DataFrame) -> str:
    return "the one point" if len(table) == 1 else f"{len(rows)} of {len(table)} points"


def _names(labels: Iterable[str]) -> str:
    quoted = [repr(label) for label in dict.fromkeys(labels)] or ["the line"]
    return _listed(quoted)


def _listed(words: list[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if words[1:] else words[0]
