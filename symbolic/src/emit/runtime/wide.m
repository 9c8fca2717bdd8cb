% Arithmetic with 104 bits and no overflow, from plain IEEE operations (Dekker, 1971).
% The row [high, low, scale] is the number (high + low) 2^(200 scale).

function [total, lost] = knotary_exact_sum(a, b)
    total = a + b;
    part = total - a;
    lost = (a - (total - part)) + (b - part);
end

% Two halves whose products are exact.
function [first, second] = knotary_halves(a)
    spread = 134217728 * a + a;
    first = spread - (spread - a);
    second = a - first;
end

function c = knotary_compose(high, low, scale)
    [high, low] = knotary_exact_sum(high, low);
    c = [high, low, scale];
    while abs(c(1)) > 2^200 && isfinite(c(1))
        c = [c(1:2) / 2^200, c(3) + 1];
    end
    while abs(c(1)) < 2^-200 && c(1) ~= 0
        c = [c(1:2) * 2^200, c(3) - 1];
    end
end

function c = knotary_wide(number)
    validateattributes(number, {'numeric'}, {'scalar', 'real'});
    c = knotary_compose(double(number), 0, 0);
end

function number = knotary_narrow(a)
    number = a(1);
    for step = 1:min(abs(a(3)), 7)
        number = number * 2^(200 * sign(a(3)));
    end
end

function c = knotary_add(a, b)
    if a(1) == 0 || (b(1) ~= 0 && b(3) > a(3))
        [a, b] = deal(b, a);
    end
    shrink = 2^(-200 * max(0, min(a(3) - b(3), 4)));
    [high, carry] = knotary_exact_sum(a(1), b(1) * shrink);
    [low, rest] = knotary_exact_sum(a(2), b(2) * shrink);
    [high, low] = knotary_exact_sum(high, carry + low);
    c = knotary_compose(high, low + rest, a(3));
end

function c = knotary_subtract(a, b)
    c = knotary_add(a, [-b(1:2), b(3)]);
end

function c = knotary_multiply(a, b)
    [a1, a2] = knotary_halves(a(1));
    [b1, b2] = knotary_halves(b(1));
    [high, low] = knotary_exact_sum(a1 * b1, a1 * b2 + a2 * b1);
    c = knotary_compose(high, (low + a2 * b2) + (a(1) * b(2) + a(2) * b(1)), a(3) + b(3));
end

function c = knotary_divide(a, b)
    first = knotary_compose(a(1) / b(1), 0, a(3) - b(3));
    rest = knotary_subtract(a, knotary_multiply(b, first));
    c = knotary_add(first, knotary_compose(rest(1) / b(1), 0, rest(3) - b(3)));
end

% Lambert's continued fraction: u / tanh(u) for squared = u^2, and u / tan(u) for squared = -u^2.
function rest = knotary_lambert(squared)
    rest = [29, 0, 0];
    for odd = 27:-2:1
        rest = knotary_add([odd, 0, 0], knotary_divide(squared, rest));
    end
end

function number = knotary_within_reach(argument)
    number = knotary_narrow(argument);
    if abs(number) > 1e12
        error('knotary:range', 'an angle or exponent of %g is outside the range', number);
    end
end

function c = knotary_tangent(rest)
    quarters = round(knotary_within_reach(rest) / (pi / 2));
    for part = [pi / 2, 6.123233995736766e-17, -1.4973849048591698e-33]
        rest = knotary_subtract(rest, knotary_multiply([quarters, 0, 0], [part, 0, 0]));
    end
    ratio = knotary_lambert(knotary_subtract([0, 0, 0], knotary_multiply(rest, rest)));
    if mod(quarters, 2) == 0
        c = knotary_divide(rest, ratio);
    else
        c = knotary_subtract([0, 0, 0], knotary_divide(ratio, rest));
    end
end

function c = knotary_exponential(exponent)
    knotary_within_reach(exponent);
    halved = knotary_multiply(exponent, [0.5, 0, 0]);
    squarings = 0;
    while abs(knotary_narrow(halved)) > 0.5
        halved = knotary_multiply(halved, [0.5, 0, 0]);
        squarings = squarings + 1;
    end
    ratio = knotary_lambert(knotary_multiply(halved, halved));
    c = knotary_divide(knotary_add(ratio, halved), knotary_subtract(ratio, halved));
    for step = 1:squarings
        c = knotary_multiply(c, c);
    end
end
