"""A transcritical CO2 cycle with an internal heat exchanger, a suction and a hot-gas riser."""

from tespy.components import Compressor, CycleCloser, HeatExchanger, SimpleHeatExchanger, Valve
from tespy.connections import Connection
from tespy.networks import Network

from oilreturn.cycle import Plant, Riser, hold_floor

network = Network(iterinfo=False)
network.units.set_defaults(temperature="degC", pressure="bar", pressure_difference="bar")

evaporator = SimpleHeatExchanger("evaporator", dp=0)
internal = HeatExchanger("internal", dp1=0, dp2=0)
suction = Riser("suction", D=0.008, L=3, oil="POE80-1")
compressor = Compressor("compressor", eta_s=0.7)
hot_gas = Riser("hot gas", D=0.006, L=3, oil="POE80-1")
gas_cooler = SimpleHeatExchanger("gas cooler", dp=0)
valve, closer = Valve("valve"), CycleCloser("closer")

network.add_conns(
    saturated := Connection(evaporator, "out1", internal, "in2"),
    superheated := Connection(internal, "out2", suction, "in1"),
    Connection(suction, "out1", compressor, "in1"),
    Connection(compressor, "out1", hot_gas, "in1"),
    Connection(hot_gas, "out1", gas_cooler, "in1"),
    cooled := Connection(gas_cooler, "out1", internal, "in1"),
    Connection(internal, "out1", valve, "in1"),
    Connection(valve, "out1", closer, "in1"),
    Connection(closer, "out1", evaporator, "in1"),
)
saturated.set_attr(fluid={"CO2": 1}, T=4, x=1)
superheated.set_attr(T=32)  # above CO2's critical temperature
cooled.set_attr(p=90, T=37)

plant = Plant(network, compressor="compressor", duty="gas cooler")
for demand in (5000, 500):
    point = hold_floor(plant, demand)
    print(
        f"{demand} W asked, {point.capacity:.0f} W given ({point.binding}); margins: suction "
        f"{suction.margin.val:.2f}, hot gas {hot_gas.margin.val:.2f}"
    )
