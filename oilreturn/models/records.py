"""What a plugin hands over: a function, with its name, citation and validity range as data."""

import traceback
from collections.abc import Callable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar, NamedTuple, NoReturn, TypeVar

import numpy as np

from ..errors import ModelError, OilReturnError
from ..fluids.lubricant import Lubricant
from ..fluids.refrigerant import Refrigerant
from ..notes import SI_UNITS, Kind, Note
from ..numerics.batch import Array, Batch, Values
from .equilibrium import Equilibrium
from .liquid import Liquid

MODEL_KINDS = ("eos", "viscosity", "friction", "criterion")
"""The kinds of model, which are also the keywords that choose them."""

_Calculation = TypeVar("_Calculation")
_WORDINGS = {
    "T": ("The temperature T =", "temperature"),
    "p": ("The pressure p =", "pressure"),
    "w": ("The refrigerant's mass fraction in the oil w =", ".4g"),
    "D": ("The inner diameter D =", "diameter"),
    "ocr": ("The oil circulation ratio (ocr) of", ".2%"),
    "viscosity": ("The oil film's viscosity of", "viscosity"),
    "vapor_density": ("The vapour density of", "density|.3g"),
    "thickness_ratio": ("The oil film's thickness over the inner diameter of", ".3g"),
}
"""How a warning names a quantity, and the format of a Note in which it shows the values."""
RANGE_UNITS = {
    name: f" {SI_UNITS.get(form.partition('|')[0], '')}".rstrip()
    for name, (_, form) in _WORDINGS.items()
}
"""The quantities that a model's range can limit, with their SI units."""


def as_numbers(result: Any, shape: tuple[int, ...]) -> Array:
    """A model's result as an array of this shape. The error for anything else says what it is."""
    values = np.asarray(result)
    if values.dtype.kind not in "fiu" or hasattr(result, "magnitude"):
        raise TypeError(f"it returns {result!r:.60}, which is no plain real number")
    if values.size != 1 and values.shape != shape:
        raise TypeError(f"it returns the shape {values.shape} for states of the shape {shape}")
    return values if values.shape == shape else np.full(shape, values.item())


_unchanging: list[Any] = []


def unchanging(calculation: _Calculation) -> _Calculation:
    """Declare that a mixture model's results may be kept from one call to the next.

    The default models do, since a study would otherwise take a quarter longer. Yours need not.

    Parameters
    ----------
    calculation : callable
        A viscosity law's function or a subclass of `Equilibrium`, whose results depend on its
        arguments alone. The declaration does not pass to a subclass or a wrapper.
    """
    _unchanging.append(calculation)
    return calculation


class Range(NamedTuple):
    """Where a model holds.

    Attributes
    ----------
    low, high : float
        The ends of the range, in the SI unit of its quantity.
    remark : str
        A sentence that is added to the warning.
    """

    low: float
    high: float
    remark: str = ""


class Fitter(NamedTuple):
    """How a model is fitted. `oilreturn.plugin.adjust` makes one for the usual case.

    Attributes
    ----------
    parameters : tuple of str
        The names that an oil may carry for the model.
    function : callable
        Finds their values. It gets the `Measurements`, and a function that makes the `Mixture`
        of some trial values, and returns the values by name.
    """

    parameters: tuple[str, ...]
    function: Callable[..., dict[str, float]]


