"""The command's arguments. Numbers are checked in the units in which they were typed, and leave
here in SI. This module must stay free of heavy imports."""

import argparse
import re
from collections.abc import Callable
from typing import Any

from ..errors import OilReturnError
from ..files import parameters
from ..files.parameters import Parameter
from ..flow.circulation import DEFAULT_OCR


class Typed(float):
    """A value in SI units that remembers the text it was typed as."""

    text: str
    plain_unit: str


def _number(parameter: Parameter) -> Callable[[str], float]:
    """A reader of a number with any unit of its quantity."""

    def convert(text: str) -> float:
        try:
            typed = Typed(parameter.read(text))
        except OilReturnError as error:
            raise argparse.ArgumentTypeError(f"{text} is not possible. {error}") from None
        typed.text, typed.plain_unit = text, parameter.unit
        return typed

    return convert


TEMPERATURE = _number(parameters.TEMPERATURE)
SUPERHEAT = _number(parameters.SUPERHEAT)
PRESSURE = _number(parameters.PRESSURE)
CAPACITY = _number(parameters.CAPACITY)
VELOCITY = _number(parameters.VELOCITY)
LENGTH = _number(parameters.LENGTH)
KELVIN = _number(parameters.PRESSURE_DROP)
_PLAIN = (
    "Plain numbers are in degC, K, bar and kW, diameters in mm and lengths in m. Any may carry its "
    "unit, as in 40degF, 15ft or 3ton."
)
_Add = Callable[..., Any]
"""The `add_argument` of a command's parser."""


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any) -> None:
        from importlib.metadata import version

        print(f"oilreturn {version('oilreturn')}")
        parser.exit()


def make_parser() -> argparse.ArgumentParser:
    """The parser. Each command names its function as ``run="module:function"``."""
    parser = argparse.ArgumentParser(
        prog="oilreturn",
        description=f"Where a refrigerant riser stops returning oil. {_PLAIN} JSON and the "
        "tables of a study are in SI units.",
        epilog="Example: oilreturn check --refrigerant R290 --oil POE80-2 --t-evap 0 "
        "--superheat 10 --diameter 14 --capacity 2.5",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, run: str, text: str) -> _Add:
        sub = commands.add_parser(name, help=text, description=text[0].upper() + text[1:] + ".")
        sub.epilog = _PLAIN if name in ("check", "size", "table", "plot") else None
        sub._negative_number_matcher = re.compile(r"-\.?\d")  # or -10degC is taken for an option
        sub.set_defaults(run=run)
        return sub.add_argument

    _check_options(
        command("check", "check:check", "does oil return? (exit 0: yes, 1: no, 2: bad input)")
    )
    _size_options(command("size", "size:size", "judge and size a gas line from its loads"))
    _table_options(command("table", "table:table", "minimum cooling capacities for standard tubes"))
    _study_options(command("study", "study:study", "run a study file, and write its report"))
    _plot_options(
        command("plot", "charts:plot", "Daniel chart, bubble pressure, or flow in a riser")
    )
    _oil_options(command("oil", "own_data:oil", "write an oil file from a data sheet"))
    _fit_options(
        command("fit", "own_data:fit", "fit an oil to measurements and write its oil file")
    )
    _validate_options(command("validate", "own_data:validate", "rank every model against the data"))
    for name, text in (
        ("models", "the models, with sources and ranges"),
        ("oils", "the oils known by name"),
    ):
        command(name, f"listings:{name}", f"list {text}")(
            "--json", action="store_true", help="print JSON"
        )
    return parser


def _check_options(add: _Add) -> None:
    _mixture(add)
    _point(add, required=True)
    load = _number(parameters.LOAD)
    add("--capacity", type=load, required=True, metavar="KW", help="cooling capacity")
    _high_side(add)
    _flow(add)
    _velocities(add)
    _units(add)
    add("--band", action="store_true", help="also give the uncertainty of the limit")
    add("--json", action="store_true", help="print SI values as JSON")


