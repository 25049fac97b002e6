"""Every unit against pint's definition of it."""

import numpy as np
import pint
import pytest
from helpers import ROOT

from oilreturn import OilReturnError
from oilreturn.files import units
from oilreturn.files.units import Display, parse

Q = pint.UnitRegistry().Quantity
IN_PINT = {
    **{"Btu/h": "Btu_it/hour", "kBtu/h": "kiloBtu_it/hour", "ton": "12000 Btu_it/hour"},
    **{"rps": "1/s", "rpm": "1/min", "-": "1", "%": "percent", "tons": "12000 Btu_it/hour"},
    **{"fl oz": "US_fluid_ounce", "pt": "US_pint", "qt": "quart", "gal": "gallon"},
    **{"psia": "psi", "psi/100 ft": "psi/(100 ft)", "°F": "degR", "degF": "degR", "degC": "K"},
}


def size(unit):
    return Q(IN_PINT.get(unit, unit).replace("3", "**3").replace("2/", "**2/")) * Q(1.0)


@pytest.mark.parametrize("quantity", sorted(set(units._FACTORS) - {"temperature"}))
def test_every_factor(quantity):
    for unit in units.choices(quantity).split(", "):
        expected = size(unit).to_base_units().magnitude
        assert units.to_si(3.0, quantity, unit) == pytest.approx(3 * expected, rel=1e-9), unit
        assert units.from_si(expected, quantity, unit) == pytest.approx(1, rel=1e-9), unit


@pytest.mark.parametrize("system", ["si", "ip"])
def test_every_shown_unit_has_its_size_and_dimension(system):
    show = Display(system)
    for kind in set(units._SHOWN) - {"temperature"}:
        one = size(show.unit(kind)).to_base_units()
        assert show.value(kind, one.magnitude) == pytest.approx(1, rel=1e-9), kind
        assert one.units == size(Display().unit(kind)).to_base_units().units, kind


@pytest.mark.parametrize(
    ("text", "quantity", "unit", "expected"),
    [
        ("14", "length", "mm", 0.014),
        (np.int64(14), "length", "mm", 0.014),
        ("1 1/8 in", "length", "mm", 0.028575),
        ("1-1/8 inch", "length", "mm", 0.028575),
        ("1⅛″", "length", "mm", 0.028575),
        ('5/8"', "length", "mm", 0.015875),
        ("20'", "length", "m", 6.096),
        ("-40degF", "temperature", "degC", 233.15),
        ("\N{MINUS SIGN}10 °C", "temperature", "degC", 263.15),
        ("-1 1/2", "temperature", "degC", 271.65),
        ("212 F", "temperature", "degC", 373.15),
        ("280K", "temperature", "degC", 280),
        ("18degF", "temperature difference", "K", 10),
        ("10 °C", "temperature difference", "K", 10),
        ("3%", "fraction", "-", 0.03),
        ("3 TR", "power", "kW", 10550.56),
        ("36000Btu/hr", "power", "kW", 10550.56),
        ("36 MBH", "power", "kW", 10550.56),
        ("2.5e3 W", "power", "kW", 2500),
        ("3000 1/min", "speed", "Hz", 50),
        ("100psig", "pressure", "bar", 790800.7),
        ("100 psia", "pressure", "bar", 689475.7),
        ("2 bar(g)", "pressure", "bar", 301325),
        ("2 bar abs", "pressure", "bar", 2e5),
        ("200 kPa", "pressure", "bar", 2e5),
        ("200 kPag", "pressure", "bar", 301325),
        ("200 Pa", "pressure", "bar", 200),
    ],
)
def test_parse(text, quantity, unit, expected):
    assert parse(text, quantity, unit) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "quantity", "words"),
    [
        *((text, "power", "not a number") for text in ("36,000", "2,5", "1 000", "nan", "", "1/0")),
        *((text, "power", "no unit of power") for text in ("5 mW", "10³ W", "3 kWh", "3 Btu")),
        ("1e999", "power", "finite"),
        (float("nan"), "power", "finite"),
        (True, "power", "Give a number"),
        ("1 1/8", "length", "looks like inches"),
        ("10 ft 6 in", "length", "no unit of length"),
    ],
)
def test_parse_refuses_what_it_would_have_to_guess(text, quantity, words):
    with pytest.raises(OilReturnError, match=words):
        parse(text, quantity, "mm" if quantity == "length" else "kW")


def test_the_manual_lists_every_unit():
    page = (ROOT / "docs/units-and-names.md").read_text(encoding="utf-8")
    for quantity in units._FACTORS:
        row = page.partition(f"| {quantity.capitalize()} |")[2].partition("\n")[0]
        assert all(f" {unit}" in row for unit in units.choices(quantity).split(", ")), quantity


def test_a_head_cannot_lose_its_gauge_mark():
    assert units.find_unit("pressure", "psig") is None


def test_display():
    ip = Display("ip")
    assert ip.value("temperature", np.array([233.15, 373.15])) == pytest.approx([-40, 212])
    assert ip.text("temperature difference", 10) == "18 °F"
    assert ip.text("length", 400) == "1310 ft"
    assert ip.text("capacity", 10550.56, ".3f") == "36.000 kBtu/h"
    assert Display().text("temperature", parse("32F", "temperature", "degC")) == "0 °C"
    assert Display("ip ton").text("capacity", 10550.56) == "3.00 tons"
    assert Display("ip ton").text("capacity", 3516.85, ".3g") == "1 ton"
    assert Display().text("capacity", 43.0) == "0.043 kW"
    with pytest.raises(OilReturnError, match="'si' or 'ip'"):
        Display("imperial")
