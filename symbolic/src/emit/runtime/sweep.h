/* A stencil's sum at each point of a grid of up to three axes, of which the last is contiguous. */
#ifndef KNOTARY_SWEEP
#define KNOTARY_SWEEP

#include <float.h>
#include <stddef.h>

/* What a kernel returns. */
enum { KNOTARY_OK, KNOTARY_TOO_FEW_NODES, KNOTARY_SINGULAR, KNOTARY_NOT_FINITE };

/* A result of this many points would not stay in the cache, so it is written past it. */
#ifndef KNOTARY_STREAM_FROM
#define KNOTARY_STREAM_FROM 4000000
#endif

/* What becomes of the points at which the stencil does not fit. */
typedef enum { KNOTARY_DROPPED, KNOTARY_KEPT, KNOTARY_PERIODIC } knotary_edges;

/* A line of one input that the stencil reads, and its place in the window along the outer axes. */
typedef struct {
    size_t input, plane, line;
} knotary_row;

typedef struct {
    void (*line)(size_t count, const double *weights, const double *const *rows, double *out, int streams);
    size_t lead[3], width[3], row_count;
    const knotary_row *rows;
    /* Room for a pointer to each row, and for two windows of each. */
    const double **starts;
    double *wrapped;
} knotary_stencil;

/* KNOTARY_LINE defines the sum along one line, in the widest vectors that the processor has.
   In that sum, KNOTARY_AT is one value or one vector of a row. */
#define KNOTARY_AT(row, place) (*(const knotary_unit *)(v[row] + i + (place)))
#define KNOTARY_LOOP(unit, end, sum) \
    for (; i + sizeof(unit) / sizeof(double) <= (end); i += sizeof(unit) / sizeof(double)) { \
        typedef unit knotary_unit; \
        *(knotary_unit *)(out + i) = sum; \
    }
/* Local copies stay in registers, since no store can change them. */
#define KNOTARY_FUNCTION(name, weight_count, row_count, loops) \
    void name(size_t count, const double *weights, const double *const *rows, double *out, int streams) { \
        double w[weight_count]; \
        const double *v[row_count]; \
        size_t i; \
        for (i = 0; i < (weight_count); i++) w[i] = weights[i]; \
        for (i = 0; i < (row_count); i++) v[i] = rows[i]; \
        i = 0; \
        (void)streams; \
        loops \
    }

#if !defined(__GNUC__) || defined(KNOTARY_PLAIN)
#define KNOTARY_LINE(name, weight_count, row_count, sum) \
    static inline KNOTARY_FUNCTION(name, weight_count, row_count, KNOTARY_LOOP(double, count, sum))
#define KNOTARY_FENCE() (void)0
#else
typedef double knotary_two __attribute__((vector_size(16), aligned(8)));
#ifndef __x86_64__
#define KNOTARY_LINE(name, weight_count, row_count, sum) \
    static inline KNOTARY_FUNCTION(name, weight_count, row_count, \
        KNOTARY_LOOP(knotary_two, count, sum) KNOTARY_LOOP(double, count, sum))
#define KNOTARY_FENCE() (void)0
#else
typedef double knotary_four __attribute__((vector_size(32), aligned(8)));
#ifdef __clang__
typedef double knotary_aligned __attribute__((vector_size(32)));
#define KNOTARY_STORE(to, value) __builtin_nontemporal_store((knotary_aligned)(value), (knotary_aligned *)(to))
#else
#define KNOTARY_STORE(to, value) __builtin_ia32_movntpd256(to, value)
#endif
/* Streaming stores are fast only where they fill a whole cache line at once. */
#define KNOTARY_STREAM(row_count, sum) \
    if (streams && count >= 64) { \
        KNOTARY_LOOP(double, (0 - (size_t)out) % 64 / sizeof(double), sum) \
        for (; i + 8 <= count; i += 4) { \
            typedef knotary_four knotary_unit; \
            const knotary_unit first = sum; \
            __builtin_prefetch((const void *)((size_t)(v[(row_count) - 1] + i) + 2048)); \
            i += 4; \
            const knotary_unit second = sum; \
            KNOTARY_STORE(out + i - 4, first); \
            KNOTARY_STORE(out + i, second); \
        } \
    }
