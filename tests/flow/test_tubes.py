"""The catalogue against the standards' tables."""

import pytest

from oilreturn import OilReturnError
from oilreturn.flow.materials import rated_pressure
from oilreturn.flow.tube_sizes import STANDARD_SERIES
from oilreturn.flow.tubes import Tube, find_tube, outer_size_hint, series, series_of, tube_of_bore

# Outer and inner diameters in inches: ASTM B280 and B88 (type L), and ASME B36.10 (schedule 40).
ACR = {0.25: 0.19, 0.375: 0.315, 0.5: 0.43, 0.625: 0.545, 0.75: 0.666, 0.875: 0.785, 1.125: 1.025}
ACR |= {1.375: 1.265, 1.625: 1.505, 2.125: 1.985, 2.625: 2.465, 3.125: 2.945, 3.625: 3.425}
ACR |= {4.125: 3.905}
PIPE = {10: 0.493, 15: 0.622, 20: 0.824, 25: 1.049, 32: 1.38, 40: 1.61, 50: 2.067, 65: 2.469}
PIPE |= {80: 3.068, 100: 4.026, 125: 5.047, 150: 6.065, 200: 7.981}
METRIC = {6: 4, 8: 6, 10: 8, 12: 10, 15: 13, 16: 14, 18: 16, 22: 20, 28: 25, 35: 32, 42: 39}
METRIC |= {54: 50, 64: 60, 76.1: 72.1, 88.9: 84.9, 108: 103}


def test_the_bores_are_the_standards():
    for name, table, unit in (("inch", ACR, 0.0254), ("metric", METRIC, 1e-3)):
        found = {round(tube.outer / unit, 6): tube.bore / unit for tube in series(name)}
        assert found == pytest.approx(table)
    steel = {tube.name: tube.bore / 0.0254 for tube in series("steel")}
    assert steel == pytest.approx({f"DN {dn}": bore for dn, bore in PIPE.items()}, abs=0.002)


def test_series_rise_and_every_name_finds_its_tube():
    assert set(series("both")) == {*series("inch"), *series("metric")}
    assert [tube.name for tube in series("all")[-4:]] == [
        "108 x 2.5 mm",
        "DN 125",
        "DN 150",
        "DN 200",
    ]
    for name in ("metric", "inch", "both", "steel", "all", "K65"):
        assert list(series(name)) == sorted(series(name), key=lambda tube: tube.bore)
        assert all(find_tube(tube.name) == tube for tube in series(name))
    assert (find_tube("DN 50").roughness, find_tube("7/8").roughness) == (4.6e-5, 0)


@pytest.mark.parametrize(
    ("bore", "spellings"),
    [
        (26.035, ["1 1/8", '1-1/8"', "1⅛″", "1.1/8 OD", "1.125", "1 1/8in. O.D.", "28.6 mm"]),
        (13.843, ["5/8", "5/8 ACR", "15.88", "15,9 mm", '0.625"']),
        (20, ["22x1", "22 X 1 mm", "Cu 22 \N{MULTIPLICATION SIGN} 1,0", "Ø22", "22mm", "ID 20"]),
        (19, ["22x1.5", "22mm x 1.5mm", "19 mm bore"]),
        (50, ["54"]),
        (18.923, ["7/8 x 0.065", '0.875x0.065"']),
        (20.225, ['7/8" x 1 mm']),
        (52.48, ["DN50", "dn 50 sch 40", 'NPS 2"']),
        (49.22, ["DN 50 Sch. 80", "2 in steel, schedule 80", '2" XS', "60.3 mm OD sch 80"]),
        (20.96, ["3/4 in steel pipe", "3/4 steel", "3/4 sch 40", "20 mm nominal steel"]),
        (54.76, ["2 in stainless steel pipe Sch 10", "DN50 Sch10S"]),
        (19.939, ["3/4 type L", "7/8 type L", "7/8 in OD, Type L copper", "7/8 x 0.045 type L"]),
        (19.939, ["7/8 soft", "7/8 pipe", "22.2 mm type L", "7/8 hard drawn ACR tubing"]),
        (16.9164, ["3/4 OD type L", "3/4 ACR type L", "5/8 nominal type L", "3/4 copper pipe"]),
        (20, ["22x1 aluminium", "22 x 1 mm stainless steel tube", "22 mm soft", "22mmOD"]),
    ],
)
def test_trade_spellings(bore, spellings):
    assert [1e3 * find_tube(text).bore for text in spellings] == pytest.approx(
        [bore] * len(spellings)
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("11/8", "Outer sizes in inches"),
        ("2 in", "2 1/8"),
        ("1 1/8 type X", "Unknown tube"),
        ("7/8 brass", "Unknown tube"),
        ("3/4 in pipe", "'3/4 in copper'.*'3/4 in steel'"),
        ("3/4 in steel tube", "NPS 0.75.*outer diameter"),
        ("3/4 stainless", "NPS 0.75.*outer diameter"),
        ("3/4 x 0.113 steel pipe", "outer diameter or the nominal size"),
        ("50 mm steel", "DN 50.*outer diameter"),
        ("5/8 type L", "5/8 OD type L.*5/8 nominal type L"),
        ("3/4 soft", "0.035.*0.042"),
        ("DN 50 stainless", "10S"),
        ("3/4 nominal", "type or material"),
        ("7/8 steel", "its wall"),
        ("3/4 OD steel", "its wall"),
        ("22 mm steel", "its wall"),
        ("3/4 aluminium", "its wall"),
        ("NPS 2 aluminium", "its wall"),
        ("DN 50 copper", "mixes"),
        ("3/4 ACR steel", "mixes"),
        ("3/4 type L sch 40", "mixes"),
        ("3/4 copper steel", "both steel and copper"),
        ("3/4 type K type L", "both K and L"),
        ("3/4 OD nominal type L", "both outer and nominal"),
        ("7/8 x 0.065 type L", "no tube of these dimensions"),
        ("22 mm type L", "Nominal sizes"),
        ("1/4 type M", "Nominal sizes"),
        ("DN 50 sch 400", "Steel comes in"),
        ("20", "Unknown tube"),
        ("DN 70", "Steel comes in"),
        ("ID 1200 mm", "bore of 1200 mm"),
        ("1/4 K65", "Outer sizes in inches are 3/8"),
        ("DN 50 K65", "outer diameter"),
        ("7/8 K65 type L", "mixes"),
        ("", "Unknown tube"),
        (22, "no text"),
    ],
)
def test_what_names_no_tube_is_refused(text, words):
    with pytest.raises(OilReturnError, match=words):
        find_tube(text)


