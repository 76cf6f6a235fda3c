/* Interpolates the base flow, and integrates it against Legendre polynomials by recurrences, which
 * leave no error of quadrature. */
#include "plants/layer/model/profile.h"

#include "arith/dense/fourier.h"
#include "arith/number/complex.h"
#include "arith/number/number.h"
#include "calc/real.h"

/* The points are doubled between these, until the last quarter of the series is negligible. */
enum { FIRST_DEGREE = 512, LAST_DEGREE = 32768 };

/* For the rounding of the expression, of the transform and of the recurrences. */
enum { GUARD_BITS = 40 };

/* Sets the first row of the grid to U(b cos θ), round the whole circle. */
static bool sample(struct mat *grid, const struct expression *u, const struct layer *layer,
                   struct error *err) {
    const size_t length = grid->cols;
    struct mat t;
    bool ok = true;
    mat_init(&t, 1, 2, grid->prec);
    mpfr_ptr y = t.m, b = t.m + 1;
    number_parse(b, layer->distance);
    for (size_t k = 0; ok && 2 * k <= length; k++) {
        set_turn(y, k, length);
        mpfr_cos(y, y, MPFR_RNDN);
        mpfr_mul_si(y, y, 4 * k != length, MPFR_RNDN);
        mpfr_mul(y, y, b, MPFR_RNDN);
        ok = calc_real_at(mat_at(grid, 0, k), NULL, u, "y", y, err);
        mpfr_set(mat_at(grid, 0, (length - k) % length), mat_at(grid, 0, k), MPFR_RNDN);
    }
    mat_clear(&t);
    return ok;
}

static bool interpolate(struct mat *series, const struct expression *u, const struct layer *layer,
                        struct error *err) {
    const size_t length = 2 * series->cols;
    struct mat grid, coefficients;
    struct fourier fourier = {0};
    mat_init(&grid, 2, length, series->prec);
    mat_init(&coefficients, 1, fourier_size(length), series->prec);
    const bool ok = sample(&grid, u, layer, err);
    if (ok) {
        fourier_init(&fourier, length, series->prec);
        fourier_from_grid(&coefficients, &fourier, &grid);
    }
    for (size_t k = 0; k < series->cols; k++)
        mpfr_mul_2ui(series->m + k, coefficients.m + PER_MODE * k + X_RE, k > 0, MPFR_RNDN);
    fourier_clear(&fourier);
    MAT_CLEAR(&grid, &coefficients);
    return ok;
}

size_t profile_terms(const struct mat *series, struct mag share) {
    const struct mag level = mag_mul(mat_weighted_max(series, NULL), share);
    size_t terms = series->cols;
    while (terms > 1 && mag_le(mat_magnitude(series, 0, terms - 1), level))
        terms--;
    return terms;
}

static void drop_negligible(struct mat *series, struct mag share) {
    const struct mag level = mag_mul(mat_weighted_max(series, NULL), share);
    series->cols = profile_terms(series, share);
    for (size_t k = 0; k < series->cols; k++)
        if (mag_le(mag_of(series->m + k), level))
            mpfr_set_zero(series->m + k, 1);
}

static bool converge(struct mat *series, const struct expression *u, const struct layer *layer,
                     mpfr_prec_t bits, struct error *err) {
    const struct mag negligible = mag_2exp(-(double)bits);
    for (size_t degree = FIRST_DEGREE; degree <= LAST_DEGREE; degree *= 2) {
        mat_clear(series);
        mat_init(series, 1, degree, bits + GUARD_BITS);
        if (!interpolate(series, u, layer, err))
            return false;
        drop_negligible(series, negligible);
        if (4 * series->cols <= 3 * degree)
            return true;
    }
    return FAIL_INPUT(err,
                      "no polynomial of degree %d follows it to %.0f digits; it must be smooth "
                      "across the channel, and not too thin",
                      LAST_DEGREE, (double)bits / BITS_PER_DIGIT);
}

bool profile_init_series(struct mat *series, const struct layer *layer, mpfr_prec_t bits,
                         struct error *err) {
    *series = (struct mat){0};
    struct expression *u = expression_parse(layer->profile, err);
    const bool ok = u && converge(series, u, layer, bits, err);
    if (!ok)
        error_prefix(err, "the profile");
    expression_free(u);
    return ok;
}

/* x *= numerator/denominator */
static void scale(mpfr_ptr x, long numerator, long denominator) {
    mpfr_mul_si(x, x, numerator, MPFR_RNDN);
    mpfr_div_si(x, x, denominator, MPFR_RNDN);
}

/* ∫ U Pₗ ds. The integrals of TₖPₗ vanish for k < l, and have rational ratios. */
static void set_moments(struct mat *moments, const struct mat *series) {
    struct mat t;
    mat_init(&t, 1, 2, series->prec);
    mpfr_ptr diagonal = t.m, integral = t.m + 1;
    mpfr_set_ui(diagonal, 2, MPFR_RNDN);
    for (long l = 0; l < (long)moments->cols; l++) {
        mpfr_set(integral, diagonal, MPFR_RNDN);
        for (long k = l; k < (long)series->cols; k += 2) {
            mpfr_fma(moments->m + l, series->m + k, integral, moments->m + l, MPFR_RNDN);
            scale(integral, (k + 2) * (k - l - 1), (k + l + 3) * (k - l + 2));
            if (k > 0)
                scale(integral, k + l, k);
        }
        scale(diagonal, l > 0 ? 2 * l + 2 : 1, 2 * l + 3);
    }
    mat_clear(&t);
}

/* Row j + 1 follows from the rows j and j − 1, since (2j + 1) s Pⱼ = (j + 1) Pⱼ₊₁ + j Pⱼ₋₁ may be
 * applied to either factor. Only the columns from the diagonal on are needed. */
void profile_init_products(struct mat *products, const struct mat *series, size_t order) {
    struct mat rows, t;
    mat_init(products, order, order, series->prec);
    mat_init(&rows, 2, 2 * order, series->prec);
    mat_init(&t, 1, 2, series->prec);
    struct mat moments = mat_row(&rows, 0);
    set_moments(&moments, series);
    for (size_t j = 0; j < order; j++) {
        mpfr_srcptr row = mat_at(&rows, j % 2, 0);
        mpfr_ptr other = mat_at(&rows, (j + 1) % 2, 0), sum = t.m, term = t.m + 1;
        for (size_t k = j; k < order; k++) {
            mpfr_set(mat_at(products, j, k), row + k, MPFR_RNDN);
            mpfr_set(mat_at(products, k, j), row + k, MPFR_RNDN);
        }
        for (size_t k = j + 1; k + j + 1 < 2 * order; k++) {
            mpfr_mul_ui(sum, row + k + 1, k + 1, MPFR_RNDN);
            mpfr_mul_ui(term, row + k - 1, k, MPFR_RNDN);
            mpfr_add(sum, sum, term, MPFR_RNDN);
            scale(sum, 2 * (long)j + 1, 2 * (long)k + 1);
            mpfr_mul_ui(term, other + k, j, MPFR_RNDN);
            mpfr_sub(sum, sum, term, MPFR_RNDN);
            mpfr_div_ui(other + k, sum, j + 1, MPFR_RNDN);
        }
    }
    MAT_CLEAR(&rows, &t);
}
