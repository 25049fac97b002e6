"""One model, fitted to all points and cross-validated by temperature and by composition."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..errors import OilReturnError
from ..fluids.lubricant import Fit
from ..mixing.choice import POOR_FIT
from ..mixing.mixture import Mixture
from ..models import MixtureModel
from ..models.registry import registry
from ..notes import Kind, Note
from ..numerics.batch import Array
from ..oils.oil import Oil
from .comparison import MODEL_OF, PLURALS, mixture_for, predicted, reference
from .folds import ways_to_fold
from .measurements import Measurements

QUANTITY_OF = {"eos": "p", "viscosity": "viscosity"}
"""The quantity to which each kind of model is fitted."""
_CHECK = "Check their unit, and whether the composition is the refrigerant's or the oil's."


class _Unseen(NamedTuple):
    """One cross-validation: each point's values from the fit that has not seen it."""

    values: dict[str, Array]
    """By quantity, for the points that have it."""
    checked: Array
    """Which points of the fitted quantity left enough others for a fit."""


class ModelFit:
    """The fit of one model, with its errors and what is doubtful about it."""

    def __init__(self, points: Measurements, model: MixtureModel, progress: bool) -> None:
        self.model, self.quantity = model, QUANTITY_OF[model.kind]
        self.notes: list[Note] = []
        self._earlier = points.oil.fit_for(points.refrigerant, model.kind)
        others = tuple(each for each in points.oil.fits if each is not self._earlier)
        self._points = replace(points, oil=replace(points.oil, fits=others))
        self._known = points.has(self.quantity)
        self._fitted = replace(points, oil=_fitted_oil(self._points, model))

        before, after = mixture_for(self._points), self._mixture(self._fitted)
        self.tables = {
            quantity: comparison_table(self._points, quantity, before, after)
            for quantity, kind in MODEL_OF.items()
            if kind == model.kind and points.has(quantity).any()
        }
        self._table = self.tables[self.quantity]
        self._require_sense()

        ways = ways_to_fold(self._points.subset(self._known))
        unseen = {way: self._cross_validate(way, ways[way], progress) for way in ways}
        self.errors = {
            way: self._error(each.values[self.quantity], each.checked)
            for way, each in unseen.items()
            if each.checked.any()
        }
        """The cross-validated errors, by what was left out."""
        worse = unseen[max(ways, key=lambda way: self.errors.get(way, -1.0))]
        self._checked = worse.checked
        self.method = " and ".join(ways) + " left out in turn"
        for quantity, table in self.tables.items():
            table["cross-validated"] = worse.values[quantity]
        self._note_failed_points()
        if not all(each.checked.all() for each in unseen.values()):
            self._note(
                "There are too few {quantity} to cross-validate fully, so the real error may be "
                "larger than the reported one."
            )

    def is_kept(self, force: bool) -> bool:
        """Whether the fit beats the unfitted model on points that it has not seen, or is forced."""
        stage = "cross-validated" if self.errors else "fitted"
        error = self._error(self._table[stage], self._checked)
        before = self._error(self._table["before"], self._checked)
        figures = {"error": error, "before": before, "stage": stage}
        if error < before:
            if error > POOR_FIT:
                poor = (
                    "The fit of {model} to the {quantity} still has a {stage} error of "
                    "{error:.0%}. "
                )
                self._note(poor + _CHECK, **figures)
            return True
        no_gain = (
            "The fit of {model} to the {quantity} has a {stage} error of {error:.1%}, and the "
            "unfitted default has an error of {before:.1%}. "
        )
        if force or error < self._error_unfitted():
            self._note(no_gain + "The fit is kept as asked, but the default is better.", **figures)
            return True
        stays = "The oil's earlier fit" if self._earlier else "The unfitted model"
        advice = " is kept. More points, over a wider range, may give a better fit."
        self._note(no_gain + stays + advice, **figures)
        return False

    def oil(self) -> Oil:
        """With the fit and the worse of its cross-validated errors."""
        oil = self._fitted.oil
        return oil.with_fit(replace(oil.fits[-1], error=max(self.errors.values(), default=None)))

    def _cross_validate(self, left_out: str, groups: Array, progress: bool) -> _Unseen:
        from tqdm import tqdm

        points, group_of = self._points, np.full(len(self._points), -1)
        group_of[self._known] = groups
        values = {quantity: np.full(len(points), np.nan) for quantity in self.tables}
        checked, title = np.zeros(len(groups), bool), f"{PLURALS[self.quantity]} without {left_out}"
        for group in tqdm(np.unique(groups), f"Fitting {title}", disable=not progress, unit="fit"):
            try:
                oil = _fitted_oil(self._fitted.subset(group_of != group), self.model)
                mix = self._mixture(replace(points, oil=oil))
            except OilReturnError:  # the other points are too few
                continue
            checked |= groups == group
            for quantity, column in values.items():
                rows = points.has(quantity) & (group_of == group)
                column[rows] = predicted(mix, points.subset(rows), quantity)
        return _Unseen({name: each[points.has(name)] for name, each in values.items()}, checked)

    def _error(self, values: Array, checked: Array) -> float:
        """The mean relative deviation where there is a check. A failed point counts as 100 %."""
        rows = np.isfinite(self._table["fitted"]) | np.isfinite(self._table["before"])
        checked = rows & checked
        deviations = np.nan_to_num(abs(values / self._table["measured"] - 1), nan=1.0)
        return float(deviations[checked if checked.any() else rows].mean())

    def _error_unfitted(self) -> float:
        """Of the model that was asked for, or zero if it does not work without a fit."""
        known = self._points.subset(self._known)
        try:
            mix = self._mixture(known)
            return self._error(predicted(mix, known, self.quantity), self._checked)
        except OilReturnError:
            return 0.0

    def _require_sense(self) -> None:
        """Refuse points that the model cannot describe at all."""
        table = self._table
        if not np.isfinite(table["fitted"]).any():
            template = "The fit of {model} fails at all {total} {quantity}. " + _CHECK
            raise OilReturnError(self._worded(template, total=len(table["T"])))
        after = _typical_ratio(table["measured"], table["fitted"])
        if not 1 / 3 < after < 3:
            template = (
                "The fit of {model} fails: the {quantity} are still about {ratio:.3g} times the "
                "fitted ones. "
            )
            raise OilReturnError(self._worded(template + _CHECK, ratio=after))
        before = _typical_ratio(table["measured"], table["before"])
        if not 1 / 5 <= before <= 5:
            template = "The {quantity} are about {ratio:.3g} times those predicted. "
            self._note(template + _CHECK, ratio=before)

    def _note_failed_points(self) -> None:
        failed = ~np.isfinite(self._table["fitted"])
        if failed.any():
            first = np.argmax(failed)
            self._note(
                "The fit fails at {count} of the {total} {quantity}, first at T = {T:temperature} "
                "and w = {w:.3g}: the models give no liquid there. Check those points.",
                count=failed.sum(),
                total=len(failed),
                T=self._table["T"][first],
                w=self._table["w"][first],
            )

    def _note(self, template: str, **values: Any) -> None:
        self.notes.append(self._worded(template, **values))

    def _worded(self, template: str, **values: Any) -> Note:
        model, quantity = repr(self.model.name), PLURALS[self.quantity]
        return Note(Kind.INPUT, template, model=model, quantity=quantity, **values)

    def _mixture(self, points: Measurements) -> Mixture:
        return mixture_for(points, **{self.model.kind: self.model})


