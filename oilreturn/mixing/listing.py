"""The models that there are, and those that apply to a refrigerant and an oil."""

from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ..errors import ModelError, OilReturnError, collect_warnings, unknown
from ..files.output import FilePath
from ..fluids import refrigerant as refrigerants
from ..models import MODEL_KINDS, MixtureModel, Model
from ..models.registry import registry
from ..oils.oil import Oil
from .mixture import Mixture

if TYPE_CHECKING:
    import pandas as pd

COMMON_PAIRS = (("R134a", "PEC7"), ("R290", "PEC9"))
"""Every general model takes these."""


def list_models(
    kind: str | None = None,
    refrigerant: str | Mapping[str, float] | None = None,
    oil: Oil | FilePath | None = None,
) -> "pd.DataFrame":
    """The models that can be chosen by name: the plugins', and those that you have registered.

    Parameters
    ----------
    kind : {"eos", "viscosity", "friction", "criterion"}, optional
        Only those of this kind.
    refrigerant : str or mapping, optional
        Only those that apply to this refrigerant.
    oil : str, path or Oil, optional
        Only those that apply to this oil. Friction models and criteria apply to any pair.

    Returns
    -------
    pandas.DataFrame
        A row for each model, with its `kind`, `name`, `citation`, `error`, `caution`, `ranges` and
        `pairs`, as it declares them, and its `density_rule`. A model without an `error` has NaN.

    Examples
    --------
    >>> list(list_models("criterion")["name"])
    ['jacobs', 'mehendale']
    >>> "park-2" in list(list_models("eos", refrigerant="R290", oil="POE80-2")["name"])
    False
    """
    import pandas as pd

    if kind is not None and kind not in MODEL_KINDS:
        raise unknown("kind of model", kind, MODEL_KINDS)
    models = [model for each in ([kind] if kind else MODEL_KINDS) for model in registry.all(each)]
    columns = list(record_of(models[0]))
    if refrigerant is not None or oil is not None:
        fluid = None if refrigerant is None else refrigerants.named(refrigerant)
        lubricant = None if oil is None else Oil.named(oil)
        models = [model for model in models if _applies(model, fluid, lubricant)]
    return pd.DataFrame(map(record_of, models), columns=columns).astype({"error": float})


def record_of(model: Any) -> dict[str, Any]:
    """What a model declares, as plain data."""
    return {
        "kind": model.kind,
        "name": model.name,
        "citation": model.citation,
        "error": model.error,
        "caution": model.caution,
        "ranges": {quantity: (span.low, span.high) for quantity, span in model.ranges.items()},
        "pairs": getattr(model, "pairs", ()),
        "density_rule": model.equilibrium.density_rule if model.kind == "eos" else None,
    }


def mixture_with(refrigerant: Any, oil: Any, **models: Any) -> Mixture:
    """The pair's Mixture. If the default eos does not know the fluid, Raoult's law stands in:
    it gives a viscosity law the density that it may need."""
    try:
        return Mixture(refrigerant, oil, **models)
    except OilReturnError:
        if "eos" in models:
            raise
        return Mixture(refrigerant, oil, eos="raoult", **models)


def tried_on(model: MixtureModel, refrigerant: Any, oil: Any) -> MixtureModel:
    """The model with the oil's fit of it, or the error that says why it is not for this pair."""
    with collect_warnings():
        mix = mixture_with(refrigerant, oil, **{model.kind: model})
        if model.kind == "viscosity":  # a law sees its pair only when it is called
            with suppress(ModelError):  # which need not happen at the user's states
                mix.bubble_point(313.15, 0.005)
        return getattr(mix, model.kind)


def _applies(model: Model, refrigerant: refrigerants.Refrigerant | None, oil: Oil | None) -> bool:
    """To this pair or, if only one of the two is given, to it with some partner."""
    if not isinstance(model, MixtureModel):
        return True
    fitted = [(fit.refrigerant, oil) for fit in oil.fits] if oil else []
    for partners in (*model.pairs, *fitted, COMMON_PAIRS[0]):
        with suppress(OilReturnError):
            return bool(tried_on(model, refrigerant or partners[0], oil or partners[1]))
    return False
