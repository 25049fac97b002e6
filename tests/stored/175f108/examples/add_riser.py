"""Add a riser to an existing TESPy model, then let TESPy find the lowest safe speed."""

from tespy.components import CycleCloser, PolynomialCompressor, SimpleHeatExchanger, Valve
from tespy.connections import Connection
from tespy.networks import Network

from oilreturn.cycle import Riser, add_riser, check_line

network = Network(iterinfo=False)
network.units.set_defaults(temperature="degC", length="mm", heat="kW")

evaporator = SimpleHeatExchanger("evaporator", dp=0)
compressor = PolynomialCompressor(
    "compressor",
    eta_s=0.7,
    eta_vol=0.9,
    dissipation_ratio=0,
    frequency=50,
    reference_state={"swept_volume": 30e-6},
)
condenser = SimpleHeatExchanger("condenser", dp=0)
loop = [evaporator, compressor, condenser, Valve("valve"), CycleCloser("closer")]
pairs = zip(loop, [*loop[1:], loop[0]], strict=True)
pipes = [Connection(a, "out1", b, "in1", label=f"{a.label} out") for a, b in pairs]
network.add_conns(*pipes)
pipes[0].set_attr(fluid={"R290": 1}, T_dew=0, td_dew=10)
pipes[2].set_attr(T_bubble=40, td_bubble=3)
network.solve("design")

flow = check_line(pipes[0], D=0.014, oil="POE80-2")  # in SI units; the model stays as it is
print(f"A riser of 14 mm would have a margin of {flow.margin:.2f} at {flow.velocity:.1f} m/s.")

riser = Riser("riser", D=14, L=3000, oil="POE80-2", ocr=0.03)  # in the network's units
add_riser(network, "evaporator out", riser)
network.solve("design")
print(f"At 50 Hz the margin is {riser.margin.val:.2f} and the riser loses {riser.dp.val:.0f} Pa.")

riser.set_attr(margin=1.2)
compressor.set_attr(frequency="var")
for dew_point in (-20, -10, 0, 10):
    pipes[0].set_attr(T_dew=dew_point)
    network.solve("design")
    network.assert_convergence()
    print(
        f"{dew_point:4} degC: at least {compressor.frequency.val:.1f} Hz, {-condenser.Q.val:.2f} kW"
    )
