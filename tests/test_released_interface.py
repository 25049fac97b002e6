"""The names, arguments and options of every release keep working.

In the stored lists, *name is keyword-only and name= has a default.
"""

import inspect
import json
import pickle
import pkgutil
from importlib import import_module

import pytest
from helpers import ROOT

from oilreturn import Mixture
from oilreturn._moved import MODULES
from oilreturn.cli import main

STORED = ROOT / "tests/stored"
RELEASES = [
    json.loads(path.read_text())
    for path in (STORED / "interface_v1.json", *sorted(STORED.glob("*/interface.json")))
]
NAMES = [item for release in RELEASES for item in release["names"].items()]
FLAGS = [item for release in RELEASES for item in release["flags"].items()]


def assert_takes(function, released):
    """Every call that worked still binds, and to the same parameters."""
    signature = inspect.signature(function)
    by_place = [each.strip("=") for each in released if not each.startswith("*")]
    assert list(signature.parameters)[: len(by_place)] == by_place
    signature.bind(*by_place, **{each.strip("*="): 0 for each in released if each[0] == "*"})
    signature.bind(**{each.strip("*"): 0 for each in released if not each.endswith("=")})


@pytest.mark.parametrize(("path", "released"), NAMES, ids=[path for path, _ in NAMES])
def test_a_released_name(path, released):
    found = pkgutil.resolve_name(path)
    if "arguments" in released:
        assert_takes(found, released["arguments"])
    for name, arguments in released.get("members", {}).items():
        declared = any(name in getattr(base, "__annotations__", ()) for base in found.__mro__)
        assert declared or hasattr(found, name), name
        if arguments is not None:
            assert_takes(getattr(found, name), arguments)


@pytest.mark.parametrize(("command", "flags"), FLAGS)
def test_the_released_options(command, flags, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(flags) <= set(capsys.readouterr().out.replace(",", " ").split())


def test_a_pickle_finds_the_oil_where_it_was_released():
    mix = Mixture("R744", STORED / "oil_v1.toml")
    stored = pickle.dumps(mix, protocol=0)  # which names each module in a plain line
    for module in (b"oilreturn.oils.oil\n", b"oilreturn.fluids.lubricant\n"):
        assert module in stored
        stored = stored.replace(module, b"oilreturn.fluids.oil\n")
    assert mix.oil.fits and pickle.loads(stored).oil == mix.oil


def test_a_moved_module_is_its_successor():
    moves = [line.split() for line in (ROOT / "tests/old_paths.txt").read_text().splitlines()]
    assert all(import_module(old) is import_module(new) for old, new in [*moves, *MODULES.items()])


@pytest.mark.parametrize("name", ["cycle.nothing", "data.nothing", "data.series.nothing"])
def test_a_module_that_never_was_is_not_found(name):
    with pytest.raises(ModuleNotFoundError):
        import_module(f"oilreturn.{name}")
