"""PCP-SAFT with the refitted k_ij, further refrigerants, and oils that are no esters."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from oilreturn import Oil
from oilreturn.plugin import (
    Component,
    EquationOfState,
    Lubricant,
    Range,
    Refrigerant,
    adjust,
    unchanging,
)

from ..pcsaft import Isotherm, Line, PcSaft, Segments, ester_class, load, table
from .families import CLASSES, HYDROCARBON_OILS

BORROWED = {
    **{"R22": "R134a", "R227ea": "R125", "R245fa": "R134a"},
    **{"R1233zd(E)": "R1234ze(E)", "R1336mzz(Z)": "R1234ze(E)"},
    **{"R600": "R600a", "R601": "R600a", "R601a": "R600a"},
}
"""Fluids without k_ij of their own with esters, and the like fluid whose k_ij each takes."""
_CORRECTED = "R1233zd(E)"
"""Its borrowed k_ij are corrected by measurements, so they are no estimate."""

_THESIS = load("heithorst2023")
_THESIS_OILS = (*(f"POE{grade}-{n}" for grade in (22, 32, 55, 68, 80) for n in (1, 2)), "POE100-1")
_PATTERN_ESTER = "PEB8E2"  # stands for the segments of any oil with oxygen in it
_ROUGH = "The solubility in {oil} is a rough estimate, borrowed from {lender}."


class Refitted(PcSaft):
    """Wherever our set has nothing better, it keeps the thesis's value."""

    values = load("heithorst2023", "oilreturn2026")

    def knows(self, refrigerant: str) -> bool:
        return super().knows(BORROWED.get(refrigerant, refrigerant))

    def oil_segments(self, component: Component) -> Segments:
        """An oil that is no ester is a chain of a pattern's segments, sized to its density."""
        if self.is_ester(component):
            return super().oil_segments(component)
        name = "n-Dodecane" if self.oil.family in HYDROCARBON_OILS else _PATTERN_ESTER
        chain = self.chain(name, component.molar_mass)
        density = Isotherm(288.15, [chain]).liquid(0.0, np.ones(1)).density * component.molar_mass
        return chain._replace(sigma=chain.sigma * (density / component.density15) ** (1 / 3))

    def interaction(self, refrigerant: str, component: Component) -> Line:
        if self.is_ester(component):
            ester = component.name
        elif self.oil.family in HYDROCARBON_OILS:
            return self._with_hydrocarbon(refrigerant)
        else:
            ester = _PATTERN_ESTER
            self.estimate(_ROUGH, lender="polyol esters")
        constant, slope = self.with_ester(refrigerant, ester)
        if refrigerant == _CORRECTED and not self.parameters:  # see `shift` on stored fits
            (row,) = table("oilreturn2026_r1233zd")
            self.error = row["aad_left_out"] / 100
            constant += row["k_offset"] - row["k_slope"] * 313.15 / 100
            slope += row["k_slope"] / 100
        return constant + self.shift(refrigerant), slope

    def shift(self, refrigerant: str) -> float:
        """What a commercial polyol ester adds to the k_ij of pure esters.

        An oil's own fit takes its place. Stored fits are offsets on the unshifted k_ij, so
        those must never change.
        """
        if self.parameters or self.values is _THESIS or self.oil.family != "POE":
            return 0.0
        for row in table("oilreturn2026_commercial"):
            if row["refrigerant"] == refrigerant and (
                self.oil.datasheet or _is_thesis_oil(self.oil)
            ):
                self.error = row["aad_left_out"] / 100
                return row["shift"]
        return 0.0

    def with_ester(self, refrigerant: str, ester: str) -> Line:
        if refrigerant == _CORRECTED:
            refrigerant = BORROWED[refrigerant]
        elif refrigerant in BORROWED:
            template = "The solubility of {fluid} is an estimate, borrowed from {lender}."
            self.estimate(template, fluid=refrigerant, lender=BORROWED[refrigerant])
            refrigerant = BORROWED[refrigerant]
        if (refrigerant, ester_class(ester)) in self.values.esters:
            return super().with_ester(refrigerant, ester)
        # No DiPE was measured with this fluid: shift R134a's by how the two differ in PEC7.
        self.estimate(
            "The solubility of {fluid} in the oil's heavy esters (DiPEs) is borrowed from R134a.",
            fluid=refrigerant,
        )
        shift = np.subtract(self.with_ester(refrigerant, "PEC7"), self.with_ester("R134a", "PEC7"))
        constant, slope = (shift + self.with_ester("R134a", ester)).tolist()
        return constant, slope

    def between_refrigerants(self, first: str, second: str) -> float:
        if frozenset((first, second)) not in self.values.pairs:
            template = (
                "There are no data on how {first} mixes with {second}, so their interaction "
                "(k_ij) is estimated as zero."
            )
            self.estimate(template, first=first, second=second)
        return super().between_refrigerants(first, second)

    def _with_hydrocarbon(self, refrigerant: str) -> Line:
        measured = {row["family"]: row for row in table("oilreturn2026_co2")}
        row = measured.get(self.oil.family)
        if refrigerant == "R744" and row:
            if self.oil.name != row["oil"]:
                template = "The solubility of R744 in {oil} is an estimate, borrowed from {lender}."
                self.estimate(template, lender=row["oil"])
            return row["a1"], row["a3"]
        self.estimate(_ROUGH, lender="mixtures with butane or propane")
        if refrigerant in CLASSES["HC"]:
            return 0.0, 0.0
        like = (refrigerant, BORROWED.get(refrigerant, refrigerant))
        pairs = (frozenset((r, alkane)) for r in like for alkane in ("R600", "R600a", "R290"))
        return next(self.values.pairs[pair] for pair in pairs if pair in self.values.pairs), 0.0


