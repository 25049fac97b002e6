"""Reads the parameter and data files that lie beside the plugins."""

import csv
from pathlib import Path
from typing import Any

import numpy as np


def rows(module_file: str, name: str) -> list[dict[str, Any]]:
    """The rows of a CSV file beside a module. Numbers become floats, and blanks NaN."""
    lines = Path(module_file).with_name(name).read_text(encoding="utf-8").splitlines()
    reader = csv.DictReader(line for line in lines if not line.startswith("#"))
    return [{column: _value(cell) for column, cell in row.items()} for row in reader]


def columns(table: list[dict[str, Any]]) -> dict[str, Any]:
    """The same table as one array for each column."""
    return {column: np.array([row[column] for row in table]) for column in table[0]}


def _value(cell: str) -> float | str:
    try:
        return float(cell or "nan")
    except ValueError:
        return cell
