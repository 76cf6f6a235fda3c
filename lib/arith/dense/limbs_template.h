/* Arithmetic on BATCH of the numbers of limbs.h at once. A file defines LANES and TARGET, and
 * includes this once. A number is an array of `count` limbs. */
#include "arith/dense/limbs.h"
#include "base/cpu.h"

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
            EACH_VECTOR (i)
                memcpy(&x[k].v[i], row + i * LANES, sizeof(lanes));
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
        if (width == BATCH) {
            EACH_VECTOR (i) {
                lanes sum;
                memcpy(&sum, row + i * LANES, sizeof sum);
                sum += factor * x[k].v[i];
                memcpy(row + i * LANES, &sum, sizeof sum);
            }
            continue;
        }
        for (size_t lane = 0; lane < width; lane++)
            row[lane] += factor * x[k].d[lane];
    }
}

TARGET static inline void batch_zero(union limb *x, size_t count) {
    memset(x, 0, count * sizeof *x);
}

/* z = a + factor b, without carrying */
TARGET static inline void batch_add(union limb *z, const union limb *a, double factor,
                                    const union limb *b, size_t count) {
    for (size_t k = 0; k < count; k++)
        EACH_VECTOR (i)
            z[k].v[i] = a[k].v[i] + factor * b[k].v[i];
}

TARGET static inline void batch_add_one(union limb *x) {
    EACH_VECTOR (i)
        x[0].v[i] += 1;
}

/* One term of a sum of products. */
struct batch_term {
    double sign;
    const union limb *a, *b;
};

#define EACH_LIMB(k, count) _Pragma("GCC unroll 14") for (size_t k = 0; (k) < (count); (k)++)

/* Up to this many limbs of a sum fit into the 16 vector registers of AVX2, beside the factors. */
enum { REGISTER_LIMBS = 14 };

/* batch_products for a constant count, so that the loops unroll and the sums stay in registers. */
TARGET __attribute__((always_inline)) static inline void
products_in_registers(union limb *z, const union limb *addend, const struct batch_term *terms,
                      size_t term_count, const size_t count) {
    for (size_t i = 0; i < VECTORS; i++) {
        lanes sum[REGISTER_LIMBS];
        EACH_LIMB (k, count)
            sum[k] = addend ? addend[k].v[i] : (lanes){0};
        for (const struct batch_term *term = terms; term < terms + term_count; term++)
            EACH_LIMB (p, count) {
                const lanes factor = term->sign * term->a[p].v[i];
                const union limb *b = term->b;
                __asm__("" : "+r"(b)); /* or b is kept in registers, and the sums are not */
                EACH_LIMB (q, count - p)
                    sum[p + q] += factor * b[q].v[i];
            }
        EACH_LIMB (back, count - 1) {
            const size_t k = count - 1 - back;
            const lanes carry = sum[k] * (1 / RADIX) + ROUNDER - ROUNDER;
            z[k].v[i] = sum[k] - RADIX * carry;
            sum[k - 1] += carry;
        }
        z[0].v[i] = sum[0];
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

TARGET static void products_in_memory(union limb *z, const union limb *addend,
                                      const struct batch_term *terms, size_t term_count,
                                      size_t count) {
    for (size_t k = 0; k < count; k++) {
        union limb total = addend ? addend[k] : (union limb){0};
        for (const struct batch_term *term = terms; term < terms + term_count; term++) {
            lanes sum[VECTORS] = {0};
            for (size_t p = 0; p <= k; p++)
                EACH_VECTOR (i)
                    sum[i] += term->a[p].v[i] * term->b[k - p].v[i];
            EACH_VECTOR (i)
                total.v[i] += term->sign * sum[i];
        }
        z[k] = total;
    }
    batch_carry(z, count);
}

/* z = addend + Σ sign a b over one or two terms, carried. The addend may be NULL or z, but z is
 * none of the factors. */
TARGET static void batch_products(union limb *z, const union limb *addend,
                                  const struct batch_term *terms, size_t term_count, size_t count) {
#define FOR_COUNT(constant)                                                                        \
    case constant:                                                                                 \
        products_in_registers(z, addend, terms, term_count, constant);                             \
        break
    switch (count) {
        FOR_COUNT(5);
        FOR_COUNT(6);
        FOR_COUNT(7);
        FOR_COUNT(8);
        FOR_COUNT(9);
        FOR_COUNT(10);
        FOR_COUNT(11);
        FOR_COUNT(12);
        FOR_COUNT(13);
        FOR_COUNT(REGISTER_LIMBS);
    default:
        products_in_memory(z, addend, terms, term_count, count);
    }
#undef FOR_COUNT
}

/* z = addend + sign a b */
TARGET static inline void batch_mul(union limb *z, const union limb *addend, double sign,
                                    const union limb *a, const union limb *b, size_t count) {
    batch_products(z, addend, &(struct batch_term){sign, a, b}, 1, count);
}

/* A complex number, as its real and imaginary parts. */
typedef union limb complex_batch[2][MOST_LIMBS];

/* z = a b, or with `add` z += a b. */
TARGET static inline void batch_complex_mul(complex_batch z, bool add, complex_batch a,
                                            complex_batch b, size_t count) {
    for (size_t part = 0; part < 2; part++) {
        const struct batch_term terms[] = {{1, a[0], b[part]}, {part ? 1 : -1, a[1], b[1 - part]}};
        batch_products(z[part], add ? z[part] : NULL, terms, 2, count);
    }
}

/* z = a / divisor for a carried a and a whole divisor below 2^29. z may be a. */
TARGET static void batch_divide_whole(union limb *z, const union limb *a, double divisor,
                                      size_t count) {
    const double inverse = 1 / divisor;
    lanes rest[VECTORS] = {0};
    for (size_t k = 0; k < count; k++)
        EACH_VECTOR (i) {
            const lanes limb = a[k].v[i] + RADIX * rest[i];
            z[k].v[i] = limb * inverse + ROUNDER - ROUNDER;
            rest[i] = limb - divisor * z[k].v[i];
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

/* z = a / b by long division, which uses up a. It is NaN unless b lies
 * between 2^−10 and 2^10, outside which the limbs would outgrow a double. */
TARGET static void batch_divide(union limb *z, union limb *a, const union limb *b, size_t count) {
    union limb inverse, rest;
    batch_estimate(&inverse, b, 0, count);
#pragma omp simd
    for (size_t lane = 0; lane < BATCH; lane++)
        inverse.d[lane] =
            inverse.d[lane] > 0x1p-10 && inverse.d[lane] < 0x1p10 ? 1 / inverse.d[lane] : NAN;
    for (size_t k = 0; k < count; k++) {
        lanes digit[VECTORS];
        batch_estimate(&rest, a, k, count);
        EACH_VECTOR (i)
            z[k].v[i] = digit[i] = rest.v[i] * inverse.v[i] + ROUNDER - ROUNDER;
        for (size_t p = 0; k + p < count; p++)
            EACH_VECTOR (i)
                a[k + p].v[i] -= digit[i] * b[p].v[i];
        if (k + 1 < count)
            EACH_VECTOR (i)
                a[k + 1].v[i] += RADIX * a[k].v[i];
    }
}
