from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _polynomial(x: float, c: tuple[float, ...]) -> float:
    """c[0] + c[1] x + c[2] x**2 + ..., with even and odd powers side by side."""
    square, even, odd = x * x, c[-2], c[-1]
    for power in range(len(c) - 4, 1, -2):
        even, odd = even * square + c[power], odd * square + c[power + 1]
    return ((odd * x + even) * x + c[1]) * x + c[0]


class _Parted(Exception):
    """The elements of an array must go on apart: in the groups that it holds."""


class _Lanes:
    """Makes an array pass for one number, while all its elements take one branch."""

    def __bool__(self: Any) -> bool:
        holds = self.__array__()
        if holds.any() and not holds.all():
            raise _Parted(holds, ~holds)
        return bool(holds.all())

    def __float__(self: Any) -> float:
        raise _Parted(*range(len(self)))


def _on_lanes(function: Any, lanes: list[Any]) -> list[Any]:
    """Each result of a function, on arrays of one length or on numbers."""
    if lanes[0].ndim == 0:
        return function([float(lane) for lane in lanes])
    try:
        return function(lanes)
    except _Parted as parted:
        groups = parted.args
    results: list[Any] = []
    for group in groups:
        parts = _on_lanes(function, [lane[group] for lane in lanes])
        results = results or [lanes[0].copy() for _ in parts]
        for place, part in enumerate(parts):
            results[place][group] = part
    return results


def _elementwise(function: Any) -> Any:
    """Lets a function take NumPy arrays, and numbers of any precision."""

    def call(*given: Any, **named: Any) -> Any:
        arguments, count, is_tuple = [*given, *named.values()], len(given), False

        def listed(values: list[Any]) -> list[Any]:
            nonlocal is_tuple
            result = function(*values[:count], **dict(zip(named, values[count:])))
            is_tuple = isinstance(result, tuple)
            return list(result) if is_tuple else [result]

        arrays = [own.__array__() for own in arguments if getattr(own, "ndim", 0)]
        if not arrays:
            results = listed([float(own) for own in arguments])
        else:
            zero = sum((array == 0) * 0.0 for array in arrays)
            kind = type("Lanes", (_Lanes, type(zero)), {})
            each = [own.__array__() if getattr(own, "ndim", 0) else float(own) for own in arguments]
            lanes = [(zero + own).astype(float, casting="same_kind").ravel() for own in each]
            parts = _on_lanes(listed, [lane.view(kind) for lane in lanes])
            results = [(zero.ravel() + part).__array__().reshape(zero.shape) for part in parts]
        return tuple(results) if is_tuple else results[0]

    call.__name__, call.__doc__ = function.__name__, function.__doc__
    call.__dict__["__wrapped__"] = function
    return call
