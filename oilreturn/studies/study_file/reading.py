"""Reads the values of a TOML document by rules. An error names the key and its value."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from ...errors import OilReturnError, unknown
from ...files.documents import require_keys
from ...files.parameters import Parameter
from ...files.units import Written
from ...notes import Kind, Note

Rule: TypeAlias = "Parameter | ListOf | Then | ByForm | dict[str, Rule] | Callable[[Any], Any]"
"""How a value is read. A dict has the keys of a table; those that end in ! are required."""


@dataclass(frozen=True)
class ListOf:
    """One value or more, each read by the same rule."""

    rule: Rule
    example: str


@dataclass(frozen=True)
class Then:
    """A value that is read by a rule, and then checked or converted as a whole."""

    rule: Rule
    convert: Callable[[Any], Any]


@dataclass(frozen=True)
class ByForm:
    """A value that can be written in several forms. A function gives the rule for each."""

    rule_for: Callable[[Any], Rule]


@dataclass
class Reader:
    """Gives values in SI units, and keeps every number as it was `written`."""

    written: list[Written] = field(default_factory=list)

    def read(self, value: Any, rule: Rule, key: str = "") -> Any:
        """The value of `key`, which is dotted, as "suction.height" is."""
        match rule:
            case dict():
                return self._table(value, rule, key)
            case Parameter():
                self.written.append(Written(f"{key} = ", value, rule.unit))
                return self.read(value, rule.read, key)
            case ByForm():
                return self.read(value, rule.rule_for(value), key)
            case ListOf():
                if not isinstance(value, list) or not value:
                    raise _impossible(key, value, f"Give a list, such as {rule.example}.")
                return [self.read(item, rule.rule, key) for item in value]
            case Then():
                convert, argument = rule.convert, self.read(value, rule.rule, key)
            case _:
                convert, argument = rule, value
        try:
            return convert(argument)
        except OilReturnError as error:
            raise _impossible(key, value, error) from None

    def _table(self, table: Any, keys: dict[str, Rule], section: str) -> dict[str, Any]:
        rules = {key.removesuffix("!"): rule for key, rule in keys.items()}
        required = [key.removesuffix("!") for key in keys if key.endswith("!")]
        where = f"[{section}]" if section else "the study"
        require_keys(table, where, required, [key for key in rules if key not in required])
        return {
            key: self.read(value, rules[key], f"{section}.{key}" if section else key)
            for key, value in table.items()
        }


def as_written(value: Any) -> Any:
    """The rule for a value that is checked where it is used."""
    return value


def text(value: Any) -> str:
    """The rule for a name or a path."""
    if not isinstance(value, str):
        raise OilReturnError("Give a text in quotes.")
    return value


def true_or_false(value: Any) -> bool:
    """The rule for a switch."""
    if not isinstance(value, bool):
        raise OilReturnError("Give true or false.")
    return value


def one_of(*options: str) -> Callable[[Any], str]:
    """The rule for a choice."""

    def read(value: Any) -> str:
        if value not in options:
            raise unknown("option", value, options)
        return value

    return read


def _impossible(key: str, value: Any, why: str | OilReturnError) -> OilReturnError:
    template = "{key} = {value} is not possible. {why}"
    return OilReturnError(Note(Kind.INPUT, template, key=key, value=repr(value), why=why))
