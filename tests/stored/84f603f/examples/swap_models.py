"""Swap models by name, and register one of your own."""

import oilreturn
from oilreturn import Mixture, minimum_capacity
from oilreturn.plugin import FrictionModel

oilreturn.register(FrictionModel("mine", lambda film: 0.002 + 1.2 * film.thickness_ratio))

for viscosity in ("kendall", "thebault-vamling", "yokozeki"):
    mix = Mixture("R290", "POE80-2", viscosity=viscosity)
    for friction in ("belt", "wallis", "mine"):
        watts = minimum_capacity(mix, T_evap=273.15, superheat=10, D=0.014, friction=friction)
        print(f"{viscosity:17} {friction:7} {watts:5.0f} W")
