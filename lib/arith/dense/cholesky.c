/* If the factorisation of a runs to its end in floating point, then LLᵀ = a + Δ, where |Δ_ij| is
 * about (n + 1) units of roundoff times √(a_ii a_jj) at most (Higham, Accuracy and Stability of
 * Numerical Algorithms, 2nd ed., theorem 10.5). So it proves a definite if it still succeeds after
 * the diagonal has been lowered by n times that (Rump, BIT 46, 2006). */
#include "arith/dense/cholesky.h"

/* Allows for the square roots, for the rounding of the matrix itself, and for underflow. */
enum { SHIFT_MARGIN_BITS = 3 };

static bool factor_doubles(struct mat *a) {
    for (size_t i = 0; i < a->rows; i++)
        for (size_t j = 0; j <= i; j++) {
            double *row = mat_at_d(a, i, 0), sum = 0;
            const double *above = mat_at_d(a, j, 0);
#pragma omp simd reduction(+ : sum)
            for (size_t k = 0; k < j; k++)
                sum += row[k] * above[k];
            const double rest = row[j] - sum;
            if (j == i && !(rest > 0 && rest < INFINITY))
                return false;
            row[j] = j == i ? sqrt(rest) : rest / above[j];
        }
    return true;
}

static bool factor_mpfr(struct mat *a) {
    struct scratch scratch;
    mpfr_ptr sum = scratch_init(&scratch, a->prec);
    bool positive = true;
    for (size_t i = 0; positive && i < a->rows; i++) {
        for (size_t j = 0; j <= i; j++) {
            mpfr_ptr entry = mat_at(a, i, j);
            vector_dot(sum, mat_at(a, i, 0), 1, mat_at(a, j, 0), 1, j);
            mpfr_sub(entry, entry, sum, MPFR_RNDN);
            if (j < i)
                mpfr_div(entry, entry, mat_at(a, j, j), MPFR_RNDN);
        }
        mpfr_ptr pivot = mat_at(a, i, i);
        positive = mpfr_regular_p(pivot) && mpfr_sgn(pivot) > 0;
        mpfr_sqrt(pivot, pivot, MPFR_RNDN);
    }
    scratch_clear(&scratch);
    return positive;
}

bool mat_cholesky(struct mat *a) {
    return mat_is_double(a) ? factor_doubles(a) : factor_mpfr(a);
}

/* Scales `a` by powers of two so that its diagonal is near 1, lowers that, and factors it. */
static bool is_definite_at(const struct mat *a, mpfr_prec_t prec) {
    const size_t n = a->rows;
    const double shift_bits = 2 * log2((double)n + 2) + SHIFT_MARGIN_BITS - (double)prec;
    struct mat scaled;
    struct scratch scratches[2];
    mpfr_ptr entry = scratch_init(&scratches[0], prec), shift = scratch_init(&scratches[1], prec);
    mat_init(&scaled, n, n, prec);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j <= i; j++) {
            const long exponent =
                mpfr_get_exp(mat_at(a, i, i)) / 2 + mpfr_get_exp(mat_at(a, j, j)) / 2;
            mpfr_mul_2si(entry, mat_at(a, i, j), -exponent, MPFR_RNDN);
            if (j == i) {
                mpfr_mul_2si(shift, entry, lround(ceil(shift_bits)), MPFR_RNDN);
                mpfr_sub(entry, entry, shift, MPFR_RNDN);
            }
            mat_set_mpfr(&scaled, i, j, entry);
        }
    const bool positive = mat_cholesky(&scaled);
    mat_clear(&scaled);
    scratch_clear(&scratches[0]);
    scratch_clear(&scratches[1]);
    return positive;
}

bool mat_is_positive_definite(const struct mat *a) {
    for (size_t i = 0; i < a->rows; i++)
        if (!mpfr_regular_p(mat_at(a, i, i)) || mat_sign(a, i, i) < 0)
            return false;
    return is_definite_at(a, PREC_DOUBLE) || is_definite_at(a, a->prec);
}
