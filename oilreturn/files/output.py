"""Reads users' files, and writes files so that a failure never damages what is already there."""

from __future__ import annotations

import errno
import json
import os
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from ..errors import OilReturnError

if TYPE_CHECKING:
    import pandas as pd

FilePath: TypeAlias = str | os.PathLike[str]
RESULTS_VERSION = 1
LARGEST_FILE = 300_000_000
"""In bytes. A year of one-minute rows from a logger of 30 channels has a third of that."""
_DRAFTS: ContextVar[dict[Path, Path] | None] = ContextVar("drafts", default=None)


def read_file(path: FilePath, largest: int = LARGEST_FILE) -> bytes:
    """The content of a user's file of at most `largest` bytes, or an error that says why not."""
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
        raise OilReturnError(f"{path!r:.60} is no file name: give the file's path.")
    too_large = OilReturnError(
        f"{path} is larger than the limit of {largest / 1e6:g} MB: check that it is the right "
        "file, and keep only the part that you need."
    )
    try:
        if Path(path).stat().st_size > largest:
            raise too_large
        content = bytearray()
        with Path(path).open("rb") as file:  # in pieces, since a pipe does not tell its size
            for piece in iter(lambda: file.read(2**20), b""):
                content += piece
                if len(content) > largest:
                    raise too_large
    except OSError as error:
        raise OilReturnError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    return bytes(content)


def write_file(path: FilePath, content: str | bytes) -> None:
    """Write `content`; an existing file is replaced only once the new one is complete."""
    data = content.encode() if isinstance(content, str) else content
    with all_or_none() as drafts, _writing(path):
        if Path(path).is_char_device() or Path(path).is_fifo():  # such as /dev/stdout
            Path(path).write_bytes(data)
            return
        target = Path(path).resolve()
        if target.is_dir():
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
        target.parent.mkdir(parents=True, exist_ok=True)
        drafts.setdefault(target, _hidden_beside(target)).write_bytes(data)


@contextmanager
def all_or_none() -> Iterator[dict[Path, Path]]:
    """The files that this thread writes inside the block appear together at its end.

    After an error none of them appears, so a folder never holds parts of two runs. Until then
    each is a hidden draft; the block is given these, by their targets.
    """
    drafts = _DRAFTS.get()
    if drafts is not None:  # the outer block decides
        yield drafts
        return
    drafts = {}
    token = _DRAFTS.set(drafts)
    try:
        yield drafts
        _put_in_place(drafts)
    finally:
        _DRAFTS.reset(token)
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def _put_in_place(drafts: dict[Path, Path]) -> None:
    """Several old files are first moved aside: on Windows, one that is open cannot be replaced."""
    several = len(drafts) > 1
    aside = {target: _hidden_beside(target) for target in drafts if several and target.exists()}
    moves = [*aside.items(), *((draft, target) for target, draft in drafts.items())]
    with ExitStack() as undo:
        for source, destination in moves:
            with _writing(source if source in drafts else destination):
                source.replace(destination)
            undo.callback(destination.replace, source)
        undo.pop_all()
    for old in aside.values():
        old.unlink()


def _hidden_beside(target: Path) -> Path:
    return target.with_name(f".{target.name}.{uuid.uuid4().hex[:8]}")


@contextmanager
def _writing(path: FilePath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OilReturnError(
            f"Cannot write {path}: {error.strerror}. No result was replaced, so any that are there "
            "are from an earlier run. Remove the cause, or choose another place."
        ) from None


def save_table(table: pd.DataFrame, path: FilePath) -> None:
    """Save a table of results as CSV or JSON, with the version of the format.

    Parameters
    ----------
    table : pandas.DataFrame
        Such as `envelope` returns. Its values are written as they are, in SI units.
    path : str or path
        Its suffix, ``.csv`` or ``.json``, chooses the format. A file that is there already is
        replaced only once the new one is complete.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in (".csv", ".json"):
        raise OilReturnError(f"Cannot tell the format of {path}: end its name in .csv or .json.")
    write_file(path, to_csv(table) if suffix == ".csv" else to_json(table))


def to_csv(table: pd.DataFrame) -> str:
    """CSV in which no text can be taken for a spreadsheet formula."""
    safe = table.rename(columns=_as_text)
    for position, kind in enumerate(table.dtypes):
        column = table.iloc[:, position]
        if kind == "float64":  # Python writes a float faster than NumPy does
            safe.isetitem(position, column.astype(object))
        elif kind.kind not in "biuM":
            safe.isetitem(position, column.map(_as_text))
    return safe.assign(format_version=RESULTS_VERSION).to_csv(index=False, lineterminator="\n")


def to_json(table: pd.DataFrame, **others: pd.DataFrame) -> str:
    """JSON with one object for each row, also of any other tables; a missing value is null."""
    tables = {
        key: json.loads(each.to_json(orient="records", double_precision=15, date_format="iso"))
        for key, each in {"rows": table, **others}.items()
    }
    return json.dumps({"format_version": RESULTS_VERSION, **tables}, indent=1) + "\n"


def _as_text(cell: object) -> object:
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{cell}"
    return cell
