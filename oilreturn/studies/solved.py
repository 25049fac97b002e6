"""The operating points that the parts of one study share, so that each is solved once."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..cycle.components.inlet import sharing_films
from ..cycle.driver.floor import lowest_safe
from ..cycle.driver.plant import Conditions, OperatingPoint, Plant
from ..cycle.driver.solving import NoSolutionError
from ..flow.required_margin import RequiredMargin
from ..statuses import Binding, Status

Points = dict[Hashable, OperatingPoint | NoSolutionError]
_sharing: ContextVar[tuple[Plant, Points] | None] = ContextVar("sharing", default=None)


@contextmanager
def sharing_points(plant: Plant | None) -> Iterator[None]:
    """Inside, the functions below solve each point of this plant once, and need not leave the
    network at that point. Whoever calls them for a changed plant does so inside a block for None.
    """
    token = _sharing.set((plant, _points_of(plant)) if plant else None)
    try:
        with sharing_films():
            yield
    finally:
        _sharing.reset(token)


def at_speed(plant: Plant, conditions: Conditions, speed: float) -> OperatingPoint:
    """The plant at this source and sink in K, and this speed in 1/s."""
    known = _known(plant, conditions, speed)
    return known or share(plant, conditions, speed, plant.move_to(*conditions, speed=speed))


def at_lowest_safe(
    plant: Plant, rule: RequiredMargin, conditions: Conditions, expected: str = Binding.OIL_RETURN
) -> OperatingPoint:
    """What `lowest_safe` gives."""
    return _known(plant, conditions, rule) or go_to_lowest_safe(plant, rule, conditions, expected)


def go_to_lowest_safe(
    plant: Plant, rule: RequiredMargin, conditions: Conditions, expected: str
) -> OperatingPoint:
    """The same, and the network is left at that point."""
    try:
        point = lowest_safe(plant, rule, conditions, expected=expected)
    except NoSolutionError as error:
        if error.status != Status.FAILED:  # which another start may cure
            _points_of(plant)[conditions, rule] = error
        raise
    return share(plant, conditions, rule, point)


def share(
    plant: Plant, conditions: Conditions, load: float | RequiredMargin, point: OperatingPoint
) -> OperatingPoint:
    """Keep a point that was solved at a speed, or at the lowest safe load by a rule."""
    _points_of(plant).update({(conditions, load): point, (conditions, point.speed): point})
    return point


def _known(
    plant: Plant, conditions: Conditions, load: float | RequiredMargin
) -> OperatingPoint | None:
    known = _points_of(plant).get((conditions, load))
    if isinstance(known, NoSolutionError):
        raise known
    return known


def _points_of(plant: Plant) -> Points:
    sharing = _sharing.get()
    return sharing[1] if sharing and sharing[0] is plant else {}
