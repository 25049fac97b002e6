"""What TESPy and CoolProp do to a whole program must not reach the results or the warnings."""

import logging
import subprocess
import sys
import warnings

import plants
import pytest
from CoolProp.CoolProp import set_reference_state
from tespy import components as tc
from tespy.tools.characteristics import CharLine
from tespy.tools.helpers import UserDefinedEquation

from oilreturn import OilReturnError
from oilreturn.cycle import HeatPump, Line, Plant, add_riser

# Only TESPy's logger module matters here, so its slow package is not run.
LOAD_TESPY = """
import importlib.util, sys
for name in ("tespy", "tespy.tools"):
    sys.modules[name] = importlib.util.module_from_spec(importlib.util.find_spec(name))
import tespy.tools.logger
logging.getLogger("TESPyLogger").setLevel(logging.ERROR)
"""
LOAD_OURS = "from oilreturn.errors import warn\n"
OWN_HANDLER = "warnings.showwarning = lambda message, *_: print('handled', message)\n"


def run(script):
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def warned(*steps):
    ending = "warn('ours'); warnings.warn('theirs')"
    return run(f"import logging, warnings\n{''.join(steps)}{ending}")


@pytest.mark.parametrize("order", [(LOAD_TESPY, LOAD_OURS), (LOAD_OURS, LOAD_TESPY)], ids="to")
def test_warnings_pass_a_quiet_tespy_and_keep_the_users_handler(order):
    plain = warned(*order).stderr
    assert "UserWarning: theirs" in plain and "RangeWarning: ours" in plain
    for place in range(3):
        steps = *order[:place], OWN_HANDLER, *order[place:]
        assert warned(*steps).stdout == "handled ours\nhandled theirs\n"


def test_a_solve_mutes_tespys_log_and_nobodys_warnings(caplog):
    class Noisy(tc.Compressor):
        def eta_s_func(self):
            warnings.warn("from a residual", stacklevel=1)
            return super().eta_s_func()

    with pytest.warns(UserWarning):
        net = plants.simple(Noisy("compressor", eta_s=0.7))
    with pytest.warns(UserWarning, match="from a residual"), caplog.at_level(logging.WARNING):
        Plant(net, "compressor", "condenser").operate(margin=0.5)
    assert not caplog.records
    logging.getLogger("TESPyLogger").warning("afterwards")
    assert caplog.records


def test_an_exit_handler_from_before_the_import_still_has_its_network():
    script = """
import atexit
atexit.register(lambda: print(plant.network.get_conn("evaporator out").m.val > 0))
from oilreturn.cycle import HeatPump, Line

plant = HeatPump("R290", "POE80-2", suction=Line(0.014), swept_volume=42e-6, steps=[50])()
plant.move_to(273.15, 308.15, speed=50)
"""
    done = run(script)
    assert (done.stdout, done.stderr) == ("True\n", "")


@pytest.mark.parametrize("fluid", [{"R1270": 1}, {"R290": 0, "R1270": 1}])
def test_a_heat_pump_refuses_another_fluid_in_its_network(fluid):
    plant = HeatPump("R290", "POE80-2", suction=Line(0.014), swept_volume=42e-6, steps=[50])()
    plant.move_to(273.15, 308.15, speed=50)
    plant.network.get_conn("evaporator out").set_attr(fluid=fluid)
    with pytest.raises(OilReturnError, match="make another HeatPump") as caught:
        plant.move_to(273.15, 308.15, speed=50)
    assert not hasattr(caught.value, "status")  # which would be a row of an envelope


@pytest.fixture
def switch_reference_state():
    yield lambda: set_reference_state("R290", "NBP")
    set_reference_state("R290", "DEF")


def test_a_riser_added_after_a_switch_of_the_reference_state(switch_reference_state):
    net = plants.simple()
    power = net.get_comp("compressor").P.val
    switch_reference_state()
    add_riser(net, "vapor", plants.riser("second"))
    net.solve("design")
    assert net.get_comp("compressor").P.val == pytest.approx(power, rel=1e-6)


def test_a_heat_pump_made_before_or_after_a_switch(switch_reference_state):
    speeds = {"swept_volume": 42e-6, "min_speed": 15, "max_speed": 110}
    pump = HeatPump("R290", "POE80-2", suction=Line(0.014), **speeds)
    earlier = pump()
    cop = earlier.move_to(273.15, 308.15, speed=50).cop
    switch_reference_state()
    for plant in (earlier, pump()):
        assert plant.move_to(273.15, 308.15, speed=50).cop == pytest.approx(cop, rel=1e-6)


def beyond_range(net, design, capacity):
    point = Plant(net, "compressor", "condenser", design_path=design).operate(capacity=capacity)
    return [note for note in point.notes if "beyond its range" in note]


@pytest.mark.parametrize("extrapolate", [False, True])
def test_a_motors_curve_beyond_its_range(extrapolate):
    net = plants.simple(Q=None, E=1200)
    net.get_conn("grid").set_attr(E=None)
    net.get_comp("condenser").set_attr(Q=-5000)
    curve = CharLine([0.5, 1], [0.9, 1], extrapolate=extrapolate)
    net.get_comp("motor").set_attr(eta_char=curve, design=["eta"], offdesign=["eta_char"])
    net.solve("design")
    design = net.save(as_dict=True)
    assert not beyond_range(net, design, 5000)
    (note,) = beyond_range(net, design, 2000)
    assert note.startswith("eta_char of 'motor' is read at 0.4,")
    assert ("extrapolates" in note, "nearest value" in note) == (extrapolate, not extrapolate)
    assert net.get_comp("motor").eta_char.char_func is curve


def test_the_curve_of_a_users_equation_beyond_its_range():
    net = plants.simple()
    vapor = net.get_conn("vapor")

    def superheat(ude):
        wanted = ude.params["valve"].evaluate(vapor.m.val_SI)
        return vapor.calc_T() - vapor.calc_T_dew() - wanted

    def variables(ude):
        return [vapor.m, vapor.p, vapor.h]

    vapor.set_attr(td_dew=None)
    curve = {"valve": CharLine([0.01, 0.02], [5, 9])}
    net.add_ude(UserDefinedEquation("opening", superheat, variables, conns=[vapor], params=curve))
    assert not beyond_range(net, None, 5000)
    assert "valve of the equation 'opening'" in beyond_range(net, None, 3000)[0]
