"""What a study's envelope, its steps and its demand say about the lines as built."""

import math
from collections.abc import Iterable, Iterator

import pandas as pd

from ..cycle.driver.plant import OperatingPoint
from ..findings import Finding, Grade, Topic, finding
from ..flow.practice import Zone, margin_text
from ..notes import Note, joined, phrase, span
from ..statuses import Binding, Status
from .answers import Answers, first_variant
from .envelopes import reasons_of
from .sump.phrases import points, speed_span

_NO_RESULT = {
    Status.NO_OIL_RETURN: (Grade.INFO, "no speed keeps the margin"),
    Status.OUTSIDE_ENVELOPE: (Grade.INFO, "the compressor is outside its envelope"),
    Status.INFEASIBLE: (Grade.INFO, "no cycle can run"),
    Status.FAILED: (Grade.UNCONFIRMED, "the solver failed"),
}
_ASK_FOR_SIZING = "A sizing ([sizing] in a study file) compares other tubes."
_SAME_SPEED, _SAME_CAPACITY = 0.05, 1e-3  # in 1/s, and as a share: closer minimums are a tie


def decision(results: Answers) -> Iterator[Finding]:
    """On the lines that no sizing judges, over the compressor's whole speed range."""
    labels = _unsized(results)
    if results.sizings and not labels:
        return
    grade, code, text = _decided(results, labels)
    yield Finding(grade, Topic.DECISION, phrase("{text}", text=text, code=code))
    lines = results.lines
    if code in ("no_speed", "minimum_too_low"):
        if len(lines) and lines["jacobs_margin"].min() >= 1:
            text = "The flow meets the Jacobs limit, so manufacturers' tables accept it."
            yield finding(grade, Topic.DECISION, "tables_accept", text)
        yield finding(grade, Topic.DECISION, "ask_for_sizing", _ASK_FOR_SIZING)
        too_wide = (note for note in results.warnings if note.code == "wide riser")
        yield from (Finding(Grade.CAUTION, Topic.OIL_RETURN, note) for note in too_wide)


def oil_limits_the_load(results: Answers) -> bool:
    """Whether a minimum has to be programmed at some point."""
    return bool(len(_limited(first_variant(results.envelope))))


def minimum_to_program(results: Answers) -> Iterator[Finding]:
    """From the envelope, if a line that no sizing judges sets that minimum somewhere."""
    if _limited(_rows_of(results, _unsized(results))).empty:
        return
    limited = _limited(first_variant(results.envelope))
    what, highest = "load", span("capacity", *[limited["capacity"].max()] * 2)
    if _has_speed(limited):
        what, highest = "speed", speed_span(*[limited["speed"].max()] * 2)
    text = "For the line as built, keep the {what} above the minimum in the table: up to {highest}."
    yield finding(Grade.INFO, Topic.PROGRAM, "envelope_minimum", text, what=what, highest=highest)


def of_loads(results: Answers) -> Iterator[Finding]:
    """The minimum load, the steps and the demand."""
    yield from _minimum_load(results, first_variant(results.envelope))
    if len(results.stages):
        solved = results.stages[results.stages["status"] == Status.OK]
        yield from (_step(rows) for _, rows in solved.groupby("speed"))
    if results.floor:
        yield _demand(results.floor)


def of_variants(results: Answers, names: list[str]) -> Iterator[Finding]:
    """The minimum load of these further plants."""
    for name in names:
        for found in _minimum_load(results, results.envelope[results.envelope["variant"] == name]):
            yield found._replace(scope=f"with {name}")


def of_lines(results: Answers) -> Iterator[Finding]:
    """Those that were not sized, from the edges of the envelope."""
    for label, cautions in results.cautions.items():
        found = [*_line(results.lines[results.lines["riser"] == label], results.margin)]
        found += [Finding(Grade.CAUTION, Topic.PRACTICE, Note.of(text)) for text in cautions]
        scope = f"line {label!r}" if len(results.built) > 1 else ""
        yield from (each._replace(scope=scope) for each in found)


