"""Size an R454C suction riser for an oil that is known only from its data sheet."""

from oilreturn import Oil, plots
from oilreturn.cycle import HeatPump, Line
from oilreturn.studies import size_riser

oil = Oil.from_datasheet(nu40=32e-6, nu100=5.8e-6, density15=977.0, family="POE")
chiller = HeatPump(
    "R454C",
    oil,
    swept_volume=60e-6,
    min_speed=15,
    max_speed=110,
    suction=Line(D=0.016, L=4, L_horizontal=2),  # sizing tries its own bores
    duty="cooling",
)
sizing = size_riser(
    chiller, source=[278.15, 288.15], sink=[303.15, 313.15], min_load=2500, max_load=9000
)
columns = ["tube", "margin", "saturation_loss", "velocity_min", "velocity_max", "verdict"]
print(sizing.table[columns].dropna().round(2).to_string(index=False))
print(sizing.reason, *sizing.cautions, sep="\n")
plots.save_figure(plots.sizing_chart(sizing), "results/sizing.png")
