"""From Python's arguments to the command's, which are then read by the command's own parser."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol, TypeAlias

from ._errors import refusal


@dataclass(frozen=True)
class Text:
    """The text of a file. Its name stands in messages, and an ending such as `.tex` tells a document's format."""

    text: str
    name: str = "text"


class _Symbolic(Protocol):
    """An `Exact`, or an expression of SymPy."""

    def _repr_latex_(self) -> str: ...


Path: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = Path | Text
Formula: TypeAlias = str | int | float | Fraction | _Symbolic
Formulas: TypeAlias = Formula | Iterable[Formula]
Names: TypeAlias = str | Iterable[str]
Orders: TypeAlias = int | Iterable[int]
Values: TypeAlias = Names | Mapping[str, Formula]

# These take one argument, whose commas separate its parts.
_JOINED = {"span"}


@dataclass(frozen=True)
class Call:
    arguments: list[str]
    source: Text | None
    space: Text | None
    work: float


def spell(value: object) -> str:
    """A value as the command takes it. A float stands for the shortest decimal that reads back as it."""
    return os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)


def _words(keyword: str, value: object) -> list[str]:
    flag = "--" + keyword.rstrip("_").replace("_", "-")
    if value is None or value is False:
        return []
    if value is True:
        return [flag]
    if isinstance(value, Mapping):
        parts = [f"{name}={_range(own)}" for name, own in value.items()]
    elif isinstance(value, Iterable) and not isinstance(value, str | bytes):
        parts = [spell(own) for own in value]
    else:
        parts = [spell(value)]
    return [f"{flag}={part}" for part in ([", ".join(parts)] if keyword in _JOINED else parts)]


def _range(value: object) -> str:
    return "..".join(map(spell, value)) if isinstance(value, tuple | list) else spell(value)


def is_formula(source: object) -> bool:
    """Whether a first argument is one line with an `=`, and names no file."""
    return isinstance(source, str) and "=" in source and "\n" not in source.strip() and not os.path.exists(source)


def _text(source: object) -> Text | None:
    if isinstance(source, str) and ("\n" in source or is_formula(source)):
        return Text(source)
    if source is None or isinstance(source, str | os.PathLike):
        return None
    if isinstance(source, Text):
        return source
    raise TypeError(f"expected a path, a built-in name or a text, not {type(source).__name__}")


def call(options: Mapping[str, object], *, takes_equation: bool = False) -> Call:
    """`options` are all the arguments of one of the functions, by their names."""
    rest = dict(options)
    source, work = rest.pop("source"), rest.pop("work")
    if not isinstance(work, int | float):
        raise TypeError(f"`work` must be a number, not {type(work).__name__}")
    if takes_equation and is_formula(source):
        if rest["equation"] is not None:
            raise refusal("there are two equations", "give one, as the first argument or as `equation`")
        source, rest["equation"] = None, source
    text, space = _text(source), _text(rest.get("space"))
    if space:
        rest["space"] = "-"
    arguments = [word for keyword, value in rest.items() for word in _words(keyword, value)]
    if source is not None:
        arguments += ["--", "-" if text else spell(source)]
    return Call(arguments, text, space, work)
