"""Where a refrigerant riser stops returning oil. All values are in SI units.

The TESPy component is in `oilreturn.cycle`, part-load studies in `oilreturn.studies`, charts in
`oilreturn.plots`, and what a plugin needs in `oilreturn.plugin`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import _moved
from .errors import ModelError, OilReturnError, RangeWarning
from .findings import Finding
from .notes import Note

if TYPE_CHECKING:
    from .fitting.fits import fit
    from .fitting.measurements import Measurements
    from .fitting.validation import validate
    from .flow.capacity import minimum_capacity
    from .flow.limit import critical_flow
    from .flow.riser import least_loss_flux, riser_flow
    from .flow.uncertainty import design_margin, limit_band
    from .mixing.listing import list_models
    from .mixing.mixture import Mixture
    from .models.film import Film
    from .models.registry import register
    from .oils.oil import Oil
    from .readers.measurement_file import read_measurements
    from .sizing.from_loads import size_line

__version__ = "0.3.1"

__all__ = [
    "Film",
    "Finding",
    "Measurements",
    "Mixture",
    "ModelError",
    "Note",
    "Oil",
    "OilReturnError",
    "RangeWarning",
    "critical_flow",
    "design_margin",
    "fit",
    "least_loss_flux",
    "limit_band",
    "list_models",
    "minimum_capacity",
    "read_measurements",
    "register",
    "riser_flow",
    "size_line",
    "validate",
]

# Imported at first use, so that `oilreturn --help` does not wait for NumPy and SciPy.
_HOMES = {
    "fitting.fits": ("fit",),
    "readers.measurement_file": ("read_measurements",),
    "fitting.measurements": ("Measurements",),
    "fitting.validation": ("validate",),
    "flow.capacity": ("minimum_capacity",),
    "flow.limit": ("critical_flow",),
    "flow.riser": ("least_loss_flux", "riser_flow"),
    "flow.uncertainty": ("design_margin", "limit_band"),
    "sizing.from_loads": ("size_line",),
    "oils.oil": ("Oil",),
    "models.film": ("Film",),
    "mixing.listing": ("list_models",),
    "mixing.mixture": ("Mixture",),
    "models.registry": ("register",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    if f"{__name__}.{name}" in _moved.MODULES:
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
