"""An offdesign envelope with a blend: python benchmarks/offdesign.py [OLD_PYTHON]

The model is an air-to-water heat pump with vapour injection between two stages, and an internal
heat exchanger. Its evaporator, condenser and economiser have fixed sizes, so every pressure is a
result. Six points are solved with R290 and with R454C, each in a new process. OLD_PYTHON is the
interpreter of an environment with an earlier release, whose speeds and capacities must agree.
"""

import json
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

SOURCES, SINKS = [251.15, 268.15, 283.15], [305.15, 328.15]
FLUIDS = ("R290", "R454C")


def build(fluid):
    """Designed for 10 kW, from air at -5 degC to water at 45 degC."""
    from tespy import components as tc
    from tespy.connections import Connection, Ref
    from tespy.networks import Network

    from oilreturn.cycle import BlendProperties, Plant, Riser

    sized = {"dp1": 0, "dp2": 0, "offdesign": ["UA"]}
    evaporator = tc.HeatExchanger("evaporator", **sized)
    condenser = tc.MovingBoundaryHeatExchanger("condenser", Q=-10, **sized)
    economiser = tc.HeatExchanger("economiser", ttd_l=7, design=["ttd_l"], **sized)
    internal = tc.HeatExchanger("internal", dp1=0, dp2=0, eff_cold=0.35)
    first, second = tc.Compressor("first", eta_s=0.68), tc.Compressor("second", eta_s=0.72)
    riser = Riser("riser", D=0.018, L=4, oil="POE80-2", ocr=0.01)
    merge, branch, closer = tc.Merge("merge"), tc.Splitter("branch"), tc.CycleCloser("closer")
    main_valve, side_valve = tc.Valve("main valve"), tc.Valve("side valve")

    network = Network(iterinfo=False)
    network.units.set_defaults(temperature="degC", heat="kW")
    network.add_conns(
        vapor := Connection(evaporator, "out2", riser, "in1"),
        Connection(riser, "out1", internal, "in2"),
        suction := Connection(internal, "out2", first, "in1"),
        Connection(first, "out1", merge, "in1"),
        middle := Connection(merge, "out1", second, "in1"),
        Connection(second, "out1", condenser, "in1"),
        Connection(condenser, "out1", closer, "in1"),
        liquid := Connection(closer, "out1", branch, "in1"),
        Connection(branch, "out1", economiser, "in1"),
        Connection(economiser, "out1", internal, "in1"),
        Connection(internal, "out1", main_valve, "in1"),
        Connection(main_valve, "out1", evaporator, "in2"),
        Connection(branch, "out2", side_valve, "in1"),
        Connection(side_valve, "out1", economiser, "in2"),
        injection := Connection(economiser, "out2", merge, "in2"),
        air_in := Connection(tc.Source("outdoors"), "out1", evaporator, "in1", label="air in"),
        air_out := Connection(evaporator, "out1", tc.Sink("exhaust"), "in1"),
        water_in := Connection(tc.Source("return"), "out1", condenser, "in2"),
        supply := Connection(condenser, "out2", tc.Sink("supply"), "in1", label="supply"),
    )
    vapor.set_attr(fluid={fluid: 1}, T_dew=-14, td_dew=5, design=["T_dew"])
    if fluid != "R290":
        vapor.set_attr(fluid_engines={fluid: BlendProperties})
    liquid.set_attr(T_bubble=49, td_bubble=2, design=["T_bubble"])
    injection.set_attr(T_dew=13, td_dew=4, design=["T_dew"])
    air_in.set_attr(fluid={"air": 1}, p=1e5, T=-5, offdesign=["m"])
    air_out.set_attr(T=-9, design=["T"])
    water_in.set_attr(fluid={"water": 1}, p=2e5, T=40, design=["T"], offdesign=["m"])
    supply.set_attr(T=45)
    network.solve("design")
    design = network.save(as_dict=True)
    middle.set_attr(v=Ref(suction, middle.v.val / suction.v.val, 0))  # both stages share a shaft

    ports = {"source": ("air in", "T"), "sink": ("supply", "T")}
    speeds = {"design_speed": 75, "min_speed": 20, "max_speed": 110}
    return Plant(network, "first", "condenser", **ports, **speeds, design_path=design)


def run_here(fluid):
    from oilreturn.studies import envelope

    warnings.simplefilter("ignore")
    plant = build(fluid)
    start = time.process_time()
    table = envelope(plant, SOURCES, SINKS)
    seconds = time.process_time() - start
    print(json.dumps([seconds, table[["speed", "capacity", "max_capacity"]].to_numpy().tolist()]))


def run(python, fluid):
    """The seconds of processor time, and the figures."""
    with tempfile.TemporaryDirectory() as folder:
        command = [python, Path(__file__).resolve(), "--run", fluid]
        done = subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return json.loads(done.stdout)


def compare(old=None):
    found = {fluid: run(sys.executable, fluid) for fluid in FLUIDS}
    for fluid, (seconds, figures) in found.items():
        assert np.isfinite(figures).all(), f"{fluid} has a point without a solution"
        print(f"{fluid:6} {seconds:5.1f} s, {seconds / found['R290'][0]:.1f} times R290's time")
    for fluid, (seconds, figures) in found.items() if old else ():
        old_seconds, old_figures = run(old, fluid)
        difference = np.nanmax(np.abs(np.divide(figures, old_figures) - 1))
        assert difference < 1e-4, f"{fluid}: the results differ by {difference:.1e}"
        print(
            f"{fluid:6} {old_seconds / seconds:.1f} times as fast as the earlier release "
            f"({old_seconds:.1f} s), with results within {difference:.0e}"
        )


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["--run", name]:
            run_here(name)
        case [] | [_]:
            compare(*sys.argv[1:])
        case _:
            sys.exit(__doc__)