def comparison_table(
    points: Measurements, quantity: str, before: Mixture, after: Mixture
) -> dict[str, Any]:
    """The measured values beside those before and after a fit."""
    known = points.subset(points.has(quantity))
    return {
        "quantity": quantity,
        "T": known.T,
        "w": known.w,
        "measured": reference(after, known, quantity),
        "before": predicted(before, known, quantity),
        "fitted": predicted(after, known, quantity),
    }


def _fitted_oil(points: Measurements, model: MixtureModel) -> Oil:
    if model.fit is None:
        able = [other.name for other in registry.all(model.kind) if other.fit]
        raise OilReturnError(f"The {model.label} cannot be fitted: choose {', '.join(able)}.")

    def with_parameters(parameters: dict[str, float], **more: Any) -> Oil:
        new = Fit(points.refrigerant, model.kind, model.name, parameters, **more)
        return points.oil.with_fit(new)

    def mixture(parameters: dict[str, float]) -> Mixture:
        trial = replace(points, oil=with_parameters(parameters))
        return mixture_for(trial, **{model.kind: model})

    parameters = model.fit.function(points, mixture)
    known = points.subset(points.has(QUANTITY_OF[model.kind]))
    ranges = {
        "T": (float(known.T.min()), float(known.T.max())),
        "w": (float(known.w.min()), float(known.w.max())),
    }
    states = sorted(set(zip(known.T.round(1).tolist(), known.w.round(3).tolist(), strict=True)))
    return with_parameters(parameters, ranges=ranges, source=points.source, points=tuple(states))


def _typical_ratio(values: Array, others: Array) -> float:
    """The median, or 1 if there is none."""
    ratios = values / others
    return float(np.nanmedian(ratios)) if np.isfinite(ratios).any() else 1.0
