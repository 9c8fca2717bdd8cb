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

/* Neighbouring lines of `count` points each, and the distance from one to the next. */
typedef struct {
    size_t count, lines, input_stride, out_stride;
    int streams;
} knotary_run;

typedef struct {
    void (*line)(const knotary_run *run, const double *weights, const double *const *rows, double *out);
    size_t lead[3], width[3], row_count;
    const knotary_row *rows;
    /* Room for a pointer to each row, and for two windows of each and one of sums. */
    const double **starts;
    double *wrapped;
} knotary_stencil;

/* KNOTARY_LINE defines the sum along a run of lines, in the widest vectors that the processor has.
   In that sum, KNOTARY_AT is one value or one vector of a row. */
#define KNOTARY_AT(row, place) (*(const knotary_unit *)(v[row] + i + (place)))
#define KNOTARY_LANES (sizeof(knotary_unit) / sizeof(double))
/* The last vector overlaps the one before it, which is quicker than single values. */
#define KNOTARY_LOOP(unit, sum) \
    { \
        typedef unit knotary_unit; \
        for (; i + KNOTARY_LANES < end; i += KNOTARY_LANES, to += KNOTARY_LANES) *(knotary_unit *)to = sum; \
        to -= i + KNOTARY_LANES - end; \
        i = end - KNOTARY_LANES; \
        *(knotary_unit *)to = sum; \
    }
/* Local copies stay in registers, since no store can change them. */
#define KNOTARY_FUNCTION(name, weight_count, row_count, loops) \
    void name(const knotary_run *given, const double *weights, const double *const *rows, double *out) { \
        const knotary_run run = *given; \
        double w[weight_count]; \
        const double *v[row_count]; \
        for (size_t k = 0; k < (weight_count); k++) w[k] = weights[k]; \
        for (size_t k = 0; k < (row_count); k++) v[k] = rows[k]; \
        for (size_t line = 0; line < run.lines; line++) { \
            size_t i = line * run.input_stride; \
            const size_t end = i + run.count; \
            double *to = out + line * run.out_stride; \
            loops \
        } \
    }

#if !defined(__GNUC__) || defined(KNOTARY_PLAIN)
#define KNOTARY_LINE(name, weight_count, row_count, sum) \
    static inline KNOTARY_FUNCTION(name, weight_count, row_count, KNOTARY_LOOP(double, sum))
#define KNOTARY_FENCE() (void)0
#else
typedef double knotary_two __attribute__((vector_size(16), aligned(8)));
#define KNOTARY_NARROW(sum) if (run.count < 2) KNOTARY_LOOP(double, sum) else KNOTARY_LOOP(knotary_two, sum)
#ifndef __x86_64__
#define KNOTARY_LINE(name, weight_count, row_count, sum) \
    static inline KNOTARY_FUNCTION(name, weight_count, row_count, KNOTARY_NARROW(sum))
#define KNOTARY_FENCE() (void)0
#else
typedef double knotary_four __attribute__((vector_size(32), aligned(8)));
typedef long long knotary_bits __attribute__((vector_size(32), aligned(8)));
#ifdef __clang__
typedef double knotary_aligned __attribute__((vector_size(32)));
#define KNOTARY_STORE(to, value) __builtin_nontemporal_store((knotary_aligned)(value), (knotary_aligned *)(void *)(to))
#else
#define KNOTARY_STORE(to, value) __builtin_ia32_movntpd256(to, value)
#endif
/* Streaming stores are fast only where they fill whole cache lines, so even single values are streamed. */
#define KNOTARY_STREAM(row_count, sum) \
    while (run.streams && i < end) { \
        typedef knotary_four knotary_unit; \
        for (; (size_t)to % 64 == 0 && i + 8 <= end; i += 4, to += 8) { \
            const knotary_unit first = sum; \
            __builtin_prefetch((const void *)((size_t)(v[(row_count) - 1] + i) + 2048)); \
            i += 4; \
            const knotary_unit second = sum; \
            KNOTARY_STORE(to, first); \
            KNOTARY_STORE(to + 4, second); \
        } \
        size_t lane = i + 4 > end ? i + 4 - end : 0; \
        i -= lane; \
        const knotary_bits part = (knotary_bits)(sum); \
        while (lane < 4) { \
            __asm__("movnti {%1, %0|%0, %1}" : "=m"(*to) : "r"(part[lane])); \
            lane++; \
            if ((size_t)++to % 64 == 0) break; \
        } \
        i += lane; \
    }