@unchanging
class BestSet(Refitted):
    """The thesis's set for its own pairs, where its results are reproduced and its parameters
    rest on data down to -25 degC. The refitted set for all others, where it predicts better."""

    def __init__(
        self, refrigerant: Refrigerant, oil: Lubricant, parameters: Mapping[str, float]
    ) -> None:
        if refrigerant.name in (*_THESIS.refrigerants, "R410A") and _is_thesis_oil(oil):
            self.values = _THESIS
        super().__init__(refrigerant, oil, parameters)


def _is_thesis_oil(oil: Lubricant) -> bool:
    return oil.datasheet is None and any(
        oil.components == Oil.named(name).components for name in _THESIS_OILS
    )


_MEASURED = ("R32", "R125", "R134a", "R143a", "R152a")

PCSAFT_REFIT = EquationOfState(
    "pcsaft-refit",
    Refitted,
    citation="'pcsaft-heithorst', refitted for oilreturn to Wahlström and Vamling "
    "(doi:10.1021/je980235e, doi:10.1021/je990171n), to Park and Kim (2009), to paper 1231 of "
    "the Purdue conferences of 2024 and to CoolProp",
    ranges={"T": Range(233.15, 398.15)},
    error=0.10,  # that of the thesis with commercial oils
    fitted_to=frozenset(
        {(r, ester) for r in _MEASURED for ester in ("PEC5", "PEC9", "PEB6E2", "PEB8E2")}
        | {("R744", oil) for oil in ("POE68-Marcelino", "MO50", "AB32")}
        | {("R404A", "POE22H"), ("R1233zd(E)", "POE32"), ("R1233zd(E)", "POE32-1")}
    ),
    fit=adjust("p", k_offset=0.0, k_slope=0.0),
)

PCSAFT = replace(
    PCSAFT_REFIT,
    name="pcsaft",
    equilibrium=BestSet,
    citation="PCP-SAFT of Gross and Vrabec, with the parameters of Heithorst (2023), chapter 4, "
    "for the thesis's refrigerants with its eleven oils, and of 'pcsaft-refit' for other pairs",
)
