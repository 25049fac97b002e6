"""The [year] section of a study file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ...errors import OilReturnError, warn
from ...files.documents import about, require_keys
from ...notes import Kind, Note
from ...readers.series.curves import Curve
from ...readers.series.reader import DRIVERS, VOCABULARY, read_table
from ...readers.series.timeline import align, usual_step

_LOAD_LINES = {
    "source": "{ source = [-10, 16], value = [8, 0] }",
    "sink": "{ sink = [18, 35], value = [0, 8] }",
}
_AIR_AT_THE_EVAPORATOR = Note(
    Kind.INPUT,
    "The duty is cooling, but the year takes the outdoor air as the source, at the evaporator. If "
    "that air cools the condenser, add the temperature of the cooled water or room to [year], as "
    "in source = 7. The air is then the sink.",
)


def year_keywords(
    table: Mapping[str, Any], folder: Path, duty: str | None = None, has_sump: bool = False
) -> dict[str, Any]:
    """The keywords of `year`, from the section's values.

    The file gives the source; or the sink, if the section gives the source. What does not suit the
    plant's `duty` gives a warning. A study that `has_sump` needs no sump_allowance.
    """
    keywords = {}
    if "sump_allowance" in table:
        keywords["sump_allowance"] = table["sump_allowance"]
    elif not has_sump:
        raise OilReturnError("[year] lacks sump_allowance: add it, or a [sump] section.")
    if set(DRIVERS) <= set(table):
        raise OilReturnError("The plant follows year.load or year.pv_power: keep one.")
    if "source" in table and "sink" in table:
        raise OilReturnError(
            "[year] has both source and sink, but one of them has to come from the file. For a "
            "heat pump in outdoor air, keep sink. For an air-cooled chiller, keep source."
        )
    driver = next((name for name in DRIVERS if name in table), None)
    series = _main_file(table, driver, folder)
    if duty == "cooling" and series.attrs["source_is_air"]:
        warn(_AIR_AT_THE_EVAPORATOR)
    if driver and "file" in table[driver]:
        series = _with_second_file(series, table[driver], driver, folder)
    elif driver:
        _add_curve(series, table, "load")
    elif not set(DRIVERS) & set(series):
        line = _LOAD_LINES[_from_the_file(table)]
        raise OilReturnError(
            f"{table['file']} gives no load. Add a load line to [year], such as load = {line}, "
            'or a second file: load = { file = "load.csv" }.'
        )
    named = series.attrs["duties"]
    if duty and named and duty not in named:
        template = "The header of the year's load says {named}, but the duty is {duty}: check both."
        warn(Note(Kind.INPUT, template, named=named[0], duty=duty))
    own = "source" if "source" in table else "sink"
    if isinstance(table.get(own), Mapping):
        _add_curve(series, table, own)
    elif "source" in table:
        series["source"] = table["source"]
    elif "sink" in table:
        keywords["sink"] = table["sink"]
    elif "sink" not in series:
        raise OilReturnError("Give the year's sink either as year.sink or as a column, once.")
    if "min_sink" in table:
        _raise_sink(series, table)
    return {**keywords, "series": series}


def _main_file(table: Mapping[str, Any], driver: str | None, folder: Path) -> pd.DataFrame:
    """Without what the section itself gives."""
    own = [name for name in ("source", "sink", driver) if name and name in table]
    other_drivers = [name for name in DRIVERS if driver and name != driver]
    series = _file(table, folder, other_drivers, own)
    for name in own:
        if name in series:
            raise OilReturnError(
                f"Give the year's {name} either as year.{name} or as a column, once. "
                f"columns = {{ {name} = false }} leaves the column out."
            )
    needed = _from_the_file(table)
    if needed not in series:
        raise OilReturnError(f"{table['file']} gives no {needed}: name it in year.columns.")
    return series


def _from_the_file(table: Mapping[str, Any]) -> str:
    """The temperature that the file has to give, and over which the section's curves run."""
    return "sink" if "source" in table else "source"


def _file(
    table: Mapping[str, Any], folder: Path, unwanted: list[str], elsewhere: list[str]
) -> pd.DataFrame:
    columns = dict.fromkeys(unwanted) | table.get("columns", {})
    options = {key: table.get(key) for key in ("decimal", "day_first", "time_zone")}
    return read_table(folder / table["file"], columns, elsewhere, **options)


def _with_second_file(
    series: pd.DataFrame, table: Mapping[str, Any], driver: str, folder: Path
) -> pd.DataFrame:
    """On the times of the second file, unless the first is finer."""
    any_year = table.get("any_year", False)
    unwanted = [name for name in VOCABULARY if name != driver]
    second = _file(table, folder, unwanted, [])
    if driver not in second:
        raise OilReturnError(
            f"{table['file']} gives no {driver}: name it in year.{driver}.columns."
        )
    series.attrs["duties"] = second.attrs["duties"]
    if usual_step(series["time"]) < 0.9 * usual_step(second["time"]):
        return align(series, second, any_year=any_year)
    return align(second, series, any_year=any_year)


def _add_curve(series: pd.DataFrame, table: Mapping[str, Any], name: str) -> None:
    over = _from_the_file(table)
    with about(f"year.{name}"):
        require_keys(table[name], f"A curve over the file's {over}", (over, "value"))
        curve = Curve(table[name][over], table[name]["value"])
    series[name] = curve(series[over])
    series.attrs["reading"] += f" The {name} follows its curve."


def _raise_sink(series: pd.DataFrame, table: Mapping[str, Any]) -> None:
    """As a chiller's head pressure control does in cold air."""
    if "sink" in table:
        raise OilReturnError("year.min_sink is for a sink from the file: raise year.sink instead.")
    lowest = table["min_sink"]
    count = (series["sink"] < lowest).sum()
    series["sink"] = series["sink"].clip(lower=lowest)
    series.attrs["reading"] += f" In {count} rows the sink is raised to min_sink."
