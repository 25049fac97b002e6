"""Keeps released import paths working: each gives the very module that has taken its place."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType

PACKAGES = {
    "oilreturn.cycle": ("oilreturn.cycle.components", "oilreturn.cycle.driver"),
    "oilreturn.data": ("oilreturn.readers", "oilreturn.fitting"),
    "oilreturn.data.compressors": ("oilreturn.readers.compressors", "oilreturn.compressors"),
    "oilreturn.data.series": ("oilreturn.readers.series",),
    "oilreturn.fluids": ("oilreturn.oils",),
    "oilreturn.mixing": ("oilreturn.models",),
}
"""Where a module that has left one of these packages is found under the same name."""

MODULES = {
    "oilreturn.batch": "oilreturn.numerics.batch",
    "oilreturn.roots": "oilreturn.numerics.roots",
    "oilreturn.documents": "oilreturn.files.documents",
    "oilreturn.output": "oilreturn.files.output",
    "oilreturn.units": "oilreturn.files.units",
    "oilreturn.registry": "oilreturn.models.registry",
    "oilreturn.hookspecs": "oilreturn.models.hookspecs",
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
    "oilreturn.data.series.zone_column": "oilreturn.readers.series.zones",
    "oilreturn.data.fitting": "oilreturn.fitting.fits",
}
"""The moves that this rule does not cover."""


def successor(name: str) -> str:
    """Today's name of a module that has moved. It is empty for any other."""
    package, _, module = name.rpartition(".")
    if package in PACKAGES and name not in MODULES and not _exists(name):
        return next(filter(_exists, (f"{new}.{module}" for new in PACKAGES[package])), "")
    return MODULES.get(name, "")


def _exists(name: str) -> bool:
    """Without importing any package on the way."""
    folder = Path(__file__).parent.joinpath(*name.split(".")[1:-1])
    return name in MODULES or PathFinder.find_spec(name, [str(folder)]) is not None


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if successor(name) else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(successor(module.__name__))


sys.meta_path.insert(0, _Forwarder())  # first, or a moved package's files would load twice
