"""Keeps finished points on disk: one line of JSON for each group, filed under its inputs."""

import json
import os
from pathlib import Path
from typing import Any

from ..errors import OilReturnError
from ..files.output import FilePath, read_file

VERSION = 1
_HEAD = {"format": "oilreturn checkpoint", "version": VERSION}


class Checkpoint:
    """Lines are only ever added, so an interruption costs at most the line being written, and
    the points of earlier inputs are still there if those inputs come back. `finished` has
    the groups that the file held when it was opened."""

    def __init__(self, path: FilePath | None) -> None:
        self._path = None if path is None else Path(path)
        self.finished: dict[str, list[dict[str, Any]]] = {}
        if self._path is None:
            return
        lines = read_file(self._path).splitlines() if self._path.exists() else []
        if not lines:
            self._append(json.dumps(_HEAD))
            return
        head, *groups = map(_parse, lines)
        if head.get("format") != _HEAD["format"]:
            raise OilReturnError(f"{path} is not a checkpoint and was left alone: choose another.")
        if head.get("version") != VERSION:
            raise OilReturnError(f"{path} is from a newer release: update oilreturn.")
        self.finished = {g["inputs"]: g["rows"] for g in groups if {"inputs", "rows"} <= set(g)}

    def add(self, inputs: str, rows: list[dict[str, Any]]) -> None:
        """Keep the rows that belong to this fingerprint."""
        self._append("\n" + json.dumps({"inputs": inputs, "rows": rows}))

    def _append(self, text: str) -> None:
        if self._path is None:
            return
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open("a", encoding="utf-8") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise OilReturnError(
                f"Cannot write {self._path}: {error.strerror}. Choose another place."
            ) from None


def _parse(line: bytes) -> dict[str, Any]:
    try:
        parsed = json.loads(line)
    except ValueError:  # cut short by an interruption
        return {}
    return parsed if isinstance(parsed, dict) else {}