@dataclass(frozen=True, eq=False)
class Model:
    """What all kinds of model declare.

    Attributes
    ----------
    name : str
        By which users choose it.
    title : str, optional
        What messages call it, such as "Jacobs limit". By default, its kind of model.
    citation : str, optional
        Its source.
    ranges : mapping of str to Range, optional
        For any of T (K), p (Pa), w, D (m), ocr, viscosity (Pa s), vapor_density (kg/m3) and
        thickness_ratio. Outside them, results come with a RangeWarning.
    caution : str, optional
        A known weakness, worded to follow the model's name. Choosing the model warns with it.
    error : float, optional
        The documented mean relative error, which sets the width of `limit_band`.
    """

    kind: ClassVar[str]
    _title: ClassVar[str]  # what messages call this kind
    _call: ClassVar[str]  # how its calculation is called
    _unseen: ClassVar[tuple[str, ...]] = ()  # the quantities that this kind is never checked for
    name: str
    _: KW_ONLY
    title: str = ""
    citation: str = "no citation given"
    ranges: Mapping[str, Range] = field(default_factory=dict)
    caution: str = ""
    error: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not callable(self.calculation):
            raise OilReturnError(
                f"A {type(self).__name__} takes its name, and then the function or class itself, "
                f"not {self.name!r} and {self.calculation!r}."
            )
        if self.error is not None and not self.error >= 0:
            raise OilReturnError(f"error = {self.error!r} is not possible: write 10 % as 0.1.")
        strange = set(self.ranges) - set(RANGE_UNITS)
        if strange:
            raise OilReturnError(
                f"Model {self.name!r} has a range for {', '.join(sorted(strange))}: "
                f"ranges can be given for {', '.join(RANGE_UNITS)}."
            )
        object.__setattr__(self, "ranges", {q: Range(*span) for q, span in self.ranges.items()})
        unseen = [quantity for quantity in self._unseen if quantity in self.ranges]
        idle = f"has a range for {' and '.join(unseen)}, which is not checked for its kind."
        if unseen and idle not in self.caution:
            caution = f"{self.caution} It {idle}" if self.caution else idle
            object.__setattr__(self, "caution", caution)

    @property
    def calculation(self) -> Any:
        """Its function, or its subclass of Equilibrium."""
        return vars(self).get("function", vars(self).get("equilibrium"))

    @property
    def is_built_in(self) -> bool:
        """Whether its calculation comes with oilreturn, and so changes only with the version."""
        function = getattr(self.calculation, "func", self.calculation)  # of a partial
        return getattr(function, "__module__", "").startswith("oilreturn_plugins.")

    @property
    def label(self) -> str:
        """How a message names the model, as in "friction model 'belt'"."""
        return f"{self.title or self._title} {self.name!r}"

    def blame(self, error: Exception, state: Note) -> NoReturn:
        """Raise an exception inside the model as its mistake. Its own refusal stays as it is."""
        if isinstance(error, OilReturnError):
            raise error from error.__cause__
        entry = error.__traceback__
        while entry and entry.tb_frame.f_globals.get("__name__", "").startswith("oilreturn."):
            entry = entry.tb_next
        *frames, last = traceback.format_exception(type(error), error, entry, chain=False)
        template = "The {model} fails {state}: {error}"
        if isinstance(error, TypeError | ValueError) and "array" in last and self.kind != "eos":
            template += ". It must take arrays: write np.log for math.log, and np.where for if."
        elif "None" in last:
            template += ". Is a return missing?"
        elif isinstance(error, TypeError | AttributeError):
            template += f". It is called as {self._call}."
        if entry:
            template += "\n{traceback}"
        values = {"error": last.strip().rstrip("."), "traceback": "".join(frames).rstrip()}
        note = Note(Kind.INPUT, template, model=self.label, state=state, **values)
        raise ModelError(note) from error

    def mistake(self, value: str, state: Note, remedy: str) -> ModelError:
        """The error for a value that is not possible."""
        template = "The {model} gives {value} {state}. {remedy}"
        note = Note(Kind.INPUT, template, model=self.label, value=value, state=state, remedy=remedy)
        return ModelError(note)

    def caution_note(self) -> Note | None:
        """The warning about the model's known weakness, if it has one."""
        if not self.caution:
            return None
        return Note(Kind.ESTIMATE, "The {model} {caution}", model=self.label, caution=self.caution)

    def outside(self, batch: Batch | Mapping[str, float]) -> Iterator[tuple[str, Values]]:
        """Each limited quantity of a batch or a state, and which points lie beyond its range."""
        for quantity, (low, high, _) in self.ranges.items():
            if quantity in batch:
                values = batch[quantity]
                yield quantity, (values < low * (1 - 1e-9)) | (values > high * (1 + 1e-9))

    def inside(self, batch: Batch) -> Values:
        """Which points of `batch` lie within all of this model's ranges."""
        inside = np.ones(len(batch), dtype=bool)
        for _, outside in self.outside(batch):
            inside &= ~outside
        return inside

    def check_ranges(self, batch: Batch) -> None:
        """Warn about the points of `batch` that lie outside this model's ranges."""
        for quantity, outside in self.outside(batch):
            if not np.count_nonzero(outside):
                continue
            (low, high, remark), (lead, form) = self.ranges[quantity], _WORDINGS[quantity]
            template = (
                f"{lead} {{{quantity}:{form}}} is outside the range of the {{model}} "
                f"({{low:{form}}} to {{high:{form}}}), so the result is less certain."
            )
            if remark:
                template += " {remark}"
            batch.warn(outside, template, model=self.label, low=low, high=high, remark=remark)


