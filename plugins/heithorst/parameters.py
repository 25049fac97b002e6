"""The thesis's PC-SAFT parameters (sections 4.4 and 4.5)."""

from typing import NamedTuple

import numpy as np

from ..tables import rows
from .esters import ester_class
from .saft import Segments


class Interaction(NamedTuple):
    """k_ij = a1 + a2 M + a3 T, with the ester's molar mass in kg/mol (Eq. 4.13)."""

    a1: float
    a2: float
    a3: float


def read_segments(module_file: str, name: str) -> dict[str, Segments]:
    """A table of pure-component parameters, by substance."""
    table = rows(module_file, name)
    return {row["name"]: Segments(*(row[field] for field in Segments._fields)) for row in table}


SEGMENTS = read_segments(__file__, "pcsaft.csv")
INTERACTIONS = {
    (row["refrigerant"], row["esters"]): Interaction(row["a1"], row["a2"], row["a3"])
    for row in rows(__file__, "kij.csv")
}
REFRIGERANTS = tuple(dict.fromkeys(refrigerant for refrigerant, _ in INTERACTIONS))


def razzouk(molar_mass: float) -> Segments:
    """The parameters of a branched pentaerythritol ester from its molar mass in kg/mol.

    By Razzouk et al., m, m sigma^3 and m epsilon are straight lines in the molar mass. The thesis
    plots the lines without their coefficients (Figure 4.4), so they are drawn through its
    branched esters of Table 4.3, which cover 0.47 to 0.70 kg/mol.

    >>> [float(f"{value:.3g}") for value in razzouk(0.640)[:3]]  # PEB8E2: 9.686, 4.655, 293.9
    [9.68, 4.65, 294.0]
    """
    branched = [r for r in rows(__file__, "pcsaft.csv") if ester_class(r["name"]) == "branched"]
    products = [(r["m"], r["m"] * r["sigma"] ** 3, r["m"] * r["epsilon"]) for r in branched]
    slope, offset = np.polyfit([row["M"] / 1e3 for row in branched], products, 1)
    m, volume, energy = (slope * molar_mass + offset).tolist()
    return Segments(m, (volume / m) ** (1 / 3), energy / m)
