"""Several questions about one plant, asked together and saved together."""

import copy
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import pandas as pd

from ..cycle.driver.floor import hold_floor
from ..cycle.driver.plant import Plant
from ..errors import OilReturnError, collect_warnings, unknown, warn
from ..files.output import FilePath
from ..files.units import Display
from ..flow.circulation import OCR_ASSUMED
from ..flow.practice import DISCHARGE, SUCTION, Practice
from ..notes import Note, for_reading, merged
from ..numerics.batch import Values
from ..sizing.limits import require_practice
from ..statuses import Status
from . import states
from .answers import first_variant
from .collector import collecting_seldom
from .control.table import control_table, require_table_options
from .envelopes import envelope, pairs_of, stages
from .model_comparison import compare_models
from .model_spread import ModelComparison
from .points import prepare_if_new
from .questions import Answer, Question
from .results import Results
from .sizing import Sizing, size_riser
from .solved import sharing_points
from .sump import Sump, oil_budget
from .workers import Buildable, Workers, build_each, require_builder
from .years import year

__all__ = ["Results", "Study"]

_SMALL_ENVELOPE = 40
"""So many points are solved here in less time than the workers take for their questions."""


@dataclass(frozen=True, eq=False)
class Study:
    """An envelope, and whichever of the other studies has its keywords given.

    Parameters
    ----------
    plant : Plant, callable or dict
        A Plant, or what builds one. With a dict of several, the envelope compares them all, and
        the rest is about the first.
    source, sink : float or array
        Temperatures in K.
    title : str
        Of the report.
    margin : float, optional
        The margin to require. By default it is `design_margin`, which grows for a thick film.
    floor : dict, optional
        Keywords of `hold_floor`.
    sizing : dict, optional
        Keywords of `size_riser`. Without ``riser``, each line that has a length is sized.
    reverse : dict, optional
        By the label of a reversible line, the `reverse` of `size_riser`.
    year : dict, optional
        Keywords of `year`.
    control : dict, optional
        Keywords of `control_table`. A manufacturer's compressor of several speeds gets a table
        without being asked.
    sump : Sump, optional
        For the oil budget. The controller's table and the year use it too.
    compare : dict, optional
        Keywords of `compare_models`, which may be none. It runs on the study's temperatures.
    practice : dict, optional
        By the label of a line, its `Practice`, where that is not the trade's.
    units : {"si", "ip"}
        Of the report and the terminal.
    file_units : {"si", "ip"}, optional
        Of the file of speeds for a controller, if they are not `units`.
    inputs : dict, optional
        Further lines for the report's table of inputs.
    notes : list of str, optional
        Further warnings for the report, such as those from reading its files.
    """

    plant: Buildable | Mapping[str, Buildable]
    source: Values
    sink: Values
    _: KW_ONLY
    title: str = "Oil return"
    margin: float | None = None
    floor: Mapping[str, Any] | None = None
    sizing: Mapping[str, Any] | None = None
    reverse: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    year: Mapping[str, Any] | None = None
    control: Mapping[str, Any] | None = None
    sump: Sump | None = None
    practice: Mapping[str, Practice] = field(default_factory=dict)
    units: str = "si"
    file_units: str | None = None
    inputs: Mapping[str, str] = field(default_factory=dict)
    notes: Sequence[str] = ()
    compare: Mapping[str, Any] | None = None

    def run(
        self,
        *,
        executor: Executor | None = None,
        checkpoint: FilePath | None = None,
        progress: bool = False,
    ) -> Results:
        """Answer every question.

        Parameters
        ----------
        executor : concurrent.futures.Executor, optional
            Shares the work among processes or machines. The plant must then be a function.
        checkpoint : str or path, optional
            A file from which an interrupted envelope resumes.
        progress : bool, default False
            Show a progress bar for the envelope.

        Returns
        -------
        Results
        """
        variants = self.plant if isinstance(self.plant, Mapping) else {"": self.plant}
        if not variants:
            raise OilReturnError("The study has no plant: give one, or a mapping of several.")
        builder = next(iter(variants.values()))
        for each in variants.values() if executor else ():
            require_builder(each)
        with collecting_seldom(), collect_warnings() as said, ExitStack() as stack:
            plants = build_each(variants)
            plant = next(iter(plants.values()))
            require_table_options(plant, **(self.control or {}))
            for built in plants.values():
                stack.enter_context(built.borrowed())
                prepare_if_new(built)  # once, and not again for each question
            comparison = self._comparison(builder if executor else plant, executor, progress)
            stack.enter_context(sharing_points(plant))
            fields = _describe(plants, Display(self.units), self.inputs)
            self._require_labels(plant)
            rule, questions = plant.margin_rule(self.margin), self._questions(plant)
            grid = pairs_of(self.source, self.sink)
            with Workers(executor, builder, plant, grid, rule) as workers:
                started = {key: workers.start(each.answer) for key, each in questions.items()}
                options: dict[str, Any] = {"checkpoint": checkpoint, "progress": progress}
                studied: Any = plants if isinstance(self.plant, Mapping) else plant
                if executor and (not questions or len(grid) * len(plants) > _SMALL_ENVELOPE):
                    studied, options["executor"] = self.plant, executor
                table = envelope(studied, self.source, self.sink, self.margin, **options)
                first = first_variant(table)
                fields["description"] = _description(plant, first, self.units)
                later = _for_the_report(plant, first)
                control = self._control(plant, first, executor)
                if control:
                    later["control"] = control.answer(builder if executor else plant)
                answers = {key: wait() for key, wait in started.items()} | later
            fields |= _answered(answers)
            fields |= self._lines(plant, first, fields["sizings"])
        warnings = self._warn([*said, *(note for each in answers.values() for note in each.notes)])
        return Results(
            title=self.title,
            margin=rule.base,
            envelope=table,
            comparison=comparison,
            polygon=tuple(plant.polygon) if plant.polygon else None,
            min_speed=plant.min_speed,
            units=self.units,
            warnings=warnings,
            notes=for_reading(warnings, Display(self.units)),
            **fields,
        )

    def _comparison(
        self, plant: Buildable, executor: Executor | None, progress: bool
    ) -> ModelComparison | None:
        if self.compare is None:
            return None
        keywords = {"margin": self.margin, "executor": executor, "progress": progress}
        with collect_warnings():  # the envelope gives those of the plant's own models
            found = compare_models(plant, self.source, self.sink, **{**keywords, **self.compare})
        return replace(found, show=Display(self.units))

    def _lines(self, plant: Plant, table: pd.DataFrame, sizings: list[Sizing]) -> dict[str, Any]:
        """The fields of Results about the lines as built. Those not sized are solved here."""
        built = states.built_lines(plant, table)
        judged = [sizing.riser for sizing in sizings if sizing.built]
        unsized = [label for label in built if label not in judged]
        lines, cautions = states.line_states(plant, table, unsized), {}
        practice = {
            label: self.practice.get(label, DISCHARGE if line.is_discharge else SUCTION)
            for label, line in built.items()
        }
        practice |= {sizing.riser: sizing.practice for sizing in sizings}
        for label in unsized if len(lines) else ():
            rows, piping = lines[lines["riser"] == label], built[label].piping
            vertical = rows["velocity"] if piping.rise or not piping.horizontal else None
            horizontal = rows["level_velocity"] if piping.horizontal else None
            notes = practice[label].notes(vertical, horizontal, piping.rise >= 0)
            cautions[label] = [note.worded(Display(self.units)) for note in notes]
        return {"built": built, "lines": lines, "practice": practice, "cautions": cautions}

    def _require_labels(self, plant: Plant) -> None:
        labels = [riser.label for riser in plant.risers]
        for keyword in ("practice", "reverse"):
            for label in getattr(self, keyword):
                if label not in labels:
                    raise unknown(f"riser in {keyword}", label, labels)
        for practice in self.practice.values():
            require_practice(practice)

    def _questions(self, plant: Plant) -> dict[str, Question]:
        """Those that do not need the envelope."""
        grid = {"source": self.source, "sink": self.sink, "margin": self.margin}
        questions = {}
        if self.floor is not None:
            keywords = {"margin": self.margin, **self.floor}
            questions["floor"] = Question("given demand", hold_floor, keywords)
        if plant.steps:
            questions["stages"] = Question("table of steps", stages, grid)
        # A function for the oil's temperature may not reach a worker, and no sizing needs it.
        amounts = replace(self.sump, temperature=None) if isinstance(self.sump, Sump) else self.sump
        for label in self._lines_to_size(plant):
            keywords = {"practice": self.practice.get(label), "units": self.units}
            keywords |= {"sump": amounts, "reverse": self.reverse.get(label), **(self.sizing or {})}
            keywords |= grid | {"riser": label}
            name = f"sizing of riser {label!r}"
            questions[name] = Question(name, size_riser, keywords)
        if self.sump is not None:
            keywords = grid | {"sump": self.sump, "units": self.units}
            questions["budget"] = Question("oil budget", oil_budget, keywords)
        if self.year is not None:
            keywords = {"margin": self.margin, "sump": self.sump, "units": self.units}
            keywords["boost_speed"] = (self.control or {}).get("boost_speed")
            questions["year"] = Question("year", year, keywords | dict(self.year))
        return questions

    def _control(
        self, plant: Plant, table: pd.DataFrame, executor: Executor | None
    ) -> Question | None:
        has_results = (table["status"] == Status.OK).any()
        if self.control is None and not (has_results and _has_manufacturers_speeds(plant)):
            return None
        keywords: dict[str, Any] = {"units": self.units, "sump": self.sump, "executor": executor}
        keywords |= {"sump_allowance": (self.year or {}).get("sump_allowance")}
        keywords |= {**(self.control or {}), "envelope": table, "margin": self.margin}
        return Question("controller's table", control_table, keywords, self.control is not None)

    def _lines_to_size(self, plant: Plant) -> list[str]:
        """Without any length, the first line is tried, so that the sizing says what it lacks.

        Only a sizing judges both modes of a reversible line, and a double riser at full load.
        """
        if self.sizing is None:
            has_range = plant.min_speed and plant.max_speed
            doubles = [each.label for each in plant.risers if has_range and each.D_second.is_set]
            return list(dict.fromkeys([*self.reverse, *doubles]))
        if self.sizing.get("riser"):
            return [self.sizing["riser"]]
        with plant.borrowed():
            plant.prepare()
            labels = [each.label for each in plant.risers if each.lengths[0] or not each.rises]
        return labels or [plant.risers[0].label]

    def _warn(self, notes: list[Note]) -> tuple[Note, ...]:
        """Give each warning once. Those in `self.notes` were given when the file was read."""
        given = merged(self.notes)
        warnings = [note for note in merged([*given, *notes]) if note.code != OCR_ASSUMED.code]
        for note in warnings[len(given) :]:
            warn(note, Display(self.units))
        return tuple(warnings)


