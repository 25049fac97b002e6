"""The outcome of an oil budget, and its findings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import filterfalse

import pandas as pd

from ...files.display import Lines, Readable
from ...files.units import SI, Display
from ...findings import Finding, Grade, Topic, details, finding, sentences
from ...flow.circulation import DEFAULT_OCR, LOWEST_USUAL_OCR
from ...mixing.mixture import Mixture
from ...notes import Note, joined, phrase, span
from .cautions import SLUGS
from .description import Sump
from .phrases import place, points, speed_span
from .shortage import amount_to_add, overfill

_LOWER = 0.99  # a second speed above this share of the first is the same speed


def least_oil(rows: pd.DataFrame) -> pd.Series:
    """The row with the least oil in the sump, of those in which oil circulates if there are any."""
    circulating = rows[~rows["stranded"]]
    among = circulating if len(circulating) else rows
    return among.loc[among["oil_in_sump"].round(6).idxmin()]  # of equal ones, the first


@dataclass(frozen=True, eq=False)
class OilBudget(Readable):
    """The outcome of `oil_budget`, in SI units.

    Attributes
    ----------
    sump : Sump
        As it was given.
    table : DataFrame
        A row for each solved point, with `source`, `sink`, `speed`, `T_evap`, `T_cond`,
        `capacity`, the `ocr` that leaves the compressor, and the lowest `margin` and
        `jacobs_margin` of the lines.

        - `oil_in_lines`, `oil_in_liquid`, `oil_elsewhere` and `oil_in_sump` add up to the charge,
          in kg. A negative `oil_in_sump` is what the system would hold beyond it.
        - `oil_in_sump_low` and `oil_in_sump_high` are with twice and half the oil in the films.
          `oil_in_sump_at_low_ocr` is at an OCR of 0.3 %, if none was given.
        - `holds` says whether the sump has its minimum, `from_minimum_speed` whether the margin
          is kept, `extrapolated` whether the flow is below the film-reversal limit alone, and
          `stranded` whether it is below the Jacobs limit. A row is `recommended` if it keeps the
          margin and strands no oil.
        - `p_sump`, `T_sump`, `sump_superheat`, `w`, `kinematic_viscosity` (m2/s) and
          `dissolved_refrigerant` (kg) are those of the sump's oil. The last three have a `_low`
          and a `_high`, from the models' mean errors.
    limits : DataFrame
        A row for each `source` and `sink`, with the envelope's `status`. `speed` (1/s) and
        `capacity` (W) are the minimum for oil return, which is the recommendation. `sump_speed`
        and `sump_capacity` are the lowest at which the sump keeps its minimum; NaN if none does.
        `reason` says why there is no minimum for oil return, or why it is not safe.
    mixture : Mixture or None
        The refrigerant and the oil; None if every riser has a film of the user's own.
    left_out : tuple of str
        What takes oil from the sump and is not counted.
    notes : tuple of Note
        Every warning.
    """

    sump: Sump
    table: pd.DataFrame = field(repr=False)
    limits: pd.DataFrame = field(repr=False)
    mixture: Mixture | None
    left_out: tuple[str, ...]
    notes: tuple[Note, ...] = field(repr=False)
    show: Display = field(default=SI, repr=False)
    _shortage: tuple[Finding, ...] = field(default=(), repr=False)

    @property
    def worst(self) -> pd.Series:
        """The row with the least oil in the sump, over the whole range. Rows in which the oil is
        stranded count only if there are no others: no charge is enough for them."""
        return least_oil(self.table)

    @property
    def holds(self) -> bool:
        """Whether the sump keeps its minimum over the whole range, down to the lowest speed."""
        return bool(self.table["holds"].all())

    @property
    def oil_to_add(self) -> float:
        """The kg that make the minimum hold wherever oil circulates; infinite if nowhere."""
        return self._shortfall(self.worst)

    @property
    def worst_recommended(self) -> pd.Series | None:
        """As `worst`, from the minimum speed for oil return upwards; None if there is none. Here
        a row in which the oil is stranded is the worst."""
        rows = self.table[self.table["from_minimum_speed"]]
        if rows["stranded"].any():
            return rows.loc[rows["jacobs_margin"].idxmin()]
        return least_oil(rows) if len(rows) else None

    @property
    def holds_recommended(self) -> bool:
        """Whether the sump keeps its minimum from the minimum speed for oil return upwards."""
        return self.oil_to_add_recommended == 0

    @property
    def oil_to_add_recommended(self) -> float:
        """The kg that make it do so; infinite if no speed keeps the margin, or oil is stranded."""
        worst = self.worst_recommended
        return math.inf if worst is None else self._shortfall(worst)

    @property
    def dissolved_refrigerant(self) -> float:
        """The most refrigerant that the sump's oil holds, in kg. It is part of the charge."""
        return float(self.table["dissolved_refrigerant"].max())

    @property
    def viscosity_holds(self) -> bool:
        """Whether the oil keeps `min_viscosity`, if one is given, and no refrigerant condenses."""
        too_thin = self.table["kinematic_viscosity"] < (self.sump.min_viscosity or 0)
        return not (too_thin | self._flooded).any()

    @property
    def alarm(self) -> bool:
        """Whether the sump lacks oil or viscosity even at the recommended speeds."""
        return not (self.holds_recommended and self.viscosity_holds)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """All that the budget says, as records."""
        left_out = "; ".join(self.left_out)
        template = "The budget does not count {places}."
        return (
            *self._level(),
            *self._lowest_load(),
            *self._worst_point(),
            *self._below_the_minimum_speed(),
            *self._state_of_oil(),
            finding(Grade.INFO, Topic.LEFT_OUT, "left_out", template, places=left_out),
        )

    @property
    def headline(self) -> str:
        """Whether the minimum holds, and what to do if not, in the result's units."""
        return sentences(filter(_is_in_headline, self.findings), self.show)

    @property
    def detail(self) -> str:
        """The worst point with its range, the state of the oil, and what is left out."""
        return sentences(filterfalse(_is_in_headline, self.findings), self.show)

    def summary_lines(self) -> Lines:
        """The main figures, as pairs of a topic and a text with units."""
        rest = details(filterfalse(_is_in_headline, self.findings), self.show)
        return [("Oil budget", self.headline), *rest]

    def _shortfall(self, row: pd.Series) -> float:
        if row["stranded"]:
            return math.inf
        return 0.0 if row["holds"] else float(self.sump.minimum_oil - row["oil_in_sump"])

    def _level(self) -> Iterator[Finding]:
        worst, is_everywhere = self.worst_recommended, self.table["from_minimum_speed"].all()
        if worst is None:
            text = f"No {self._load} keeps the margin for oil return."
            yield finding(Grade.INFO, Topic.SUMP, "no_recommended_load", text)
            return
        where: str = f"From the minimum {self._load} for oil return up"
        amounts = {"level": worst["oil_in_sump"], "minimum": self.sump.minimum_oil}
        if self.holds_recommended:
            where = f"At every {self._load}" if is_everywhere else where
            template = (
                "{where}, the sump keeps an estimated {level:mass} of oil or more (minimum "
                "{minimum:mass})."
            )
            yield finding(Grade.PASS, Topic.SUMP, "sump_holds", template, where=where, **amounts)
            yield from self._at_the_low_end()
            return
        if worst["stranded"] or is_everywhere:
            where = joined(["At", _place(worst)])
        fate = "falls to {level:mass}" if worst["oil_in_sump"] > 0 else "runs empty"
        template = "{where}, the sump " + fate + " (minimum {minimum:mass})."
        yield finding(Grade.CONDITION, Topic.SUMP, "lack_of_oil", template, where=where, **amounts)
        yield from self._shortage

    def _at_the_low_end(self) -> Iterator[Finding]:
        """Of the estimate's range, if the minimum does not hold there."""
        lowest = self.table["oil_in_sump_low"][self.table["from_minimum_speed"]].min()
        missing = self.sump.minimum_oil - lowest
        if missing > 0:
            template = (
                "If the lines hold twice the estimated oil, as they may, the sump falls below its "
                "minimum: {amount} more oil covers that."
            ) + overfill(missing, self.sump)
            amount = amount_to_add(missing, self.mixture)
            yield finding(Grade.CAUTION, Topic.SUMP, "may_lack_oil", template, amount=amount)

    def _lowest_load(self) -> Iterator[Finding]:
        lower, limits = self.table[~self.table["from_minimum_speed"]], self.limits
        if not len(lower) or (self.worst_recommended is not None and not self.holds_recommended):
            return
        limits = limits.dropna(subset="sump_capacity")
        limits = limits[~(limits["sump_capacity"] >= _LOWER * limits["capacity"])]
        if not len(limits):
            text = f"Below the margin, no {self._load} keeps the minimum of oil in the sump."
            yield finding(Grade.INFO, Topic.SUMP, "no_lower_speed", text)
            return
        loads = span("capacity", *limits["sump_capacity"].agg(["min", "max"]))
        if self._load == "speed":
            loads = speed_span(*limits["sump_speed"].agg(["min", "max"]))
        subject = "It" if len(limits) == len(self.limits) else f"At {self._points(limits)} it"
        risk = ", at the risk of oil slugs" if lower["extrapolated"].any() else ""
        template = f"{subject} keeps the minimum down to a lower {self._load} ({{span}}){risk}."
        yield finding(Grade.INFO, Topic.SUMP, "sump_speeds", template, span=loads)

    def _worst_point(self) -> Iterator[Finding]:
        row = self.worst if self.worst_recommended is None else self.worst_recommended
        if row["stranded"]:
            return
        template = (
            "At {place}, the system holds {oil_in_lines:mass} in the lines, {oil_in_liquid:mass} "
            "in the liquid refrigerant and {oil_elsewhere:mass} elsewhere. Within the uncertainty "
            "of the oil retention, that leaves {left} for the sump."
        )
        values = dict(row[["oil_in_lines", "oil_in_liquid", "oil_elsewhere"]], place=_place(row))
        left = span("mass", *row[["oil_in_sump_low", "oil_in_sump_high"]].clip(lower=0))
        yield finding(Grade.INFO, Topic.WORST_POINT, "oil_balance", template, left=left, **values)
        if "oil_in_sump_at_low_ocr" in row:
            template = "The OCR is assumed: from {high:g} down to {low:g} %, it leaves {left}."
            values = {"high": 100 * DEFAULT_OCR, "low": 100 * LOWEST_USUAL_OCR}
            values["left"] = span(
                "mass", *row[["oil_in_sump", "oil_in_sump_at_low_ocr"]].clip(lower=0)
            )
            yield finding(Grade.INFO, Topic.WORST_POINT, "oil_at_low_ocr", template, **values)

    def _below_the_minimum_speed(self) -> Iterator[Finding]:
        lower, topic = self.table[~self.table["from_minimum_speed"]], Topic.LOWER_LOADS
        stranded, to_add = lower[lower["stranded"]], self.oil_to_add
        if 0 < to_add < math.inf and not self.worst["from_minimum_speed"]:
            template = (
                "To keep the minimum down to the {lowest}, the charge needs {amount} more oil, "
                "for {place}."
            ) + overfill(to_add, self.sump)
            values = {"amount": amount_to_add(to_add, self.mixture), "place": _place(self.worst)}
            lowest = "Jacobs limit" if len(stranded) else f"lowest {self._load}"
            yield finding(Grade.INFO, topic, "oil_for_lower", template, lowest=lowest, **values)
        if len(stranded):
            template = (
                "At {points} the compressor can run below the Jacobs limit. There the oil is "
                "stranded, and no larger charge helps."
            )
            yield finding(Grade.INFO, topic, "can_strand", template, points=self._points(stranded))
        if self.table["extrapolated"].any():
            yield SLUGS

    def _state_of_oil(self) -> Iterator[Finding]:
        known, topic = self.table.dropna(subset="w"), Topic.SUMP_OIL
        if self._flooded.any():
            template = "At {points} refrigerant condenses in the sump: keep its oil warmer."
            flooded = self._points(self.table[self._flooded])
            yield finding(Grade.CONDITION, topic, "sump_floods", template, points=flooded)
        elif not self.viscosity_holds:
            text = "The oil in the sump is too thin: keep it warmer, or choose a thicker oil."
            yield finding(Grade.CONDITION, topic, "oil_too_thin", text)
        if not len(known):
            return
        subject = "Where nothing condenses, the oil" if self._flooded.any() else "The sump's oil"
        template = (
            " has up to {percent:.0f} % of refrigerant in it, and a viscosity down to {viscosity}."
        )
        thinnest = known.loc[known["kinematic_viscosity"].idxmin()]
        viscosity = _with_range(thinnest, "kinematic_viscosity", "kinematic viscosity")
        values = {"percent": 100 * known["w"].max(), "viscosity": viscosity}
        yield finding(Grade.INFO, topic, "dilution", subject + template, **values)
        richest = known.loc[known["dissolved_refrigerant"].idxmax()]
        if richest["dissolved_refrigerant"]:  # or else the sump is empty at every point
            template = "It takes up to {dissolved} of the refrigerant charge."
            dissolved = _with_range(richest, "dissolved_refrigerant", "mass")
            yield finding(Grade.INFO, topic, "dissolved", template, dissolved=dissolved)

    @property
    def _flooded(self) -> pd.Series:
        return self.table["sump_superheat"] <= 0

    def _points(self, rows: pd.DataFrame) -> str:
        return points(len(rows.groupby(["source", "sink"])), len(self.limits))

    @property
    def _load(self) -> str:
        return "speed" if self.table["speed"].notna().all() else "load"


def _is_in_headline(found: Finding) -> bool:
    return found.topic in (Topic.SUMP, Topic.BUILD) or found.grade == Grade.CONDITION


def _place(row: pd.Series) -> Note:
    return place(row["source"], row["sink"], row["speed"], row["capacity"])


def _with_range(row: pd.Series, column: str, quantity: str) -> Note:
    value, low, high = row[column], row[f"{column}_low"], row[f"{column}_high"]
    if math.isnan(low):
        return span(quantity, value, value)
    return phrase(
        f"{{value:{quantity}}} (range {{ends}})", value=value, ends=span(quantity, low, high)
    )
