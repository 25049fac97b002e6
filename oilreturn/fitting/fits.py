"""Fits the models of a mixture to a user's measurements, and checks that this helps."""

from dataclasses import dataclass, replace

import pandas as pd

from ..errors import OilReturnError, collect_warnings, warn
from ..mixing.choice import DEFAULTS
from ..models import EquationOfState, MixtureModel, ViscosityModel
from ..models.registry import registry
from ..oils.oil import Oil
from . import plausibility
from .comparison import MODEL_OF, PLURALS, mixture_for, statistics
from .measurements import Measurements
from .model_fit import QUANTITY_OF, ModelFit, comparison_table

STAGES = ("before", "fitted", "cross-validated")


@dataclass(frozen=True, eq=False)
class FitResult:
    """The oil with its new parameters, and how well they do.

    Attributes
    ----------
    oil : Oil
        Save it, or give it to a `Mixture`, which then selects the fitted models.
    deviations : pandas.DataFrame
        For each `quantity` and `stage` ("before", "fitted", "cross-validated"): the number of
        `points`, how many `failed`, and `aad_percent`, `bias_percent` and `max_percent`. The
        cross-validated row is that of the worse cross-validation.
    points : pandas.DataFrame
        Each measured value in SI units, beside the prediction of each stage.
    method : str
        How the cross-validations left points out.
    kept : tuple of str
        The kinds, "eos" and "viscosity", whose fit went into `oil`.
    notes : tuple of Note
        The warnings: points that failed, fits that did not help, and data that do not reach
        the oil films of suction lines.
    cross_validations : pandas.DataFrame
        The `aad_percent` of each cross-validation, by `quantity` and what was `left_out`.
    """

    oil: Oil
    deviations: pd.DataFrame
    points: pd.DataFrame
    method: str
    kept: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    cross_validations: pd.DataFrame | None = None


def fit(
    points: Measurements,
    *,
    eos: str | EquationOfState | None = None,
    viscosity: str | ViscosityModel | None = None,
    force: bool = False,
    progress: bool = False,
) -> FitResult:
    """Fit a solubility model to the measured pressures, and a viscosity law to the viscosities.

    Each fit is cross-validated twice: with isotherms left out, and with ranges of composition
    left out. The worse of the two errors is reported and goes into `limit_band`. A fit whose
    error is no less than that of the unfitted default is dropped, with a warning.

    Parameters
    ----------
    points : Measurements
        Of one refrigerant with one oil, as `read_measurements` gives them.
    eos : str or EquationOfState, default "pcsaft"
        The solubility model. The default is fitted in its k_ij.
    viscosity : str or ViscosityModel, default "dilution-2"
        The viscosity law. The default is fitted in how strongly the refrigerant thins the oil.
    force : bool, default False
        Keep a fit that does not help. It still warns.
    progress : bool, default False
        Show the progress of the cross-validations.

    Returns
    -------
    FitResult

    Examples
    --------
    >>> T, w = [280.0] * 3 + [300.0] * 3, [0.04, 0.08, 0.12] * 2
    >>> viscosity = [0.105, 0.056, 0.032, 0.036, 0.022, 0.014]
    >>> result = fit(Measurements("R32", "POE32-1", T, w, viscosity=viscosity))
    >>> result.kept
    ('viscosity',)
    """
    if not isinstance(points, Measurements):
        raise OilReturnError("fit takes one Measurements: read_measurements gives a list of them.")
    models = _models_to_fit(points, eos, viscosity)
    fits, kept, notes = [], [], plausibility.impossible_pressures(points)
    with collect_warnings():  # about trial parameters, and the ranges of the folds
        for model in models:
            model_fit = ModelFit(points, model, progress)
            if model_fit.is_kept(force):
                points = replace(points, oil=model_fit.oil())
                kept.append(model.kind)
            fits.append(model_fit)
            notes += model_fit.notes
            notes += plausibility.short_of_suction_lines(points, model_fit.quantity)
        frames = _point_tables(points, fits)
    for note in notes:
        warn(note)
    deviations = pd.DataFrame(
        {"quantity": quantity, "stage": stage}
        | statistics(frame[stage].to_numpy(), frame["measured"].to_numpy())
        for quantity, frame in frames.items()
        for stage in STAGES
    )
    errors = [(f.quantity, way, 100 * error) for f in fits for way, error in f.errors.items()]
    return FitResult(
        oil=points.oil,
        deviations=deviations,
        points=pd.concat(frames.values(), ignore_index=True),
        method=_method(fits),
        kept=tuple(kept),
        notes=tuple(notes),
        cross_validations=pd.DataFrame(errors, columns=["quantity", "left_out", "aad_percent"]),
    )


def _models_to_fit(
    points: Measurements, eos: str | EquationOfState | None, viscosity: str | ViscosityModel | None
) -> list[MixtureModel]:
    solubility = registry.get("eos", eos or DEFAULTS["eos"])
    law = registry.get("viscosity", viscosity or solubility.viscosity or DEFAULTS["viscosity"])
    models = [model for model in (solubility, law) if points.has(QUANTITY_OF[model.kind]).any()]
    if not models:
        raise OilReturnError("There is nothing to fit: the points need pressures or viscosities.")
    return models


def _point_tables(points: Measurements, fits: list[ModelFit]) -> dict[str, pd.DataFrame]:
    """For each measured quantity, the values of every stage."""
    tables = {quantity: table for each in fits for quantity, table in each.tables.items()}
    if "density" not in tables and points.has("density").any():  # no fit moves it
        mix = mixture_for(points)
        table = comparison_table(points, "density", mix, mix)
        tables["density"] = table | {"cross-validated": table["fitted"]}
    return {quantity: pd.DataFrame(tables[quantity]) for quantity in MODEL_OF if quantity in tables}


def _method(fits: list[ModelFit]) -> str:
    if len({each.method for each in fits}) == 1:
        return fits[0].method
    return "; ".join(f"{PLURALS[each.quantity]}: {each.method}" for each in fits)
