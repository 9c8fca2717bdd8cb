"""Times the generated kernels of each language beside a copy and pystencils, in ns a point, on one thread.

Usage: kernel_grids.py KNOTARY. All run in this process, on the same arrays, and take turns.
"""

import ctypes
import runpy
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pystencils
from numpy.typing import NDArray

Array = NDArray[np.float64]
Run = Callable[[], Any]
STEP = 0.5
ROUNDS = 15


@dataclass
class Job:
    """A Laplacian with these central weights along each axis, on grids of these lengths."""

    name: str
    axes: int
    weights: list[str]
    lengths: list[int]

    def taps(self) -> list[tuple[tuple[int, ...], str]]:
        reach = len(self.weights) - 1
        return [
            (tuple(offset * (axis == own) for own in range(self.axes)), self.weights[abs(offset)])
            for axis in range(self.axes)
            for offset in range(-reach, reach + 1)
        ]

    def equation(self) -> str:
        def value(name: str, place: tuple[int, ...]) -> str:
            return f"{name}[{', '.join(f'{index}{offset:+}' for index, offset in zip('ijk', place))}]"

        left = " + ".join(value(f"u_{axis}{axis}", (0,) * self.axes) for axis in "xyz"[: self.axes])
        return f"{left} = ({' + '.join(f'({weight}) ' + value('u', place) for place, weight in self.taps())})/h^2"


SECOND, FOURTH = ["-2", "1"], ["-5/2", "4/3", "-1/12"]
EIGHTH = ["-205/72", "8/5", "-1/5", "8/315", "-1/560"]
JOBS = [
    Job("1-D, 5 nodes", 1, FOURTH, [10_000, 10_000_000, 40_000_000]),
    Job("1-D, 9 nodes", 1, EIGHTH, [10_000, 10_000_000, 40_000_000]),
    Job("2-D, 5 nodes", 2, SECOND, [128, 4_000]),
    Job("2-D, 9 nodes", 2, FOURTH, [128, 4_000]),
    Job("3-D, 7 nodes", 3, SECOND, [32, 256]),
    Job("3-D, 13 nodes", 3, FOURTH, [32, 256]),
]


def wrappers(axes: int) -> dict[str, str]:
    """A function `run(u, n, h, out, m)` around the kernel, for each extension; `m` is the length of `out`."""
    shape = f"[n; {axes}], " if axes > 1 else ""
    return {
        "c": f"""#include "code.h"
void run(const double *u, size_t n, double h, double *out, size_t m) {{ relation_apply(u, {"n, " * axes}h, out); }}""",
        "f90": f"""include 'code.f90'
subroutine run(u, n, h, out, m) bind(c)
    use iso_c_binding
    use scheme
    integer(c_size_t), value :: n, m
    real(c_double), value :: h
    real(c_double) :: u({", ".join("n" * axes)}), out({", ".join("m" * axes)})
    call relation_apply(u, h, out)
end subroutine""",
        "rs": f"""mod code;
use std::slice::{{from_raw_parts, from_raw_parts_mut}};
#[no_mangle]
unsafe extern "C" fn run(u: *const f64, n: usize, h: f64, out: *mut f64, m: usize) {{
    code::relation::apply(from_raw_parts(u, n.pow({axes})), {shape}h, from_raw_parts_mut(out, m.pow({axes})));
}}""",
    }


BUILDS = {
    "C": "cc -O2 -shared -fPIC main.c",
    "Fortran": "gfortran -O2 -shared -fPIC main.f90",
    "F. native": "gfortran -O2 -march=native -shared -fPIC main.f90",
    "Rust": "rustc --edition 2021 -C opt-level=3 --crate-type cdylib main.rs",
    "R. native": "rustc --edition 2021 -C opt-level=3 -C target-cpu=native --crate-type cdylib main.rs",
}


def compiled(job: Job, knotary: str, folder: Path) -> dict[str, Any]:
    (folder / "scheme.toml").write_text(f'[relation.relation]\nequation = "{job.equation()}"')
    for extension in ("h", "f90", "rs", "py"):
        subprocess.run([knotary, "emit", "scheme.toml", "--kernels", "-o", f"code.{extension}"], cwd=folder, check=True)
    for extension, text in wrappers(job.axes).items():
        (folder / f"main.{extension}").write_text(text + "\n")
    functions = {}
    for number, (name, command) in enumerate(BUILDS.items()):
        subprocess.run([*command.split(), "-o", f"{number}.so"], cwd=folder, check=True)
        functions[name] = ctypes.CDLL(str(folder / f"{number}.so")).run
        functions[name].argtypes = [ctypes.c_void_p, ctypes.c_size_t, ctypes.c_double, ctypes.c_void_p, ctypes.c_size_t]
    return functions


def peer(job: Job, u: Array, out: Array) -> Run:
    """With the shape and the weights fixed, and its default flags, which are -Ofast -march=native."""
    source, target = (pystencils.Field.create_from_numpy_array(*pair) for pair in (("u", u), ("out", out)))
    total = sum(float(Fraction(weight)) / STEP**2 * source[place] for place, weight in job.taps())
    kernel = pystencils.create_kernel(pystencils.Assignment(target.center, total)).compile()
    return partial(kernel, u=u, out=out)


def race(runs: dict[str, Run], points: int) -> list[float]:
    repeats, best = max(1, 500_000 // points), dict.fromkeys(runs, np.inf)
    for _ in range(ROUNDS):
        for name, run in runs.items():
            start = time.thread_time()
            for _ in range(repeats):
                run()
            best[name] = min(best[name], (time.thread_time() - start) * 1e9 / (repeats * points))
    return list(best.values())


def measure(job: Job, length: int, functions: dict[str, Any], in_python: Any) -> list[float]:
    reach = len(job.weights) - 1
    u = np.random.default_rng(0).random((length + 2 * reach,) * job.axes)
    out, padded = np.empty((length,) * job.axes), np.empty_like(u)
    runs: dict[str, Run] = {
        name: partial(function, u.ctypes.data, len(u), STEP, out.ctypes.data, length)
        for name, function in functions.items()
    }
    runs["Python"] = partial(in_python, u, STEP, out)
    theirs = peer(job, u, padded)
    theirs()
    for name, run in runs.items():
        out.fill(np.nan)
        run()
        assert np.abs(out - padded[(slice(reach, -reach),) * job.axes]).max() < 1e-12, f"{name} and pystencils differ"
    copy = partial(np.copyto, out.ravel(), u.ravel()[: out.size])
    return race({"copy": copy, "pystencils": theirs, **runs}, out.size)


def main() -> None:
    knotary = str(Path(sys.argv[1]).resolve())
    print(
        f"{'ns a point':14}{'length':>9}" + "".join(f"{name:>11}" for name in ["copy", "pystencils", *BUILDS, "Python"])
    )
    for job in JOBS:
        with tempfile.TemporaryDirectory() as name:
            functions = compiled(job, knotary, Path(name))
            in_python = runpy.run_path(f"{name}/code.py")["relation_apply"]
            for length in job.lengths:
                times = "".join(f"{each:11.2f}" for each in measure(job, length, functions, in_python))
                print(f"{job.name:14}{length:9}{times}", flush=True)


if __name__ == "__main__":
    main()
