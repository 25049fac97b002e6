"""Makes the Study from a study file's values."""

import itertools
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...compressors.speeds import describe_speeds, speeds_and_steps
from ...cycle.heat_pump import HeatPump, Line
from ...errors import OilReturnError, collect_warnings, warn
from ...files.documents import about, read_toml, require_keys, require_version
from ...files.output import FilePath
from ...files.parameters import IDEAL_COMPRESSOR
from ...files.units import Display, units_asked_in
from ...fluids.refrigerant import named
from ...models import MODEL_KINDS
from ...models.registry import registry
from ...oils.catalogue import is_file_name
from ...oils.oil import Oil
from ...readers.compressors.reader import read_compressor
from ..envelopes import require_small_grid
from ..model_comparison import models_meant
from ..study import Study
from ..sump.description import Sump, SuperheatedTubes
from .keys import KEYS, MANUFACTURER_KEYS
from .line_section import USUAL_PRACTICE, describe_tubes, line_of, practice_of, unusual_tubes
from .oil_amounts import in_kg
from .reading import Reader
from .year_section import year_keywords

VERSION = 1
_LOADS = "sizing.max_load", "sizing.min_load", "floor.demand"


def load_study(path: FilePath, *, units: str | None = None) -> Study:
    """Read a study file. Files that it names are looked for beside it.

    Parameters
    ----------
    path : str or path
        A TOML file, as the manual describes it.
    units : {"si", "ip"}, optional
        For the output, in place of the file's choice. If neither chooses, the answer is in the
        units in which the file gives its temperatures and loads.

    Returns
    -------
    Study
    """
    document = read_toml(path)
    with about(path), collect_warnings() as notes:
        require_version(document, VERSION)
        reader = Reader()
        values = reader.read(document, KEYS)
        stated = units or values.get("units")
        asked_in = units_asked_in(reader.written, "temperatures.source", _LOADS, stated)
        study = _study(values, Path(path), Display(asked_in))
    for note in notes:
        warn(note, Display(study.units))
    return replace(study, notes=tuple(notes), file_units=stated or "si")


def _study(values: dict[str, Any], path: Path, show: Display) -> Study:
    cycle, compare = values["temperatures"], values.get("compare", {})
    swapped = _swapped(compare.pop("models")) if "models" in compare else None
    source, sink = cycle.pop("source"), cycle.pop("sink")
    require_small_grid(len(source) * len(sink) * math.prod(map(len, compare.values())))
    named_keys = {key: values[key] for key in ("refrigerant", "oil")} | values.get("models", {})
    names = {key: _resolved(key, name, path.parent) for key, name in named_keys.items()}
    compared = {
        key: {name: _resolved(key, name, path.parent, "compare.") for name in listed}
        for key, listed in compare.items()
    }
    names |= {key: compared[key][listed[0]] for key, listed in compare.items()}  # for all the rest
    for section in {"sump", "control", "year"} & set(values):
        values[section] = in_kg(values[section], names["oil"])
    lines = {label: values[label] for label in USUAL_PRACTICE if label in values}
    built: dict[str, Any] = {label: line_of(label, keys) for label, keys in lines.items()}
    pump = HeatPump(
        **names,
        **{key: values[key] for key in ("ocr", "separator_efficiency", "duty") if key in values},
        **built,
        **_compressor(values["compressor"], names["refrigerant"], path.parent),
        **cycle,
    )
    variants = _variants(pump, compared)
    inputs = _describe(pump, source, sink, show) | describe_tubes(lines)
    sump = _sump(values["sump"]) if "sump" in values else None
    year = None
    if "year" in values:
        year = year_keywords(values["year"], path.parent, pump.duty, has_sump=sump is not None)
    if year and year["series"].attrs.get("reading"):
        inputs["Year"] = year["series"].attrs["reading"]
    return Study(
        variants or pump,
        source,
        sink,
        title=values.get("title", path.stem),
        margin=values.get("margin"),
        floor=values.get("floor"),
        sizing=_sizing(values, lines),
        reverse=_reverse(values, pump),
        year=year,
        sump=sump,
        control=values.get("control"),
        practice={label: practice_of(label, line) for label, line in lines.items()},
        units=show.name,
        inputs=inputs,
        compare=swapped,
    )


def _swapped(names: str | list[str]) -> dict[str, Any]:
    """The keywords of `compare_models`, checked."""
    models = None if "all" in names else names
    try:
        models_meant(models)
    except OilReturnError as error:
        raise OilReturnError(f'models = {names} is not possible. {error} Or give "all".') from None
    return {"models": models}


