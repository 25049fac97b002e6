"""The envelope of an R290 air-to-water heat pump whose heat exchangers run offdesign."""

import numpy as np
from tespy.components import CycleCloser, HeatExchanger, PolynomialCompressor, Sink, Source, Valve
from tespy.connections import Connection
from tespy.networks import Network

from oilreturn import plots
from oilreturn.cycle import Plant, Riser
from oilreturn.studies import envelope, save_table


def build() -> Plant:
    """Design the heat pump for 6 kW at 2 degC air and 35 degC water."""
    network = Network(iterinfo=False)
    network.units.set_defaults(temperature="degC", heat="kW")
    exchanger = {"dp1": 0, "dp2": 0, "offdesign": ["UA"]}
    evaporator = HeatExchanger("evaporator", **exchanger)
    condenser = HeatExchanger("condenser", Q=-6, **exchanger)
    riser = Riser("riser", D=0.014, L=2, oil="POE80-2", ocr=0.03)
    compressor = PolynomialCompressor("compressor", eta_s=0.7, eta_vol=0.9, dissipation_ratio=0)
    compressor.set_attr(frequency="var", reference_state={"swept_volume": 42e-6})
    valve, closer = Valve("valve"), CycleCloser("closer")

    network.add_conns(
        vapor := Connection(evaporator, "out2", riser, "in1"),
        Connection(riser, "out1", compressor, "in1"),
        Connection(compressor, "out1", condenser, "in1"),
        liquid := Connection(condenser, "out1", valve, "in1"),
        Connection(valve, "out1", closer, "in1"),
        Connection(closer, "out1", evaporator, "in2"),
        air_in := Connection(Source("outdoors"), "out1", evaporator, "in1", label="air in"),
        air_out := Connection(evaporator, "out1", Sink("exhaust"), "in1"),
        water_in := Connection(Source("return"), "out1", condenser, "in2", label="water in"),
        water_out := Connection(condenser, "out2", Sink("supply"), "in1"),
    )
    vapor.set_attr(fluid={"R290": 1}, td_dew=4, T_dew=-10, design=["T_dew"])
    liquid.set_attr(td_bubble=2, T_bubble=42, design=["T_bubble"])
    air_in.set_attr(fluid={"air": 1}, p=1e5, T=2, offdesign=["m"])
    air_out.set_attr(T=-2, design=["T"])
    water_in.set_attr(fluid={"water": 1}, p=2e5, T=30, offdesign=["m"])
    water_out.set_attr(T=35, design=["T"])
    network.solve("design")

    return Plant(
        network,
        compressor="compressor",
        duty="condenser",
        source=("air in", "T"),
        sink=("water in", "T"),
        min_speed=20,
        max_speed=100,
        design_path=network.save(as_dict=True),
    )


if __name__ == "__main__":
    table = envelope(build, source=273.15 + np.arange(-15, 16, 5), sink=[303.15, 318.15])
    print(table[["source", "sink", "status", "binding", "speed", "capacity", "cop"]].round(2))
    save_table(table, "results/offdesign_envelope.csv")
    plots.save_figure(plots.envelope_map(table), "results/offdesign_envelope.png")
