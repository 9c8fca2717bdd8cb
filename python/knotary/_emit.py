"""Generating code from a scheme."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from . import _native
from ._call import Formulas, Names, Orders, Path, Source, Values, call
from ._result import Result, fenced, record
from ._spelling import Formula


@dataclass(frozen=True, repr=False)
class Code(Result):
    """Generated code. Its `str` is the code."""

    language: str
    code: str
    file: str | None
    """The file that was written or checked."""
    stale: bool | None
    """With `check`: whether that file is stale or missing."""
    warnings: list[str]

    def __str__(self) -> str:
        return self.code

    def __repr__(self) -> str:
        return f"<Code in {self.language}, {len(self.code.splitlines())} lines>"

    def _repr_markdown_(self) -> str:
        return fenced(self.code, "python" if self.language == "sympy" else self.language)


def emit(
    source: Source | None = None,
    lang: str | None = None,
    *,
    equation: str | None = None,
    span: Formulas | None = None,
    continuity: int | None = None,
    between: Orders | None = None,
    given: Orders | None = None,
    keep: Names | None = None,
    about: Formula | None = None,
    derivative: int | None = None,
    notation: Values | None = None,
    pde: str | None = None,
    with_: Values | None = None,
    when: Names | None = None,
    uneven: bool = False,
    output: Path | None = None,
    check: bool = False,
    set: Values | None = None,
    range: Names | Mapping[str, tuple[Formula, Formula]] | None = None,
    float: Literal["f64", "f32"] | None = None,
    name: str | None = None,
    prefix: str | None = None,
    kernels: bool = False,
    work: float = 1,
) -> Code:
    """Generates a scheme's code in `rust`, `c`, `fortran`, `python`, `julia`, `matlab` or `latex`, or a `sympy` proof.

    `source` is as for `derive`. `knotary emit --help` explains the options.

    >>> "static const double relation_a = 0.25;" in emit("y'[0] + a (y'[-1] + y'[1]) = ? y[-1..1]", "c").code
    True
    """
    text = _native.emit(call(locals(), takes_equation=True))
    return record(Code, json.loads(text), _json=text)
