"""The nine esters and the eleven oils blended from them (chapters 2 and 3)."""

from oilreturn import Oil
from oilreturn.plugin import Component

from ..tables import rows
from .source import cite

ESTERS = {
    row["name"]: Component(
        row["name"],
        molar_mass=row["M"] / 1e3,
        nu40=row["nu40"] / 1e6,
        nu100=row["nu100"] / 1e6,
        density15=row["density15"],
        density_terms=tuple(row[term] for term in ("a_T", "a_TT", "a_p", "a_Tp", "a_pp")),
    )
    for row in rows(__file__, "esters.csv")
}

PURE_OILS = [Oil(name, (ester,), source=cite("Table 2.3")) for name, ester in ESTERS.items()]

BLENDED_OILS = [
    Oil(
        row["name"],
        tuple(ester for name, ester in ESTERS.items() if row[name]),
        # The printed percentages are rounded, and add up to between 99.9 and 100.1.
        tuple(row[name] / sum(row[other] for other in ESTERS) for name in ESTERS if row[name]),
        aliases=tuple(row["trade_names"].split("|")),
        source=cite("Table 3.10"),
    )
    for row in rows(__file__, "oils.csv")
]


def ester_class(name: str) -> str | None:
    """The class that sets an ester's k_ij, read from its label; None if it is no ester.

    >>> [ester_class(name) for name in ("PEC5", "PEB8E2", "DiPEB9M7", "MO50")]
    ['linear', 'branched', 'dipe', None]
    """
    prefixes = {"PEC": "linear", "PEB": "branched", "DiPE": "dipe"}
    return next((kind for prefix, kind in prefixes.items() if name.startswith(prefix)), None)
