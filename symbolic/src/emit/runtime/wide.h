/* Arithmetic with 104 bits and no overflow, from plain IEEE operations (Dekker, 1971).
   `volatile` keeps the rounding errors that it lives on, even under -ffast-math. */
#ifndef KNOTARY_WIDE_ARITHMETIC
#define KNOTARY_WIDE_ARITHMETIC

#define KNOTARY_BASE 1.6069380442589903e60 /* 2^200 */
#define KNOTARY_REACH 1e12                 /* the largest argument of a tangent or an exponential */

/* The number (high + low) KNOTARY_BASE^scale. */
typedef struct {
    double high, low;
    long long scale;
} knotary_number;

static inline knotary_number knotary_exact_sum(double first, double second) {
    volatile double a = first, b = second, sum = a + b, part = sum - a, other = sum - part;
    volatile double lost_a = a - other, lost_b = b - part;
    knotary_number result = {sum, lost_a + lost_b, 0};
    return result;
}

/* Two halves whose products are exact. */
static inline knotary_number knotary_halves(double a) {
    volatile double spread = 134217728.0 * a + a, excess = spread - a, upper = spread - excess, lower = a - upper;
    knotary_number result = {upper, lower, 0};
    return result;
}

static inline knotary_number knotary_compose(double high, double low, long long scale) {
    knotary_number a = knotary_exact_sum(high, low);
    int step;
    for (step = 0; step < 6 && fabs(a.high) > KNOTARY_BASE; step++, scale++) {
        a.high /= KNOTARY_BASE;
        a.low /= KNOTARY_BASE;
    }
    for (step = 0; step < 6 && fabs(a.high) < 1.0 / KNOTARY_BASE && fabs(a.high) > 0.0; step++, scale--) {
        a.high *= KNOTARY_BASE;
        a.low *= KNOTARY_BASE;
    }
    a.scale = scale;
    return a;
}

static inline knotary_number knotary_wide(double number) { return knotary_compose(number, 0.0, 0); }

static inline double knotary_narrow(knotary_number a) {
    return ldexp(a.high, 200 * (a.scale > 7 ? 7 : a.scale < -7 ? -7 : (int)a.scale));
}

static inline knotary_number knotary_add(knotary_number first, knotary_number second) {
    int step, swap = fabs(first.high) <= 0.0 || (fabs(second.high) > 0.0 && second.scale > first.scale);
    knotary_number a = swap ? second : first, b = swap ? first : second, high, low;
    for (step = 0; step < 4 && step < a.scale - b.scale; step++) {
        b.high /= KNOTARY_BASE;
        b.low /= KNOTARY_BASE;
    }
    high = knotary_exact_sum(a.high, b.high);
    low = knotary_exact_sum(a.low, b.low);
    high = knotary_exact_sum(high.high, high.low + low.high);
    return knotary_compose(high.high, high.low + low.low, a.scale);
}

static inline knotary_number knotary_subtract(knotary_number a, knotary_number b) {
    b.high = -b.high;
    b.low = -b.low;
    return knotary_add(a, b);
}

static inline knotary_number knotary_multiply(knotary_number a, knotary_number b) {
    knotary_number p = knotary_halves(a.high), q = knotary_halves(b.high);
    knotary_number product = knotary_exact_sum(p.high * q.high, p.high * q.low + p.low * q.high);
    double low = (product.low + p.low * q.low) + (a.high * b.low + a.low * b.high);
    return knotary_compose(product.high, low, a.scale + b.scale);
}

static inline knotary_number knotary_divide(knotary_number a, knotary_number b) {
    knotary_number first = knotary_compose(a.high / b.high, 0.0, a.scale - b.scale);
    knotary_number rest = knotary_subtract(a, knotary_multiply(b, first));
    return knotary_add(first, knotary_compose(rest.high / b.high, 0.0, rest.scale - b.scale));
}

/* Lambert's continued fraction: u / tanh(u) for square = u^2, and u / tan(u) for square = -u^2. */
static inline knotary_number knotary_lambert(knotary_number square) {
    knotary_number tail = knotary_wide(29.0);
    int odd;
    for (odd = 27; odd > 0; odd -= 2) {
        tail = knotary_add(knotary_wide(odd), knotary_divide(square, tail));
    }
    return tail;
}

static inline knotary_number knotary_tangent(knotary_number angle) {
    const double right_angle[3] = {1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33};
    double quarters = round(knotary_narrow(angle) / right_angle[0]);
    knotary_number ratio, zero = knotary_wide(0.0);
    int part;
    if (fabs(knotary_narrow(angle)) > KNOTARY_REACH) return knotary_wide(nan(""));
    for (part = 0; part < 3; part++) {
        angle = knotary_subtract(angle, knotary_multiply(knotary_wide(quarters), knotary_wide(right_angle[part])));
    }
    ratio = knotary_lambert(knotary_subtract(zero, knotary_multiply(angle, angle)));
    if (fabs(fmod(quarters, 2.0)) < 0.5) return knotary_divide(angle, ratio);
    return knotary_subtract(zero, knotary_divide(ratio, angle));
}

static inline knotary_number knotary_exponential(knotary_number exponent) {
    knotary_number ratio, power, half = knotary_multiply(exponent, knotary_wide(0.5));
    int squarings;
    if (fabs(knotary_narrow(exponent)) > KNOTARY_REACH) return knotary_wide(nan(""));
    for (squarings = 0; fabs(knotary_narrow(half)) > 0.5; squarings++) {
        half = knotary_multiply(half, knotary_wide(0.5));
    }
    ratio = knotary_lambert(knotary_multiply(half, half));
    power = knotary_divide(knotary_add(ratio, half), knotary_subtract(ratio, half));
    for (; squarings > 0; squarings--) {
        power = knotary_multiply(power, power);
    }
    return power;
}

#endif
