"""The result of a comparison of models, and its words."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..files.display import Lines, Readable, Table
from ..files.units import SI, Display
from ..findings import Finding, Grade, Topic, finding, sentences
from ..notes import Note, phrase
from ..plots import comparison_chart
from ..statuses import Binding, Status
from .envelopes import reasons_of

POOR = 1 / 3
"""A model with a larger mean error says more about itself than about the plant."""
_PLACE = ["source", "sink"]


class Standing(StrEnum):
    """How much weight a model has in a comparison. Each equals its text."""

    IN_USE = "in use"
    VALIDATED = "validated"
    OUTSIDE_RANGE = "outside its range"
    POOR = "poor"
    NOT_VALIDATED = "not validated"
    FAILS = "fails"
    DOES_NOT_APPLY = "does not apply"


@dataclass(frozen=True, eq=False)
class ModelComparison(Readable):
    """What `compare_models` has found. Print it for the answer.

    A change is relative to the plant's own models at the same temperatures: 0.1 is 10 % higher.

    Attributes
    ----------
    table : pandas.DataFrame
        The columns of an `envelope`, for each `kind` and `model` that was solved. Each kind begins
        with the model in use. `change` is that of the `quantity`. `validated` is true for the model
        in use, and where another has an error of at most a third and is within its range.
    models : pandas.DataFrame
        A row for each `kind` and `model`. `error` is the mean relative error that it declares
        from its validation, of the bubble pressure, the viscosity or the limit; NaN if it has none.
        `standing` is "in use", "validated", "outside its range" (at some point), "poor" (an error
        above a third), "not validated", "fails" or "does not apply". `low` and `high` are the
        extremes of its change. `unsolved` counts its points without a result, and `reason` is that
        of the first, or says why the model was not tried.
    margin : float
        The one that all models kept.
    quantity : str
        What is compared: "speed", or "capacity" for a plant without one.
    """

    table: pd.DataFrame
    models: pd.DataFrame
    margin: float
    quantity: str
    show: Display = SI

    @property
    def spread(self) -> pd.DataFrame:
        """By kind: the `low` and `high` change among the `validated` rows of the table, which is
        the real doubt, and `low_of_all` and `high_of_all` among all rows."""
        table = self.table
        changes = table.assign(sound=table["change"].where(table["validated"]))
        return changes.groupby("kind", sort=False).agg(
            low=("sound", "min"),
            high=("sound", "max"),
            low_of_all=("change", "min"),
            high_of_all=("change", "max"),
        )

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The answer as records. It is a caution if a validated model calls for more than the
        margin allows for."""
        own = self._own()
        if not (own["status"] == Status.OK).any():
            template = "The models cannot be compared, as yours give no result. {reason}"
            why = reasons_of(own)[0]
            return (finding(Grade.CAUTION, Topic.MODELS, "models_unsolved", template, reason=why),)
        return self._spread_found(), *self._limits_found(own)

    def chart(self) -> Figure:
        """Each model's change, with its validated error."""
        return comparison_chart(self)

    def summary_lines(self) -> Lines:
        yield "In use", self.present().worded(self.show)
        yield "Models", sentences(self.findings, self.show)
        spread = self.spread.query("low < high")
        if len(spread) > 1:
            spans = (f"{each.Index} {_span(each.low, each.high)}" for each in spread.itertuples())
            yield "Validated models by kind", ", ".join(spans)
        failed = set(self._unlike_own().query("status == 'failed'")["model"])
        for each in self.models.itertuples():
            if each.reason and (each.standing == Standing.FAILS or each.model in failed):
                reason = Note.of(each.reason).worded(self.show)
                yield f"Fails ({each.kind} {each.model!r})", reason.splitlines()[0]
        skipped = self.models[self.models["standing"] == Standing.DOES_NOT_APPLY]
        if len(skipped):
            names = ", ".join(dict.fromkeys(skipped["model"]))
            yield "Not for this plant", f"{names}. The table of models gives each reason."

    def summary_table(self) -> Table:
        rows = [["model", "kind", f"change of {self.quantity}", "its error", "standing"]]
        for each in self.tried().itertuples():
            change = ", ".join(filter(None, (_span(each.low, each.high), each.remark)))
            rows.append(
                [each.model, each.kind, change or "no result", each.error_text, each.standing]
            )
        return rows

    def present(self) -> Note:
        """The result of the plant's own models.

        :meta private:
        """
        values = self._own()[self.quantity]
        solved = values.dropna()
        if solved.empty:
            return phrase("There is no minimum {quantity}.", quantity=self.quantity)
        low, high = "{low:.1f}", "{high:.1f} Hz"
        if self.quantity == "capacity":
            low, high = "{low:capacity}", "{high:capacity}"
        span = high if np.ptp(solved) < 1e-4 * solved.max() else f"{low} to {high}"
        template = f"The minimum {self.quantity} is {span}, at the margin {{margin:.3g}}."
        if len(solved) < len(values):
            template += f" {len(values) - len(solved)} of {len(values)} points have none."
        return phrase(template, low=solved.min(), high=solved.max(), margin=self.margin)

    def tried(self) -> pd.DataFrame:
        """The `models` that apply, with their `error_text`. A `remark` counts the points whose
        status is not that of the plant's own models.

        :meta private:
        """
        models = self.models[self.models["standing"] != Standing.DOES_NOT_APPLY]
        remarks, total = defaultdict(list), len(self._own())
        for key, rows in self._unlike_own().groupby(["kind", "model", "status"]):
            words = "oil returns" if key[2] == Status.OK else key[2]
            remarks[key[:2]].append(f"{words} at {len(rows)} of {total} points")
        return models.assign(
            remark=[", ".join(remarks[each.kind, each.model]) for each in models.itertuples()],
            error_text=[f"{error:.0%}" if error >= 0 else "unknown" for error in models["error"]],
        )

    def _own(self) -> pd.DataFrame:
        return self.table.drop_duplicates(_PLACE)

    def _unlike_own(self) -> pd.DataFrame:
        own = self.table.groupby(_PLACE)["status"].transform("first")
        return self.table[self.table["status"] != own]

    def _spread_found(self) -> Finding:
        rows = self.table.dropna(subset="change").sort_values("change")
        others = self.models[self.models["standing"] != Standing.IN_USE]
        solved = rows.merge(others, on=["kind", "model"])
        if solved.empty:
            return finding(Grade.INFO, Topic.MODELS, "models_none", "No other model has a result.")
        has_validated = solved["validated"].any()
        rows = rows[rows["validated"]] if has_validated else rows
        low, high = rows.iloc[0], rows.iloc[-1]
        ends = [
            phrase("{change:+.0%} ({kind} {model!r})", **end[["change", "kind", "model"]])
            for end in (low, high)
            if abs(end["change"]) >= 0.005
        ]
        values = {"quantity": self.quantity, "low": low["change"], "high": high["change"]}
        template = "The other validated models" if has_validated else "The other models"
        if ends:
            template += " change the minimum {quantity} by "
            template += "{first} to {last}." if len(ends) == 2 else "up to {first}."
            values |= {"first": ends[0], "last": ends[-1], "margin": self.margin}
        else:
            template += " do not change the minimum {quantity}."
        is_covered = high["change"] < max(self.margin - 1, 0.005) or not has_validated
        if not has_validated:
            template += " None of them is validated for these points."
        elif high["change"] >= 0.005:
            covers = "covers" if is_covered else "does not cover"
            template += f" The margin of {{margin:.3g}} {covers} that rise."
        grade = Grade.INFO if is_covered else Grade.CAUTION
        return finding(grade, Topic.MODELS, "models_spread", template, **values)

    def _limits_found(self, own: pd.DataFrame) -> Iterator[Finding]:
        """Where the compressor's range of speeds hides a model's effect."""
        unlike = self._unlike_own()
        beyond = unlike[unlike["validated"] & (unlike["status"] == Status.NO_OIL_RETURN)]
        if len(beyond):
            template = "With {names}, there are further points at which no speed keeps the margin."
            names = " or ".join(map(repr, dict.fromkeys(beyond["model"])))
            yield finding(Grade.CAUTION, Topic.MODELS, "models_no_return", template, names=names)
        count = len(self.table[self.table["binding"] == Binding.MINIMUM_SPEED].groupby(_PLACE))
        if count:
            template = (
                "At {count} of {total} points the compressor's own minimum speed cuts off the "
                "change of some models."
            )
            values = {"count": count, "total": len(own)}
            yield finding(Grade.INFO, Topic.MODELS, "models_at_minimum", template, **values)


def _span(low: float, high: float) -> str:
    ends = [round(100 * end) for end in (low, high) if pd.notna(end)]
    return " to ".join(f"{end:+d}%" if end else "0%" for end in dict.fromkeys(ends))