@pytest.mark.parametrize(
    ("suction", "liquid"),
    [
        *[("3/8", "1/4"), ("5/8", "1/4"), ("7/8", "3/8"), ("1-1/8", "3/8"), ('1 1/8"', '1/4"')],
        *[("2 1/8", "3/8"), ("4 1/8 in", "5/8 in"), ("1.125", "0.375"), ("1-1/8", "9.52 mm")],
        *[
            ("16", "6"),
            ("12", "6"),
            ("16", "10"),
            ("22", "6"),
            ("28.6", "9.5"),
            ("42", "6 mm"),
            ("54 mm", "3/8 in"),
        ],
    ],
)
def test_a_line_set_is_no_tube(suction, liquid):
    for between in (" x ", "x", " + ", " & ", " / ", "/", "-", " ", " and "):
        for names in ((suction, liquid), (liquid, suction)):
            for material in ("", " copper", " ACR", " K65"):
                with pytest.raises(OilReturnError):
                    find_tube(between.join(names) + material)


@pytest.mark.parametrize(
    "text",
    ["22x20", "22x12", "22x0", "22x-1", "22x0.035", "7/8 x 0.8", "1x22", "54x9", "28x10 steel"],
)
def test_a_wall_that_no_tube_has_is_refused(text):
    with pytest.raises(OilReturnError, match="has a wall of"):
        find_tube(text)


def test_every_standard_wall_is_accepted():
    for tube in {tube for standard in STANDARD_SERIES for tube in standard}:
        found = find_tube(f"{1e3 * tube.outer:.2f} mm x {1e3 * tube.wall:.2f} mm")
        assert found.bore == pytest.approx(tube.bore, abs=2e-5)


def test_k65_by_its_size_or_its_wall():
    for text in ("5/8 K65", 'K65 5/8"', "15.9 mm k 65", "Ø15.87 copper-iron (K65)"):
        assert find_tube(text) == pytest.approx(("5/8 in K65", 15.87e-3, 14.01e-3))
    thicker = find_tube("15.9 x 1.05 K65")  # as Daikin prescribes it, for 120 bar
    assert thicker.bore == pytest.approx(13.8e-3)
    assert series_of(thicker) == series("k65")
    assert tube_of_bore(14.01e-3).name == "5/8 in K65"
    assert rated_pressure(thicker, 300) == 120e5 + 101325


def test_only_a_rating_with_a_source_is_given():
    assert {rated_pressure(tube, 423) for tube in series("K65")} == {120e5 + 101325}
    unknown = "15.87x0.63 K65", "18x1.5 K65", "ID 14 K65", "ID 20", "DN 50", "22x1 stainless"
    assert {rated_pressure(find_tube(text), 300) for text in unknown} == {None}
    assert rated_pressure(find_tube("5/8 K65"), 425) is None
    assert rated_pressure(find_tube("5/8"), 480) is None