#define KNOTARY_LINE(name, weight_count, row_count, sum) \
    __attribute__((target("avx2,fma"))) static inline KNOTARY_FUNCTION(name##_avx2, weight_count, row_count, \
        KNOTARY_STREAM(row_count, sum) KNOTARY_LOOP(knotary_four, count, sum) KNOTARY_LOOP(double, count, sum)) \
    static inline KNOTARY_FUNCTION(name, weight_count, row_count, \
        if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) { \
            name##_avx2(count, weights, rows, out, streams); \
            return; \
        } \
        KNOTARY_LOOP(knotary_two, count, sum) KNOTARY_LOOP(double, count, sum))
#define KNOTARY_FENCE() __builtin_ia32_sfence()
#endif
#endif

/* The same for a window that is too wide to write out: each row has a weight for every place. */
#define KNOTARY_WIDE_LINE(name, width, row_count) \
    static inline void name(size_t count, const double *w, const double *const *rows, double *out, int streams) { \
        (void)streams; \
        for (size_t i = 0; i < count; i++) { \
            double sum = 0.0; \
            for (size_t row = 0; row < (row_count); row++) { \
                for (size_t k = 0; k < (width); k++) sum += w[row * (width) + k] * rows[row][i + k]; \
            } \
            out[i] = sum; \
        } \
    }

static inline int knotary_are_finite(const double *numbers, size_t count) {
    for (size_t k = 0; k < count; k++) {
        if (!(fabs(numbers[k]) <= DBL_MAX)) return 0;
    }
    return 1;
}

static inline size_t knotary_wrap(size_t node, size_t n) {
    return node < n ? node : node % n;
}

/* The points of a periodic line whose windows start at `first` or later, and so pass its end. */
static inline void knotary_wrap_line(const knotary_stencil *stencil, size_t first, size_t n,
                                     const double *weights, double *out) {
    const size_t length = n - first + stencil->width[2] - 1;
    for (size_t row = 0; row < stencil->row_count; row++) {
        double *copy = stencil->wrapped + row * length;
        for (size_t k = 0, node = first; k < length; k++, node = node + 1 < n ? node + 1 : 0) {
            copy[k] = stencil->starts[row][node];
        }
        stencil->starts[row] = copy;
    }
    for (size_t start = first; start < n; start++) {
        stencil->line(1, weights, stencil->starts, out + knotary_wrap(start + stencil->lead[2], n), 0);
        for (size_t row = 0; row < stencil->row_count; row++) stencil->starts[row]++;
    }
}

static inline void knotary_sweep(const knotary_stencil *stencil, knotary_edges edges, const size_t n[3],
                                 const double *weights, const double *const *inputs, double *out) {
    size_t inside[3], count[3], lead[3], extent[3];
    for (int axis = 0; axis < 3; axis++) {
        inside[axis] = n[axis] < stencil->width[axis] ? 0 : n[axis] + 1 - stencil->width[axis];
        count[axis] = edges == KNOTARY_PERIODIC ? n[axis] : inside[axis];
        lead[axis] = edges == KNOTARY_DROPPED ? 0 : stencil->lead[axis];
        extent[axis] = edges == KNOTARY_DROPPED ? inside[axis] : n[axis];
    }
    const int streams = extent[0] * extent[1] * extent[2] >= KNOTARY_STREAM_FROM;
    /* A block of lines is taken through all planes, so that the planes of a window stay in the cache. */
    const size_t block = 8 + 24576 / (stencil->width[0] * n[2]);
    for (size_t first = 0; first < count[1]; first += block) {
        for (size_t i = 0; i < count[0]; i++) {
            for (size_t j = first; j < count[1] && j < first + block; j++) {
                const size_t target = knotary_wrap(i + lead[0], n[0]) * extent[1] + knotary_wrap(j + lead[1], n[1]);
                double *line = out + target * extent[2];
                for (size_t row = 0; row < stencil->row_count; row++) {
                    const knotary_row own = stencil->rows[row];
                    const size_t source = knotary_wrap(i + own.plane, n[0]) * n[1] + knotary_wrap(j + own.line, n[1]);
                    stencil->starts[row] = inputs[own.input] + source * n[2];
                }
                if (inside[2] > 0) stencil->line(inside[2], weights, stencil->starts, line + lead[2], streams);
                if (edges == KNOTARY_PERIODIC) knotary_wrap_line(stencil, inside[2], n[2], weights, line);
            }
        }
    }
    if (streams) KNOTARY_FENCE();
}

#endif