def _resolved(key: str, name: str, folder: Path, section: str = "") -> Any:
    """The name, checked; an oil as the Oil, so that workers need no file."""
    try:
        if key in MODEL_KINDS:
            return registry.get(key, name).name
        if key == "oil":
            return Oil.named(folder / name if is_file_name(name) else name)
        named(name)
    except OilReturnError as error:
        raise OilReturnError(f"{section}{key} = {name!r} is not possible. {error}") from None
    return name


def _variants(pump: HeatPump, compared: dict[str, dict[str, Any]]) -> dict[str, HeatPump]:
    """One for each combination of the lists, by their names as written."""
    variants = {}
    for choice in itertools.product(*compared.values()) if compared else ():
        changes = {key: compared[key][name] for key, name in zip(compared, choice, strict=True)}
        variants[", ".join(choice)] = replace(pump, **changes)
    return variants


def _sump(values: dict[str, Any]) -> Sump:
    with about("[sump]"):
        if "evaporator" in values:
            tubes = values["evaporator"]
            values["evaporator"] = SuperheatedTubes(tubes.pop("diameter"), **tubes)
        return Sump(**values)


def _sizing(values: dict[str, Any], lines: dict[str, dict[str, Any]]) -> dict[str, Any] | None:
    """Keywords of `size_riser`. A reversible line is always sized, as that judges both modes."""
    if "sizing" not in values and "reversible" not in values:
        return None
    for section in ("sizing", "reversible"):
        loads = values.get(section, {})
        if loads.get("min_load", 0) > loads.get("max_load", math.inf):
            raise OilReturnError(f"{section}.min_load is above {section}.max_load: exchange them.")
    suction = lines["suction"]
    if "height" not in suction or not (suction["height"] or suction.get("horizontal")):
        raise OilReturnError(
            "A sizing needs the line's length: give suction.height. For a horizontal line, give "
            "height = 0 and its length as horizontal."
        )
    unusual = unusual_tubes(lines)
    return values.get("sizing", {}) | ({"named_tubes": unusual} if unusual else {})


def _reverse(values: dict[str, Any], pump: HeatPump) -> dict[str, Any]:
    """The same machine the other way round, with the suction line as its hot-gas line."""
    if "reversible" not in values:
        return {}
    line = pump.suction
    plant = replace(
        pump,
        suction=Line(line.D),
        discharge=replace(line, L=-(line.L or 0.0)),
        duty="heating" if pump.duty == "cooling" else "cooling",
    )
    mode = {"plant": plant, "riser": "discharge", "names": (pump.duty, plant.duty)}
    return {"suction": mode | values["reversible"]}


def _compressor(values: dict[str, Any], refrigerant: str, folder: Path) -> dict[str, Any]:
    """Keywords of HeatPump."""
    has_file = "file" in values
    for key in values:
        if has_file and key in IDEAL_COMPRESSOR:
            raise OilReturnError(f"compressor.{key} follows from compressor.file: drop one.")
        if not has_file and key in MANUFACTURER_KEYS:
            raise OilReturnError(
                f"compressor.{key} is about a manufacturer's data: add their file."
            )
    if has_file:
        return {"compressor": read_compressor(folder / values.pop("file"), refrigerant, **values)}
    speeds = () if "steps" in values else ("min_speed", "max_speed")
    require_keys(values, "[compressor]", ("swept_volume", *speeds), values)
    return values


def _describe(
    pump: HeatPump, source: list[float], sink: list[float], show: Display
) -> dict[str, str]:
    def span(values: list[float]) -> str:
        return show.span("temperature", min(values), max(values))

    cycle = [
        f"{name.replace('_', ' ')} {show.text('temperature difference', getattr(pump, name))}"
        for name in ("superheat", "subcooling", "evaporator_approach", "condenser_approach")
    ]
    if pump.high_pressure:
        cycle.append(f"high side at {show.text('pressure', pump.high_pressure, 'g')}")
    inputs = {
        "Temperatures": f"source {span(source)}, sink {span(sink)}",
        "Cycle": f"{', '.join(cycle)}; capacities are for {pump.duty}",
    }
    data = pump.compressor
    if data:
        return inputs | {"Compressor": data.describe(show), "Compressor file": data.reading}
    speeds = describe_speeds(*speeds_and_steps(pump.min_speed, pump.max_speed, pump.steps))
    return inputs | {
        "Compressor": f"{1e6 * (pump.swept_volume or 0):g} cm³, {speeds}, isentropic efficiency "
        f"{pump.isentropic_efficiency:g}, volumetric {pump.volumetric_efficiency:g}"
    }