def test_your_own_list():
    hose = Tube("hose", 0.02, 0.016)
    found = series(["7/8", 0.012, hose, "7/8 in"])
    assert [(tube.name, tube.bore) for tube in found] == [
        ("12 mm bore", 0.012),
        ("hose", 0.016),
        ("7/8 in", 0.019939),
    ]
    for bad, words in (
        ([], "empty"),
        ([14], "0.014"),
        ([Tube("a", 22, 20)], "unit"),
        ("x", "list"),
    ):
        with pytest.raises(OilReturnError, match=words):
            series(bad)


def test_only_an_outer_size_in_inches_gets_a_hint():
    assert "1 1/8 in tube, which measures 0.026035 m" in outer_size_hint(0.028575)
    assert all(outer_size_hint(mm / 1e3) for mm in (12.7, 15.88, 15.9, 22.2, 28.6))
    assert not any(outer_size_hint(mm / 1e3) for mm in (14, 19, 22, 22.3, 35, 54))
    assert not any(outer_size_hint(tube.bore) for tube in series("both"))


# Inner diameters in inches by nominal size, as the tables of ASTM B88 give them.
NOMINAL = ("1/4", "3/8", "1/2", "5/8", "3/4", "1", "1 1/4", "1 1/2", "2", "2 1/2", "3", "3 1/2")
NOMINAL += ("4", "5", "6")
WATER_TUBE = {
    "K": ".305 .402 .527 .652 .745 .995 1.245 1.481 1.959 2.435 2.907 3.385 3.857 4.805 5.741",
    "L": ".315 .430 .545 .666 .785 1.025 1.265 1.505 1.985 2.465 2.945 3.425 3.905 4.875 5.845",
    "M": "- .450 .569 - .811 1.055 1.291 1.527 2.009 2.495 2.981 3.459 3.935 4.907 5.881",
}


@pytest.mark.parametrize("kind", WATER_TUBE)
def test_water_tube_by_its_nominal_size(kind):
    for size, bore in zip(NOMINAL, WATER_TUBE[kind].split(), strict=True):
        if bore != "-":
            tube = find_tube(f"{size} nominal type {kind}")
            assert tube.bore / 0.0254 == pytest.approx(float(bore))
            assert find_tube(tube.name) == tube
            assert size == "5/8" or find_tube(f"{size} type {kind}") == tube


def test_coils_and_straight_lengths_of_astm_b280():
    soft = {"3/16": 0.128, "1/4": 0.19, "5/16": 0.248, "3/8": 0.311, "1/2": 0.436, "5/8": 0.555}
    soft |= {"7/8": 0.785, "1 1/8": 1.025, "1 3/8": 1.265}
    assert {size: find_tube(f"{size} annealed").bore / 0.0254 for size in soft} == pytest.approx(
        soft, abs=6e-4
    )
    assert find_tube("1/4 hard").bore / 0.0254 == pytest.approx(0.25 - 2 * 0.025)
    assert find_tube("7.94 mm") == find_tube("5/16")


def test_a_material_stays_in_the_name_and_sets_the_roughness():
    for text, roughness in {
        "60.3x2.9 steel": 4.6e-5,
        "ID 20 mm steel": 4.6e-5,
        "22x1 stainless": 0,
        "3/8 x 0.035 aluminum": 0,
    }.items():
        tube = find_tube(text)
        assert (tube.roughness, find_tube(tube.name)) == (roughness, tube)


@pytest.mark.parametrize(
    ("text", "neighbour"),
    [
        ("7/8", "1 1/8 in"),
        ("9.52x0.8", "1/2 in"),
        ("1 x 0.05", "1/2 in"),
        ("5 1/8", "6 1/8 in"),
        ("1/2 soft", "5/8 in soft"),
        ("22x1.5", "28 x 1.5 mm"),
        ("8x0.8", "10 x 1 mm"),
        ("ID 17", "22 x 1 mm"),
        ("ID 19.939", "3/4 in"),
        ("ID 52.48", "DN 65"),
        ("60.3x2.9 steel", "DN 65"),
        ("DN 50 Sch 80", "DN 65 Sch 80"),
        ("3/4 type K", "1 1/8 in OD type K"),
    ],
)
def test_alternatives_stay_in_the_series(text, neighbour):
    found = series_of(find_tube(text))
    assert neighbour in [tube.name for tube in found]
    assert list(found) == sorted(found, key=lambda tube: tube.bore)


def test_the_tube_of_an_inner_diameter():
    hose = Tube("hose", 0.024, 0.02)
    assert tube_of_bore(0.02, listed=[hose]) == hose
    assert tube_of_bore(0.02, 1.5e-6).name == "22 x 1 mm"
    assert tube_of_bore(0.05248, 4.6e-5).name == "DN 50"
    assert tube_of_bore(0.05248).name == "52.48 mm bore"
    assert tube_of_bore(0.02, 4.6e-5).roughness == 4.6e-5
