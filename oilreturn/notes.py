"""Warnings, remarks and reasons as records, which are put into words where they are shown."""

import math
import string
from collections.abc import Hashable, Iterable, Mapping
from enum import StrEnum
from numbers import Real
from typing import Any, Protocol

SI_UNITS = {
    "temperature": "K",
    "temperature difference": "K",
    "pressure": "Pa",
    "pressure difference": "Pa",
    "pressure gradient": "Pa/m",
    "capacity": "W",
    "cooling capacity": "W",
    "power": "W",
    "diameter": "m",
    "thickness": "m",
    "length": "m",
    "velocity": "m/s",
    "mass": "kg",
    "oil mass": "kg",
    "oil volume": "m3",
    "oil retention": "kg/m",
    "mass flow": "kg/s",
    "mass flux": "kg/(m2 s)",
    "density": "kg/m3",
    "viscosity": "Pa s",
    "kinematic viscosity": "m2/s",
}
"""The quantities that a template can name, as in ``{T:temperature}``."""


class Kind(StrEnum):
    """What sort of thing a note says. Each kind equals its text."""

    OUTSIDE_RANGE = "outside range"
    """A model, or a manufacturer's data, is used beyond what it was validated for."""
    ESTIMATE = "estimate"
    """A property or a parameter is estimated or borrowed."""
    ASSUMPTION = "assumption"
    """A value was assumed, because the user gave none."""
    OIL_RETURN = "oil return"
    """A limit is not met, or the required margin has been raised."""
    PRACTICE = "practice"
    """The design departs from what the trade recommends."""
    NO_SOLUTION = "no solution"
    """An operating point or a question has no answer, and why."""
    INPUT = "input"
    """An input is wrong, looks like a mistake, or was read in one of several possible ways."""
    OTHER = "other"
    """Plain text, such as a plugin's or one from a stored file."""


class Units(Protocol):
    """What puts a value into the reader's units: a `Display`."""

    def text(self, kind: str, value: float, form: str = "") -> str: ...


class Note(str):
    """A warning or a remark. As a text, it is its own wording in SI units.

    Parameters
    ----------
    kind : str
        One of "outside range", "estimate", "assumption", "oil return", "practice",
        "no solution", "input" and "other".
    template : str
        A format string over `values`. A field may name its quantity, as ``{T:temperature}``
        does, and then gets its unit. ``{T:temperature|.1f}`` also fixes the digits shown.
        ``{t:time|up}`` and ``{t:time|down}`` give a time in s, min or h, rounded that way.
    subject : str, optional
        What the note is about, such as ``"Riser 'suction'"``.
    code : str, optional
        A short name by which a program knows the note, whatever its wording.
    **values
        Numbers in SI units, names, or other notes.

    Examples
    --------
    >>> from oilreturn.files.units import Display
    >>> note = Note("outside range", "The gas is at {T:temperature}.", T=373.15).about("Riser 'a'")
    >>> note.kind == "outside range", note.values["T"]
    (True, 373.15)
    >>> print(note.worded(Display("ip")))
    Riser 'a': The gas is at 212 °F.
    """

    kind: Kind
    template: str
    subject: str
    code: str
    values: Mapping[str, Any]
    array_index: str
    """Where in the caller's arrays it was found, if there were any."""

    def __new__(
        cls, kind: str, template: str, /, subject: str = "", code: Any = "", **values: Any
    ) -> "Note":
        if code != "" and "code" in fields_of(template):
            values["code"] = code
        plain = {name: _plain(value) for name, value in values.items()}
        return _restore(kind, template, subject, plain, "", code)

    def __reduce__(self) -> tuple[Any, ...]:
        parts = self.template, self.subject, self.values, self.array_index, self.code
        return _restore, (str(self.kind), *parts)

    @classmethod
    def of(cls, text: "str | BaseException", kind: str = Kind.OTHER) -> "Note":
        """A note as it is, the note of an error, or plain text as a note of this `kind`."""
        if isinstance(text, BaseException):
            text = text.args[0] if text.args and isinstance(text.args[0], Note) else str(text)
        return text if isinstance(text, Note) else cls(kind, literal(text))

    @property
    def topic(self) -> Hashable:
        """All but its numbers. Notes of one topic say the same thing at different points."""
        names = tuple(
            (name, value.topic if isinstance(value, Note) else str(value))
            for name, value in self.values.items()
            if not isinstance(value, Real)
        )
        return self.kind, self.subject, self.template, names

    def about(self, subject: str) -> "Note":
        """The same note, said of this subject."""
        whole = f"{subject}: {self.subject}" if self.subject else subject
        return _restore(self.kind, self.template, whole, self.values, self.array_index, self.code)

    def at_index(self, index: str) -> "Note":
        """The same note, found at this place in an array."""
        return _restore(self.kind, self.template, self.subject, self.values, index, self.code)

    def worded(self, show: Units | None = None) -> str:
        """The sentence in a reader's units (SI by default), without the place in an array."""
        return _sentence(self.subject, self.template, self.values, show)

    def to_dict(self) -> dict[str, Any]:
        """As plain data for JSON."""
        values = {
            name: value.to_dict() if isinstance(value, Note) else value
            for name, value in self.values.items()
        }
        head = {"kind": str(self.kind), "subject": self.subject, "template": self.template}
        return head | {"code": self.code, "values": values}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Note":
        """The reverse of `to_dict`."""
        values = {
            name: cls.from_dict(value) if isinstance(value, dict) else value
            for name, value in data["values"].items()
        }
        code = data.get("code", "")
        return _restore(data["kind"], data["template"], data["subject"], values, "", code)


