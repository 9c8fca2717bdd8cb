# A stencil's sum at each point of a grid. NumPy is imported only when a kernel is called.
TYPE_CHECKING = False
if TYPE_CHECKING:
    import numpy as _numpy
    import numpy.typing as _typing

    _Values = _typing.ArrayLike
    _Array = _typing.NDArray[_numpy.float64]
    _Out = _Array | None
    # An input, a place in the window, and a weight.
    _Tap = tuple[int, tuple[int, ...], float]
else:
    _Values = _Array = _Out = _Tap = object

# This many points are summed at a time, so that what is in between stays in the cache.
_BLOCK = 16384


def _check(shape: tuple[int, ...], fewest: tuple[int, ...], weights: tuple[float, ...]) -> None:
    import numpy as np

    if len(shape) != len(fewest):
        raise ValueError(f"the grid must have {len(fewest)} dimension(s), but its shape is {shape}")
    if any(shape[axis] < least for axis, least in enumerate(fewest)):
        raise ValueError(f"the grid has too few nodes: its shape is {shape}, and must be at least {fewest}")
    if not np.isfinite(weights).all():
        raise ValueError("a weight is not finite")


def _arrays(out: _Out, *inputs: _Values) -> list[_Array]:
    """The inputs as float64 arrays of one shape that do not overlap `out`. A number stands for a constant array."""
    import numpy as np

    arrays: list[_Array] = []
    for values in inputs:
        if np.iscomplexobj(values):
            raise TypeError("the values must be real: pass the real and imaginary parts in turn")
        array = np.asarray(values, dtype=np.float64)
        if arrays and array.ndim == 0:
            array = np.broadcast_to(array, arrays[0].shape)
        if arrays and array.shape != arrays[0].shape:
            raise ValueError(f"the inputs differ in shape: {arrays[0].shape} and {array.shape}")
        arrays.append(array.copy() if out is not None and np.may_share_memory(array, out) else array)
    return arrays


def _sum_line(taps: list[_Tap], width: int, inputs: list[_Array], out: _Array) -> None:
    import numpy as np

    rows = np.zeros((len(inputs), width))
    for source, (place,), weight in taps:
        rows[source, place] += weight
    for first in range(0, len(out), _BLOCK):
        window = slice(first, first + _BLOCK + width - 1)
        total = np.correlate(inputs[0][window], rows[0])
        for source in range(1, len(inputs)):
            total += np.correlate(inputs[source][window], rows[source])
        out[first : first + _BLOCK] = total


