"""The refitted and added PC-SAFT parameters. `oilreturn_plugins.regress` writes their files."""

import functools
from typing import Any

from ..heithorst import parameters as thesis
from ..tables import rows

SEGMENTS = thesis.SEGMENTS | thesis.read_segments(__file__, "pcsaft.csv")

BORROWED = {
    **{"R22": "R134a", "R227ea": "R125", "R245fa": "R134a"},
    **{"R1233zd(E)": "R1234ze(E)", "R1336mzz(Z)": "R1234ze(E)"},
    **{"R600": "R600a", "R601": "R600a", "R601a": "R600a"},
}
"""Fluids without solubility data in esters, and the like fluid whose k_ij each takes."""


def ester_coefficients(refrigerant: str, esters: str) -> dict[str, Any] | None:
    """The refitted a1 to a4 for a class of esters, if the refrigerant was measured."""
    return _keyed("kij_esters.csv", "refrigerant", "esters").get((refrigerant, esters))


def refrigerant_pair(first: str, second: str) -> float | None:
    """The k_ij between two refrigerants, if CoolProp could supply one."""
    row = _keyed("kij_refrigerants.csv", "first", "second").get(tuple(sorted((first, second))))
    return row["k"] if row else None


def co2_with(family: str) -> dict[str, Any] | None:
    """The a1 and a3 of CO2 in a hydrocarbon oil, if that family was measured."""
    return _keyed("kij_co2.csv", "family").get((family,))


@functools.lru_cache(maxsize=4)
def _keyed(name: str, *keys: str) -> dict[tuple[str, ...], dict[str, Any]]:
    return {tuple(row[key] for key in keys): row for row in rows(__file__, name)}