def merged(notes: Iterable[str]) -> list[Note]:
    """The first note of each topic."""
    first: dict[Hashable, Note] = {}
    for note in map(Note.of, notes):
        first.setdefault(note.topic, note)
    return list(first.values())


def unheard(notes: Iterable[str], heard: Iterable[Note]) -> list[Note]:
    """Each topic once, unless it has been said already, of whatever subject."""
    known = {Note(note.kind, note.template, **note.values).topic for note in heard}
    return [note for note in merged(notes) if note.topic not in known]


def for_reading(notes: Iterable[str], show: Units) -> list[str]:
    """Each topic once, in a reader's units. Subjects of the very same sentence share it."""
    subjects: dict[str, list[str]] = {}
    for note in merged(notes):
        sharing = subjects.setdefault(_sentence("", note.template, note.values, show), [])
        if note.subject:
            sharing.append(note.subject)
    return [f"{', '.join(names)}: {text}" if names else text for text, names in subjects.items()]


def phrase(template: str, /, **values: Any) -> Note:
    """A part of a sentence, to be a value of a note."""
    return Note(Kind.OTHER, template, **values)


def span(quantity: str, low: float, high: float) -> Note:
    """A range such as "2 to 5 kW", or one value if both ends read the same."""
    return phrase(f"{{ends:{quantity}}}", ends=[float(low), float(high)])


def joined(parts: Iterable[str], between: str = " ", last: str | None = None) -> Note:
    """Notes or plain texts as one phrase. Empty ones are left out.

    >>> print(joined(["a", "", "b", "c"], ", ", last=" and "))
    a, b and c
    """
    values = {f"part{place}": part for place, part in enumerate(filter(None, parts))}
    fields = [f"{{{name}}}" for name in values]
    if last and len(fields) > 1:
        fields[-2:] = [last.join(fields[-2:])]
    return phrase(between.join(fields), **values)


def literal(text: str) -> str:
    """`text` made safe as part of a template."""
    return text.replace("{", "{{").replace("}", "}}")


def fields_of(template: str) -> list[str]:
    """The names of the values that a template uses."""
    return [name for _, name, _, _ in string.Formatter().parse(template) if name]


class _Wording(string.Formatter):
    def __init__(self, show: Units | None) -> None:
        self.show = show

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Note):
            return value.worded(self.show)
        quantity, _, digits = format_spec.partition("|")
        if quantity == "time":
            return _time(value, up=digits == "up")
        if quantity not in SI_UNITS:
            return format(value, format_spec)
        if isinstance(value, list):  # the ends of a span
            low, high = (self.format_field(end, format_spec) for end in value)
            return high if low == high else f"{low.partition(' ')[0]} to {high}"
        if self.show is not None:
            return self.show.text(quantity, value, digits)
        return f"{float(f'{value:.5g}'):.10g} {SI_UNITS[quantity]}"


def _time(seconds: float, *, up: bool) -> str:
    rounded = math.ceil if up else math.floor
    if seconds >= 7200:
        return f"{rounded(seconds / 360) / 10:g} h"
    return f"{rounded(seconds / 60)} min" if seconds >= 300 else f"{rounded(seconds)} s"


def _sentence(subject: str, template: str, values: Mapping[str, Any], show: Units | None) -> str:
    text = _Wording(show).vformat(template, (), values)
    return f"{subject}: {text}" if subject else text


def _restore(
    kind: str, template: str, subject: str, values: Mapping[str, Any], index: str, code: str = ""
) -> Note:
    text = _sentence(subject, template, values, None)
    note = str.__new__(Note, f"{text} (at index {index})" if index else text)
    note.kind, note.template, note.subject = Kind(kind), template, subject
    note.values, note.array_index, note.code = values, index, code
    return note


def _plain(value: Any) -> Any:
    """A value that JSON can hold: an error as its note, a NumPy number as Python's."""
    if isinstance(value, BaseException):
        return Note.of(value)
    if isinstance(value, Note):
        return value
    if hasattr(value, "tolist"):
        return value.tolist()
    return value if isinstance(value, int | float | list | None) else str(value)
