"""Study files, from a choice of one value for each option."""

import compressors
import tomli_w

from .choices import chosen
from .machines import MACHINES, Q, line, written

WITHOUT_AND_WITH = [False, True]
SECTIONS = ("sizing", "sump", "control", "year", "floor", "reversible", "compare", "discharge")
OPTIONS = {
    "machine": ["R290", "R410A", "R744"],
    "compressor": ["variable", "fixed", "steps", "data"],
    "line": ["wider runs", "wide riser", "double riser", "downhill"],
    "duty": ["heating", "cooling"],
    "oil flow": ["", "stated", "over speed"],
    "margin": WITHOUT_AND_WITH,
    "allowance": WITHOUT_AND_WITH,
    **dict.fromkeys(SECTIONS, WITHOUT_AND_WITH),
}
FURTHER_VALUES = {
    "machine": ["R134a", "R454C", "R32"],
    "compressor": ["fixed data"],
    "line": ["riser", "narrow riser", "horizontal", "by diameter", "tall", "no height"],
    "oil flow": ["separator"],
}
CHOICES = chosen(OPTIONS, FURTHER_VALUES)
_SPEEDS = {"min_speed": Q(30, "Hz"), "max_speed": Q(90, "Hz")}


def machine_of(choice):
    """The synthetic manufacturer's data cannot be made for CO2 or a zeotropic blend."""
    lacks_data = choice["machine"] in ("R744", "R454C") and "data" in choice["compressor"]
    return MACHINES["R134a" if lacks_data else choice["machine"]]


def document_of(choice):
    machine = machine_of(choice)
    source, sink = Q(machine.T_evap + 8, "degC"), Q(machine.T_cond - 5, "degC")
    allowance = {"sump_allowance": Q(0.4, "kg")}
    sections = {
        "sizing": _sizing(choice, machine),
        "sump": {"oil_charge": Q(1.2, "kg"), "minimum_oil": Q(0.7, "kg")}
        | {"refrigerant_charge": Q(3, "kg"), "superheat": Q(20, "K")},
        "control": {"step": Q(20, "K")} | (allowance if choice["allowance"] else {}),
        "year": {"file": "year.csv", "sink": sink}
        | (allowance if choice["allowance"] or not choice["sump"] else {}),
        "floor": {"demand": Q(machine.capacity / 4, "kW"), "source": source, "sink": sink},
        "reversible": {"source": source, "sink": sink},
        "compare": {"models": ["wallis", "kendall"]}
        if choice["duty"] == "cooling"
        else {"friction": ["belt", "wallis"]},
        "discharge": {"tube": machine.tubes[0], "height": Q(2, "m")},
    }
    oil_flow = {
        "": {},
        "stated": {"ocr": "1 %"},
        "over speed": {"ocr": {"speed": list(_SPEEDS.values()), "value": [0.01, 0.02]}},
        "separator": {"ocr": 0.02, "separator_efficiency": "80 %"},
    }
    return {
        "version": 1,
        "refrigerant": machine.refrigerant,
        "oil": machine.oil,
        "duty": choice["duty"],
        **oil_flow[choice["oil flow"]],
        **({"margin": 1.4} if choice["margin"] else {}),
        "compressor": _compressor(choice["compressor"], machine),
        "temperatures": {"source": [source, Q(source.value + 5, "degC")], "sink": sink},
        "suction": line(choice["line"], machine),
        **{name: keys for name, keys in sections.items() if choice[name]},
    }


def write_study(choice, folder, system="si", document=None):
    """The study file and the files that it names. A changed `document` replaces the choice's."""
    machine = machine_of(choice)
    folder.mkdir(exist_ok=True)
    if "data" in choice["compressor"]:
        count, speeds = (30, (30, 50, 70, 90)) if choice["compressor"] == "data" else (10, (50,))
        coefficients = compressors.fit(count, speeds, fluid=machine.refrigerant)
        compressors.write(folder / "data.csv", compressors.in_rows(coefficients))
    rows = [
        f"2025-01-01 {hour:02}:00,{machine.T_evap + 8 + hour % 3},{share * machine.capacity}\n"
        for hour, share in enumerate([0.1, 0.3, 0.45, 0.9, 0.0, 0.6])
    ]
    (folder / "year.csv").write_text("".join(["time,source [degC],load [kW]\n", *rows]))
    path = folder / "study.toml"
    path.write_text(tomli_w.dumps(written(document or document_of(choice), system)))
    return path


def _sizing(choice, machine):
    """A load range needs a compressor that can follow it."""
    has_range = choice["compressor"] in ("variable", "data") and choice["duty"] == "cooling"
    return {"min_load": Q(machine.capacity / 2, "kW")} if has_range else {}


def _compressor(kind, machine):
    ideal = {"swept_volume": Q(machine.swept_volume, "cm3")}
    corners = [(-20, 30), (-20, 60), (10, 60), (10, 30)]
    data = {"file": "data.csv", "file_units": compressors.SI, "rated_superheat": Q(10, "K")}
    data["envelope"] = [[Q(T, "degC") for T in corner] for corner in corners]
    return {
        "variable": ideal | _SPEEDS,
        "fixed": ideal | dict.fromkeys(_SPEEDS, Q(50, "Hz")),
        "steps": ideal | {"max_speed": Q(60, "Hz"), "steps": ["50 %", "100 %"]},
        "data": data | _SPEEDS,
        "fixed data": data | {"max_speed": Q(50, "Hz")},
    }[kind]
