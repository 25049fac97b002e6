"""Keeps released import paths working: each gives the very module that has taken its place."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MODULES = {
    "oilreturn.batch": "oilreturn.numerics.batch",
    "oilreturn.roots": "oilreturn.numerics.roots",
    "oilreturn.documents": "oilreturn.files.documents",
    "oilreturn.output": "oilreturn.files.output",
    "oilreturn.units": "oilreturn.files.units",
    "oilreturn.registry": "oilreturn.models.registry",
    "oilreturn.hookspecs": "oilreturn.models.hookspecs",
    "oilreturn.fluids.oil": "oilreturn.oils.oil",
    "oilreturn.fluids.catalogue": "oilreturn.oils.catalogue",
    "oilreturn.fluids.datasheet": "oilreturn.oils.datasheet",
    "oilreturn.fluids.oil_file": "oilreturn.oils.oil_file",
    "oilreturn.mixing.equilibrium": "oilreturn.models.equilibrium",
    "oilreturn.mixing.film": "oilreturn.models.film",
    "oilreturn.studies.double_riser": "oilreturn.studies.sizing.ratings",
    "oilreturn.studies.sizing.double_riser": "oilreturn.studies.sizing.ratings",
    "oilreturn.studies.sizing.choice": "oilreturn.studies.sizing",
    "oilreturn.studies.performance_map": "oilreturn.studies.years.performance_map",
    "oilreturn.studies.study_keys": "oilreturn.studies.study_file.keys",
    "oilreturn.studies.series": "oilreturn.readers.series.reader",
    "oilreturn.studies.summary": "oilreturn.studies.verdict",
    "oilreturn.studies.report.summary": "oilreturn.studies.verdict",
    "oilreturn.studies.report.readable": "oilreturn.studies.cells",
    "oilreturn.data": "oilreturn.readers",
    "oilreturn.data.series": "oilreturn.readers.series",
    "oilreturn.data.compressors": "oilreturn.readers.compressors",
    "oilreturn.data.cells": "oilreturn.readers.cells",
    "oilreturn.data.columns": "oilreturn.readers.columns",
    "oilreturn.data.heads": "oilreturn.readers.heads",
    "oilreturn.data.sheet": "oilreturn.readers.sheet",
    "oilreturn.data.measurement_file": "oilreturn.readers.measurement_file",
    "oilreturn.data.series.curves": "oilreturn.readers.series.curves",
    "oilreturn.data.series.reader": "oilreturn.readers.series.reader",
    "oilreturn.data.series.stamps": "oilreturn.readers.series.stamps",
    "oilreturn.data.series.time_columns": "oilreturn.readers.series.time_columns",
    "oilreturn.data.series.time_heads": "oilreturn.readers.series.time_heads",
    "oilreturn.data.series.timeline": "oilreturn.readers.series.timeline",
    "oilreturn.data.series.times": "oilreturn.readers.series.times",
    "oilreturn.data.series.weather": "oilreturn.readers.series.weather",
    "oilreturn.data.series.zone_column": "oilreturn.readers.series.zones",
    "oilreturn.data.compressors.layouts": "oilreturn.readers.compressors.layouts",
    "oilreturn.data.compressors.reader": "oilreturn.readers.compressors.reader",
    "oilreturn.data.compressors.compressor_map": "oilreturn.compressors.compressor_map",
    "oilreturn.data.compressors.plausibility": "oilreturn.compressors.plausibility",
    "oilreturn.data.compressors.polygon": "oilreturn.compressors.polygon",
    "oilreturn.data.compressors.speeds": "oilreturn.compressors.speeds",
    "oilreturn.data.compressors.surfaces": "oilreturn.compressors.surfaces",
    "oilreturn.data.adjusting": "oilreturn.fitting.adjusting",
    "oilreturn.data.comparison": "oilreturn.fitting.comparison",
    "oilreturn.data.validation": "oilreturn.fitting.validation",
    "oilreturn.data.fitting": "oilreturn.fitting.fits",
    "oilreturn.data.measurements": "oilreturn.fitting.measurements",
    "oilreturn.cycle.riser": "oilreturn.cycle.components.riser",
    "oilreturn.cycle.riser_parameters": "oilreturn.cycle.components.riser_parameters",
    "oilreturn.cycle.inlet": "oilreturn.cycle.components.inlet",
    "oilreturn.cycle.compressor": "oilreturn.cycle.components.compressor",
    "oilreturn.cycle.blend": "oilreturn.cycle.components.blend",
    "oilreturn.cycle.retrofit": "oilreturn.cycle.components.retrofit",
    "oilreturn.cycle.plant": "oilreturn.cycle.driver.plant",
    "oilreturn.cycle.conditions": "oilreturn.cycle.driver.conditions",
    "oilreturn.cycle.faults": "oilreturn.cycle.driver.faults",
    "oilreturn.cycle.floor": "oilreturn.cycle.driver.floor",
    "oilreturn.cycle.parts": "oilreturn.cycle.driver.parts",
    "oilreturn.cycle.recovery": "oilreturn.cycle.driver.recovery",
    "oilreturn.cycle.refusals": "oilreturn.cycle.driver.refusals",
    "oilreturn.cycle.snapshot": "oilreturn.cycle.driver.snapshot",
    "oilreturn.cycle.solving": "oilreturn.cycle.driver.solving",
    "oilreturn.cycle.throttle": "oilreturn.cycle.driver.throttle",
}


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MODULES else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MODULES[module.__name__])


sys.meta_path.insert(0, _Forwarder())  # first, or a moved package's files would load twice
