"""The command's arguments. Numbers are checked in the units in which they were typed, and leave
here in SI. This module must stay free of heavy imports."""

import argparse
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from .. import __version__
from ..errors import OilReturnError
from ..files import parameters
from ..files.parameters import CAPACITY, LENGTH, PRESSURE, TEMPERATURE, Parameter
from ..flow.circulation import DEFAULT_OCR


class Typed(float):
    """A value in SI units that remembers the text it was typed as."""

    text: str
    plain_unit: str


def _typed(parameter: Parameter, text: str) -> Typed:
    try:
        typed = Typed(parameter.read(text))
    except OilReturnError as error:
        raise argparse.ArgumentTypeError(f"{text} is not possible. {error}") from None
    typed.text, typed.plain_unit = text, parameter.unit
    return typed


class _Command(argparse.ArgumentParser):
    """The parser of one command."""

    def add(self, names: str, help: str = "", **options: Any) -> None:
        self.add_argument(*names.split(), help=help, **options)

    def number(self, name: str, parameter: Parameter, help: str = "", **options: Any) -> None:
        """An option that takes a number with any unit of its quantity."""
        unit = parameter.unit.upper().strip("-") or None
        self.add(name, help, type=partial(_typed, parameter), metavar=unit, **options)

    def switch(self, name: str, help: str) -> None:
        self.add(name, help, action="store_true")


_PLAIN = (
    "Plain numbers are in degC, K, bar and kW, diameters in mm and lengths in m. Any may carry its "
    "unit, as in 40degF, 15ft or 3ton."
)
_DETAILS = "also print all figures, caveats and other options"


def make_parser() -> argparse.ArgumentParser:
    """The parser. Each command names its function as ``run="module:function"``."""
    parser = argparse.ArgumentParser(
        prog="oilreturn",
        description=f"Where a refrigerant riser stops returning oil. {_PLAIN} JSON and the "
        "tables of a study are in SI units.",
        epilog="Example: oilreturn check --refrigerant R290 --oil POE80-2 --t-evap 0 "
        "--superheat 10 --diameter 14 --capacity 2.5",
    )
    parser.add_argument("--version", action="version", version=f"oilreturn {__version__}")
    commands = parser.add_subparsers(
        dest="command", required=True, metavar="COMMAND", parser_class=_Command
    )
    for name, (module, add_options, text) in _COMMANDS.items():
        command = commands.add_parser(name, help=text, description=f"{text[0].upper()}{text[1:]}.")
        command.epilog = _PLAIN if name in ("check", "size", "table", "plot") else None
        command._negative_number_matcher = re.compile(r"-\.?\d")  # or -10degC is an option
        command.set_defaults(run=f"{module}:{name}")
        add_options(command)
    return parser


def _check(command: _Command) -> None:
    _mixture(command)
    _point(command, required=True)
    command.number("--capacity", parameters.LOAD, "cooling capacity", required=True)
    _high_side(command)
    _flow(command)
    _velocities(command)
    _units(command)
    command.switch("--band", "also give the uncertainty of the limit")
    _json(command)