def _decided(results: Answers, labels: list[str]) -> tuple[Grade, str, str]:
    """The grade, the code and the sentence."""
    table, own = first_variant(results.envelope), _rows_of(results, labels)
    hopeless = own[own["status"] == Status.NO_OIL_RETURN]
    if len(hopeless):
        where = f"At {_count(hopeless, table)}, oil return in {_names(hopeless['riser'])}"
        return Grade.FAIL, "no_speed", f"{where} is not assured at any speed."
    if not (table["status"] == Status.OK).any():
        why = reasons_of(table)[0]
        return Grade.UNCONFIRMED, "no_point", joined(["No point has a solution.", why])
    unsafe = own[(own["status"] == Status.OK) & (own.get("reason", "") != "")]
    if len(unsafe):
        text = (
            f"At {_count(unsafe, table)} the stated margin allows a flow below the Jacobs limit, "
            "which is not safe. State a higher margin, or none."
        )
        return Grade.FAIL, "below_jacobs", text
    short, lines = list(_limited(own)["riser"]), results.lines
    if len(lines):  # a line may miss the margin, though another misses it by more
        misses = lines["margin"] < results.margin * 0.9999
        short += list(lines["riser"][misses & lines["riser"].isin(labels)])
    if short and results.min_speed:
        where = f"At the compressor's minimum speed of {results.min_speed:g} Hz"
        text = f"{where}, oil return in {_names(short)} is not assured."
        return Grade.FAIL, "minimum_too_low", text
    if (table["status"] == Status.FAILED).any():
        text = "Oil returns where there is a solution, but the solver failed at some points."
        return Grade.UNCONFIRMED, "unsolved", text
    returns = f"Oil returns in {_names(labels or table['riser'][table['riser'] != ''])}"
    if short:
        return Grade.PASS, "returns_above", f"{returns} as long as the load is above the minimum."
    return Grade.PASS, "returns", f"{returns} down to the lowest load."


def _minimum_load(results: Answers, table: pd.DataFrame) -> Iterator[Finding]:
    """Where oil return limits the load of one plant, and how high that limit gets."""
    topic, limited = Topic.MINIMUM if "speed" in table else Topic.MINIMUM_LOAD, _limited(table)
    running = table[table["status"] == Status.OK]
    if len(limited):
        yield Finding(Grade.INFO, topic, _highest_minimum(results, limited, table))
    elif len(running):
        text = f"At {_count(running, table)} oil return does not limit the load."
        yield finding(Grade.INFO, topic, "no_limit", text)
    for status, (grade, words) in _NO_RESULT.items():
        rows = table[table["status"] == status]
        if len(rows):
            text = f"At {_count(rows, table)} {words}."
            yield finding(grade, topic, status.name.lower(), text, count=len(rows))


def _highest_minimum(results: Answers, limited: pd.DataFrame, table: pd.DataFrame) -> Note:
    if _has_speed(limited):
        highest = limited["speed"].max()
        load, tied = "{highest:.1f} Hz", limited[limited["speed"] > highest - _SAME_SPEED]
    else:
        highest = limited["capacity"].max()
        load = "{highest:capacity}"
        tied = limited[limited["capacity"] > highest * (1 - _SAME_CAPACITY)]
    template = "Oil return"
    if results.sizings and all(each.answer and each.answer.passes for each in results.sizings):
        template = "Below the sizing's load range, oil return"
    template += " in {lines}" if len(results.built) > 1 else ""
    template += " limits the load at {points}, with the margin {margins}. It needs up to "
    template += load + ", at {places}" + (", in {line}." if limited["riser"].nunique() > 1 else ".")
    margins = dict.fromkeys(f"{m:.3g}" for m in limited["required_margin"].agg(["min", "max"]))
    return phrase(
        template,
        code="highest_minimum",
        highest=highest,
        points=_count(limited, table),
        margins=" to ".join(margins),
        places=_places(tied, table),
        lines=_names(limited["riser"]),
        line=_names(tied["riser"]),
    )


def _places(tied: pd.DataFrame, table: pd.DataFrame) -> Note:
    """Where these rows of an envelope lie."""
    values = {name: sorted(set(tied[name])) for name in ("source", "sink")}
    is_rectangle = len(tied) == math.prod(map(len, values.values()))
    parts: list[str] = []
    for name, found in values.items():
        if is_rectangle and len(found) == table[name].nunique() > 1:
            parts.append(f"every {name}")
        else:
            parts.append(joined([name, span("temperature", found[0], found[-1])]))
    return joined(["" if is_rectangle else f"{len(tied)} points with", joined(parts, " and ")])


