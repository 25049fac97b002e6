"""A line with its sizes, as a small drawing in SVG. It is not to scale."""

from html import escape

from ...files.units import Display
from ...flow.piping import Piping
from ...flow.tubes import tube_of_bore
from ...sizing.options import Option
from ..states import BuiltLine

_TOP, _MIDDLE, _BOTTOM = 40, 105, 170
_LEFT, _RISER, _SECOND, _RIGHT = 104, 230, 275, 376


def sketch(line: BuiltLine, option: Option | None, show: Display) -> str:
    """The line from left to right, with the names of an option's tubes, or else of its own."""
    route, (riser, horizontal, second) = line.piping, _tube_names(line, option, show)
    start, end = (_BOTTOM, _TOP) if route.rise >= 0 else (_TOP, _BOTTOM)
    if not route.rise and route.horizontal:
        start = end = _MIDDLE
    ends = ("compressor", "condenser") if line.is_discharge else ("evaporator", "compressor")
    has_trap = route.rise > 0 and dict(route.fittings).get("trap") and not second
    bend = f"H{_RISER - 24} v8 a12 12 0 0 0 24 0" if has_trap else f"H{_RISER}"
    parts = [_pipe(f"M{_LEFT} {start} {bend} V{end} H{_RIGHT}")]
    if second:  # the large riser starts from a trap, and joins the main from above
        foot = f"M{_RISER} {start} H{_SECOND - 24} v8 a12 12 0 0 0 24 0"
        parts.append(f'<path d="M{_SECOND} {end - 4} v8" stroke="#fff" stroke-width="16"/>')
        parts.append(_pipe(f"{foot} V{end - 14} a12 12 0 0 1 24 0 V{end}", width=6))
        parts.append(_text(_SECOND + 10, _MIDDLE + 4, second, "start"))
    parts += [_box(8, start, ends[0]), _box(_RIGHT, end, ends[1])]
    parts.append(f'<path d="M{_RIGHT - 14} {end - 8} l12 8 l-12 8 z" fill="#0072b2"/>')
    if start != end:
        direction = "up" if route.rise >= 0 else "down"
        height = f"{show.text('length', abs(route.rise))} {direction}" if route.rise else "riser"
        parts.append(_text(_RISER - 10, _MIDDLE - 4, riser, "end"))
        parts.append(_text(_RISER - 10, _MIDDLE + 13, height, "end"))
    for row, words in enumerate(_captions(route, horizontal, show)):
        parts.append(_text(8, 212 + 17 * row, words, "start"))
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 480 236" role="img" font-size="14" '
        f'aria-label="A sketch of the line">{"".join(parts)}</svg>'
    )


def _tube_names(line: BuiltLine, option: Option | None, show: Display) -> list[str]:
    """Of the riser, the horizontal runs and the second riser, which may be blank."""
    if option:
        tubes = option.tube, option.horizontal_tube, option.second_riser
        return [tube.name if tube else "" for tube in tubes]

    def name(bore: float) -> str:
        tube = tube_of_bore(bore, line.piping.roughness)
        return tube.name if tube.outer > tube.bore else f"{show.text('diameter', bore)} inside"

    bores = line.bore, line.piping.horizontal_bore_beside(line.bore), line.piping.second_bore
    return [name(bore) if bore else "" for bore in bores]


def _captions(route: Piping, horizontal: str, show: Display) -> list[str]:
    captions = []
    if route.horizontal:
        captions.append(f"horizontal: {show.text('length', route.horizontal)} of {horizontal}")
    if route.fittings:
        counts = (f"{count} {name.replace('_', ' ')}" for name, count in route.fittings)
        captions.append(f"fittings: {', '.join(counts)}")
    return captions


def _pipe(path: str, width: int = 4) -> str:
    return f'<path d="{path}" fill="none" stroke="#0072b2" stroke-width="{width}"/>'


def _box(x: int, y: int, name: str) -> str:
    box = f'<rect x="{x}" y="{y - 20}" width="96" height="40" rx="5" fill="#e5e9ed"/>'
    return box + _text(x + 48, y + 5, name, "middle")


def _text(x: int, y: int, words: str, anchor: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="#1c2530">{escape(words)}</text>'
