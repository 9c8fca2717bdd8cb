"""From Python's arguments to the command's, which are then read by the command's own parser."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import SupportsFloat, SupportsIndex, TypeAlias

from ._errors import refusal
from ._spelling import Formula, scalar, spell


@dataclass(frozen=True)
class Text:
    """The text of a file. Its name stands in messages, and an ending such as `.tex` tells a document's format."""

    text: str
    name: str = "text"


Path: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = Path | Text
Formulas: TypeAlias = Formula | Iterable[Formula]
Names: TypeAlias = str | Iterable[str]
Orders: TypeAlias = SupportsIndex | Iterable[SupportsIndex]
Values: TypeAlias = Names | Mapping[str, Formula]

# These take one argument, whose commas separate its parts.
_JOINED = {"span"}


@dataclass(frozen=True)
class Call:
    arguments: list[str]
    source: Text | None
    space: Text | None
    work: float


def _words(keyword: str, value: object) -> list[str]:
    flag = "--" + keyword.rstrip("_").replace("_", "-")
    value = scalar(value)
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
    if keyword == "given" and not parts:
        raise refusal("`given` is empty", "for end rows with nothing given, write `given = []` in a scheme file")
    return [f"{flag}={part}" for part in ([", ".join(parts)] if keyword in _JOINED else parts)]


def _range(value: object) -> str:
    return "..".join(map(spell, value)) if isinstance(value, tuple | list) else spell(value)


def is_formula(source: object) -> bool:
    """Whether a first argument is one line with an `=`, and neither names a file nor ends as one does."""
    if not isinstance(source, str) or "=" not in source or "\n" in source.strip():
        return False
    return not (os.path.exists(source) or re.fullmatch(r"\S*\.[A-Za-z]{2,8}", source))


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
    if not isinstance(work, SupportsFloat):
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
    return Call(arguments, text, space, float(work))
