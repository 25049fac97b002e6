"""Sizes one line of a Plant, and confirms the choice in the network."""

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from typing import Any

from ...errors import OilReturnError, collect_warnings, warn
from ...files.display import warns_in_its_units
from ...files.documents import require_keys
from ...files.units import Display
from ...flow.circulation import OCR_ASSUMED
from ...flow.practice import Practice
from ...flow.tubes import Tube, series
from ...notes import merged
from ...numerics.batch import Values
from ...sizing.job import Job
from ...sizing.layouts import single_tubes, tubes_to_try
from ...sizing.limits import Limits, require_practice
from ...sizing.options import option_of
from ...sizing.result import size
from ..sump.description import Sump, allowance_of
from ..workers import Buildable, build
from . import ratings
from .gaps import gaps
from .outcome import Sizing
from .plant_mode import PlantMode


@warns_in_its_units
def size_riser(
    plant: Buildable,
    source: Values,
    sink: Values,
    *,
    min_load: float | None = None,
    max_load: float | None = None,
    riser: str | None = None,
    margin: float | None = None,
    max_loss: float | None = None,
    max_dry_loss: float | None = None,
    tubes: str | Iterable[Tube | str | float] | None = None,
    trap_spacing: float | None = None,
    double_riser: bool = True,
    design_pressure: float | None = None,
    room_temperature: float | None = None,
    sump: Sump | None = None,
    practice: Practice | None = None,
    reverse: Mapping[str, Any] | None = None,
    named_tubes: Iterable[Tube] = (),
    units: str = "si",
) -> Sizing:
    """Judge one line of a plant, and recommend the simplest line that works.

    The search is that of `size_line`. The recommended line, and a given one that returns its oil,
    are solved in the network with their own pressure drop, at every pair of temperatures and at
    both loads.

    Parameters
    ----------
    plant : Plant or callable
        A Plant, or what builds one, such as a `HeatPump`. It is left as it was.
    source, sink : float or array
        Temperatures in K. Every pair is tried, and the worst counts.
    min_load, max_load : float, optional
        Capacities in W, kept within the compressor's speed range. By default, that range's ends.
    riser : str, optional
        The label of the line, if the plant has several.
    margin : float, optional
        The margin to require. By default it is `design_margin`, which grows for a thick film.
    max_dry_loss, max_loss : float, optional
        Limits on the pressure drop without oil and with oil, in K of saturation temperature.
        If neither is given, the oil-free drop is held to 1.1 K.
    tubes : str or list, optional
        What to choose from: "metric", "inch", "both", "K65", "steel", "all", or a list of names or
        of inner diameters in m. By default it is the series of the line as built, or K65 for CO2.
    trap_spacing, double_riser, design_pressure, room_temperature : optional
        As in `size_line`.
    sump : Sump, optional
        With it, a line passes only if the sump keeps its minimum. Otherwise another line is
        recommended, or more oil.
    practice : Practice, optional
        Your own velocity limits. They give cautions and order the options, but never decide
        whether a line passes.
    reverse : dict, optional
        For the gas line of a reversible unit, its other mode: ``plant``, ``source`` and ``sink``,
        and perhaps ``riser``, ``min_load`` and ``max_load``. That plant's line has the opposite
        height. ``names``, such as ``("cooling", "heating")``, says what to call the two modes.
    named_tubes : list of Tube, optional
        The tubes of the line as built, if they are not standard ones. A Riser knows only its
        inner diameters.
    units : {"si", "ip"}
        Those of the sentences.

    Returns
    -------
    Sizing
    """
    plant, show = build(plant), Display(units)
    own_list = () if tubes is None else series(tubes)
    practice = require_practice(practice)
    allowance_of(sump, None)  # refuses what is no Sump
    with ExitStack() as stack:
        stack.enter_context(plant.borrowed())
        stack.enter_context(collect_warnings())  # those that matter come back with the points
        limits = Limits.of(
            plant.margin_rule(margin),
            max_dry_loss,
            max_loss,
            trap_spacing=trap_spacing,
            double_riser=double_riser,
            design_pressure=design_pressure,
            room_temperature=room_temperature,
            oil_charge=sump.oil_charge if sump else None,
        )
        mode = PlantMode(plant, source, sink, riser, min_load, max_load, sump)
        mode.practice = practice or mode.practice
        modes = [mode] if reverse is None else [mode, _reverse_mode(stack, mode, reverse)]
        given = mode.given_layout([*named_tubes, *own_list])
        job = Job(modes, own_list or tubes_to_try(None, given, mode, show), limits, given)
        answer, choice = size(job, show)
        rated = ratings.shapes(job, answer, choice)
        singles = map(job.best_known, single_tubes(job))
        tubes_tried = tuple(option_of(job, line, with_cost=False) for line in singles)

    missed = gaps(modes, choice.recommended)
    said = [*answer.notes, *missed["unsolved"], *missed["left_out"]]
    about_riser = merged(note.about(f"Riser {mode.line.label!r}") for note in said)
    notes = (*about_riser, *(note for each in modes for note in each.setup_warnings))
    for note in notes:
        if note.code != OCR_ASSUMED.code:  # that is said, but is no warning
            warn(note)
    return Sizing(
        riser=mode.line.label,
        margin=limits.margin.base,
        max_loss=limits.max_loss,
        max_dry_loss=limits.max_dry_loss,
        notes=notes,
        practice=mode.practice,
        answer=answer,
        single_tubes=tubes_tried,
        **missed,
        **rated,
        **ratings.reasons(answer, missed["coverage"], is_confirmed=not missed["unsolved"]),
    )


def _reverse_mode(stack: ExitStack, forward: PlantMode, reverse: Mapping[str, Any]) -> PlantMode:
    of_mode = ("riser", "min_load", "max_load")
    require_keys(reverse, "reverse", ("plant", "source", "sink"), (*of_mode, "names"))
    plant = build(reverse["plant"])
    if plant.network is forward.plant.network:
        raise OilReturnError("The reverse mode needs a network of its own: build a second Plant.")
    stack.enter_context(plant.borrowed())
    options = {name: value for name, value in reverse.items() if name in of_mode}
    mode = PlantMode(plant, reverse["source"], reverse["sink"], **options)
    lengths = mode.route.rise + forward.route.rise, mode.route.horizontal - forward.route.horizontal
    if max(map(abs, lengths)) > 1e-6:
        raise OilReturnError(
            f"In the reverse mode, riser {mode.line.label!r} must be the same line backwards: give "
            f"it a height of {-forward.route.rise:g} m and horizontal runs of "
            f"{forward.route.horizontal:g} m."
        )
    forward.name, mode.name = reverse.get("names", ("normal operation", "reverse operation"))
    mode.minimum_keyword = f"reverse {mode.minimum_keyword}"
    return mode
