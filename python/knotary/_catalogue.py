"""The built-in schemes, papers and problems."""

import json
from dataclasses import dataclass

from . import _native
from ._result import Result


@dataclass(frozen=True)
class Catalogue(Result):
    """The title of each built-in, by its name."""

    schemes: dict[str, str]
    """For `derive` and `emit`."""
    papers: dict[str, str]
    """For `audit`."""
    problems: dict[str, str]
    """For `solve`."""


def catalogue() -> Catalogue:
    """What `knotary list` prints."""
    text = _native.catalogue()
    titles = {kind: {own["name"]: own["title"] for own in entries} for kind, entries in json.loads(text).items()}
    return Catalogue(text, **titles)


def show(name: str) -> str:
    """The source of a built-in, to copy and change."""
    return _native.show(name)
