"""Python's numbers and SymPy's expressions, as formulas. What would read as something else is refused."""

import math
import os
import re
import sys
from decimal import Decimal
from numbers import Rational, Real
from typing import Any, Protocol, SupportsFloat, TypeAlias, runtime_checkable

from ._errors import refusal

Formula: TypeAlias = str | SupportsFloat
"""A text, a real number, an `Exact` or an expression of SymPy."""

# SymPy's names for the functions that Knotary calls otherwise.
SYMPY_NAMES = {"Gamma": "gamma", "abs": "Abs"}


@runtime_checkable
class _Exact(Protocol):
    def to_fraction(self) -> object: ...


def scalar(value: Any) -> Any:
    """Python's own number for one of NumPy's."""
    if getattr(value, "ndim", None) != 0:
        return value
    return float(str(value)) if isinstance(value.item(), float) else value.item()


def spell(value: object) -> str:
    """A float stands for the shortest decimal that reads back as it."""
    value, sympy = scalar(value), sys.modules.get("sympy")
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if sympy is not None and isinstance(value, sympy.Expr):
        return _of_sympy(sympy, value)
    if isinstance(value, bool) or not isinstance(value, Real | Decimal | _Exact):
        raise TypeError(f"expected one real number or a formula, not {type(value).__name__}")
    if not isinstance(value, Rational | _Exact) and not math.isfinite(value):
        raise refusal(f"{value} is no finite number", "check where it was computed")
    return str(value)


def _of_sympy(sympy: Any, value: Any) -> str:
    constants = value.atoms(sympy.NumberSymbol) - {sympy.pi, sympy.E}
    others = constants | value.atoms() & {sympy.I, sympy.nan, sympy.zoo, sympy.oo, -sympy.oo}
    others |= {own for own in value.free_symbols if not re.fullmatch(r"\w+('*\[.*\])?", str(own)) or str(own) == "pi"}
    if unknown := others | value.atoms(sympy.core.function.AppliedUndef):
        names = ", ".join(sorted(map(str, unknown)))
        raise refusal(
            f"Knotary has no `{names}`, which stands in `{value}`", "use real elementary functions and plain names"
        )
    # Rebuilt with other functions, SymPy would evaluate them again: so only their printing changes.
    printer = sympy.printing.StrPrinter()
    printer._print_Exp1 = lambda _: "exp(1)"
    printer._print_factorial = lambda call: f"Gamma({printer.doprint(call.args[0] + 1)})"
    for ours, theirs in SYMPY_NAMES.items():
        setattr(printer, f"_print_{theirs}", lambda call, name=ours: f"{name}({printer.doprint(call.args[0])})")
    return str(printer.doprint(value))
