"""Loss coefficients of fittings, by Darby's 3-K method as `fluids` has it."""

import re
from collections.abc import Mapping
from numbers import Real

from fluids.fittings import Darby3K

from ..errors import OilReturnError, unknown
from ..files.units import INCH
from ..numerics.batch import Values

_ELBOW = "Elbow, 90°, flanged, welded, bends, (r/D = 1)"
_RETURN = "Elbow, 180°, flanged, (r/D = 1)"
_GLOBE = "Valve, Globe valve, standard, β = 1"

FITTINGS = {
    "elbow": (_ELBOW,),
    "long_elbow": ("Elbow, 90°, (r/D = 2)",),
    "elbow_45": ("Elbow, 45°, threaded standard, (r/D = 1)",),
    "return_bend": (_RETURN,),
    "trap": (_ELBOW, _RETURN),
    "tee": ("Tee, Through-branch, (as elbow), flanged, (r/D = 1)",),
    "tee_run": ("Tee, Run-through, flanged, (r/D = 1)",),
    "valve": (_GLOBE,),
    "globe_valve": (_GLOBE,),
    "angle_valve": ("Valve, Angle valve, 90°, full line size, β = 1",),
    "ball_valve": ("Valve, Ball valve, standard, β = 1",),
    "gate_valve": ("Valve, Gate valve, standard, β = 1",),
    "check_valve": ("Valve, Swing check",),
}
"""The entries of Darby's table that make up each fitting. A plain tee or valve is the kind that
loses more."""


def check_fittings(fittings: Mapping[str, float] | None) -> dict[str, int]:
    """The counts by our names, without those that are zero.

    >>> check_fittings({"Elbows": 4, "ball valve": 1, "trap": 0})
    {'elbow': 4, 'ball_valve': 1}
    """
    if fittings is None:
        return {}
    if not isinstance(fittings, Mapping):
        raise OilReturnError(
            f"fittings = {fittings!r} is not possible: give names and counts, as in "
            "{'elbow': 4, 'trap': 1}."
        )
    counts: dict[str, int] = {}
    for given, count in fittings.items():
        name = re.sub(r"[ -]", "_", str(given).strip().lower()).removesuffix("s")
        if name not in FITTINGS:
            raise unknown("fitting", given, FITTINGS, "For others, give an equivalent length.")
        is_number = isinstance(count, Real) and not isinstance(count, bool)
        if not (is_number and 0 <= count <= 1000 and count == int(count)):
            raise OilReturnError(f"{given} = {count!r} is no count: give a whole number to 1000.")
        if count:
            counts[name] = counts.get(name, 0) + int(count)
    return counts


def loss_coefficient(fittings: Mapping[str, int], D: float, reynolds: Values) -> Values:
    """The loss of these checked fittings in the inner diameter `D`, over the dynamic pressure.

    >>> round(loss_coefficient({"elbow": 2}, 0.0254, 1e5), 3)  # 2 (800 / Re + 0.091 (1 + 4))
    0.926
    """
    return sum(
        count * Darby3K(NPS=D / INCH, Re=reynolds, name=part)
        for name, count in fittings.items()
        for part in FITTINGS[name]
    )
