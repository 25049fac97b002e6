"""The study file, the command and Python accept the same values of a quantity."""

import math

import pytest
import tomli_w
from tespy.networks import Network

from oilreturn import Film, Mixture, OilReturnError, critical_flow, size_line
from oilreturn.cli.arguments import make_parser
from oilreturn.cycle import HeatPump, Line
from oilreturn.files import parameters
from oilreturn.studies import control_table, load_study

STUDY = {
    "version": 1,
    "refrigerant": "R290",
    "oil": "POE80-2",
    "compressor": {"swept_volume": 42, "min_speed": 20, "max_speed": 100},
    "temperatures": {"source": 0, "sink": 35},
    "suction": {"diameter": 16, "height": 3},
}
SIZE = "size --refrigerant R290 --oil POE80-2 --t-evap 0 --superheat 7 --capacity 6"
FILM = Film(974.0, 0.0587, 10.0, 8e-6)
PUMP = {"swept_volume": 42e-6, "min_speed": 20, "max_speed": 100, "suction": Line(0.016, 3)}


def sized(**keywords):
    return size_line(Mixture("R290", "POE80-2"), 273.15, 7, 6000, **({"rise": 3} | keywords))


def solved(**keywords):
    HeatPump("R290", "POE80-2", **(PUMP | keywords))().move_to(273.15, 308.15, speed=50)


def table(**keywords):
    control_table(HeatPump("R290", "POE80-2", **PUMP), 273.15, 308.15, step=50, **keywords)


ROUTES = {
    "ocr": (
        ("ocr", "--ocr", 1, {0: False, 1e-7: True, 0.3: True, 0.6: True, 1: False}),
        [lambda ocr: critical_flow(FILM, 0.016, ocr), lambda ocr: solved(ocr=ocr)],
    ),
    "diameter": (
        ("suction.diameter", "--diameter", 1e-3, {0.05: False, 0.6: True, 700: True, 1000: False}),
        [lambda D: critical_flow(FILM, D), lambda D: solved(suction=Line(D))],
    ),
    "rise": (
        ("suction.height", "--rise", 1, {-1001: False, -300: True, 300: True, 1001: False}),
        [
            lambda L: sized(rise=L),
            lambda L: solved(suction=Line(0.03, L), ocr=1e-4, min_speed=50, swept_volume=2e-4),
        ],
    ),
    "margin": (
        ("margin", "--margin", 1, {0.9: False, 1: True, 21: False}),
        [lambda margin: sized(margin=margin), lambda margin: table(margin=margin)],
    ),
    "subcooling": (
        ("temperatures.subcooling", "--subcooling", 1, {-1: False, 55: True, 61: False}),
        [lambda K: sized(subcooling=K, T_cond=333.15), lambda K: solved(subcooling=K)],
    ),
    "resolution": (
        ("control.resolution", None, 1, {0.0005: False, 0.005: True, 15: True, 21: False}),
        [lambda resolution: table(resolution=resolution)],
    ),
}
CASES = [(name, value) for name, (route, _) in ROUTES.items() for value in route[3]]


def accepts(function, *arguments):
    try:
        function(*arguments)
    except OilReturnError as error:
        assert "not possible" in str(error)
        return False
    except SystemExit:
        return False
    return True


@pytest.mark.parametrize(("name", "value"), CASES)
def test_every_route_has_the_same_limits(name, value, tmp_path):
    (key, option, to_si, expected), functions = ROUTES[name]
    section, _, key = key.rpartition(".")
    changed = {section: STUDY.get(section, {}) | {key: value}} if section else {key: value}
    (tmp_path / "study.toml").write_text(tomli_w.dumps(STUDY | changed))
    found = [accepts(load_study, tmp_path / "study.toml")]
    found += [accepts(function, value * to_si) for function in functions]
    if option:
        found.append(accepts(make_parser().parse_args, [*SIZE.split(), option, str(value)]))
    assert found == [expected[value]] * len(found)


@pytest.mark.parametrize(
    "sections",
    [
        {"control": {"boost_speed": 120}},
        {"control": {"evaporating": [0]}},
        {"control": {key: list(range(60)) for key in ("evaporating", "condensing")}},
        {"control": {"sump_allowance": "0 l"}},
        {"sizing": {"min_load": 8, "max_load": 4}},
        {"sizing": {"tubes": ["22x1", "no tube"]}},
        {"ocr": {"speed": [30], "value": [0.01]}},
        {"compare": {"friction": ["belt", "walis"]}},
        {"suction": {"diameter": 16, "height": 3, "min_velocity": 30}},
        {"sump": {"oil_charge": 1, "minimum_oil": 2, "refrigerant_charge": 3}},
        {"compressor": {"swept_volume": 42, "min_speed": 100, "max_speed": 20}},
    ],
    ids=str,
)
def test_a_bad_value_is_refused_before_any_solve(sections, tmp_path, monkeypatch):
    monkeypatch.setattr(Network, "solve", lambda *_, **__: pytest.fail("solved"))
    (tmp_path / "study.toml").write_text(tomli_w.dumps(STUDY | sections))
    with pytest.raises(OilReturnError):
        load_study(tmp_path / "study.toml").run()


def test_an_ocr_that_looks_like_per_cent_is_questioned():
    notes = [critical_flow(FILM, 0.016, ocr).notes for ocr in (0.05, 0.5)]
    assert [[note.values for note in each if note.kind == "input"] for each in notes] == [
        [],
        [{"ocr": 0.5}],
    ]


def test_a_limit_is_allowed_in_any_unit():
    assert parameters.SUBCOOLING.read("108 degF") == pytest.approx(60)
    assert parameters.SPEED.read("30000 rpm") == pytest.approx(500)


@pytest.mark.parametrize("value", [math.nan, math.inf, True, "3", None, [3]])
def test_python_takes_one_finite_number(value):
    with pytest.raises(OilReturnError, match=r"rise = .* give -1000 to 1000 m"):
        parameters.RISE.require("rise", value)
