from pathlib import Path

import pytest

from oilreturn import OilReturnError
from oilreturn.files.output import all_or_none, write_file


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.is_file()}


def write_run(folder, text, names="abc"):
    with all_or_none():
        for name in names:
            write_file(folder / name, text)


def test_the_files_of_a_run_appear_together(tmp_path):
    write_run(tmp_path, "old", "ab")
    with all_or_none():
        write_run(tmp_path, "new")
        assert (tmp_path / "a").read_text() == "old"
    assert contents(tmp_path) == {"a": "new", "b": "new", "c": "new"}


@pytest.mark.parametrize("error", [OilReturnError, KeyboardInterrupt])
def test_an_error_between_two_files_changes_none(tmp_path, error):
    write_run(tmp_path, "old", "ab")
    with pytest.raises(error), all_or_none():
        write_run(tmp_path, "new")
        raise error("no chart")
    assert contents(tmp_path) == {"a": "old", "b": "old"}


@pytest.mark.parametrize("refused", range(5))
def test_a_file_that_cannot_be_moved_changes_none(tmp_path, monkeypatch, refused):
    """As on Windows, when a table is open in a spreadsheet."""
    write_run(tmp_path, "old", "bc")
    moves, replace = [], Path.replace

    def failing(source, destination):
        moves.append(source)
        if len(moves) == refused + 1:
            raise PermissionError(13, "Permission denied")
        return replace(source, destination)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(OilReturnError, match=r"Cannot write .*[/\\][abc]: Permission denied"):
        write_run(tmp_path, "new")
    assert contents(tmp_path) == {"b": "old", "c": "old"}


def test_a_folder_in_the_place_of_a_file_is_kept(tmp_path):
    write_run(tmp_path, "old", "a")
    write_file(tmp_path / "b" / "mine", "kept")
    with pytest.raises(OilReturnError, match="Cannot write"):
        write_run(tmp_path, "new")
    assert (contents(tmp_path), contents(tmp_path / "b")) == ({"a": "old"}, {"mine": "kept"})
