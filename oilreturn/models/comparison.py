"""Reference values, with the way to predict them with any model."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

from ..fluids.lubricant import Lubricant
from ..numerics.batch import Array, Values


@dataclass(frozen=True, eq=False)
class Comparison:
    """One set of reference values for ``oilreturn validate``, which tries every model on them.

    Attributes
    ----------
    name : str
        The heading of its table.
    quantity : str
        One of "p", "x", "density", "viscosity", "capacity", "mass_flux" and "gas_velocity".
    kinds : tuple of str
        The kinds of model to try, such as ``("eos",)``.
    reference : array
        The values, in SI units.
    predict : callable
        Called with one keyword, such as ``friction="belt"``. It raises OilReturnError for a model
        that does not apply, and masks the points that a model cannot give.
    measured : tuple of (str, Lubricant), optional
        The refrigerant and the oil, if the values were measured. If not, they are a model's.
    oil_fitted : bool, default False
        Whether the neat oil's value of this quantity was inferred from these very values. No
        model's figure is then a prediction.
    citation : str, optional
        The source of the values.
    upper : array, optional
        For a limit that was only observed to lie in a range, from `reference` to this. Models are
        then set beside both ends as predictions, and are not ranked.
    cases : tuple of str, optional
        A label for each such range.
    """

    kind: ClassVar[str] = "comparison"
    name: str
    quantity: str
    kinds: tuple[str, ...]
    reference: Array
    predict: Callable[..., Values]
    _: KW_ONLY
    measured: tuple[str, Lubricant] | None = None
    oil_fitted: bool = False
    citation: str = ""
    upper: Array | None = None
    cases: tuple[str, ...] = ()
