# Arithmetic with 104 bits and no overflow, from plain IEEE operations (Dekker, 1971).

# The number (high + low) BASE^scale.
struct Wide
    high::Float64
    low::Float64
    scale::Int64
end

const BASE = 2.0^200
const REACH = 1e12 # the largest argument of a tangent or an exponential

function exact_sum(a, b)
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)
end

# Two halves whose products are exact.
function halves(a)
    spread = 134217728.0 * a + a
    upper = spread - (spread - a)
    return upper, a - upper
end

function compose(high, low, scale)
    high, low = exact_sum(high, low)
    while BASE < abs(high) < Inf
        high, low, scale = high / BASE, low / BASE, scale + 1
    end
    while 0 < abs(high) < 1 / BASE
        high, low, scale = high * BASE, low * BASE, scale - 1
    end
    return Wide(high, low, scale)
end

wide(number) = compose(Float64(number), 0.0, 0)

narrow(a::Wide) = ldexp(a.high, 200 * clamp(a.scale, -7, 7))

function Base.:+(a::Wide, b::Wide)
    if a.high == 0 || (b.high != 0 && b.scale > a.scale)
        a, b = b, a
    end
    shift = -200 * clamp(a.scale - b.scale, 0, 4)
    high, carry = exact_sum(a.high, ldexp(b.high, shift))
    low, rest = exact_sum(a.low, ldexp(b.low, shift))
    high, low = exact_sum(high, carry + low)
    return compose(high, low + rest, a.scale)
end

Base.:-(a::Wide, b::Wide) = a + Wide(-b.high, -b.low, b.scale)

function Base.:*(a::Wide, b::Wide)
    a1, a2 = halves(a.high)
    b1, b2 = halves(b.high)
    high, low = exact_sum(a1 * b1, a1 * b2 + a2 * b1)
    return compose(high, (low + a2 * b2) + (a.high * b.low + a.low * b.high), a.scale + b.scale)
end

function Base.:/(a::Wide, b::Wide)
    leading = compose(a.high / b.high, 0.0, a.scale - b.scale)
    rest = a - b * leading
    return leading + compose(rest.high / b.high, 0.0, rest.scale - b.scale)
end

# Lambert's continued fraction: u / tanh(u) for square = u^2, and u / tan(u) for square = -u^2.
function lambert(square::Wide)
    tail = wide(29)
    for odd in 27:-2:1
        tail = wide(odd) + square / tail
    end
    return tail
end

function within_reach(argument::Wide)
    number = narrow(argument)
    abs(number) <= REACH || throw(DomainError(number, "this angle or exponent is outside the range"))
    return number
end

function tangent(rest::Wide)
    quarters = round(Int64, within_reach(rest) / 1.5707963267948966)
    for part in (1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33)
        rest = rest - wide(quarters) * wide(part)
    end
    ratio = lambert(wide(0) - rest * rest)
    return iseven(quarters) ? rest / ratio : wide(0) - ratio / rest
end

function exponential(argument::Wide)
    within_reach(argument)
    half, squarings = argument * wide(0.5), 0
    while abs(narrow(half)) > 0.5
        half, squarings = half * wide(0.5), squarings + 1
    end
    ratio = lambert(half * half)
    power = (ratio + half) / (ratio - half)
    for _ in 1:squarings
        power = power * power
    end
    return power
end
