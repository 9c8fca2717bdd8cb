"""Times NumPy, SciPy and findiff on the jobs of kernel.rs, in ns a point."""

import timeit
from collections.abc import Callable
from typing import Any

import findiff
import numpy as np
from scipy import ndimage

STEP = 1e-3


def best(job: Callable[[], Any], points: int) -> float:
    repeats = max(1, 200_000 // points)
    return min(timeit.repeat(job, number=repeats, repeat=9)) * 1e9 / (repeats * points)


def race(width: int, points: int) -> list[float]:
    half = width // 2
    centred = findiff.coefficients(deriv=2, acc=width - 1)["center"]
    weights = np.array(centred["coefficients"], dtype=float) / STEP**2
    y = np.sin(np.arange(points + width - 1) * STEP)
    out = np.empty_like(y)
    operator = findiff.Diff(0, STEP, acc=width - 1) ** 2

    def slices() -> Any:
        total = weights[half] * y[half : half + points]
        for near in range(half):
            far = width - 1 - near
            total += weights[near] * (y[near : near + points] + y[far : far + points])
        return total

    jobs: list[Callable[[], Any]] = [
        slices,
        lambda: np.correlate(y, weights),
        lambda: ndimage.correlate1d(y, weights, output=out),
        lambda: operator(y),
    ]
    return [best(job, points) for job in jobs]


def main() -> None:
    print("width     points     slices  correlate    ndimage    findiff")
    for width in (5, 9):
        for points in (1_000, 10_000_000):
            times = "".join(f" {time:10.2f}" for time in race(width, points))
            print(f"{width:5} {points:10}{times}")


if __name__ == "__main__":
    main()
