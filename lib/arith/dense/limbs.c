/* Conversions between MPFR numbers and the fixed-point numbers of limbs.h. */
#include "arith/dense/limbs.h"

#include "arith/number/significand.h"

void limbs_set_part(struct mat *limbs, size_t part, const struct mat *row, long exponent) {
    for (size_t k = 0; k < limbs->rows / 2; k++)
        for (size_t j = 0; j < limbs->cols; j++) {
            const uint64_t bits = significand_window(row->m + j, exponent - LIMB_BITS * (long)k);
            const double limb = (double)(bits % (1U << LIMB_BITS));
            *mat_at_d(limbs, 2 * k + part, j) = mpfr_signbit(row->m + j) ? -limb : limb;
        }
}

void limbs_from_mat(struct mat *limbs, const struct mat *values) {
    for (size_t part = 0; part < 2; part++) {
        const struct mat row = mat_row(values, part);
        limbs_set_part(limbs, part, &row, 0);
    }
}

/* Propagates the carries from the last limb to the first. That gives a two's complement number
 * whose top word is the whole part, and x is rounded from it. */
static void limbs_to_mpfr(mpfr_ptr x, const double *limbs, size_t step, size_t count,
                          long exponent) {
    mp_limb_t words[MOST_LIMBS * LIMB_BITS / 64 + 2];
    const size_t fraction = ((count - 1) * LIMB_BITS + 63) / 64;
    struct significand_writer writer =
        significand_begin(words, 64 * fraction - LIMB_BITS * (count - 1));
    int64_t carry = 0;
    for (size_t k = count - 1; k > 0; k--) {
        carry += (int64_t)limbs[k * step];
        significand_append(&writer, (uint64_t)carry, LIMB_BITS);
        carry >>= LIMB_BITS;
    }
    words[fraction] = (mp_limb_t)(carry + (int64_t)limbs[0]);
    mpfr_t view;
    significand_view(view, words, fraction + 1, exponent - 64 * (long)fraction);
    mpfr_set(x, view, MPFR_RNDN);
}

void limbs_get_part(struct mat *row, const struct mat *limbs, size_t part, long exponent) {
    for (size_t j = 0; j < limbs->cols; j++)
        limbs_to_mpfr(row->m + j, mat_at_d(limbs, part, j), 2 * limbs->stride, limbs->rows / 2,
                      exponent);
}

void limbs_to_mat(struct mat *values, const struct mat *limbs) {
    for (size_t part = 0; part < 2; part++) {
        struct mat row = mat_row(values, part);
        limbs_get_part(&row, limbs, part, 0);
    }
}
