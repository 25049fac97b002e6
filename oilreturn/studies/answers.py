"""What a Study found, as data."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import pandas as pd

from ..cycle.driver.plant import OperatingPoint
from ..flow.practice import Practice
from ..mixing.mixture import Mixture
from ..notes import Note
from .control import Control
from .model_spread import ModelComparison
from .sizing import Sizing
from .states import BuiltLine, Cycle
from .sump import OilBudget
from .years import Year


@dataclass(frozen=True, eq=False)
class Answers:
    """The fields of `Results`, which describes them."""

    title: str
    inputs: dict[str, str]
    margin: float
    envelope: pd.DataFrame
    floor: OperatingPoint | None
    sizings: list[Sizing]
    year: Year | None
    band: pd.DataFrame
    mixtures: dict[str, Mixture]
    models: list[Any]
    notes: list[str]
    unanswered: list[str]
    _: KW_ONLY
    stages: pd.DataFrame = field(default_factory=pd.DataFrame)
    lines: pd.DataFrame = field(default_factory=pd.DataFrame)
    cautions: dict[str, list[str]] = field(default_factory=dict)
    practice: dict[str, Practice] = field(default_factory=dict)
    control: Control | None = None
    budget: OilBudget | None = None
    cycles: list[Cycle] = field(default_factory=list)
    polygon: tuple[tuple[float, float], ...] | None = None
    units: str = "si"
    warnings: tuple[Note, ...] = ()
    built: dict[str, BuiltLine] = field(default_factory=dict)
    min_speed: float | None = None
    description: str = ""
    comparison: ModelComparison | None = None


def first_variant(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of an envelope that belong to its first plant."""
    return table[table["variant"] == table["variant"].iloc[0]] if "variant" in table else table
