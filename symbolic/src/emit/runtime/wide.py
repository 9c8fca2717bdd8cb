from __future__ import annotations

import math

# Arithmetic with 104 bits and no overflow, from plain IEEE operations (Dekker, 1971).
_BASE = 2.0**200
_REACH = 1e12  # the largest argument of a tangent or an exponential


def _exact_sum(a: float, b: float) -> tuple[float, float]:
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def _halves(a: float) -> tuple[float, float]:
    """Two halves whose products are exact."""
    spread = 134217728.0 * a + a
    upper = spread - (spread - a)
    return upper, a - upper


class _Wide:
    """The number (high + low) * _BASE**scale."""

    __slots__ = ("high", "low", "scale")

    def __init__(self, high: float, low: float, scale: int) -> None:
        self.high, self.low, self.scale = high, low, scale

    def __add__(self, other: _Wide) -> _Wide:
        swap = self.high == 0 or (other.high != 0 and other.scale > self.scale)
        a, b = (other, self) if swap else (self, other)
        shift = -200 * max(0, min(a.scale - b.scale, 4))
        high, carry = _exact_sum(a.high, math.ldexp(b.high, shift))
        low, rest = _exact_sum(a.low, math.ldexp(b.low, shift))
        high, low = _exact_sum(high, carry + low)
        return _compose(high, low + rest, a.scale)

    def __sub__(self, other: _Wide) -> _Wide:
        return self + _Wide(-other.high, -other.low, other.scale)

    def __mul__(self, other: _Wide) -> _Wide:
        (a1, a2), (b1, b2) = _halves(self.high), _halves(other.high)
        high, low = _exact_sum(a1 * b1, a1 * b2 + a2 * b1)
        low = (low + a2 * b2) + (self.high * other.low + self.low * other.high)
        return _compose(high, low, self.scale + other.scale)

    def __truediv__(self, other: _Wide) -> _Wide:
        if other.high == 0:
            raise ZeroDivisionError("this weight has a pole at these parameters")
        first = _compose(self.high / other.high, 0.0, self.scale - other.scale)
        rest = self - other * first
        return first + _compose(rest.high / other.high, 0.0, rest.scale - other.scale)


def _compose(high: float, low: float, scale: int) -> _Wide:
    high, low = _exact_sum(high, low)
    while _BASE < abs(high) < math.inf:
        high, low, scale = high / _BASE, low / _BASE, scale + 1
    while 0 < abs(high) < 1 / _BASE:
        high, low, scale = high * _BASE, low * _BASE, scale - 1
    return _Wide(high, low, scale)


def _wide(number: float) -> _Wide:
    return _compose(float(number), 0.0, 0)


def _narrow(a: _Wide) -> float:
    number = a.high
    for _ in range(min(abs(a.scale), 7)):
        number *= _BASE if a.scale > 0 else 1 / _BASE
    return number


def _lambert(square: _Wide) -> _Wide:
    """Lambert's continued fraction: u/tanh(u) from u**2, and u/tan(u) from -u**2."""
    tail = _wide(29)
    for odd in range(27, 0, -2):
        tail = _wide(odd) + square / tail
    return tail


def _within_reach(argument: _Wide) -> float:
    size = _narrow(argument)
    if not abs(size) <= _REACH:
        raise ValueError(f"an angle or exponent of {size} is outside the range")
    return size


def _tangent(angle: _Wide) -> _Wide:
    quarters = round(_within_reach(angle) / (math.pi / 2))
    for part in (math.pi / 2, 6.123233995736766e-17, -1.4973849048591698e-33):
        angle -= _wide(quarters) * _wide(part)
    ratio = _lambert(_wide(0) - angle * angle)
    return angle / ratio if quarters % 2 == 0 else _wide(0) - ratio / angle


def _exponential(exponent: _Wide) -> _Wide:
    _within_reach(exponent)
    half, squarings = exponent * _wide(0.5), 0
    while abs(_narrow(half)) > 0.5:
        half, squarings = half * _wide(0.5), squarings + 1
    ratio = _lambert(half * half)
    power = (ratio + half) / (ratio - half)
    for _ in range(squarings):
        power *= power
    return power
