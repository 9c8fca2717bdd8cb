"""Times `knotary derive` beside SymPy and python-flint, and checks that the answers agree.

Knotary is timed as a whole process, from start to JSON. The peers are timed without their imports.
Run it with `make bench-derive`.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from fractions import Fraction
from math import factorial
from pathlib import Path
from typing import Any

import flint
import sympy
from sympy.core.cache import clear_cache
from sympy.polys.matrices import DomainMatrix

PROGRAM = str(Path(__file__).parent.parent / "target/release/knotary")


def knotary(arguments: list[str], repeats: int) -> tuple[float, Any]:
    """The median seconds of the whole process, and the relation that it prints."""
    command = [PROGRAM, "derive", "--json", *arguments]
    times = []
    with tempfile.TemporaryFile() as out:
        for _ in range(repeats):
            out.seek(0)
            start = time.perf_counter()
            os.waitpid(os.posix_spawn(PROGRAM, command, {}, file_actions=[(os.POSIX_SPAWN_DUP2, out.fileno(), 1)]), 0)
            times.append(time.perf_counter() - start)
        out.seek(0)
        return statistics.median(times), json.load(out)["relations"]["relation"]


def peak_megabytes(arguments: list[str]) -> float:
    """Measured from a small new interpreter, since a child inherits its parent's peak."""
    probe = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    return int(subprocess.check_output([sys.executable, "-c", probe, PROGRAM, "derive", "--json", *arguments])) / 1024


def timed(job: Callable[[], Any]) -> tuple[float, Any]:
    times = []
    for _ in range(3):
        clear_cache()
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def spline_arguments(d: int) -> list[str]:
    span = ", ".join([f"x^{k}" for k in range(d)] + ["sin(theta x)", "cos(theta x)"])
    half = d // 2
    equation = f"y[{half}] + ? y[-{half}..{half - 1}] = ? y{d}[-{half}..{half}]"
    return ["--span", span, "--continuity", str(d), "-e", equation]


