"""What the results of all the commands share."""

import json
import re
from dataclasses import dataclass, field, fields
from typing import Any, TypeAlias, TypeVar

Json: TypeAlias = dict[str, Any]
T = TypeVar("T")


@dataclass(frozen=True, repr=False)
class Result:
    _json: str = field(repr=False)

    def to_dict(self) -> Json:
        """What the command prints with `--json`."""
        document: Json = json.loads(self._json)
        return document


def record(kind: type[T], entry: Json, **converted: object) -> T:
    """A dataclass whose fields are an object's, by name, unless they are given."""
    names = [own.name for own in fields(kind)]  # type: ignore[arg-type]
    return kind(**{name: entry.get(name) for name in names} | converted)


def fenced(text: str, language: str = "text") -> str:
    """A block of Markdown that no text can break out of."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text.rstrip()}\n{fence}\n"
