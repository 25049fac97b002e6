"""Every cell of the report's tables in inch-pound units, from results that are made up here."""

import pandas as pd

from oilreturn.files.units import Display
from oilreturn.flow.practice import Zone
from oilreturn.studies import Control, cells

IP, K = Display("ip"), 273.15
POINT = {"source": K, "sink": K + 35, "speed": 41.26, "capacity": 5861.4, "status": "ok"}
SHOWN = {"source °F": "32", "sink °F": "95", "speed Hz": "41.3", "capacity kBtu/h": "20.0"}


def shown(function, row):
    return dict(zip(*function(pd.DataFrame([POINT | row]), IP), strict=True))


def test_the_envelope():
    row = {"T_evap": K - 10, "T_cond": K + 40, "power": 1500, "cop": 3.908, "turndown": 2.44}
    assert shown(
        cells.envelope_cells, row | {"binding": "oil return", "riser": "r", "required_margin": 1.2}
    ) == {
        **{"evaporating °F": "14.0", "condensing °F": "104.0", "power kW": "1.50", "COP": "3.91"},
        **{"turndown": "2.4", "limited by": "oil return", **SHOWN},
    }


def test_a_line_and_its_level_runs():
    row = {"margin": 1.3, "jacobs_margin": 2.1, "velocity": 10.16, "level_velocity": 5.08}
    assert shown(
        cells.line_cells, row | {"pressure_loss": 13790, "dry_loss": 6895, "zone": str(Zone.RISES)}
    ) == {
        **{"margin": "1.30", "Jacobs margin": "2.10", "velocity ft/min": "2000", "oil": "returns"},
        **{"in horizontal runs ft/min": "1000", "drop with oil psi": "2.00", **SHOWN},
        "oil-free drop psi": "1.00",
    }


def test_the_speeds_to_program_are_shown_and_saved_and_not_the_exact_floors(tmp_path):
    nodes = [
        (K - 10, K + 40, 42.5, 42.1, "ok"),
        (K, K + 40, 37, 36.6, "ok"),
        (K - 10, K + 50, 110, None, "no oil return"),
        (K, K + 50, 38, None, "outside envelope"),
    ]
    table = pd.DataFrame(nodes, columns=["T_evap", "T_cond", "speed", "floor", "status"])
    control = Control(table, 1.2, 0, None, None, None, "", (), IP)
    assert cells.control_grid(control, IP) == [
        ["minimum speed, Hz; evaporating °F:", "14", "32"],
        ["condensing 122 °F", "110!", "(38)"],
        ["condensing 104 °F", "42.5", "37"],
    ]
    control.save(tmp_path / "speeds.csv")
    assert (tmp_path / "speeds.csv").read_text().splitlines()[:2] == [
        "evaporating dew point [degF],condensing dew point [degF],lowest safe speed [Hz],status",
        "14,104,42.5,ok",
    ]