def _size(command: _Command) -> None:
    add, number = command.add, command.number
    _mixture(command)
    _point(command, required=True)
    number("--capacity", CAPACITY, "highest cooling capacity", required=True)
    number("--min-capacity", CAPACITY, "lowest one (the same)")
    _high_side(command)
    number("--subcooling", parameters.SUBCOOLING, "below --t-cond (0)", default=0.0)
    add("--line", "which one (suction)", choices=("suction", "discharge"), default="suction")
    number("--t-discharge", TEMPERATURE, "of the hot gas (estimated)")
    number("--rise", parameters.RISE, "height; negative runs downhill (0)", default=0.0)
    number("--horizontal", LENGTH, "length of horizontal runs (0)", default=0.0)
    add("--fittings", "elbow=4 trap=1", nargs="+", action="extend", default=[], metavar="NAME=N")
    number("--equivalent-length", LENGTH, "of other fittings", default=0.0)
    add("--horizontal-tube", "of the horizontal runs, if it is not --tube", metavar="NAME")
    add("--second-riser", "the large riser of a double riser", metavar="NAME")
    add("--tubes", "to choose from: metric, inch, K65, steel, a list", nargs="+", metavar="NAME")
    number("--margin", parameters.MARGIN, "to require (1.2, and more for a viscous film)")
    number("--max-dry-loss", parameters.PRESSURE_DROP, "limit on the oil-free pressure drop (1.1)")
    number("--max-loss", parameters.PRESSURE_DROP, "a limit on the pressure drop with oil instead")
    number("--trap-spacing", parameters.TRAP_SPACING, "fit a trap at each such step (none)")
    add("--no-double-riser", "never advise one", dest="double_riser", action="store_false")
    number("--design-pressure", PRESSURE, "absolute (that at standstill)")
    number("--room-temperature", parameters.ROOM_TEMPERATURE, "for the standstill pressure (30)")
    command.switch("--reversible", "in heating, the line carries hot gas backwards")
    number("--heating-t-evap", TEMPERATURE, "dew point in heating")
    number("--heating-t-cond", TEMPERATURE, "before the valve in heating")
    number("--heating-p-cond", PRESSURE, "pressure there, if transcritical")
    number("--heating-capacity", CAPACITY, "highest heat delivered")
    number("--heating-min-capacity", CAPACITY, "lowest one (the same)")
    _flow(command)
    _velocities(command)
    _units(command)
    command.switch("--details", _DETAILS)
    _json(command)


def _table(command: _Command) -> None:
    _mixture(command)
    command.number("--t-evap", TEMPERATURE, "dew points (-10 -5 0 5 10)", nargs="+")
    command.number("--superheat", parameters.SUPERHEAT, "superheats (5 10 15)", nargs="+")
    tubes = "metric (default), inch, both, K65, steel or all; or your own, as in 22x1 1-1/8 DN50"
    command.add("--tubes", tubes, nargs="+", default=["metric"], metavar="NAME")
    _high_side(command)
    _flow(command)
    _units(command)
    command.add("--csv", "write CSV, to FILE or the terminal", nargs="?", const="-", metavar="FILE")
    _json(command)


def _study(command: _Command) -> None:
    command.add("file", "a study file (TOML)")
    command.add("--out", "for the report and tables (results)", default="results", metavar="FOLDER")
    command.add("--format", "of the tables (csv)", choices=("csv", "json"), default="csv")
    command.add("--jobs", "processes to use (1)", type=int, default=1, metavar="N")
    command.switch("--details", _DETAILS)
    _units(command)


def _plot(command: _Command) -> None:
    command.add("chart", choices=("daniel", "pressure", "flow"))
    _mixture(command)
    _point(command, required=False)
    _flow(command)
    command.add("-o --out", "PNG, SVG or PDF (CHART.png)", metavar="FILE")


def _oil(command: _Command) -> None:
    command.add("out", metavar="FILE.toml")
    command.number("--nu40", parameters.NU40, "or the ISO grade", required=True)
    command.number("--nu100", parameters.NU100)
    command.number("--viscosity-index", parameters.VISCOSITY_INDEX, "instead of --nu100")
    command.number("--density", parameters.OIL_DENSITY, "at 15 degC", required=True)
    command.add("--family", "POE (default), MO, AB, PAO, PAG or PVE", default="POE")
    command.number("--molar-mass", parameters.MOLAR_MASS)
    command.add("--name", "the oil's name (that of the file)")


def _fit(command: _Command) -> None:
    command.add("file", "CSV or xlsx")
    command.add("-o --out", "the oil file; a plot goes beside it", required=True, metavar="FILE")
    _data(command)
    command.add("--eos", "pcsaft (default), nine-coefficient, ...")
    command.add("--viscosity", "dilution-2 (default), kendall, nine-coefficient, ...")


