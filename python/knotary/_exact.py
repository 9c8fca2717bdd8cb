"""Exact values, and their conversions."""

import operator
import re
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import optional, refusal
from ._spelling import SYMPY_NAMES, Formula, spell

if TYPE_CHECKING:
    import sympy


def keywords(values: dict[str, Formula]) -> dict[str, str]:
    """Values by name, where `lambda_` stands for the `lambda` that Python keeps for itself."""
    return {name.removesuffix("_"): spell(value) for name, value in values.items()}


class Exact:
    """An exact value, such as `1/12` or `1/theta^2 - cot(theta)/theta`. Its `str` is its spelling in the JSON.

    It does no arithmetic: convert it first. It equals a number of the same value, and an `Exact` of the same spelling.
    """

    __module__ = "knotary"

    def __init__(self, text: str) -> None:
        self._text = text

    def subs(self, **values: Formula) -> "Exact":
        """The value with names replaced. Where that gives 0/0, it is the limit. A name that it lacks is passed over."""
        return Exact(_native.substitute(self._text, keywords(values)))

    def to_fraction(self) -> Fraction:
        """The value, if it is a rational number."""
        fraction = self._fraction()
        if fraction is None:
            raise refusal(f"`{self}` is no fraction", "use `.to_sympy()`, `.subs(name=value)` or `float()`")
        return fraction

    def to_sympy(self) -> "sympy.Expr":
        """The value in SymPy. Each name, and each point value such as `y[0]`, is a `Symbol` with no assumptions."""
        module, fraction = optional("sympy"), self._fraction()
        converted: sympy.Expr = module.Rational(fraction) if fraction is not None else _build(_native.tree(self._text))
        return converted

    def to_latex(self) -> str:
        """The value in LaTeX, with no dollar signs."""
        return _native.latex(self._text)

    def __float__(self) -> float:
        """The nearest float, however much the formula cancels."""
        fraction = self._fraction()
        return _native.nearest_float(self._text) if fraction is None else float(fraction)

    def _fraction(self) -> Fraction | None:
        match = re.fullmatch(r"(-?[0-9]+)(?:/([1-9][0-9]*))?", self._text)
        # `int` alone refuses more than 4,300 digits.
        return Fraction(int(Decimal(match[1])), int(Decimal(match[2] or 1))) if match else None

    def _key(self) -> Fraction | str:
        fraction = self._fraction()
        return self._text if fraction is None else fraction

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Exact):
            return self._key() == other._key()
        if isinstance(other, Rational | float):
            return self._key() == other
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __bool__(self) -> bool:
        return self != 0

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"Exact({self._text!r})"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.to_latex()}$"

    def _sympy_(self) -> "sympy.Expr":
        return self.to_sympy()


def _build(tree: "_native.Tree") -> Any:
    module, text = optional("sympy"), tree["text"]
    if tree["kind"] == "number":
        return module.Rational(*(int(part, 16) for part in text.split("/")))
    if tree["kind"] == "name":
        return module.pi if text == "pi" else module.Symbol(text)
    operations = {
        "neg": operator.neg,
        "sum": module.Add,
        "product": module.Mul,
        "quotient": operator.truediv,
        "power": module.Pow,
    }
    operation = operations.get(tree["kind"]) or getattr(module, SYMPY_NAMES.get(text, text))
    return operation(*map(_build, tree["parts"]))
