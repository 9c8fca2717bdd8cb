/* Band matrices whose rows are all alike, but for a few at each end. */
#ifndef KNOTARY_BANDED
#define KNOTARY_BANDED

/* `rows` holds the rows of the left end, the interior row, and those of the right end.
   Each has 2 reach + 1 entries, with the diagonal in the middle. */
typedef struct {
    size_t left, right, reach;
    const double *rows;
} knotary_matrix;

static inline const double *knotary_matrix_row(knotary_matrix matrix, size_t i, size_t n) {
    const size_t kind = i < matrix.left ? i : matrix.left + (i + matrix.right < n ? 0 : i + matrix.right + 1 - n);
    return matrix.rows + kind * (2 * matrix.reach + 1);
}

/* Writes the matrix in LAPACK's band storage. */
static inline void knotary_bands(knotary_matrix matrix, size_t n, double *bands) {
    const size_t reach = matrix.reach, width = 2 * reach + 1;
    for (size_t j = 0; j < n; j++) {
        for (size_t k = 0; k < width; k++) {
            const int exists = j + k >= reach && j + k < n + reach;
            bands[j * width + k] = exists ? knotary_matrix_row(matrix, j + k - reach, n)[width - 1 - k] : 0.0;
        }
    }
}

/* In the order 0, n - 1, 1, n - 2, ... a periodic matrix is banded too, and twice as wide. */
static inline size_t knotary_node(size_t place, size_t n, int is_periodic) {
    return !is_periodic ? place : place % 2 == 0 ? place / 2 : n - 1 - place / 2;
}

/* Writes the row at `place` from its first column within the band, scaled to a largest entry of 1. */
static inline void knotary_load_row(knotary_matrix matrix, int is_periodic, size_t n, size_t place,
                                    double *row, double *x) {
    const size_t reach = matrix.reach, half = is_periodic ? 2 * reach : reach;
    const size_t node = knotary_node(place, n, is_periodic), first = place < half ? 0 : place - half;
    const double *entries = knotary_matrix_row(matrix, node, n);
    double largest = DBL_MIN;
    for (size_t k = 0; k <= 2 * reach; k++) largest = fabs(entries[k]) > largest ? fabs(entries[k]) : largest;
    const double scale = 1.0 / largest;
    for (size_t k = 0; k <= 2 * half; k++) row[k] = 0.0;
    for (size_t k = 0; k <= 2 * reach; k++) {
        size_t column = node + k - reach;
        if (column >= n && !is_periodic) continue;
        if (column >= n) column = (node + k + (n - 1) * reach) % n;
        if (is_periodic) column = 2 * column < n ? 2 * column : 2 * (n - column) - 1;
        row[column - first] += entries[k] * scale;
    }
    x[node] *= scale;
}

/* Replaces the right side `x` by the solution, by Gaussian elimination with partial pivoting.
   Each row of `work` moves left as it is eliminated, so that it starts at the column of the pivot. */
static inline int knotary_solve(knotary_matrix matrix, int is_periodic, size_t n, double *x, double *work) {
    const size_t half = is_periodic ? 2 * matrix.reach : matrix.reach, width = 2 * half + 1;
    for (size_t k = 0, loaded = 0; k < n; k++) {
        for (; loaded < n && loaded <= k + half; loaded++) {
            knotary_load_row(matrix, is_periodic, n, loaded, work + loaded * width, x);
        }
        double *pivot = work + k * width, *own = x + knotary_node(k, n, is_periodic);
        size_t best = k;
        for (size_t i = k + 1; i < loaded; i++) {
            if (fabs(work[i * width]) > fabs(work[best * width])) best = i;
        }
        if (best != k) {
            double *other = x + knotary_node(best, n, is_periodic), held = *own;
            *own = *other;
            *other = held;
            for (size_t j = 0; j < width; j++) {
                held = pivot[j];
                pivot[j] = work[best * width + j];
                work[best * width + j] = held;
            }
        }
        if (!(fabs(pivot[0]) >= DBL_MIN)) return KNOTARY_SINGULAR;
        pivot[0] = 1.0 / pivot[0];
        for (size_t i = k + 1; i < loaded; i++) {
            /* Fill that has decayed is dropped before it turns into slow subnormal numbers. */
            double *row = work + i * width, factor = row[0] * pivot[0];
            if (fabs(factor) < DBL_EPSILON * DBL_EPSILON) factor = 0.0;
            for (size_t j = 1; j < width; j++) row[j - 1] = row[j] - factor * pivot[j];
            row[width - 1] = 0.0;
            x[knotary_node(i, n, is_periodic)] -= factor * *own;
        }
    }
    /* Rounding hides a zero pivot. So a second right side of 1 or -1, whichever grows, measures the inverse. */
    const double limit = 1.0 / (256.0 * DBL_EPSILON * DBL_EPSILON * (double)n);
    for (size_t k = n; k-- > 0;) {
        double *row = work + k * width, *own = x + knotary_node(k, n, is_periodic), sum = *own, growth = 0.0;
        for (size_t j = n - k < width ? n - k - 1 : width - 1; j > 0; j--) {
            sum -= row[j] * x[knotary_node(k + j, n, is_periodic)];
            growth -= row[j] * row[j * width];
        }
        *own = sum * row[0];
        row[0] *= growth + copysign(1.0, growth);
        if (!(row[0] * row[0] < limit)) return KNOTARY_SINGULAR;
    }
    return KNOTARY_OK;
}

#endif
