"""Reads the text of users' files, and checks the TOML ones."""

import codecs
import re
import tomllib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ..errors import OilReturnError, unknown, warn
from ..notes import Kind, Note
from .output import FilePath, read_file

LARGEST_DOCUMENT = 5_000_000
"""In bytes, of a study file or an oil file."""
DEEPEST_NESTING = 32

_LONG_DOTTED_KEY = re.compile(r"""(?<![\w"'-])(?:[\w"'-]++[ \t]*+\.[ \t]*+){100}""")
"""tomllib takes the square of such a key's length in time."""


def decode(content: bytes) -> str:
    """Text from UTF-8, UTF-16, UTF-32 or, failing those, the Western Windows code page."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", errors="replace")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    for zeros, encoding in ((content[1::2], "utf-16-le"), (content[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return content.decode(encoding, errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def read_toml(path: FilePath) -> dict[str, Any]:
    """The content of a TOML file."""
    content = read_file(path, LARGEST_DOCUMENT)
    text = decode(content)
    if not text.isascii() and text.encode("cp1252", errors="replace") == content:
        remark = "{path} is not UTF-8 and was read as Western European text: check names in it."
        warn(Note(Kind.INPUT, remark, path=path))
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if _LONG_DOTTED_KEY.search(text):
        raise too_deep(path)
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise OilReturnError(f"{path} is not valid TOML: {error}. Correct that line.") from None
    except RecursionError:
        raise too_deep(path) from None
    except ValueError:  # Python converts no integer of thousands of digits
        raise _too_long(path) from None
    require_sane(path, document)
    return document


def require_sane(path: FilePath, value: Any, depth: int = 0) -> None:
    """Refuse a document that is nested too deeply, or has an integer that TOML does not allow."""
    if depth > DEEPEST_NESTING:
        raise too_deep(path)
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            require_sane(path, item, depth + 1)
    elif isinstance(value, int) and abs(value) > 2**63:
        raise _too_long(path)


def too_deep(path: FilePath) -> OilReturnError:
    """The error for a document that is nested beyond the limit."""
    return OilReturnError(
        f"{path} has lists or tables nested more than {DEEPEST_NESTING} deep: check its brackets."
    )


def _too_long(path: FilePath) -> OilReturnError:
    return OilReturnError(f"{path} has a whole number of 19 digits or more: correct it.")


@contextmanager
def about(subject: FilePath) -> Iterator[None]:
    """Name the file, or the part of one, in any error."""
    try:
        yield
    except OilReturnError as error:
        raise OilReturnError(error.note.about(str(subject))) from None


def require_version(document: Mapping[str, Any], newest: int) -> None:
    """Refuse a document without a version, or one from a later release."""
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise OilReturnError(f"version is {version!r}: put `version = {newest}` at the top.")
    if version > newest:
        raise OilReturnError(
            f"version = {version} is newer than this release reads ({newest}): update oilreturn."
        )


def require_keys(
    table: Any, where: str, required: Collection[str], optional: Collection[str] = ()
) -> None:
    """Refuse a table with an unknown key, or without a required one."""
    if not isinstance(table, Mapping):
        raise OilReturnError(f"{where} must be a table of keys, not {table!r}.")
    for name in table:
        if name not in required and name not in optional:
            raise unknown(f"key in {where}:", name, [*required, *optional])
    missing = [name for name in required if name not in table]
    if missing:
        raise OilReturnError(f"{where} lacks {', '.join(missing)}: add it.")