def _size_options(add: _Add) -> None:
    _mixture(add)
    _point(add, required=True)
    add("--capacity", type=CAPACITY, required=True, metavar="KW", help="highest cooling capacity")
    add("--min-capacity", type=CAPACITY, metavar="KW", help="lowest one (the same)")
    _high_side(add)
    subcooling = _number(parameters.SUBCOOLING)
    add("--subcooling", type=subcooling, default=0.0, metavar="K", help="below --t-cond (0)")
    add("--line", choices=("suction", "discharge"), default="suction", help="which one (suction)")
    add("--t-discharge", type=TEMPERATURE, metavar="DEGC", help="of the hot gas (estimated)")
    rise = _number(parameters.RISE)
    add("--rise", type=rise, default=0.0, metavar="M", help="height; negative runs downhill (0)")
    add("--horizontal", type=LENGTH, default=0.0, metavar="M", help="length of horizontal runs (0)")
    add(
        "--fittings",
        nargs="+",
        action="extend",
        default=[],
        metavar="NAME=N",
        help="elbow=4 trap=1",
    )
    add("--equivalent-length", type=LENGTH, default=0.0, metavar="M", help="of other fittings")
    add("--horizontal-tube", metavar="NAME", help="of the horizontal runs, if it is not --tube")
    add("--second-riser", metavar="NAME", help="the large riser of a double riser")
    add(
        "--tubes",
        nargs="+",
        metavar="NAME",
        help="to choose from: metric, inch, K65, steel, a list",
    )
    margin = _number(parameters.MARGIN)
    add("--margin", type=margin, help="to require (design margin: 1.2, more for a viscous film)")
    add(
        "--max-dry-loss", type=KELVIN, metavar="K", help="limit on the oil-free pressure drop (1.1)"
    )
    add(
        "--max-loss", type=KELVIN, metavar="K", help="a limit on the pressure drop with oil instead"
    )
    spacing = _number(parameters.TRAP_SPACING)
    add("--trap-spacing", type=spacing, metavar="M", help="fit a trap at each such step (none)")
    add("--no-double-riser", dest="double_riser", action="store_false", help="never advise one")
    add("--design-pressure", type=PRESSURE, metavar="BAR", help="absolute (that at standstill)")
    room = _number(parameters.ROOM_TEMPERATURE)
    add("--room-temperature", type=room, metavar="DEGC", help="for the standstill pressure (30)")
    add("--reversible", action="store_true", help="in heating, the line carries hot gas backwards")
    add("--heating-t-evap", type=TEMPERATURE, metavar="DEGC", help="dew point in heating")
    add("--heating-t-cond", type=TEMPERATURE, metavar="DEGC", help="before the valve in heating")
    add("--heating-p-cond", type=PRESSURE, metavar="BAR", help="pressure there, if transcritical")
    add("--heating-capacity", type=CAPACITY, metavar="KW", help="highest heat delivered")
    add("--heating-min-capacity", type=CAPACITY, metavar="KW", help="lowest one (the same)")
    _flow(add)
    _velocities(add)
    _units(add)
    add("--details", action="store_true", help="also print all figures, caveats and other options")
    add("--json", action="store_true", help="print SI values as JSON")


def _table_options(add: _Add) -> None:
    _mixture(add)
    add("--t-evap", type=TEMPERATURE, nargs="+", metavar="DEGC", help="dew points (-10 -5 0 5 10)")
    add("--superheat", type=SUPERHEAT, nargs="+", metavar="K", help="superheats (5 10 15)")
    add(
        "--tubes",
        nargs="+",
        default=["metric"],
        metavar="NAME",
        help="metric (default), inch, both, steel or all; or your own, as in 22x1 1-1/8 DN50",
    )
    _high_side(add)
    _flow(add)
    _units(add)
    add("--csv", nargs="?", const="-", metavar="FILE", help="write CSV, to FILE or the terminal")
    add("--json", action="store_true", help="print SI values as JSON")


def _study_options(add: _Add) -> None:
    add("file", help="a study file (TOML)")
    add("--out", default="results", metavar="FOLDER", help="for the report and tables (results)")
    add("--format", choices=("csv", "json"), default="csv", help="of the tables (csv)")
    add("--jobs", type=int, default=1, metavar="N", help="processes to use (1)")
    add("--details", action="store_true", help="also print all figures, caveats and other options")
    _units(add)


def _plot_options(add: _Add) -> None:
    add("chart", choices=("daniel", "pressure", "flow"))
    _mixture(add)
    _point(add, required=False)
    _flow(add)
    add("-o", "--out", metavar="FILE", help="PNG, SVG or PDF (CHART.png)")


