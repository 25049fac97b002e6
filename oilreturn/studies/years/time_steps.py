"""The user's series as checked time steps, each with its length."""

import numpy as np
import pandas as pd

from ...errors import OilReturnError
from ...notes import Kind, Note
from ...numerics.batch import Batch
from ...readers.series.timeline import as_one_year, step_lengths


def time_steps(series: pd.DataFrame, sink: float | None) -> tuple[pd.DataFrame, list[Note]]:
    """The rows in order of time, each with its `hours`, the `gap` after it, and its `state`."""
    steps, notes = _in_order(_numbers(_columns(series, sink)))
    starts = (steps["time"] - steps["time"][0]).dt.total_seconds().to_numpy()
    usual = float(np.median(np.diff(starts))) / 3600
    spans = np.append(np.diff(starts) / 3600, usual)
    steps["hours"] = step_lengths(starts) / 3600
    steps["gap"] = spans - steps["hours"]
    if np.ptp(spans) > 0.01 * usual:
        template = "The steps are uneven ({shortest:.3g} to {longest:.3g} h). Each row holds until "
        template += "the next, except before a long gap." if steps["gap"].any() else "the next."
        values = {"shortest": spans.min(), "longest": spans.max(), "gaps": (steps["gap"] > 0).sum()}
        notes.append(Note(Kind.INPUT, template, **values))
    demand = steps[driver_of(steps)]
    steps["state"] = np.where(demand > 0, "running", "off")
    lacking = steps[["source", "sink"]].isna().any(axis=1) & (demand > 0)
    steps.loc[demand.isna() | lacking, "state"] = "missing"
    if not (steps["state"] == "running").any():
        raise OilReturnError(f"No row has both temperatures and a {demand.name} above zero.")
    return steps, notes


def driver_of(steps: pd.DataFrame) -> str:
    """The column that the compressor follows."""
    return "load" if "load" in steps else "pv_power"


def _columns(series: pd.DataFrame, sink: float | None) -> pd.DataFrame:
    has_own_sink = "sink" in series and "sink" not in series.attrs.get("inferred", ())
    if "time" not in series and isinstance(series.index, pd.DatetimeIndex | pd.TimedeltaIndex):
        series = series.rename_axis("time").reset_index()
    if sink is not None and has_own_sink:
        raise OilReturnError("The series has its own sink temperatures: leave out sink=.")
    steps = series if sink is None else series.assign(sink=sink)
    drivers = [name for name in ("load", "pv_power") if name in steps]
    is_complete = {"time", "source", "sink"} <= set(steps) and len(drivers) == 1
    if not is_complete or steps["time"].dtype.kind not in "mM":
        raise OilReturnError(
            "The series needs the columns time (dates or time spans), source, sink (or the "
            f"argument sink), and either load or pv_power. It has {', '.join(map(str, series))}."
        )
    return steps[["time", "source", "sink", *drivers]].reset_index(drop=True)


def _numbers(steps: pd.DataFrame) -> pd.DataFrame:
    names, driver = steps.columns[1:], driver_of(steps)
    for name in names:
        try:
            steps[name] = pd.to_numeric(steps[name]).to_numpy(dtype=float, na_value=np.nan)
        except (TypeError, ValueError) as error:
            raise OilReturnError(f"The column {name} must hold numbers: {error}.") from None
    if not isinstance(steps["time"].dtype, np.dtype | pd.DatetimeTZDtype):  # backed by Arrow
        steps["time"] = pd.Series(steps["time"].tolist())
    values = Batch("raise", **{name: np.ma.masked_invalid(steps[name]) for name in names})
    values.require_kelvin("source", "sink")
    values["demand"] = values[driver]
    negative = "{name} = {demand:power} is negative: give 0."
    values.require(values["demand"] >= 0, negative, name=driver)
    return steps


def _in_order(steps: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    notes = []
    typical_year = as_one_year(steps["time"])
    if typical_year is not None:
        steps["time"] = typical_year
        text = "The months come from different years: they are taken as one typical year."
        notes.append(Note(Kind.INPUT, text))
    unusable = steps["time"].isna() | steps["time"].duplicated()
    if unusable.any():
        template = "Rows that have no time, or repeat an earlier one, are left out: {count}."
        notes.append(Note(Kind.INPUT, template, count=unusable.sum()))
    steps = steps[~unusable]
    if not steps["time"].is_monotonic_increasing:
        notes.append(Note(Kind.INPUT, "The rows were not in order of time, and have been sorted."))
    if len(steps) < 2:
        raise OilReturnError("The series needs at least two times, to tell how long a step is.")
    return steps.sort_values("time", ignore_index=True), notes
