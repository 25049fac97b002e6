"""The outcome of a controller's table, and its file."""

from dataclasses import KW_ONLY, dataclass, field

import numpy as np
import pandas as pd

from ...files.display import Lines, Readable, Table
from ...files.output import FilePath, write_file
from ...files.units import SI, Display
from ...findings import Finding, Grade, Topic, grade_of, on, sentences

_WIDEST = 12  # columns of speeds that fit on a screen
_TOPICS = {
    "reason": tuple(Topic),
    "headline": (Topic.PROGRAM, Topic.CONTROLLER),
    "lack_of_oil": (Topic.SUMP, Topic.BUILD),
    "boost_reason": (Topic.LOWER_LOADS, Topic.CYCLES),
    "short_detail": (Topic.CYCLES,),
}
"""Of the findings that each released text is made of."""


@dataclass(frozen=True, eq=False)
class Control(Readable):
    """The outcome of `control_table`, in SI units.

    Attributes
    ----------
    table : DataFrame
        A row for each node, by its dew points `T_evap` and `T_cond` in K.

        - `speed` is the speed to program, in 1/s. `floor` is the exact minimum for oil return,
          with its `required_margin` and its `jacobs_margin`.
        - `status` is "ok"; "no oil return" or "failed", with the maximum speed; or "outside
          envelope" or "infeasible", with a speed that only keeps the cells beside it safe.
        - With a sump or an allowance, `sump_speed` and `sump_floor` are the same two for the
          lower speed at which the sump keeps its minimum; NaN if no speed does. `sump_status` is
          "ok", "no speed keeps the minimum", "too little oil at the minimum speed" or "too little
          oil at a higher speed". A node without a solution has its `status` there.
        - The four times below are there for each node too, whether or not its cycle is usable.
    margin : float
        The stated margin, or the design margin before it grows for a thick film.
    checked : int
        How many solved points between the nodes the table was checked against.
    boost_speed : float or None
        Of an oil-return cycle, in 1/s. None if the compressor cannot run below the table.
    boost_interval : float or None
        A bound in s: the running time in which the allowance is lost if all oil is stranded.
    travel_time : float or None
        The longest that oil takes through a line during a cycle, in s. From a node at which the
        plant cannot run at `boost_speed`, this is at the node's own speed.
    cycle_interval, cycle_duration : float or None
        The oil-return cycle to program, in s: the shortest running time below the table and the
        longest cycle of all nodes. None if no cycle is due, or if that one is not usable.
    findings : tuple of Finding
        All that the table says, as records.
    notes : tuple of Note
        Every warning.
    reason, headline, lack_of_oil, boost_reason, short_detail : str
        The findings as text: all of them; those on the speeds; on a sump that lacks oil; on
        running below the table, which is also `detail`; and on the oil-return cycle alone.
    alarm : bool
        Whether somewhere in the table no speed is safe, or none was found.
    """

    table: pd.DataFrame = field(repr=False)
    margin: float
    checked: int
    boost_speed: float | None
    boost_interval: float | None
    travel_time: float | None
    reason: str
    notes: tuple[str, ...]
    show: Display = field(default=SI, repr=False)
    boost_reason: str = ""
    _: KW_ONLY
    cycle_interval: float | None = None
    cycle_duration: float | None = None
    headline: str = ""
    lack_of_oil: str = ""
    short_detail: str = ""
    alarm: bool = False
    findings: tuple[Finding, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        # These are fields, and no properties, only because the released constructor takes them.
        if self.findings:
            for name, topics in _TOPICS.items():
                object.__setattr__(self, name, sentences(on(self.findings, *topics), self.show))
            grave = Grade.FAIL, Grade.UNCONFIRMED, Grade.CONDITION
            object.__setattr__(self, "alarm", grade_of(self.findings) in grave)

    @property
    def detail(self) -> str:
        """How to run below the table."""
        return self.boost_reason

    @property
    def speeds(self) -> pd.DataFrame:
        """The speeds to program in 1/s, with a row for each T_cond and a column for each T_evap."""
        return self.table.pivot(index="T_cond", columns="T_evap", values="speed")

    @property
    def sump_speeds(self) -> pd.DataFrame | None:
        """The same for the lowest speeds at which the sump keeps its minimum, with NaN where no
        speed does. None without a sump."""
        if "sump_speed" not in self.table:
            return None
        return self.table.pivot(index="T_cond", columns="T_evap", values="sump_speed")

    def summary_lines(self) -> Lines:
        """The advice, as pairs of a topic and a text with units."""
        lines = [("Minimum speed", self.headline or self.reason)]
        lines += [("Sump", self.lack_of_oil), ("Below it", self.detail)]
        return [(topic, text) for topic, text in lines if text]

    def summary_table(self) -> Table:
        """The speeds to program and then those for the sump, as formatted cells. A very wide
        table is left out."""
        speeds, show = self.speeds, self.show
        if len(speeds.columns) > _WIDEST:
            return ()
        unit = show.unit("temperature")
        rows = [[f"Hz at T_evap in {unit}", *(show.number("temperature", T) for T in speeds)]]
        for name, grid in (("T_cond", speeds), ("sump_speed, T_cond", self.sump_speeds)):
            for T_cond, row in () if grid is None else zip(grid.index, grid.values, strict=True):
                label = f"{name} {show.text('temperature', T_cond)}"
                rows.append([label, *("none" if np.isnan(n) else f"{n:g}" for n in row)])
        return rows

    def save(self, path: FilePath, *, grid: bool = False) -> None:
        """Write the speeds to program as a CSV file, in Hz and degC (degF in "ip" units).

        Parameters
        ----------
        path : str or Path
            The file to write.
        grid : bool, default False
            Write the numbers alone, with a column for each evaporating dew point, instead of a
            line for each node with its status, and the lowest speed for the sump with its own.
        """
        unit = self.show.unit("temperature").replace("°", "deg")
        evaporating = f"evaporating dew point [{unit}]"
        condensing = f"condensing dew point [{unit}]"
        speed = "lowest safe speed [Hz]"
        dew_points = self.show.value("temperature", self.table[["T_evap", "T_cond"]].to_numpy())
        numbers = np.column_stack([dew_points.round(6) + 0, self.table["speed"]])  # no -0
        lines = pd.DataFrame(numbers, columns=[evaporating, condensing, speed])
        lines["status"] = self.table["status"]
        if "sump_speed" in self.table:
            lines["lowest speed for the sump [Hz]"] = self.table["sump_speed"]
            lines["status of the sump"] = self.table["sump_status"]
        if grid:
            lines = lines.pivot(index=condensing, columns=evaporating, values=speed)
            corner = f"{speed} by {condensing} down and {evaporating} across"
            lines = lines.rename(columns="{:.10g}".format).rename_axis(corner).reset_index()
        write_file(path, lines.to_csv(index=False, float_format="%.10g", lineterminator="\n"))