def _sum_grid(taps: list[_Tap], inputs: list[_Array], out: _Array) -> None:
    import numpy as np

    # Equal weights share one multiplication.
    groups: dict[float, list[_Array]] = {}
    for source, place, weight in taps:
        window = tuple(slice(start, start + out.shape[axis]) for axis, start in enumerate(place))
        groups.setdefault(weight, []).append(inputs[source][window])
    count = max(1, _BLOCK // out[0].size)
    for first in range(0, len(out), count):
        block, total = slice(first, first + count), None
        for weight, views in groups.items():
            if len(views) == 1:
                part = views[0][block] * weight
            else:
                part = views[0][block] + views[1][block]
                for view in views[2:]:
                    part += view[block]
                part *= weight
            total = part if total is None else np.add(total, part, out=total)
        out[block] = total


def _sweep(
    edges: str,
    lead: tuple[int, ...],
    width: tuple[int, ...],
    taps: list[_Tap],
    constant: float,
    inputs: list[_Array],
    out: _Out,
) -> _Array:
    """`edges` says what becomes of the points at which the stencil does not fit: dropped, kept or periodic."""
    import numpy as np

    shape, axes = inputs[0].shape, range(len(width))
    inside = tuple(shape[axis] + 1 - width[axis] for axis in axes)
    extent = inside if edges == "dropped" else shape
    if out is None:
        out = inputs[0].copy() if edges == "kept" else np.empty(extent)
    elif not isinstance(out, np.ndarray) or out.shape != extent or out.dtype != np.float64:
        raise ValueError(f"`out` must be a float64 array of the shape {extent}")
    sums = out
    if edges == "kept":
        sums = out[tuple(slice(lead[axis], lead[axis] + inside[axis]) for axis in axes)]
    elif edges == "periodic":
        margins = [(lead[axis], width[axis] - 1 - lead[axis]) for axis in axes]
        inputs = [np.pad(values, margins, mode="wrap") for values in inputs]
    if len(width) == 1:
        _sum_line(taps, width[0], inputs, sums)
    else:
        _sum_grid(taps, inputs, sums)
    if constant:
        sums += constant
    return out


# Band matrices whose rows are all alike, but for a few at each end. `rows` holds the rows of the
# left end, the interior row, and those of the right end, each with the diagonal in the middle.


def _bands(left: int, right: int, rows: _Values, n: int) -> _Array:
    """The matrix in the band storage of LAPACK and SciPy."""
    import numpy as np

    entries = np.repeat(np.asarray(rows, dtype=np.float64), [1] * left + [n - left - right] + [1] * right, axis=0)
    reach = entries.shape[1] // 2
    bands = np.zeros((2 * reach + 1, n))
    for offset in range(max(-reach, 1 - n), min(reach + 1, n)):
        first, end = max(0, -offset), min(n, n - offset)
        bands[reach - offset, first + offset : end + offset] = entries[first:end, reach + offset]
    return bands


def _eliminate(bands: _Array, sides: _Array) -> _Array:
    """Gaussian elimination with partial pivoting, for two right sides, where there is no SciPy."""
    import numpy as np

    width, n = bands.shape
    reach = width // 2
    # Each row starts at its first column within the band, and ends with its right sides.
    columns = np.maximum(np.arange(n) - reach, 0)[:, None] + np.arange(width)
    diagonals = reach + np.arange(n)[:, None] - columns
    entries = np.where((diagonals >= 0) & (columns < n), bands[diagonals.clip(0), columns.clip(0, n - 1)], 0.0)
    rows = np.hstack([entries, sides]).tolist()
    for k in range(n):
        below = range(k + 1, min(n, k + reach + 1))
        for i in below:
            if abs(rows[i][0]) > abs(rows[k][0]):
                rows[i], rows[k] = rows[k], rows[i]
        pivot = rows[k]
        if pivot[0] == 0.0:
            raise np.linalg.LinAlgError("the system is singular")
        for i in below:
            row = rows[i]
            factor = row[0] / pivot[0]
            rows[i] = [row[j] - factor * pivot[j] for j in range(1, width + 2)]
            rows[i].insert(width - 1, 0.0)
    for k in reversed(range(n)):
        row = rows[k]
        for side in (width, width + 1):
            for j in range(1, min(width, n - k)):
                row[side] -= row[j] * rows[k + j][side]
            row[side] /= row[0]
    return np.array(rows)[:, width:]


def _solve(left: int, right: int, rows: _Values, x: _Array) -> _Array:
    """Replaces the right side `x` by the solution."""
    import numpy as np

    n, matrix = len(x), np.asarray(rows, dtype=np.float64)
    sizes = np.abs(matrix).max(axis=1, keepdims=True).clip(np.finfo(float).tiny)
    bands = _bands(left, right, matrix / sizes, n)
    # Rounding hides a zero pivot. So a second right side, with no pattern, measures the inverse.
    sides = np.array([x / _bands(left, right, sizes, n)[0], np.arange(n) ** 2 * 2654435761 % 65537 / 32768 - 1]).T
    try:
        from scipy.linalg import solve_banded  # type: ignore[import-untyped, import-not-found, unused-ignore]
    except ImportError:
        solutions = _eliminate(bands, sides)
    else:
        reach = len(bands) // 2
        solutions = solve_banded((reach, reach), bands, sides, overwrite_ab=True, overwrite_b=True, check_finite=False)
    if not np.abs(solutions[:, 1]).max() * 16 * np.finfo(float).eps * n**0.5 < 1:
        raise np.linalg.LinAlgError("the system is singular")
    x[:] = solutions[:, 0]
    return x


def _solve_periodic(rows: _Values, x: _Array) -> _Array:
    """The same for a periodic matrix, which the Fourier transform makes diagonal."""
    import numpy as np

    n, row = len(x), np.asarray(rows, dtype=np.float64)[0]
    column = np.bincount((len(row) // 2 - np.arange(len(row))) % n, row, n)
    eigenvalues = np.fft.rfft(column)
    if not np.abs(eigenvalues).min() > 16 * np.finfo(float).eps * np.abs(row).sum():
        raise np.linalg.LinAlgError("the system is singular")
    x[:] = np.fft.irfft(np.fft.rfft(x) / eigenvalues, n)
    return x