def _validate(command: _Command) -> None:
    command.add("files", "further measurements, CSV or xlsx", nargs="*")
    _data(command)
    command.switch("--only-files", "leave out the papers' data")
    command.add("--out", "write the table and parity plots there", metavar="FOLDER")
    _json(command)
    command.switch("--markdown", "print Markdown")


def _mixture(command: _Command) -> None:
    add = command.add
    add("--refrigerant", "such as R290, R454C or Puron", required=True)
    add("--oil", "a name such as POE80-2, a grade such as POE32, or an oil file", required=True)
    add("--eos", "solubility model (pcsaft, or the oil file's); the thesis's is pcsaft-heithorst")
    add("--viscosity", "viscosity model (dilution-2, or the oil file's)")


def _point(command: _Command, required: bool) -> None:
    command.number("--t-evap", TEMPERATURE, "dew point", required=required)
    command.number("--superheat", parameters.SUPERHEAT, required=required)
    command.number("--diameter", parameters.DIAMETER, "the riser's inner diameter")
    command.add("--tube", "instead of that: 1-1/8, '7/8 in', 22x1 or DN50", metavar="NAME")


def _high_side(command: _Command) -> None:
    usual = parameters.T_COND.default
    command.number("--t-cond", parameters.T_COND, "before the valve (40)", default=usual)
    command.number("--p-cond", PRESSURE, "pressure there, if not that of saturation")


def _flow(command: _Command) -> None:
    command.number("--ocr", parameters.OCR, "oil's share of the flow (3%%)", default=DEFAULT_OCR)
    command.add("--friction", "belt (default), wallis or sethi", default="belt")
    command.add("--criterion", "mehendale (default) or jacobs", default="mehendale")


def _velocities(command: _Command) -> None:
    command.number("--min-velocity", parameters.VELOCITY, "of trade practice (suction: 4.5)")
    command.number("--max-velocity", parameters.VELOCITY, "of trade practice (suction: 20)")


def _units(command: _Command) -> None:
    text = "of the answer (as the temperatures were given); plain numbers keep their meaning"
    command.add("--units", text, type=str.lower, choices=("si", "ip"))


def _json(command: _Command) -> None:
    command.switch("--json", "print JSON, in SI units")


def _data(command: _Command) -> None:
    add = command.add
    add("--refrigerant", "unless the file has a column for it")
    add("--oil", "a name, grade or oil file, unless the file has a column for it")
    add("--composition", "what that column holds, such as 'oil mass percent'", metavar="TEXT")
    column = "which column gives a quantity, and its unit: 'pressure=P2 [bar abs]'"
    add("--column", column, action="append", default=[], metavar="QUANTITY=HEADER")
    command.switch("--absolute", "pressures in plain bar or psi are absolute")
    command.number("--ambient", parameters.AMBIENT_PRESSURE, "to add to gauge pressures")
    add("--decimal", "the decimal mark, if it is ambiguous", choices=(".", ","), metavar="MARK")


_COMMANDS: dict[str, tuple[str, Callable[[_Command], None], str]] = {
    "check": ("check", _check, "does oil return? (exit 0: yes, 1: no, 2: bad input)"),
    "size": ("size", _size, "judge and size a gas line from its loads"),
    "table": ("table", _table, "minimum cooling capacities for standard tubes"),
    "study": ("study", _study, "run a study file, and write its report"),
    "plot": ("charts", _plot, "Daniel chart, bubble pressure, or flow in a riser"),
    "oil": ("own_data", _oil, "write an oil file from a data sheet"),
    "fit": ("own_data", _fit, "fit an oil to measurements and write its oil file"),
    "validate": ("own_data", _validate, "rank every model against the data"),
    "models": ("listings", _json, "list the models, with sources and ranges"),
    "oils": ("listings", _json, "list the oils known by name"),
}
"""For each command: the module with the function of its name, what adds its options, its help."""