def sympy_spline(d: int) -> list[Any]:
    """The weights of y and y^(d) on d + 1 knots, as the null space over Q(theta, tan(theta/2))."""
    field = sympy.QQ.frac_field(*sympy.symbols("theta t"))
    theta, t = field.gens
    cos, sin = (1 - t**2) / (1 + t**2), 2 * t / (1 + t**2)
    size = d + 2

    def derivatives(order: int, at_end: bool) -> list[Any]:
        powers = [factorial(k) // factorial(k - order) if k == order or (k > order and at_end) else 0 for k in range(d)]
        c, s = (cos, sin) if at_end else (field.one, field.zero)
        for _ in range(order):
            c, s = -s * theta, c * theta
        return [*map(field, powers), s, c]

    def row(cell: int, values: list[Any]) -> list[Any]:
        return [field.zero] * (cell * size) + values + [field.zero] * ((d - 1 - cell) * size)

    joins = [
        [
            a - b
            for a, b in zip(row(cell, derivatives(order, True)), row(cell + 1, derivatives(order, False)), strict=True)
        ]
        for cell in range(d - 1)
        for order in range(d + 1)
    ]
    samples = [row(min(node, d - 1), derivatives(order, node == d)) for order in (0, d) for node in range(d + 1)]
    # The fastest way that we found. Without `divide_last` the entries swell until SymPy's gcd gives up.
    splines = DomainMatrix(joins, (len(joins), d * size), field).nullspace(divide_last=True)
    sampled = splines * DomainMatrix(samples, (len(samples), d * size), field).transpose()
    weights = sampled.nullspace(divide_last=True).to_list()[0]
    return [field.to_sympy(weight / weights[d]) for weight in weights]


def flint_stencil(half: int) -> list[Fraction]:
    nodes = range(-half, half + 1)
    matrix = flint.fmpq_mat([[node**power for node in nodes] for power in range(len(nodes))])
    solution = matrix.solve(flint.fmpq_mat([[2 * (power == 2)] for power in range(len(nodes))]))
    return [Fraction(int(entry.p), int(entry.q)) for entry in solution.entries()]


def flint_compact(half: int) -> tuple[float, list[Fraction]]:
    """The seconds of the solve alone, and the weights of the widest compact first derivative."""
    slopes = [*range(1, half + 1), *range(-half, 0)]
    values = range(-half, half + 1)
    powers = range(len(slopes) + len(values))
    matrix = flint.fmpq_mat([[k * x ** max(k - 1, 0) for x in slopes] + [-(x**k) for x in values] for k in powers])
    right = flint.fmpq_mat([[-(k == 1)] for k in powers])
    seconds, solution = timed(lambda: matrix.solve(right))
    return seconds, [Fraction(int(entry.p), int(entry.q)) for entry in solution.entries()]


def compare_compact() -> None:
    ours, relation = knotary(["-e", "y'[0] + ? y'[1..50] + ? y'[-50..-1] = ? y[-50..50]"], 21)
    theirs, weights = flint_compact(50)
    assert [Fraction(weight) for weight in relation["coefficients"].values()] == weights
    report("compact scheme, 101 nodes wide", ours, "python-flint `fmpq_mat.solve`", theirs)


def compare_symbolic_nodes() -> None:
    nodes = sympy.symbols("a1:13")
    ours, relation = knotary(["-e", "y''[0] = " + " + ".join(f"? y[{node}]" for node in nodes)], 21)
    theirs, weights = timed(lambda: sympy.finite_diff_weights(2, nodes, 0)[2][-1])
    point = {node: sympy.Rational(k**3 + 2, 7 * k + 3) for k, node in enumerate(nodes)}
    for weight, peers in zip(relation["coefficients"].values(), weights, strict=True):
        assert sympy.sympify(weight).xreplace(point) == peers.xreplace(point), weight
    report("second derivative on 12 symbolic nodes", ours, "SymPy `finite_diff_weights`, unsimplified", theirs)


def report(job: str, ours: float, peer: str, theirs: float) -> None:
    print(f"| {job} | {ours * 1e3:.1f} ms | {peer} | {theirs:.3f} s | {theirs / ours:.1f} |", flush=True)


def main() -> None:
    print(f"SymPy {sympy.__version__}, python-flint {flint.__version__}\n")
    print("| Job | Knotary | Peer | Peer's time | Ratio |\n|---|---|---|---|---|")
    theta, t = sympy.symbols("theta t")
    point = {theta: sympy.Rational(7, 10), t: sympy.tan(sympy.Rational(7, 20))}
    for d in (4, 6, 8):
        ours, relation = knotary(spline_arguments(d), 31)
        theirs, weights = timed(lambda d=d: sympy_spline(d))  # type: ignore[misc]
        for term, weight in zip(relation["terms"], weights, strict=True):
            difference = sympy.sympify(term["weight"]).evalf(60, subs=point) - weight.evalf(60, subs=point)
            assert abs(difference) < 1e-40, term
        report(f"trigonometric spline, d = {d}", ours, "SymPy `DomainMatrix.nullspace`", theirs)

    ours, relation = knotary(["-e", "y''[0] = ? y[-100..100]"], 101)
    exact = [Fraction(weight) for weight in relation["coefficients"].values()]
    theirs, weights = timed(
        lambda: sympy.finite_diff_weights(2, [sympy.Integer(k) for k in range(-100, 101)], 0)[2][-1]
    )
    assert [Fraction(weight.p, weight.q) for weight in weights] == exact
    report("201-point second derivative", ours, "SymPy `finite_diff_weights`", theirs)
    theirs, weights = timed(lambda: flint_stencil(100))
    assert weights == exact
    report("201-point second derivative", ours, "python-flint `fmpq_mat.solve`", theirs)
    compare_compact()
    compare_symbolic_nodes()

    print("\n| Job | Knotary | Peak memory |\n|---|---|---|")
    large = {
        "trigonometric spline, d = 12": spline_arguments(12),
        "compact scheme, 201 nodes wide": ["-e", "y'[0] + ? y'[1..100] + ? y'[-100..-1] = ? y[-100..100]"],
        "second derivative on 20 uneven nodes": ["-e", "y''[0] = ? y[-9..10]", "--uneven"],
        "2,001-point stencil": ["-e", "y''[0] = ? y[-1000..1000]"],
    }
    for job, arguments in large.items():
        print(f"| {job} | {knotary(arguments, 5)[0]:.2f} s | {peak_megabytes(arguments):.0f} MB |")


if __name__ == "__main__":
    main()
