"""How much the minimum speed for oil return depends on the models."""

import math
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..cycle.components.riser import Riser
from ..cycle.driver.plant import Plant
from ..errors import ModelError, OilReturnError, collect_warnings, unknown, warn
from ..fitting.contract import doubts_about
from ..flow.limit import DEFAULT_CRITERION
from ..flow.uncertainty import design_margin
from ..mixing.listing import tried_on
from ..models import MODEL_KINDS, MixtureModel, Model
from ..models.registry import registry
from ..notes import Kind, Note
from ..numerics.batch import Values
from ..statuses import Status
from .envelopes import envelope, notes_of, reasons_of
from .model_spread import POOR, ModelComparison, Standing
from .points import records_in
from .workers import Buildable, Swapped, build

_AS_IT_IS = "as it is"
_MARGIN_WOULD_GROW = Note(
    Kind.OIL_RETURN,
    "At some of these points a design needs more than the one margin of the comparison. Take the "
    "speeds to program from an envelope or a controller's table, where the margin grows.",
    code="margin_would_grow",
)


class _Candidate(NamedTuple):
    """A model as the plant would use it, with the oil's fit. One that has a standing already is not
    swapped in."""

    model: Model
    standing: Standing | None = None
    reason: str = ""


def compare_models(
    plant: Buildable,
    source: Values,
    sink: Values,
    margin: float | None = None,
    *,
    models: Iterable[str | Model] | Mapping[str, Iterable[str | Model]] | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> ModelComparison:
    """How much the minimum speed for oil return depends on the models.

    Each model that applies takes the place of the plant's own in every riser, while the other
    three kinds stay as they are. One that does not apply or fails is listed with its reason. The
    plant is left as it was.

    Parameters
    ----------
    plant : Plant or callable
        A Plant, or a function that builds one. Without a speed, its minimum capacity is compared.
    source, sink : float or array
        Temperatures in K. Each model is solved for every pair, so a few are usually enough.
    margin : float, optional
        The one margin for all models and points. By default it is the design margin of the
        plant's own models, or that of the default models if they have none. Unlike in an
        `envelope`, it does not grow for a thick film.
    models : list, optional
        Only these: kinds, names and models, as in ``["friction", "kendall", my_model]``, or a dict
        of such lists by kind. By default all that `list_models` gives.
    executor : concurrent.futures.Executor, optional
        To solve in parallel. The plant must then be a function.
    progress : bool, default True
        Whether to show a progress bar.

    Returns
    -------
    ModelComparison

    Examples
    --------
    >>> from oilreturn.cycle import HeatPump, Line
    >>> speeds = {"swept_volume": 42e-6, "min_speed": 15, "max_speed": 110}
    >>> pump = HeatPump("R290", "POE80-2", suction=Line(0.016), **speeds)
    >>> comparison = compare_models(pump, 273.15, 318.15, models=["friction"], progress=False)
    >>> list(comparison.table["model"])
    ['belt', 'sethi', 'wallis']
    """
    asked, built = models_meant(models), build(plant)
    with built.borrowed(), collect_warnings():  # poor models and far ranges are the subject here
        built.prepare()
        kept = _design_margin(built) if margin is None else margin
        given = plant if executor else built
        candidates, variants = {}, {_AS_IT_IS: Swapped(given, {})}
        for model, candidate in _candidates(built, asked):
            if model.label in candidates:
                raise OilReturnError(f"There is more than one {model.label}: rename one.")
            candidates[model.label] = candidate
            if not candidate.standing:
                variants[model.label] = Swapped(given, _settings(built, model))
    for model in (each.model for each in candidates.values()):
        if not (model.is_built_in or isinstance(model, MixtureModel)):
            with suppress(OilReturnError):  # its rows will say why it fails
                with collect_warnings():  # about the ranges at the state of that test
                    doubts = list(doubts_about(model))
                for doubt in doubts:
                    warn(doubt)
    if not candidates:
        raise OilReturnError("A film of your own uses no mixture model: compare other kinds.")
    with collect_warnings() as said:
        solved = envelope(variants, source, sink, kept, executor=executor, progress=progress)
    present = solved[solved["variant"] == _AS_IT_IS]
    of_rows = {note.topic for note in notes_of(solved)}
    for note in [*notes_of(present), *(note for note in said if note.topic not in of_rows)]:
        is_about_the_margin = note.kind == Kind.OIL_RETURN and "base" in note.values
        warn(_MARGIN_WOULD_GROW if is_about_the_margin and margin is None else note)
    quantity = "speed" if "speed" in solved else "capacity"
    rows = [_rows(each, solved, present, quantity) for each in candidates.values()]
    table = pd.concat(rows, ignore_index=True)
    table.attrs = solved.attrs
    records = [_record(*pair) for pair in zip(candidates.values(), rows, strict=True)]
    return ModelComparison(table, pd.DataFrame(records), kept, quantity)


def models_meant(models: Any) -> list[Model]:
    """Those that the argument `models` stands for."""
    if models is None:
        models = MODEL_KINDS
    if isinstance(models, Mapping):
        for kind in models.keys() - set(MODEL_KINDS):
            raise unknown("kind of model", kind, MODEL_KINDS)
        found = [registry.get(kind, each) for kind in models for each in _listed(models[kind])]
    else:
        found = [model for each in _listed(models) for model in _meant_by(each)]
    if not found:
        raise OilReturnError("models is empty: name a kind or a model, or leave it out.")
    return list(dict.fromkeys(found))


def _listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _meant_by(given: Any) -> list[Model]:
    if isinstance(given, Model):
        return [given]
    if given in MODEL_KINDS:
        return registry.all(given)
    found = list(filter(None, (registry.find(kind, given) for kind in MODEL_KINDS)))
    if not found:
        names = [name for kind in MODEL_KINDS for name in (kind, *registry.names(kind))]
        raise unknown("model or kind of model", given, names)
    return found


def _design_margin(plant: Plant) -> float:
    with suppress(OilReturnError):
        return plant.required_margin(None)
    return design_margin()


def _candidates(plant: Plant, asked: list[Model]) -> Iterator[tuple[Model, _Candidate]]:
    """For each kind that is asked for and that a riser uses: the model in use, then the others."""
    for kind in MODEL_KINDS:
        risers = [riser for riser in plant.risers if kind in _chosen(riser)]
        others = [model for model in asked if model.kind == kind]
        if not (risers and others):
            continue
        first, *further = dict.fromkeys(_chosen(riser)[kind] for riser in risers)
        in_use = _as_used(first, risers)
        if further:
            in_use = replace(
                first, name=" and ".join(m.name for m in (first, *further)), error=None
            )
        yield in_use, _Candidate(in_use, Standing.IN_USE)
        for model in others if further else (each for each in others if each is not first):
            try:
                yield model, _Candidate(_as_used(model, risers))
            except OilReturnError as error:
                fails = isinstance(error, ModelError)
                standing = Standing.FAILS if fails else Standing.DOES_NOT_APPLY
                yield model, _Candidate(model, standing, error.note)


def _chosen(riser: Riser) -> dict[str, Model]:
    mixing = {} if riser.has_own_film else riser.mixture.now().unfitted
    return mixing | {kind: registry.get(kind, riser.pipe[kind]) for kind in MODEL_KINDS[2:]}


def _as_used(model: Model, risers: list[Riser]) -> Model:
    """With the error of the oil's fit. The default criterion is validated with its friction."""
    if isinstance(model, MixtureModel):
        tried = [tried_on(model, each.mixture.refrigerant, each.mixture.oil) for each in risers]
        return max(tried, key=lambda each: each.error or 0.0)
    if model is registry.get("criterion", DEFAULT_CRITERION):
        return replace(model, error=_chosen(risers[0])["friction"].error)
    return model


def _settings(plant: Plant, model: Model) -> dict[str, dict[str, Any]]:
    """Every kind is named, since a solubility model may bring its own viscosity law."""
    return {
        riser.label: {
            kind: registry.name_or_object(model if kind == model.kind else own)
            for kind, own in _chosen(riser).items()
        }
        for riser in plant.risers
    }


def _rows(
    candidate: _Candidate, solved: pd.DataFrame, present: pd.DataFrame, quantity: str
) -> pd.DataFrame:
    """One model's part of the table. It is empty for a model that was not tried."""
    model, is_in_use = candidate.model, candidate.standing == Standing.IN_USE
    variant = _AS_IT_IS if is_in_use else model.label
    rows = solved[solved["variant"] == variant].drop(columns="variant")
    rows.insert(0, "model", model.name)
    rows.insert(0, "kind", model.kind)
    rows["change"] = rows[quantity] / present[quantity].to_numpy()[: len(rows)] - 1
    is_sound = model.error is not None and model.error <= POOR
    inside = [not _is_outside(model, notes) for notes in records_in(rows, "notes")]
    rows["validated"] = np.array(inside, dtype=bool) & is_sound | is_in_use
    return rows


def _is_outside(model: Model, notes: list[Note]) -> bool:
    return any(n.kind == Kind.OUTSIDE_RANGE and n.values.get("model") == model.label for n in notes)


def _record(candidate: _Candidate, rows: pd.DataFrame) -> dict[str, Any]:
    model = candidate.model
    unsolved = rows[rows["status"] != Status.OK]
    reasons = reasons_of(unsolved.sort_values("status", kind="stable"))  # "failed" comes first
    return {
        "kind": model.kind,
        "model": model.name,
        "standing": str(candidate.standing or _standing(model, rows)),
        "error": math.nan if model.error is None else model.error,
        "low": rows["change"].min(),
        "high": rows["change"].max(),
        "unsolved": len(unsolved),
        "reason": candidate.reason or next(iter(reasons), ""),
    }


def _standing(model: Model, rows: pd.DataFrame) -> Standing:
    if (rows["status"] == Status.FAILED).all():
        return Standing.FAILS
    if model.error is None:
        return Standing.NOT_VALIDATED
    if model.error > POOR:
        return Standing.POOR
    return Standing.VALIDATED if rows["validated"].all() else Standing.OUTSIDE_RANGE
