"""If one of these fails, TESPy has changed a private name: mend oilreturn/cycle/internals.py."""

import ast
import importlib
import inspect
import math
import re
from types import SimpleNamespace

import pandas as pd
import plants
import pytest
from helpers import ROOT, cycle
from tespy import components as tc
from tespy.tools.fluid_properties.wrappers import CoolPropWrapper
from tespy.tools.logger import get_logger

from oilreturn.cycle import BlendProperties, Plant, internals
from oilreturn.cycle.components.pure import PureProperties


def test_both_hooks_are_called(monkeypatch):
    parts, seen = cycle(units={"length": "mm"}, D=14), []
    monkeypatch.setattr(parts.riser, "before_solve", lambda: seen.append(parts.riser.D.val_SI))
    monkeypatch.setattr(parts.riser, "after_clearing", lambda: seen.append(parts.riser.D.is_set))
    parts.network.solve("design", init_only=True)
    assert seen == [pytest.approx(0.014)], "Component._preprocess no longer runs once, in SI"
    parts.network.restore_specifications(parts.network.save_specifications())
    assert seen[1:] == [False], "restoring no longer calls Component._clear_specifications"


def test_a_tespy_without_one_of_the_names_is_refused(monkeypatch):
    monkeypatch.delattr(internals.Component, "_preprocess")
    with pytest.raises(ImportError, match=r"lacks _preprocess.*tespy==0\.11\.3"):
        internals.require_private_names()


def test_a_plant_replaces_nothing_of_tespys():
    class Watching(tc.Compressor):
        def eta_s_func(self):
            if network:
                for each in (network, network.problem, self.inl[0].fluid.wrapper["R290"], log):
                    methods = [name for name in vars(each) if hasattr(type(each), name)]
                    replaced.update(name for name in methods if callable(getattr(each, name)))
                tables.update([type(network.conns), type(network.comps)])
            return super().eta_s_func()

    network, log, replaced, tables = None, get_logger(), set(), set()
    network = plants.simple(Watching("compressor", eta_s=0.7))
    attributes = set(vars(network))
    Plant(network, "compressor", "condenser").operate(margin=1.2)
    assert (replaced, tables, set(vars(network))) == (set(), {pd.DataFrame}, attributes)


def test_a_variable_keeps_its_own_value():
    parameter = internals.variable(quantity="length")
    parameter.accept("var")
    parameter.val_SI = 0.02
    assert (parameter.is_var, internals.given_si(parameter)) == (True, 0.02)


def test_a_part_knows_its_network():
    parts = cycle(riser=False)
    assert internals.network_of(parts.vapor) is internals.network_of(parts.valve) is parts.network
    assert internals.network_of(parts.riser) is None


def test_tables_can_be_blanked_without_touching_those_that_the_user_holds():
    network = (parts := cycle()).network
    network.solve("design")
    held = dict(network.results)
    parts.riser.margin.val = math.nan
    internals.outdate_tables(network)
    assert network.results["Riser"].loc["riser", ["margin", "D"]].isna().tolist() == [True, False]
    internals.blank_tables(network)
    assert math.isnan(network.results["Valve"].loc["valve", "dp"])
    assert held["Riser"].loc["riser", "margin"] > 1 < held["Valve"].loc["valve", "dp"]


@pytest.mark.parametrize("module", internals.SWEEPS)
def test_the_sweeps_are_where_they_were(module):
    source = inspect.getsource(importlib.import_module(module))
    defined = {n.name for n in ast.walk(ast.parse(source)) if isinstance(n, ast.FunctionDef)}
    assert defined >= set(internals.SWEEPS[module])
    assert not internals.in_sweep()


def test_the_blend_engine_has_the_constants_of_tespys_own():
    ours, theirs = BlendProperties("R290"), CoolPropWrapper("R290")
    for name in ("_molar_mass", "_T_crit", "_p_crit", "_T_min"):
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name)), name
    for engine in (ours, theirs):
        assert engine._p_min < 1e5 < engine._p_max


def test_every_private_name_in_use_is_checked_at_the_import():
    used, own = set(), {"_replace", "_asdict", "_getframe", "_driver"}
    for path in (ROOT / "oilreturn/cycle").rglob("*.py"):
        text = path.read_text()
        used |= set(re.findall(r"(?<!self)\.(_[a-zA-Z]\w*)", text))
    assert used - own <= {name for _, name in internals.private_names()}


@pytest.mark.parametrize("fluid", ["R410A", "R404A", "R407C", "R290", "R744", "R32"])
def test_the_engine_of_a_heat_pump_gives_coolprops_own_states(fluid):
    own, ours = CoolPropWrapper(fluid), PureProperties(fluid)
    for share in (0.1, 0.3, 0.79, 0.9):
        p = share * own._p_crit
        for above_dew in (-30e3, 100, 1e3, 10e3, 90e3):  # J/kg
            h = own.h_pQ(p, 1) + above_dew
            for name in ("T_ph", "d_ph", "s_ph", "Q_ph"):
                assert getattr(ours, name)(p, h) == pytest.approx(getattr(own, name)(p, h), 1e-7)
            assert ours.phase_ph(p, h) == own.phase_ph(p, h)


def test_slopes_are_kept_only_while_the_variables_hardly_move():
    component = internals.HookedComponent.__new__(internals.HookedComponent)
    component._tangents, component.jacobian = {}, {}
    x, calls = SimpleNamespace(val_SI=3.0, is_var=True, J_col=0), []

    def square():
        calls.append(x.val_SI)
        return x.val_SI**2

    fill_jacobian = component.forward_differences(square)
    for x.val_SI, evaluations in ((3.0, 2), (3.0001, 2), (3.01, 4)):
        fill_jacobian(None, 0, {"scalars": [[x]]})
        assert component.jacobian[0, 0] == pytest.approx(2 * x.val_SI, rel=1e-4)
        assert len(calls) == evaluations
