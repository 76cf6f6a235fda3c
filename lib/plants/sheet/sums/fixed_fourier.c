/* Stockham's self-sorting transform (Van Loan, Computational Frameworks for the Fast Fourier
 * Transform, section 1.7). Each stage reads long runs of neighbours, which suits vectors, and then
 * permutes its results. The pair x, y is transformed as x + iy, as in dense/fourier.c. */
#include "plants/sheet/sums/fixed_fourier.h"

#include "arith/dense/limbs.h"
#include "base/memory.h"
#include "plants/sheet/sums/pair_sum.h"

#include <stdlib.h>

struct fixed_stage {
    size_t radix;
    size_t *source; /* by column of the next stage: where the butterflies left it */
    struct mat twiddles;
};

/* `stride` is the product of the radices before this one. */
static void init_stage(struct fixed_stage *stage, const struct mat *roots, size_t stride) {
    const size_t length = roots->cols, radix = fourier_radix(length / stride),
                 span = length / radix;
    size_t *power = memory_alloc(length, sizeof *power);
    *stage = (struct fixed_stage){radix, memory_alloc(length, sizeof *stage->source)};
    for (size_t u = 0; u < radix; u++)
        for (size_t j = 0; j < span; j++) {
            const size_t offset = j % stride, first = j - offset;
            power[j + u * span] = first * u;
            stage->source[offset + radix * first + u * stride] = j + u * span;
        }
    pair_array_init(&stage->twiddles, roots->rows, length, PREC_DOUBLE);
    mat_gather_columns(&stage->twiddles, roots, power);
    free(power);
}

void fixed_fourier_init(struct fixed_fourier *f, const struct fourier *in_mpfr) {
    const size_t length = in_mpfr->length;
    /* The errors of the butterflies add up to √length times one of them. */
    const size_t limbs = limbs_for((double)in_mpfr->roots.prec + log2((double)length) / 2);
    *f = (struct fixed_fourier){0};
    if (in_mpfr->machine || limbs > MOST_LIMBS)
        return;
    struct mat roots;
    mat_init_transpose(&roots, &in_mpfr->roots, in_mpfr->roots.prec);
    pair_array_init(&f->roots, 2 * limbs, length, PREC_DOUBLE);
    pair_array_init(&f->data, 2 * limbs, length, PREC_DOUBLE);
    pair_array_init(&f->mixed, 2 * limbs, length, PREC_DOUBLE);
    pair_array_init(&f->coefficients, 2 * limbs, fourier_size(length), PREC_DOUBLE);
    limbs_from_mat(&f->roots, &roots);
    mat_clear(&roots);
    f->stage = memory_alloc((size_t)log2((double)length) + 1, sizeof *f->stage);
    for (size_t stride = 1; stride < length; stride *= f->stage[f->stages++].radix)
        init_stage(&f->stage[f->stages], &f->roots, stride);
}

void fixed_fourier_clear(struct fixed_fourier *f) {
    for (size_t k = 0; k < f->stages; k++) {
        free(f->stage[k].source);
        mat_clear(&f->stage[k].twiddles);
    }
    free(f->stage);
    MAT_CLEAR(&f->roots, &f->data, &f->mixed, &f->coefficients);
}

/* data_j ← Σ_k data_k e^{2πi jk/L} */
static void transform(struct fixed_fourier *f) {
    for (const struct fixed_stage *s = f->stage; s < f->stage + f->stages; s++) {
        sheet_limb_kernels()->butterflies(
            &(struct limb_butterflies){&f->mixed, &f->data, &f->roots, &s->twiddles, s->radix});
        mat_gather_columns(&f->data, &f->mixed, s->source);
    }
}

/* The exponent of the largest entry. False if there is none, or if one is not finite. */
static bool find_exponent(long *exponent, const struct mat *a) {
    *exponent = mpfr_get_emin_min();
    for (size_t i = 0; i < a->rows; i++)
        for (mpfr_srcptr x = mat_at(a, i, 0); x < mat_at(a, i, a->cols); x++) {
            if (!mpfr_regular_p(x) && !mpfr_zero_p(x))
                return false;
            if (mpfr_regular_p(x) && mpfr_get_exp(x) > *exponent)
                *exponent = mpfr_get_exp(x);
        }
    return *exponent > mpfr_get_emin_min();
}

bool fixed_fourier_to_grid(struct mat *grid, struct fixed_fourier *f,
                           const struct mat *coefficients) {
    const size_t length = f->data.cols;
    long exponent = 0;
    if (f->stages == 0 || !find_exponent(&exponent, coefficients))
        return false;
    limbs_set_part(&f->coefficients, 0, coefficients, exponent);
    for (size_t row = 0; row < f->data.rows; row += 2) {
        const double *c = mat_at_d(&f->coefficients, row, 0);
        double *re = mat_at_d(&f->data, row, 0), *im = mat_at_d(&f->data, row + 1, 0);
        for (size_t n = 0; 2 * n <= length; n++, c += PER_MODE) {
            const size_t minus = n ? length - n : 0;
            re[n] = c[X_RE] - c[Y_IM], im[n] = c[Y_RE] + c[X_IM];
            re[minus] = c[X_RE] + c[Y_IM], im[minus] = c[Y_RE] - c[X_IM];
        }
    }
    transform(f);
    for (size_t part = 0; part < 2; part++) {
        struct mat row = mat_row(grid, part);
        limbs_get_part(&row, &f->data, part, exponent);
    }
    return true;
}

bool fixed_fourier_from_grid(struct mat *coefficients, struct fixed_fourier *f,
                             const struct mat *grid) {
    const size_t length = f->data.cols;
    long exponent = 0;
    if (f->stages == 0 || !find_exponent(&exponent, grid))
        return false;
    for (size_t part = 0; part < 2; part++) {
        const struct mat row = mat_row(grid, part);
        limbs_set_part(&f->data, part, &row, exponent);
    }
    transform(f); /* which leaves Zₙ at −n */
    for (size_t row = 0; row < f->data.rows; row += 2) {
        const double *re = mat_at_d(&f->data, row, 0), *im = mat_at_d(&f->data, row + 1, 0);
        double *c = mat_at_d(&f->coefficients, row, 0);
        for (size_t n = 0; 2 * n <= length; n++, c += PER_MODE) {
            const size_t plus = n ? length - n : 0;
            c[X_RE] = re[plus] + re[n], c[X_IM] = im[plus] - im[n];
            c[Y_RE] = im[plus] + im[n], c[Y_IM] = re[n] - re[plus];
        }
    }
    /* The division by 2L is mostly one by a power of two. */
    size_t odd = 2 * length;
    for (; odd % 2 == 0; odd /= 2)
        exponent--;
    limbs_get_part(coefficients, &f->coefficients, 0, exponent);
    for (size_t k = 0; odd > 1 && k < f->coefficients.cols; k++)
        mpfr_div_ui(coefficients->m + k, coefficients->m + k, odd, MPFR_RNDN);
    return true;
}
