"""Runs the command in this process."""

import contextlib
import html
import io
import json
import re
from typing import NamedTuple

from oilreturn.cli import main


class Output(NamedTuple):
    status: int
    out: str
    err: str


def command(*words):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main(list(map(str, words)))
    return Output(status, out.getvalue(), err.getvalue())


def json_of(*words):
    output = command(*words, "--json")
    assert output.status in (0, 1), output.err
    return json.loads(output.out)


def visible_text(page):
    """What a reader of an HTML page sees."""
    return html.unescape(re.sub(r"<(style|script)>.*?</\1>|<[^>]*>", " ", page, flags=re.DOTALL))


def unworded_values(text):
    """The places where a missing or an infinite value shows through."""
    return re.findall(r".{0,50}\b(?:nan|NaN|inf|None(?! of\b))\b.{0,20}", text)