@dataclass(frozen=True, eq=False, kw_only=True)
class MixtureModel(Model):
    """What the models of a refrigerant-oil mixture declare, besides what every `Model` does.

    Attributes
    ----------
    pairs : tuple of (str, str), optional
        The only (refrigerant, oil) names that the model accepts; empty for any pair.
    fitted_to : frozenset of (str, str), optional
        The pairs whose measurements went into its parameters; `validate` marks them fitted.
    families : tuple of str, optional
        The oil families that it was tuned on; another one gives a warning. Empty for any.
    limits : tuple of str, optional
        The pure components, "oil" and "refrigerant", whose own property the model returns at
        w = 0 and w = 1.
    fit : Fitter, optional
        Lets `oilreturn.fit` fit the model.
    """

    _unseen = ("D", "ocr", "thickness_ratio")
    pairs: tuple[tuple[str, str], ...] = ()
    fitted_to: frozenset[tuple[str, str]] = frozenset()
    families: tuple[str, ...] = ()
    limits: tuple[str, ...] = ("oil", "refrigerant")
    fit: Fitter | None = None

    @property
    def is_unchanging(self) -> bool:
        """Whether its results may be kept from one call to the next."""
        return any(self.calculation is each for each in _unchanging)

    def covers(self, family: str) -> bool:
        """Whether the model was tuned on this family of oils, or needs no tuning."""
        return not self.families or family in self.families

    def require_pair(self, refrigerant: str, oil: str) -> None:
        """Refuse a pair that the model was not made for."""
        if self.pairs and (refrigerant, oil) not in self.pairs:
            made_for = " or ".join(" + ".join(pair) for pair in self.pairs)
            raise OilReturnError(
                f"The {self.label} holds for {made_for} only, not for "
                f"{refrigerant} + {oil}. Choose a general model: `oilreturn models` lists them."
            )


@dataclass(frozen=True, eq=False)
class EquationOfState(MixtureModel):
    """A model of how much refrigerant dissolves in the oil, chosen with ``eos=``.

    It also takes the keywords of `MixtureModel` and `Model`. Its `error` is that of the bubble
    pressure.

    Attributes
    ----------
    name : str
        By which users choose it.
    equilibrium : subclass of Equilibrium
        The calculation.
    default_for : callable, optional
        Gets a `Refrigerant` and a `Lubricant`, and tells whether the pair gets this model when
        the user names none.
    viscosity : str or ViscosityModel, optional
        The viscosity law that goes with it, unless the user or the oil's fit names another.
    """

    kind = "eos"
    _title = "solubility model"
    _call = "bubble_pressure(self, T, w), with T in K"
    equilibrium: type[Equilibrium]
    _: KW_ONLY
    default_for: Callable[[Refrigerant, Lubricant], bool] | None = None
    viscosity: "str | ViscosityModel | None" = None


@dataclass(frozen=True, eq=False)
class ViscosityModel(MixtureModel):
    """A law for the viscosity of oil with refrigerant in it, chosen with ``viscosity=``.

    It also takes the keywords of `MixtureModel` and `Model`.

    Attributes
    ----------
    name : str
        By which users choose it.
    function : callable
        Gets a `Liquid`, whose fields are arrays, and returns the dynamic viscosity in Pa s.
    turning : callable, optional
        For a law that can make a liquid thinner as it cools: the temperature in K where that
        begins, from the refrigerant, the oil, the oil's parameters and the refrigerant's mole
        fraction. Colder states warn.
    cold_error : callable, optional
        Gets the `Refrigerant`, and returns the law's relative error at -25 degC, for
        `limit_band`. Without it, the band assumes that `error` doubles from 10 to -30 degC.
    """

    kind = "viscosity"
    _title = "viscosity model"
    _call = "function(liquid)"
    function: Callable[[Liquid], Values]
    _: KW_ONLY
    turning: Callable[[Refrigerant, Lubricant, Mapping[str, float], Array], Array] | None = None
    cold_error: Callable[[Refrigerant], float] | None = None
