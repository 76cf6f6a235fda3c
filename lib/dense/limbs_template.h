/* Arithmetic on BATCH of the numbers of limbs.h at once. A file defines LANES and TARGET, and
 * includes this once. A number is an array of `count` limbs. */
#include "base/cpu.h"
#include "dense/limbs.h"

#include <string.h>

typedef double lanes __attribute__((vector_size(LANES * sizeof(double))));

/* Several vectors side by side, so that no operation waits for the one before. */
enum { BATCH = 16, VECTORS = BATCH / LANES };

union limb {
    lanes v[VECTORS];
    double d[BATCH];
};

#define EACH_VECTOR(i) _Pragma("GCC unroll 8") for (size_t i = 0; (i) < VECTORS; (i)++)

static const double RADIX = 1 << LIMB_BITS;

/* Adding this rounds a double to a whole number. */
static const double ROUNDER = 0x3p51;

/* The real (0) or imaginary (1) parts of `width` numbers from column j on. The rest are zero. */
TARGET static inline void batch_load(union limb *x, const struct mat *from, size_t part, size_t j,
                                     size_t width, size_t count) {
    for (size_t k = 0; k < count; k++) {
        const double *row = mat_at_d(from, 2 * k + part, j);
        if (width == BATCH) { /* a fixed size is copied without a call */
            memcpy(&x[k], row, sizeof x[k]);
            continue;
        }
        memset(&x[k], 0, sizeof x[k]);
        memcpy(&x[k], row, width * sizeof *row);
    }
}

/* One number in every lane. */
TARGET static inline void batch_repeat(union limb *x, const struct mat *from, size_t part, size_t j,
                                       size_t count) {
    for (size_t k = 0; k < count; k++)
        EACH_VECTOR (i)
            x[k].v[i] = *mat_at_d(from, 2 * k + part, j) + (lanes){0};
}

/* Adds `factor` times x to those places. */
TARGET static inline void batch_add_to(const struct mat *to, size_t part, size_t j, size_t width,
                                       double factor, const union limb *x, size_t count) {
    for (size_t k = 0; k < count; k++) {
        double *row = mat_at_d(to, 2 * k + part, j);
#pragma omp simd
        for (size_t lane = 0; lane < width; lane++)
            row[lane] += factor * x[k].d[lane];
    }
}

TARGET static inline void batch_zero(union limb *x, size_t count) {
    memset(x, 0, count * sizeof *x);
}

/* z = a + sign b, without carrying */
TARGET static inline void batch_add(union limb *z, const union limb *a, double sign,
                                    const union limb *b, size_t count) {
    for (size_t k = 0; k < count; k++)
        EACH_VECTOR (i)
            z[k].v[i] = a[k].v[i] + sign * b[k].v[i];
}

TARGET static inline void batch_add_one(union limb *x) {
    EACH_VECTOR (i)
        x[0].v[i] += 1;
}

/* z += sign a b, without carrying. z is neither a nor b. */
TARGET static void batch_addmul(union limb *z, double sign, const union limb *a,
                                const union limb *b, size_t count) {
    for (size_t k = 0; k < count; k++) {
        lanes sum[VECTORS] = {0};
        for (size_t p = 0; p <= k; p++)
            EACH_VECTOR (i)
                sum[i] += a[p].v[i] * b[k - p].v[i];
        EACH_VECTOR (i)
            z[k].v[i] += sign * sum[i];
    }
}

/* Brings every limb but the first within RADIX/2. */
TARGET static void batch_carry(union limb *x, size_t count) {
    lanes carry[VECTORS] = {0};
    for (size_t k = count - 1; k > 0; k--)
        EACH_VECTOR (i) {
            const lanes limb = x[k].v[i] + carry[i];
            carry[i] = limb * (1 / RADIX) + ROUNDER - ROUNDER;
            x[k].v[i] = limb - RADIX * carry[i];
        }
    EACH_VECTOR (i)
        x[0].v[i] += carry[i];
}

/* z = a b for complex numbers, as their real and imaginary parts. */
typedef union limb complex_batch[2][MOST_LIMBS];

TARGET static inline void batch_complex_mul(complex_batch z, complex_batch a, complex_batch b,
                                            size_t count) {
    for (size_t part = 0; part < 2; part++) {
        batch_zero(z[part], count);
        batch_addmul(z[part], 1, a[0], b[part], count);
        batch_addmul(z[part], part ? 1 : -1, a[1], b[1 - part], count);
        batch_carry(z[part], count);
    }
}

/* The value of x in units of limb k, roughly, even if it has not been carried. */
TARGET static inline void batch_estimate(union limb *value, const union limb *x, size_t k,
                                         size_t count) {
    *value = (union limb){0};
    for (size_t p = k + 4 < count ? k + 4 : count; p-- > k;)
        EACH_VECTOR (i)
            value->v[i] = value->v[i] * (1 / RADIX) + x[p].v[i];
}

/* z = a / b by long division, which uses up a. b has `b_count` limbs. It is NaN unless b lies
 * between 2^−10 and 2^10, outside which the limbs would outgrow a double. */
TARGET static void batch_divide(union limb *z, union limb *a, const union limb *b, size_t b_count,
                                size_t count) {
    union limb inverse, rest;
    batch_estimate(&inverse, b, 0, b_count);
#pragma omp simd
    for (size_t lane = 0; lane < BATCH; lane++)
        inverse.d[lane] =
            inverse.d[lane] > 0x1p-10 && inverse.d[lane] < 0x1p10 ? 1 / inverse.d[lane] : NAN;
    for (size_t k = 0; k < count; k++) {
        lanes digit[VECTORS];
        batch_estimate(&rest, a, k, count);
        EACH_VECTOR (i)
            z[k].v[i] = digit[i] = rest.v[i] * inverse.v[i] + ROUNDER - ROUNDER;
        for (size_t p = 0; p < b_count && k + p < count; p++)
            EACH_VECTOR (i)
                a[k + p].v[i] -= digit[i] * b[p].v[i];
        if (k + 1 < count)
            EACH_VECTOR (i)
                a[k + 1].v[i] += RADIX * a[k].v[i];
    }
}
