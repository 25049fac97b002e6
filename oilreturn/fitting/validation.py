"""Ranks every model against the papers' data and the user's own."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..errors import ModelError, OilReturnError, collect_warnings, warn_at_users_line
from ..models import Comparison
from ..models.registry import registry
from ..numerics.batch import Array
from .comparison import compare_with, statistics
from .measurements import Measurements


@dataclass(frozen=True, eq=False)
class Validation:
    """The outcome of `validate`.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each set of `data` and each `model` that applies to it, the best model first.
        `basis` is "fitted", "predicted" or "model-to-model", and `failed` counts the points without
        a value. `aad_percent`, `bias_percent` and `max_percent` are the mean absolute, the mean and
        the largest relative deviation.
    points : pandas.DataFrame
        Every `reference` value beside each model's `value`, in SI units.
    ranges : pandas.DataFrame
        Each model's `value` for each `case` in which a limit was only observed to lie between
        `low` and `high`, in SI units, with the ratios `over_low` and `over_high`. Its `side` is
        "safe" above the range, "within" it, "unsafe" below it, or "none" without a value.
    """

    table: pd.DataFrame
    points: pd.DataFrame
    ranges: pd.DataFrame = field(default_factory=pd.DataFrame)


def validate(measurements: Iterable[Measurements] = (), *, shipped: bool = True) -> Validation:
    """Rank every registered model on the papers' data, and on your own.

    Parameters
    ----------
    measurements : iterable of Measurements, optional
        Your own points.
    shipped : bool, default True
        Include the comparisons that the plugins ship.

    Returns
    -------
    Validation
    """
    rows, points, ranges = [], [], []
    with collect_warnings():  # poor models and far ranges are the very subject here
        comparisons = registry.all("comparison") if shipped else []
        comparisons += [one for each in measurements for one in compare_with(each)]
        for comparison in comparisons:
            ranking = []
            for model in (model for kind in comparison.kinds for model in registry.all(kind)):
                values = _predict(comparison, model)
                if values is None:
                    continue
                labels = {
                    "data": comparison.name,
                    "quantity": comparison.quantity,
                    "kind": model.kind,
                    "model": model.name,
                    "basis": _basis(comparison, model),
                }
                if comparison.upper is not None:
                    ranges.append(pd.DataFrame(labels | _beside_range(values, comparison)))
                    continue
                ranking.append(labels | statistics(values, comparison.reference))
                points.append(
                    pd.DataFrame(labels | {"reference": comparison.reference, "value": values})
                )
            rows += sorted(ranking, key=lambda row: round(row["aad_percent"], 6))
    if not rows:
        raise OilReturnError("No model applies to these data: check the refrigerant and the oil.")
    beside = pd.concat(ranges, ignore_index=True) if ranges else pd.DataFrame(columns=["data"])
    return Validation(pd.DataFrame(rows), pd.concat(points, ignore_index=True), beside)


def _beside_range(values: Array, comparison: Comparison) -> dict[str, Any]:
    low, high = comparison.reference, np.asarray(comparison.upper)
    sides = {"safe": values >= high, "within": values >= low, "unsafe": values < low}
    return {
        "basis": "predicted",
        "case": comparison.cases or np.arange(1, len(low) + 1).astype(str),
        "low": low,
        "high": high,
        "value": values,
        "over_low": values / low,
        "over_high": values / high,
        "side": np.select(list(sides.values()), list(sides), "none"),
        "citation": comparison.citation,
    }


def _predict(comparison: Comparison, model: Any) -> Array | None:
    try:
        values = np.ma.filled(comparison.predict(**{model.kind: model.name}), np.nan)
    except Exception as error:
        is_refusal = isinstance(error, OilReturnError) and not isinstance(error, ModelError)
        if not is_refusal:  # which says that the model is not for this pair
            message = f"The {model.label} is broken and was skipped: {error}"
            warn_at_users_line(UserWarning(message), (model.kind, model.name))
        return None
    return values if np.isfinite(values).any() else None


def _basis(comparison: Comparison, model: Any) -> str:
    if comparison.measured is None:
        return "model-to-model"
    refrigerant, oil = comparison.measured
    own = oil.fit_for(refrigerant, model.kind)
    fitted = (refrigerant, oil.name) in model.fitted_to or (own and own.model == model.name)
    return "fitted" if fitted or comparison.oil_fitted else "predicted"
