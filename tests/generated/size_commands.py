"""Commands `size`, from a choice of one value for each option."""

from .choices import chosen
from .machines import MACHINES, Q, line, written

OPTIONS = {
    "machine": ["R290", "R410A", "R134a", "R744"],
    "line": ["riser", "wide riser", "wider runs", "double riser", "downhill", "not given"],
    "loads": ["one load", "half load", "deep turndown"],
    "mode": ["suction", "discharge", "reversible"],
    "ocr": [False, True],
    "margin": [False, True],
    "limit": ["", "max-dry-loss", "max-loss"],
    "models": ["", "wallis", "jacobs"],
    "rule": ["", "trap-spacing", "no-double-riser", "design-pressure"],
}
FURTHER_VALUES = {
    "machine": ["R454C", "R32"],
    "line": ["narrow riser", "horizontal", "by diameter", "tall"],
}
CHOICES = chosen(OPTIONS, FURTHER_VALUES)
_RULES = {"trap-spacing": Q(3, "m"), "no-double-riser": True, "design-pressure": Q(45, "bar")}
_TURNDOWN = {"one load": 1, "half load": 0.5, "deep turndown": 0.15}


def options_of(choice):
    """By the name of each option, without its dashes."""
    machine = MACHINES[choice["machine"]]
    temperatures = {"t-evap": Q(machine.T_evap, "degC"), "t-cond": Q(machine.T_cond, "degC")}
    loads = {
        "capacity": Q(machine.capacity, "kW"),
        "min-capacity": Q(machine.capacity * _TURNDOWN[choice["loads"]], "kW"),
    }
    options = {"refrigerant": machine.refrigerant, "oil": machine.oil, "superheat": Q(8, "K")}
    options |= temperatures | loads | _line(choice["line"], machine)
    options |= {
        "suction": {},
        "discharge": {"line": "discharge"},
        "reversible": {f"heating-{name}": value for name, value in (temperatures | loads).items()},
    }[choice["mode"]]
    options |= {"ocr": "1%"} if choice["ocr"] else {}
    options |= {"margin": 1.4} if choice["margin"] else {}
    options |= {choice["limit"]: Q(2, "K")} if choice["limit"] else {}
    options |= {choice["rule"]: _RULES[choice["rule"]]} if choice["rule"] else {}
    jacobs = {"criterion": "jacobs", "margin": 1.4}  # which has no design margin
    models = {"": {}, "wallis": {"friction": "wallis"}, "jacobs": jacobs}
    return options | models[choice["models"]]


def words_of(options, system="si"):
    """The options as a command line has them. Those that are None are left out."""
    given = {name: value for name, value in options.items() if value is not None}
    words = written(given, system).items()
    return [f"--{name}" if value is True else f"--{name}={value}" for name, value in words]


def _line(kind, machine):
    keys = line("wide riser" if kind == "not given" else kind, machine)
    if kind == "not given":
        del keys["tube"]
    if "fittings" in keys:
        keys["fittings"] = ",".join(f"{name}={count}" for name, count in keys["fittings"].items())
    return {"rise" if key == "height" else key.replace("_", "-"): keys[key] for key in keys}
