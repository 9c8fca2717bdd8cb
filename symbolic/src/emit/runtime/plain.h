#ifndef KNOTARY_POLYNOMIAL
#define KNOTARY_POLYNOMIAL
/* c[0] + c[1] x + ... + c[count - 1] x^(count - 1), with even and odd powers side by side. */
static inline double knotary_polynomial(double x, const double *c, int count) {
    double square = x * x, even = c[count - 2], odd = c[count - 1];
    for (count -= 4; count >= 2; count -= 2) {
        even = even * square + c[count];
        odd = odd * square + c[count + 1];
    }
    return ((odd * x + even) * x + c[1]) * x + c[0];
}
#endif
