"""A heat pump that follows its PV power for a year. The weather is synthetic, not measured."""

import numpy as np
import pandas as pd

from oilreturn import plots
from oilreturn.cycle import HeatPump, Line
from oilreturn.studies import year


def synthetic_weather() -> pd.DataFrame:
    """Sine waves for the seasons and the days, with random clouds and cold spells."""
    random = np.random.default_rng(seed=1)
    hour = np.arange(8760)
    season, day = -np.cos(2 * np.pi * (hour - 360) / 8760), -np.cos(2 * np.pi * hour / 24)
    outdoors = 282.5 + 9 * season + 4 * day + np.repeat(random.normal(0, 3, 365), 24)
    sun = np.maximum(0.7 * day + 0.3 * season, 0) * np.repeat(random.uniform(0.2, 1, 365), 24)
    time = pd.date_range("2026-01-01", periods=8760, freq="h")
    return pd.DataFrame({"time": time, "source": outdoors, "pv_power": 4000 * sun})


if __name__ == "__main__":
    pump = HeatPump(
        "R290", "POE80-2", swept_volume=42e-6, min_speed=12, max_speed=110, suction=Line(0.016, 2)
    )
    result = year(pump, synthetic_weather(), sink=323.15, sump_allowance=0.15)
    print("On synthetic weather:")
    for name, value in result.summary.items():
        print(f"  {name:30} {value:.4g}")
    plots.save_figure(plots.year_chart(result), "results/pv_year.png")