def _step(rows: pd.DataFrame) -> Finding:
    lost, short = (~rows["returns_oil"]).sum(), (rows["returns_oil"] & ~rows["safe"]).sum()
    outcomes = {"is below the film-reversal limit": lost, "has too small a margin": short}
    outcomes = {words: n for words, n in outcomes.items() if n} or {"keeps the margin": len(rows)}
    found = " and ".join(f"{words} at {points(n, len(rows))}" for words, n in outcomes.items())
    worst = rows.loc[rows["margin"].idxmin()]
    if worst["margin"] < math.inf:
        found += f" (least margin {margin_text(worst['margin'], worst['required_margin'])})"
    text = f"At {worst['speed']:.4g} Hz the flow {found}."
    values = {"speed": worst["speed"], "lost": lost, "short": short}
    return finding(Grade.INFO, Topic.STEPS, "step", text, **values)


def _line(rows: pd.DataFrame, margin: float) -> Iterator[Finding]:
    worst = rows.loc[rows["margin"].idxmin()]
    template = "The gas runs at {velocities}. "
    if worst["margin"] == math.inf:
        template += "The line does not rise, so it sets no minimum."
    else:
        template += "The margin is lowest {state}: {margin} (Jacobs margin {jacobs})."
        template += "" if worst["zone"] == Zone.RISES else " {meaning}"
    yield finding(
        Grade.INFO,
        Topic.OIL_RETURN,
        "least_margin",
        template,
        velocities=span("velocity", rows["velocity"].min(), rows["velocity"].max()),
        state=_state(worst),
        margin=margin_text(worst["margin"], margin),
        jacobs=margin_text(worst["jacobs_margin"]),
        meaning=Zone(worst["zone"]).meaning,
    )
    if rows["dry_loss"].notna().any():
        most = rows.loc[rows["dry_loss"].idxmax()]
        template = "The oil-free pressure drop is up to {dry:pressure difference}, {state}."
        if most["pressure_loss"] > 0:
            template += " With oil it is {drop:pressure difference}, to within a factor of two."
        values = {"dry": most["dry_loss"], "drop": most["pressure_loss"], "state": _state(most)}
        yield finding(Grade.INFO, Topic.PRESSURE_DROP, "largest_drop", template, **values)


def _state(row: pd.Series) -> Note:
    load = "minimum load for oil return" if row["load"] == "lowest safe load" else row["load"]
    template = "at the {load}, source {source:temperature} and sink {sink:temperature}"
    return phrase(template, load=load, source=row["source"], sink=row["sink"])


def _demand(point: OperatingPoint) -> Finding:
    load = "{capacity:capacity}" + (" at {speed:.1f} Hz" if point.speed else "")
    load += ", with the margin {margin:.2f}" if point.margin < math.inf else ""
    values = {"capacity": point.capacity, "speed": point.speed, "margin": point.margin}
    if point.binding == Binding.DEMAND:
        return finding(Grade.PASS, Topic.DEMAND, "demand_met", f"It is met: {load}.", **values)
    limit = point.binding if point.binding == Binding.OIL_RETURN else f"the {point.binding}"
    template = f"The load is limited by {limit} to {load}."
    return finding(Grade.INFO, Topic.DEMAND, "demand_limited", template, **values)


def _unsized(results: Answers) -> list[str]:
    judged = [sizing.riser for sizing in results.sizings if sizing.given]
    return [label for label in results.built if label not in judged]


def _rows_of(results: Answers, labels: list[str]) -> pd.DataFrame:
    table = first_variant(results.envelope)
    return table[table["riser"].isin(labels)] if results.built else table


def _limited(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["binding"] == Binding.OIL_RETURN]


def _has_speed(rows: pd.DataFrame) -> bool:
    return "speed" in rows and bool(rows["speed"].notna().all())


def _count(rows: pd.DataFrame, table: pd.DataFrame) -> str:
    return points(len(rows), len(table))


def _names(labels: Iterable[str]) -> str:
    return str(joined(map(repr, dict.fromkeys(labels)), ", ", " and ")) or "the line"