def _oil_options(add: _Add) -> None:
    add("out", metavar="FILE.toml")
    add(
        "--nu40",
        type=_number(parameters.NU40),
        required=True,
        metavar="MM2/S",
        help="or the ISO grade",
    )
    add("--nu100", type=_number(parameters.NU100), metavar="MM2/S")
    add(
        "--viscosity-index",
        type=_number(parameters.VISCOSITY_INDEX),
        metavar="VI",
        help="instead of --nu100",
    )
    add(
        "--density",
        type=_number(parameters.OIL_DENSITY),
        required=True,
        metavar="KG/M3",
        help="at 15 degC",
    )
    add("--family", default="POE", help="POE (default), MO, AB, PAO, PAG or PVE")
    add("--molar-mass", type=_number(parameters.MOLAR_MASS), metavar="G/MOL")
    add("--name", help="the oil's name (that of the file)")


def _fit_options(add: _Add) -> None:
    add("file", help="CSV or xlsx")
    add(
        "-o",
        "--out",
        required=True,
        metavar="FILE.toml",
        help="the oil file; a plot goes beside it",
    )
    _data(add)
    add("--eos", help="pcsaft (default), nine-coefficient, ...")
    add("--viscosity", help="dilution-2 (default), kendall, nine-coefficient, ...")


def _validate_options(add: _Add) -> None:
    add("files", nargs="*", help="further measurements, CSV or xlsx")
    _data(add)
    add("--only-files", action="store_true", help="leave out the papers' data")
    add("--out", metavar="FOLDER", help="write the table and parity plots there")
    add("--json", action="store_true", help="print JSON")
    add("--markdown", action="store_true", help="print Markdown")


def _mixture(add: _Add) -> None:
    add("--refrigerant", required=True, help="such as R290, R454C or Puron")
    add(
        "--oil", required=True, help="a name such as POE80-2, a grade such as POE32, or an oil file"
    )
    add(
        "--eos",
        help="solubility model (pcsaft, or the oil file's); pcsaft-heithorst gives "
        "the thesis's whole chain",
    )
    add("--viscosity", help="viscosity model (dilution-2, or the oil file's)")


def _point(add: _Add, required: bool) -> None:
    add("--t-evap", type=TEMPERATURE, required=required, metavar="DEGC", help="dew point")
    add("--superheat", type=SUPERHEAT, required=required, metavar="K")
    add(
        "--diameter",
        type=_number(parameters.DIAMETER),
        metavar="MM",
        help="the riser's inner diameter",
    )
    add("--tube", metavar="NAME", help="instead of that: 1-1/8, '7/8 in', 22x1 or DN50")


def _high_side(add: _Add) -> None:
    usual = parameters.T_COND.default
    add("--t-cond", type=TEMPERATURE, default=usual, metavar="DEGC", help="before the valve (40)")
    add("--p-cond", type=PRESSURE, metavar="BAR", help="pressure there, if not that of saturation")


def _flow(add: _Add) -> None:
    ocr = _number(parameters.OCR)
    add("--ocr", type=ocr, default=DEFAULT_OCR, help="oil's share of the mass flow (3%%)")
    add("--friction", default="belt", help="belt (default), wallis or sethi")
    add("--criterion", default="mehendale", help="mehendale (default) or jacobs")


def _velocities(add: _Add) -> None:
    add("--min-velocity", type=VELOCITY, metavar="M/S", help="of trade practice (suction: 4.5)")
    add("--max-velocity", type=VELOCITY, metavar="M/S", help="of trade practice (suction: 20)")


def _units(add: _Add) -> None:
    text = "of the answer (as the temperatures were given); plain numbers keep their meaning"
    add("--units", type=str.lower, choices=("si", "ip"), help=text)


def _data(add: _Add) -> None:
    add("--refrigerant", help="unless the file has a column for it")
    add("--oil", help="a name, grade or oil file, unless the file has a column for it")
    add("--composition", metavar="TEXT", help="what that column holds, such as 'oil mass percent'")
    add(
        "--column",
        action="append",
        default=[],
        metavar="QUANTITY=HEADER",
        help="which column gives a quantity, and its unit: 'pressure=P2 [bar abs]'",
    )
    add("--absolute", action="store_true", help="pressures in plain bar or psi are absolute")
    add(
        "--ambient",
        type=_number(parameters.AMBIENT_PRESSURE),
        metavar="BAR",
        help="to add to gauge pressures",
    )
    add(
        "--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, if it is ambiguous"
    )
