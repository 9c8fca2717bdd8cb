"""Times `knotary solve` beside NumPy and pycaputo on the built-in problem beam-exp.

Peers are timed without their imports; knotary is timed as a whole process. Run it with `make bench-solver`.
"""

import json
import math
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from pycaputo.controller import make_fixed_controller
from pycaputo.derivatives import CaputoDerivative
from pycaputo.events import StepCompleted
from pycaputo.fode import caputo
from pycaputo.stepping import evolve
from scipy import sparse, special
from scipy.linalg import lapack

Array: TypeAlias = NDArray[np.float64]

ORDER = 0.5
STIFFNESS = 0.01
BLOCK = 128
REPEATS = 3


@dataclass
class Run:
    """What one solver took and reached."""

    wall: float
    cpu: float
    error: float
    megabytes: float | None = None


class Beam:
    """The five-point scheme for the inner nodes: mass (Dt y - f) + bending y = 0."""

    def __init__(self, cells: int) -> None:
        self.shape: Array = np.sin(np.pi * np.arange(1, cells) / cells)
        self.mass = self.banded([-1 / 720, 31 / 180, 79 / 120], [49 / 72, 7 / 45, 1 / 360])
        self.bending = self.banded([1, -4, 6], [5, -4, 1]) * (STIFFNESS * cells**4)

    def banded(self, half: list[float], end: list[float]) -> Any:
        size = self.shape.size
        weights = [float(weight) for weight in half + half[1::-1]]
        matrix = sparse.diags(weights, range(-2, 3), shape=(size, size), format="lil")
        matrix[0, :3] = end
        matrix[-1, -3:] = end[::-1]
        return matrix.tocsr()

    def forcing(self, t: float) -> Array:
        factor: float = math.exp(t) * (special.gammainc(1 - ORDER, t) + STIFFNESS * math.pi**4)
        return factor * self.shape

    def implicit_solver(self, scale: float) -> Callable[[Array], Array]:
        """Factorises mass + scale bending, and returns the map from r to y."""
        matrix = self.mass + scale * self.bending
        band = np.zeros((7, self.shape.size))
        for k in range(-2, 3):
            band[4 - k, max(k, 0) : self.shape.size + min(k, 0)] = matrix.diagonal(k)
        factors, pivots, _ = lapack.dgbtrf(band, 2, 2)

        def solve(right: Array) -> Array:
            solution: Array = lapack.dgbtrs(factors, 2, 2, self.mass @ right, pivots)[0]
            return solution

        return solve

    def error(self, y: Array) -> float:
        return float(np.max(np.abs(y - math.e * self.shape)))


def numpy_blocked(cells: int, steps: int) -> float:
    """L1 with the history of all earlier blocks as one matrix product."""
    beam = Beam(cells)
    scale = math.gamma(2 - ORDER) * steps**-ORDER
    solve = beam.implicit_solver(scale)
    weights = np.diff(np.arange(steps + 1.0) ** (1 - ORDER))
    backwards = weights[::-1].copy()
    increments = np.zeros((steps, cells - 1))
    y = beam.shape
    for start in range(0, steps, BLOCK):
        block = range(start, min(start + BLOCK, steps))
        rows = np.array([backwards[steps - 1 - n :][:start] for n in block])
        far = rows @ increments[:start]
        for n in block:
            near = backwards[steps - 1 - n + start : steps - 1] @ increments[start:n]
            new = solve(y - far[n - start] - near + scale * beam.forcing((n + 1) / steps))
            increments[n], y = new - y, new
    return beam.error(y)


def pycaputo_l1(cells: int, steps: int) -> float:
    """pycaputo's L1, with its general root finder replaced by the banded solve that it invites."""
    beam = Beam(cells)
    solve = beam.implicit_solver(math.gamma(2 - ORDER) * steps**-ORDER)

    def banded(_method: Any, t: float, _y0: Array, c: Array, r: Array) -> Array:
        return solve(r + c * beam.forcing(t))

    method = type("BandedL1", (caputo.L1,), {"solve": banded})(
        ds=(CaputoDerivative(ORDER),) * (cells - 1),
        control=make_fixed_controller(1 / steps, tstart=0.0, tfinal=1.0),
        source=lambda _t, y: np.zeros_like(y),
        source_jac=None,
        y0=(beam.shape,),
    )
    states = [e.y for e in evolve(method, dtinit=1 / steps) if isinstance(e, StepCompleted)]
    return beam.error(np.asarray(states[-1], dtype=np.float64))


def peer(solver: Callable[[int, int], float], cells: int, steps: int) -> Run:
    wall, cpu = time.perf_counter(), time.process_time()
    error = solver(cells, steps)
    return Run(time.perf_counter() - wall, time.process_time() - cpu, error)


def knotary(method: str, cells: int, steps: int) -> Run:
    # A child of this process would report NumPy's memory as its own, so GNU time stands between.
    command = [
        "/usr/bin/time",
        "-f",
        "%U %S %M",
        sys.argv[1],
        "solve",
        "beam-exp",
        "--json",
    ]
    command += ["--method", method, "--cells", str(cells), "--steps", str(steps)]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, check=True, text=True)
    wall = time.perf_counter() - start
    user, system, kilobytes = map(float, done.stderr.splitlines()[-1].split())
    return Run(wall, user + system, json.loads(done.stdout)["max_error"], kilobytes / 1024)


def main() -> None:
    solvers: dict[str, Callable[[int, int], Run]] = {
        "knotary published": partial(knotary, "published"),
        "knotary best": partial(knotary, "best"),
        "NumPy, blocked gemm": partial(peer, numpy_blocked),
        "pycaputo, banded solve": partial(peer, pycaputo_l1),
    }
    jobs = [
        ("knotary published", 100, 1000),
        ("NumPy, blocked gemm", 100, 1000),
        ("pycaputo, banded solve", 100, 1000),
        ("knotary published", 1000, 20_000),
        ("NumPy, blocked gemm", 1000, 20_000),
        ("knotary published", 1000, 200_000),
        ("pycaputo, banded solve", 12, 1000),
        ("knotary best", 12, 2),
        ("NumPy, blocked gemm", 24, 20_000),
        ("knotary best", 24, 4),
        ("knotary best", 100, 100),
    ]
    print("| Solver | Cells | Steps | Wall, s | CPU, s | Memory, MB | Maximum error |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name, cells, steps in jobs:
        run = min(
            (solvers[name](cells, steps) for _ in range(REPEATS)),
            key=lambda run: run.wall,
        )
        memory = "" if run.megabytes is None else f"{run.megabytes:.0f}"
        figures = f"{run.wall:.3f} | {run.cpu:.2f} | {memory} | {run.error:.2e}"
        print(f"| {name} | {cells:,} | {steps:,} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
