"""Amounts of oil in a study file, and the warning about plain numbers beside degF."""

import pytest
import tomli_w

from oilreturn import Oil, OilReturnError
from oilreturn.studies import load_study

FLUID_OUNCE, POUND = 29.5735e-6, 0.45359237
SUMP = {"oil_charge": 1.2, "minimum_oil": 0.6, "refrigerant_charge": 4}
YEAR = {"file": "air.csv", "sump_allowance": "150 g", "sink": "95 degF"}
IN_INCH_POUND = {
    "version": 1,
    "refrigerant": "R290",
    "oil": "own.toml",
    "ocr": 0.01,
    "compressor": {"swept_volume": "2.5 in3", "min_speed": 20, "max_speed": 100},
    "temperatures": {"source": "45 degF", "sink": "95 degF"},
    "suction": {"tube": "7/8", "height": "10 ft"},
}


@pytest.fixture
def load(tmp_path):
    for name, density in (("own", 977.0), ("light", 880.0)):
        Oil.from_datasheet(32e-6, 5.8e-6, density, name=name).save(tmp_path / f"{name}.toml")
    for name, column in (("air", "source"), ("hot", "sink")):
        rows = "".join(f"2025-07-01 {hour:02}:00,{10 + hour},3\n" for hour in range(4))
        (tmp_path / f"{name}.csv").write_text(f"time,{column} [degC],load [kW]\n{rows}")

    def load(**sections):
        (tmp_path / "study.toml").write_text(tomli_w.dumps(IN_INCH_POUND | sections))
        return load_study(tmp_path / "study.toml")

    return load


@pytest.mark.parametrize(
    ("written", "kg"),
    [
        ("5 fl oz", 5 * FLUID_OUNCE * 977),
        ("150 ml", 0.15 * 0.977),
        ("0.5 lb", POUND / 2),
        (0.2, 0.2),
    ],
)
def test_every_amount_of_oil_takes_the_same_units(load, written, kg):
    allowance = {"sump_allowance": written}
    sump = SUMP | {"minimum_oil": written, "oil_elsewhere": written}
    study = load(sump=sump, control=allowance, year=YEAR | allowance)
    found = [study.sump.minimum_oil, study.sump.oil_elsewhere]
    found += [study.control["sump_allowance"], study.year["sump_allowance"]]
    assert found == pytest.approx([kg] * 4, rel=5e-3)


def test_an_allowance_in_ounces_stays_a_mass_and_says_so(load):
    study = load(control={"sump_allowance": "8 oz"})
    assert study.control["sump_allowance"] == pytest.approx(POUND / 2)
    assert any("fl oz" in note for note in study.notes)


def test_in_a_comparison_a_volume_is_of_the_first_oil(load):
    study = load(sump=SUMP | {"oil_charge": "1 l"}, compare={"oil": ["light.toml", "own.toml"]})
    assert study.sump.oil_charge == pytest.approx(0.880, rel=5e-3)


def test_the_other_keys_of_the_sump(load):
    tubes = {"diameter": 8, "length": "5 ft", "circuits": 6}
    sump = load(sump=SUMP | {"min_viscosity": 6, "temperature": 60, "evaporator": tubes}).sump
    read = sump.min_viscosity, sump.temperature, sump.evaporator.length
    assert read == pytest.approx((6e-6, 333.15, 1.524))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"oil_charge": "44 oz"}, "sump.oil_charge.*mass or a volume"),
        ({"minimum_oil": "20 Ounces"}, "mass or a volume"),
        ({"minimum_oil": "2 l"}, r"\[sump\]: minimum_oil = .* is not below"),
        ({"oil_charge": "3 m"}, "no unit of mass or volume"),
        ({"refrigerant_charge": "4 l"}, "no unit of mass"),
        ({"side": ["suction"]}, "low-pressure shell"),
        ({"evaporator": {"diameter": 8, "length": 1, "circuits": 1.5}}, "whole number"),
    ],
)
def test_impossible_sumps(load, changes, words):
    with pytest.raises(OilReturnError, match=words):
        load(sump=SUMP | changes)


CHILLER = {"file": "hot.csv", "sump_allowance": "150 g", "source": "45 degF"}
ALL_WITH_UNITS = {"oil_charge": "1 l", "minimum_oil": "0.5 l", "refrigerant_charge": "4 lb"}
PLAIN = {
    "year.min_sink": {"year": CHILLER | {"min_sink": 70}},
    "year.source": {"year": CHILLER | {"source": 45}},
    "year.sink.value": {"year": YEAR | {"sink": {"source": ["5 F", "60 F"], "value": [110, 90]}}},
    "sump.temperature": {"sump": ALL_WITH_UNITS | {"temperature": 120}},
    "control.evaporating": {"control": {"evaporating": [10, 30]}},
    "control.condensing.to": {"control": {"condensing": {"from": "90 F", "to": 60, "step": "9 F"}}},
    "reversible.sink": {"reversible": {"source": "45 F", "sink": 95}},
    "temperatures.condenser_approach": {
        "temperatures": {"source": "45 F", "sink": "95 F", "condenser_approach": 10}
    },
    "temperatures.source": {"temperatures": {"source": 45, "sink": "35 C", "superheat": "10 F"}},
}


@pytest.mark.parametrize("key", PLAIN)
def test_a_plain_temperature_beside_fahrenheit_is_named(load, key):
    (readings,) = [note.values["readings"] for note in load(**PLAIN[key]).notes if "degF" in note]
    assert readings.startswith(f"{key} = ") and readings.count(" as ") == 1


def test_speeds_and_shares_are_the_same_in_both_systems(load):
    assert not load().notes
