"""The thesis, as it is cited."""

THESIS = (
    "Heithorst, B. (2023), Influence of Fluid Properties on Lubricant Return for Low-GWP "
    "Refrigerants, dissertation, TU München"
)


def cite(where: str, origin: str = "") -> str:
    """A citation of one place in the thesis, and of the work that it follows there."""
    return f"{origin}, as in {THESIS}, {where}" if origin else f"{THESIS}, {where}"