#define KNOTARY_LINE(name, weight_count, row_count, sum) \
    __attribute__((target("avx2,fma"))) static inline KNOTARY_FUNCTION(name##_avx2, weight_count, row_count, \
        KNOTARY_STREAM(row_count, sum) if (!run.streams) KNOTARY_LOOP(knotary_four, sum)) \
    static inline KNOTARY_FUNCTION(name##_sse2, weight_count, row_count, KNOTARY_NARROW(sum)) \
    static inline void name(const knotary_run *run, const double *weights, const double *const *rows, double *out) { \
        const int is_wide = run->count >= 4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"); \
        (is_wide ? name##_avx2 : name##_sse2)(run, weights, rows, out); \
    }
#define KNOTARY_FENCE() __builtin_ia32_sfence()
#endif
#endif

/* The same for a window along one axis that is too wide to write out: each row has a weight for every place. */
#define KNOTARY_WIDE_LINE(name, width, row_count) \
    static inline void name(const knotary_run *run, const double *w, const double *const *rows, double *out) { \
        for (size_t i = 0; i < run->count; i++) { \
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

/* Points `starts` at the rows of the window that starts in plane i and line j. */
static inline void knotary_find_rows(const knotary_stencil *stencil, const size_t n[3], size_t i, size_t j,
                                     const double *const *inputs) {
    for (size_t row = 0; row < stencil->row_count; row++) {
        const knotary_row own = stencil->rows[row];
        const size_t line = knotary_wrap(i + own.plane, n[0]) * n[1] + knotary_wrap(j + own.line, n[1]);
        stencil->starts[row] = inputs[own.input] + line * n[2];
    }
}

/* The points of a periodic line whose windows start at `first` or later, and so pass its end. */
static inline void knotary_wrap_line(const knotary_stencil *stencil, size_t first, size_t n,
                                     const double *weights, double *out) {
    const knotary_run run = {n - first, 1, 0, 0, 0};
    double *sums = stencil->wrapped, *copy = sums + run.count;
    for (size_t row = 0; row < stencil->row_count; row++) {
        const double *line = stencil->starts[row];
        stencil->starts[row] = copy;
        for (size_t k = 1, node = first; k < run.count + stencil->width[2]; k++) {
            *copy++ = line[node];
            node = node + 1 < n ? node + 1 : 0;
        }
    }
    stencil->line(&run, weights, stencil->starts, sums);
    for (size_t k = 0; k < run.count; k++) out[knotary_wrap(first + k + stencil->lead[2], n)] = sums[k];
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
    const int is_large = extent[0] * extent[1] * extent[2] >= KNOTARY_STREAM_FROM;
    /* Streaming gains nothing on short lines, or where many rows leave the sum slower than the memory. */
    knotary_run run = {inside[2], 1, n[2], extent[2], is_large && inside[2] >= 64 && stencil->row_count <= 6};
    /* A block of lines is taken through all planes, so that the planes of a window stay in the cache. */
    const size_t block = 8 + 262144 / (stencil->width[0] * n[2]);
    for (size_t j = 0; j < count[1]; j += run.lines) {
        run.lines = j >= inside[1] ? 1 : inside[1] - j < block ? inside[1] - j : block;
        for (size_t i = 0; i < count[0]; i++) {
            const size_t target = knotary_wrap(i + lead[0], n[0]) * extent[1] + knotary_wrap(j + lead[1], n[1]);
            double *lines = out + target * extent[2];
            knotary_find_rows(stencil, n, i, j, inputs);
            if (inside[2] > 0) stencil->line(&run, weights, stencil->starts, lines + lead[2]);
            for (size_t k = 0; inside[2] < count[2] && k < run.lines; k++) {
                knotary_find_rows(stencil, n, i, j + k, inputs);
                knotary_wrap_line(stencil, inside[2], n[2], weights, lines + k * n[2]);
            }
        }
    }
    if (run.streams) KNOTARY_FENCE();
}

#endif