def _for_the_report(plant: Plant, table: pd.DataFrame) -> dict[str, Answer]:
    band = Question("uncertainty band", states.band, {"table": table}, was_asked=False)
    cycles = Question("diagram of the cycle", states.cycles, {"table": table}, was_asked=False)
    return {"band": band.answer(plant), "cycles": cycles.answer(plant)}


def _description(plant: Plant, table: pd.DataFrame, units: str) -> str:
    """At a point from the middle of those that run."""
    running = table[table["status"] == Status.OK]
    if not len(running):
        return ""
    middle = running.iloc[len(running) // 2]
    return plant.describe(units, (middle["source"], middle["sink"]))


def _answered(answers: dict[str, Answer]) -> dict[str, Any]:
    """The fields of Results that the questions fill, and what stands for a missing answer."""
    found = {key: answer.value for key, answer in answers.items() if answer.value is not None}
    fields: dict[str, Any] = {"floor": None, "year": None, "band": pd.DataFrame()}
    fields |= {key: value for key, value in found.items() if not isinstance(value, Sizing)}
    fields["sizings"] = [value for value in found.values() if isinstance(value, Sizing)]
    fields["unanswered"] = [answer.failure for answer in answers.values() if answer.failure]
    return fields


def _has_manufacturers_speeds(plant: Plant) -> bool:
    """Whether the compressor comes from a manufacturer's data, and has speeds to choose from."""
    known = any(hasattr(each, "speed_range") for each in plant.network.comps["object"])
    return known and plant.min_speed != plant.max_speed


def _describe(plants: dict[str, Plant], show: Display, given: Mapping[str, str]) -> dict[str, Any]:
    """The fields of Results with each line in words, its mixture, and the models in use."""
    inputs, mixtures, models = dict(given), {}, dict[tuple[str, str], Any]()
    for name, plant in plants.items():
        with plant.borrowed():
            plant.prepare()
            for riser in plant.risers:
                label = f"{name}, {riser.label}" if name else riser.label
                inputs[f"Riser {label}"] = riser.describe(show)
                models |= {(model.kind, model.name): model for model in riser.models}
                if not riser.has_own_film:
                    mixtures[label] = copy.copy(riser.mixture)  # with the oil of this moment
    return {"inputs": inputs, "mixtures": mixtures, "models": list(models.values())}
