"""The four esters that Wahlström and Vamling measured."""

from dataclasses import replace

from oilreturn import Oil

from ..heithorst.esters import ESTERS

# The thesis gives PEB6E2's molar mass and PC-SAFT parameters, and finds its viscosity close to
# that of PEB8E2 (section 2.2.2). Its density is interpolated between PEB5M2 and PEB8E2.
_PEB6E2 = replace(ESTERS["PEB8E2"], name="PEB6E2", molar_mass=0.528, density15=1001.0)

MEASURED_ESTERS = {name: ESTERS[name] for name in ("PEC5", "PEC9", "PEB8E2")} | {"PEB6E2": _PEB6E2}

PEB6E2 = Oil(
    "PEB6E2",
    (_PEB6E2,),
    source="for comparison with Wahlström and Vamling's solubilities",
    estimates=("The viscosity of PEB6E2 is an estimate, and it can freeze at room temperature.",),
)
