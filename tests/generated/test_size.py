"""Laws for the command `size`, which need no expected value."""

import pytest
import tomli_w
from generated.machines import MACHINES, line, written
from generated.running import json_of, unworded_values
from generated.size_commands import words_of

from oilreturn.studies import load_study

_OF_CHECK = ("refrigerant", "oil", "t-evap", "t-cond", "superheat", "tube", "diameter")
_MODELS = ("friction", "criterion")


def tubes_of(option):
    return [option[part] for part in ("tube", "second_riser", "horizontal_tube")]


def numbers_of(option):
    return {key: value for key, value in option.items() if isinstance(value, int | float)}


def test_size_answers_in_words(size):
    status, out, err = size.output
    assert status == (0 if size.answer["passes"] else 1), err
    assert not unworded_values(out + err)


def test_inch_pound_input_gives_the_same_lines(size):
    tubes = {"tubes": "inch" if "/" in MACHINES[size.choice["machine"]].tubes[0] else "metric"}
    answers = [size.answer, json_of("size", *words_of(size.options, "ip"))]
    if "tube" not in size.options:  # the series would follow the units
        answers = [json_of("size", *words_of(size.options | tubes, each)) for each in ("si", "ip")]
    for key in ("given", "recommended"):
        si, ip = (answer[key] for answer in answers)
        if si or ip:
            assert tubes_of(ip) == tubes_of(si)
            assert numbers_of(ip) == pytest.approx(numbers_of(si), rel=1e-6)


def test_check_size_and_study_give_one_margin(size, tmp_path):
    choice, options = size.choice, size.options
    if choice["mode"] != "suction" or not size.answer["given"] or options["rise"].value <= 0:
        pytest.skip("no given suction riser")
    margin = size.answer["given"]["margin"]
    if "second-riser" not in options:
        point = {name: options.get(name) for name in (*_OF_CHECK, *_MODELS, "ocr")}
        checked = json_of("check", *words_of(point | {"capacity": options["min-capacity"]}))
        assert checked["margin"] == pytest.approx(margin, rel=1e-6)
    (tmp_path / "study.toml").write_text(tomli_w.dumps(written(as_study(choice, options), "si")))
    (sizing,) = load_study(tmp_path / "study.toml").run().sizings
    assert sizing.given.margin == pytest.approx(margin, rel=1e-3)


def as_study(choice, options):
    """The same job, with a compressor that can follow any load."""
    machine = MACHINES[choice["machine"]]
    return {
        "version": 1,
        "duty": "cooling",
        **{key: options[key] for key in ("refrigerant", "oil", "ocr", "margin") if key in options},
        "models": {kind: options[kind] for kind in _MODELS if kind in options},
        "compressor": {"swept_volume": machine.swept_volume, "min_speed": 2, "max_speed": 200},
        "temperatures": {"source": options["t-evap"], "sink": options["t-cond"]}
        | {"superheat": options["superheat"], "subcooling": 0}
        | {"evaporator_approach": 0, "condenser_approach": 0},
        "suction": line(choice["line"], machine),
        "sizing": {"min_load": options["min-capacity"], "max_load": options["capacity"]},
    }
