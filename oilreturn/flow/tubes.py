"""Finds a tube by its name or its inner diameter, and the series that it belongs to."""

from collections.abc import Iterable
from numbers import Real

from ..errors import OilReturnError, unknown
from ..files.parameters import DIAMETER
from ..notes import Kind, Note
from .tube_names import FORMS, read_name
from .tube_sizes import (
    ACR,
    INCH,
    K65,
    METRIC,
    SERIES,
    STANDARD_SERIES,
    STEEL,
    STEEL_ROUGHNESS,
    Tube,
    narrowest_first,
    of_bore,
    steel_pipes,
    with_bore,
    with_outer,
)

__all__ = [
    "INCH",
    "K65",
    "METRIC",
    "SERIES",
    "STEEL",
    "Tube",
    "find_tube",
    "outer_size_hint",
    "series",
    "series_of",
    "tube_of_bore",
]


def series(tubes: str | Iterable[Tube | str | float]) -> tuple[Tube, ...]:
    """A series by its name, or your own Tubes, names or inner diameters in m; narrowest first."""
    if isinstance(tubes, str):
        for name, standard in SERIES.items():
            if name.lower() == tubes.lower():
                return standard
        raise unknown("tube series", tubes, SERIES, "A list of tubes works too.")
    items = tubes if isinstance(tubes, Iterable) and not isinstance(tubes, Tube) else [tubes]
    found = dict.fromkeys(map(_as_tube, items))
    if not found:
        raise OilReturnError("The list of tubes is empty: give at least one.")
    return narrowest_first(found)


def series_of(tube: Tube) -> tuple[Tube, ...]:
    """The standard series, narrowest first, in which to look for alternatives to this tube.

    >>> series_of(find_tube("9.52x0.8")) == INCH, series_of(find_tube("ID 17 mm")) == METRIC
    (True, True)
    """
    if tube.material == "K65":
        return K65
    is_bare_bore = tube.outer == tube.bore
    for standard in STANDARD_SERIES:
        if tube in standard or (is_bare_bore and with_bore(tube.bore, standard)):
            return standard
    if tube.roughness:
        return STEEL
    if is_bare_bore:
        return METRIC
    like = with_outer(tube.outer, METRIC + ACR)
    if like is None:
        return INCH if "in" in tube.name.split() else METRIC
    return series_of(like)


def sizes_beyond(tubes: tuple[Tube, ...]) -> tuple[Tube, ...]:
    """What is used above the widest tube of a series: the largest copper, and then steel pipe.

    >>> [tube.name for tube in sizes_beyond(INCH)]
    ['5 1/8 in', '6 1/8 in', 'DN 200', 'DN 250', 'DN 300']
    """
    copper = [tube for tube in ACR if tubes == INCH and tube.bore > tubes[-1].bore]
    widest = [*tubes, *copper][-1].bore
    steel = [pipe for pipe in steel_pipes("40").values() if pipe.bore > 1.1 * widest]
    return *copper, *steel


def tube_of_bore(bore: float, roughness: float = 0.0, listed: Iterable[Tube] = ()) -> Tube:
    """The listed or standard tube of this inner diameter and kind of wall, both in m.

    A wall counts as steel from a quarter of steel's roughness on. If there is no such tube, it is
    named by its inner diameter.

    >>> tube_of_bore(0.02).name, tube_of_bore(0.017).name
    ('22 x 1 mm', '17 mm bore')
    """
    is_steel = roughness > STEEL_ROUGHNESS / 4
    known = [*listed, *(tube for standard in STANDARD_SERIES for tube in standard)]
    fitting = with_bore(bore, (tube for tube in known if bool(tube.roughness) == is_steel))
    name = f"{1e3 * bore:.4g} mm bore"
    return fitting or Tube(f"{name} steel" if is_steel else name, bore, bore)


def find_tube(text: str) -> Tube:
    """The tube of a trade name. A size alone is the outer diameter of a standard copper tube.

    Every word of the name is understood, or the name is refused. So is a name that fits two tubes.

    >>> find_tube('1-1/8"').bore, find_tube("22x1").bore, find_tube("DN50").name
    (0.026035, 0.02, 'DN 50')
    >>> find_tube("3/4 in steel pipe").name, find_tube("3/4 type L").name
    ('DN 20', '7/8 in')
    """
    if not isinstance(text, str):
        raise OilReturnError(f"The tube {text!r} is no text. {FORMS}")
    return _checked(read_name(text))


def outer_size_hint(bore: float, option: str = "tube = ") -> Note | None:
    """A question about an inner diameter in m that is the outer size of an inch tube, or None.

    `option` is how the user names a tube instead.
    """
    tube, millimetres = with_outer(bore, INCH), round(1e3 * bore, 6)
    if tube is None or abs(tube.outer - bore) > 5.1e-5 or millimetres.is_integer():
        return None
    return Note(
        Kind.INPUT,
        "The inner diameter {given:diameter} is the outer size of {name} tube, which measures "
        '{bore:diameter} inside. If you mean that tube, give {option}"{name}".',
        given=bore,
        name=tube.name,
        bore=tube.bore,
        option=option,
    )


def _as_tube(item: object) -> Tube:
    if isinstance(item, Tube):
        return _checked(item)
    if isinstance(item, Real) and not isinstance(item, bool):
        return of_bore(DIAMETER.require("An inner diameter", item))
    return find_tube(item)  # type: ignore[arg-type]


def _checked(tube: Tube) -> Tube:
    if not (DIAMETER.allows(tube.bore) and tube.bore <= tube.outer):
        raise OilReturnError(
            f"The tube {tube.name!r} would have a bore of {1e3 * tube.bore:g} mm within "
            f"{1e3 * tube.outer:g} mm: check its sizes and their unit."
        )
    return tube
