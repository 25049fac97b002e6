"""The plane geometry of an operating envelope."""

import itertools
import math
from collections.abc import Iterator, Sequence

Point = tuple[float, float]


def nearest(corners: Sequence[Point], point: Point) -> Point:
    """The point itself if the polygon holds it, or else the nearest one on its edge.

    >>> nearest([(0, 0), (4, 0), (0, 4)], (3, 3))
    (2.0, 2.0)
    """
    crossings = sum(1 for a, b in edges(corners) if _crosses_to_the_right(a, b, point))
    return point if crossings % 2 else nearest_on_edge(corners, point)


def nearest_on_edge(corners: Sequence[Point], point: Point) -> Point:
    """From inside or outside."""
    feet = (_foot(a, b, point) for a, b in edges(corners))
    return min(feet, key=lambda foot: math.dist(foot, point))


def is_simple(corners: Sequence[Point]) -> bool:
    """Whether the corners enclose an area, with no two edges crossing."""
    area = sum(_turn(corners[0], a, b) for a, b in edges(corners))
    return abs(area) > 1e-6 and not any(
        _turn(a, b, c) * _turn(a, b, d) < -1e-9 and _turn(c, d, a) * _turn(c, d, b) < -1e-9
        for (a, b), (c, d) in itertools.combinations(edges(corners), 2)
    )


def edges(corners: Sequence[Point]) -> Iterator[tuple[Point, Point]]:
    """Each corner with the next."""
    return ((a, b) for a, b in itertools.pairwise([*corners, corners[0]]) if a != b)


def _crosses_to_the_right(a: Point, b: Point, point: Point) -> bool:
    """Whether the edge from a to b meets the ray that runs to the right from the point."""
    (ax, ay), (bx, by), (x, y) = a, b, point
    return (ay > y) != (by > y) and x < ax + (y - ay) * (bx - ax) / (by - ay)


def _foot(a: Point, b: Point, point: Point) -> Point:
    (ax, ay), (bx, by), (x, y) = a, b, point
    dx, dy = bx - ax, by - ay
    share = ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy)
    share = min(max(share, 0.0), 1.0)
    return ax + share * dx, ay + share * dy


def _turn(a: Point, b: Point, c: Point) -> float:
    (ax, ay), (bx, by), (cx, cy) = a, b, c
    return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)
