"""Checks a scheme exactly, with SymPy alone. Exits with status 1 if a check fails.

A relation lists terms (d, k, w). Its residual is the sum of w h**d y^(d)(k h).
"""

from __future__ import annotations

import sys
from itertools import pairwise

import sympy as sp

R = sp.Rational
x = sp.Symbol("x", real=True)  # counts cells
Terms = list[tuple[int, sp.Expr, sp.Expr]]


def tidy(value: sp.Expr) -> sp.Expr:
    """Exponentials have no hidden identities, as sines and cosines do."""
    return sp.expand(sp.sympify(value).rewrite([sp.sin, sp.cos, sp.tan], sp.exp))


def vanishes(value: sp.Expr) -> bool:
    waves = [sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh]
    value = sp.sympify(value).rewrite(waves, sp.exp)
    numerator = sp.expand(sp.together(value).as_numer_denom()[0])
    return bool(numerator == 0 or sp.simplify(numerator) == 0)


def report(name: str, statement: str, holds: bool) -> None:
    print("proved" if holds else "FAILED", f"{name!a}: {statement}")
    if not holds:
        sys.exit(1)


def check_error(name: str, terms: Terms, about: sp.Expr, error: dict[int, sp.Expr]) -> None:
    """The coefficient of h**n y^(n) is the residual of (x - about)**n / n!."""
    for n in range(max(error, default=-1) + 1):
        power = (x - about) ** n / sp.factorial(n)
        residual = sum(w * power.diff(x, d).subs(x, k) for d, k, w in terms)
        stated = error.get(n, 0)
        holds = vanishes(residual - stated)
        if n in error or not holds:
            report(name, f"the error has ({stated}) h**{n} y^({n})", holds)
    report(name, "the error has no other term below these", True)


def check_span(name: str, terms: Terms, span: list[sp.Expr]) -> None:
    for member in span:
        residual = sum(w * sp.diff(member, x, d).subs(x, k) for d, k, w in terms)
        report(name, f"exact on {member}", vanishes(residual))


def check_spline(
    name: str,
    terms: Terms,
    span: list[sp.Expr],
    continuity: int,
    knots: list[sp.Expr] | None,
) -> None:
    """Builds the general spline, cell by cell, and puts it into the relation."""

    def place(node: sp.Expr) -> sp.Expr:  # only to tell which cell a node is in
        node = sp.sympify(node)
        return node.subs({symbol: R(7, 16) for symbol in node.free_symbols})

    def values(d: int, at: sp.Expr) -> sp.Matrix:
        return sp.Matrix([[tidy(sp.diff(f, x, d).subs(x, at)) for f in span]])

    def joined(at: sp.Expr) -> sp.Matrix:
        return sp.Matrix.vstack(*(values(d, at) for d in range(continuity + 1)))

    low, high = (end(place(k) for _, k, _ in terms) for end in (min, max))
    knots = knots or list(range(sp.floor(low), sp.ceiling(high) + 1))
    knots = [k for k in knots if place(k) <= low][-1:] + [k for k in knots if low < place(k) < high]
    if not knots or place(knots[0]) > low:
        knots.insert(0, sp.floor(low))
    # Column j of a cell holds the coefficients of the j-th spline of a basis.
    cells = [sp.eye(len(span))]
    for left, right in pairwise(knots):
        arriving = (joined(right - left) * cells[-1]).expand()
        leaving, free = joined(0).gauss_jordan_solve(arriving)
        leaving = leaving.subs({symbol: 0 for symbol in free}).expand()
        cells.append(sp.Matrix.hstack(leaving, *joined(0).nullspace()))
    residuals = [0] * cells[-1].cols
    for d, k, w in terms:
        cell = sum(1 for knot in knots[1:] if place(knot) <= place(k))
        for j, value in enumerate((values(d, k - knots[cell]) * cells[cell]).expand()):
            residuals[j] += w * value
    statement = f"exact on all {len(residuals)} independent C^{continuity} splines"
    report(name, statement, all(vanishes(residual) for residual in residuals))


def check_basis(name: str, pieces: list[sp.Expr], continuity: int) -> None:
    """Each piece counts x from its own left knot."""
    jumps = (
        sp.diff(right, x, d).subs(x, 0) - sp.diff(left, x, d).subs(x, 1)
        for left, right in zip([0, *pieces], [*pieces, 0])
        for d in range(continuity + 1)
    )
    report(name, f"C^{continuity} at every knot", all(map(vanishes, jumps)))
