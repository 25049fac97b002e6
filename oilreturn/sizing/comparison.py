"""Lines side by side: the small table of the short answer, and the full one."""

import math
from collections.abc import Mapping, Sequence

from ..files.display import Table
from ..flow.practice import margin_text
from . import wording
from .options import Estimate, Option
from .wording import Wording


def summary(given: Option | None, recommended: Option, words: Wording) -> Table:
    """The given and the recommended line, each from its own minimum load upwards."""
    lines = {"given": given} if given else {}
    if not (recommended.is_same_line(given) and recommended.returns_oil):
        lines["recommended"] = recommended
    return _table(lines, [_main_cells(line, words) for line in lines.values()])


def comparison(given: Option | None, options: Sequence[Option], words: Wording) -> Table:
    """A column for each line, and a row for each figure that any of them has."""
    lines = named_lines(given, options)
    cells = [_main_cells(line, words) | _more_cells(line, words) for line in lines.values()]
    return _table(lines, cells)


def named_lines(given: Option | None, options: Sequence[Option]) -> dict[str, Option]:
    """Each line once, by what it is. An option with the given tubes stands for the given line."""
    recommended, *others = options
    if recommended.is_same_line(given):
        lines = {"given: keep": recommended}
    elif given:
        stands_in = next((line for line in others if line.is_same_line(given)), given)
        lines = {"given": stands_in, "recommended": recommended}
    else:
        lines = {"recommended": recommended}
    rest = [line for line in others if not line.is_same_line(given)]
    return lines | {f"option {number}": line for number, line in enumerate(rest, start=2)}


def _table(lines: Mapping[str, Option], cells: list[dict[str, str]]) -> Table:
    rows = [[name, *(column[name] for column in cells)] for name in cells[0]]
    names = [
        "given" if line.changes and name == "given: keep" else name for name, line in lines.items()
    ]
    return [["", *names], *(row for row in rows if any(row[1:]))]


def _main_cells(line: Option, words: Wording) -> dict[str, str]:
    show, rises, minimum = words.show, line.margin < math.inf, words.minimum(line)
    dry = "too large"
    if line.dry_saturation_loss < math.inf:
        dry = show.number("temperature difference", line.dry_saturation_loss, ".2f")
    margin = margin_text(line.margin_as_advised, line.required_margin) if rises else ""
    velocity = _span(line.velocity or line.horizontal_velocity, words)
    return {
        "riser" if rises else "vertical run": line.tube.name if line.velocity else "",
        "second riser": line.second_riser.name if line.second_riser else "",
        "horizontal runs": line.horizontal_tube.name if line.horizontal_velocity else "",
        "raised minimum": minimum.worded(show) if minimum else "",
        "margin": f"{margin} (small riser)" if margin and line.second_riser else margin,
        "required margin": f"{line.required_margin:.2f}" if rises else "",
        f"velocity, {show.unit('velocity')}": velocity,
        f"oil-free drop, {show.unit('temperature difference')}": dry,
    }


def _more_cells(line: Option, words: Wording) -> dict[str, str]:
    show, rises = words.show, line.margin < math.inf

    def estimate(name: str, kind: str, figure: Estimate | None) -> dict[str, str]:
        value = likely = ""
        if figure and figure.value == math.inf:
            value = "too large"
        elif figure:
            value, low, high = (show.number(kind, each, ".3g") for each in figure)
            likely = f"{low} to {high}" if figure.high < math.inf else f"{low} or more"
        return {f"{name}, {show.unit(kind)}": value, f"  its range, {show.unit(kind)}": likely}

    def percent(share: float) -> str:
        return "" if math.isnan(share) else f"{100 * share:z.1f}"

    horizontal = _span(line.horizontal_velocity, words) if line.velocity else ""
    return {
        "pressure drop": "passes" if line.within_limit else "over the limit",
        "capacity lost, %": percent(line.capacity_loss),
        "COP lost, %": percent(line.cop_loss),
        **estimate("drop with oil", "temperature difference", line.saturation_loss),
        **estimate("oil retention", "oil volume", line.oil_volume),
        **estimate("oil retention", "oil mass", None if line.oil_volume else line.oil_held),
        "oil to add": show.text("mass", line.oil_to_add) if line.oil_to_add else "",
        f"horizontal velocity, {show.unit('velocity')}": horizontal,
        "margin at the given loads": wording.margin(line) if words.minimum(line) else "",
        "Jacobs margin at the given loads": margin_text(line.jacobs_margin) if rises else "",
    }


def _span(velocities: tuple[float, float] | None, words: Wording) -> str:
    ends = dict.fromkeys(words.show.number("velocity", end) for end in velocities or ())
    return " to ".join(ends)
