"""Writes synthetic_scroll.csv, the compressor of heat_pump.toml, into the working folder.

It is no real product. The two efficiencies are made-up formulas with the shape of an inverter
scroll's: leakage grows with the pressure ratio and matters most at low speed.
"""

import itertools
import math
from pathlib import Path

from CoolProp.CoolProp import PropsSI

SWEPT_VOLUME, SUPERHEAT = 58e-6, 10


def flow_and_power(evaporating, condensing, speed):
    """In kg/h and kW, from dew points in degC and a speed in Hz."""
    low, high = (PropsSI("P", "T", t + 273.15, "Q", 1, "R290") for t in (evaporating, condensing))
    density, h, s = PropsSI(list("DHS"), "P", low, "T", evaporating + SUPERHEAT + 273.15, "R290")
    ratio = high / low
    volumetric = 0.98 - 0.018 * (ratio - 1) * math.sqrt(60 / speed)
    isentropic = 0.71 - 0.13 * math.log(ratio / 3.2) ** 2 - 0.08 * math.log(speed / 60) ** 2
    flow = volumetric * SWEPT_VOLUME * speed * density
    return 3600 * flow, flow * (PropsSI("H", "P", high, "S", s, "R290") - h) / isentropic / 1e3


lines = [
    "# SYNTHETIC data of no real product, from synthetic_scroll.py. R290 at 10 K of superheat.",
    "speed [Hz],evaporating [degC],condensing [degC],mass flow [kg/h],power [kW]",
]
for speed, S, D in itertools.product((30, 50, 75, 100), range(-30, 21, 10), range(30, 71, 10)):
    if 20 <= D - S <= 90:
        lines.append("{},{},{},{:.4g},{:.4g}".format(speed, S, D, *flow_and_power(S, D, speed)))
Path("synthetic_scroll.csv").write_text("\n".join(lines) + "\n")
print(f"Wrote {len(lines) - 2} points to synthetic_scroll.csv")
