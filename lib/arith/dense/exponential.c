/* The φ-functions by scaling and modified squaring (Skaflestad and Wright, Appl. Numer. Math. 59,
 * 2009). The highest one is summed as a Taylor series at a small argument, by the scheme of
 * Paterson and Stockmeyer (SIAM J. Comput. 2, 1973), which suits every precision. */
#include "arith/dense/exponential.h"

#include "arith/dense/product.h"
#include "base/memory.h"

#include <stdlib.h>

enum {
    /* Each squaring may double the rounding error, and a non-normal matrix may lose as much again.
     * Machine doubles serve up to a norm of 2^LARGEST_DOUBLE_BITS; beyond it MPFR takes over. */
    LARGEST_DOUBLE_BITS = 6,
    GUARD_BITS_PER_SQUARING = 2,
    GUARD_BITS = 16,       /* for the rounding of the sums */
    MOST_SQUARINGS = 4096, /* bounds the work, which grows faster than their square */
    MOST_SWEEPS = 100,     /* of the balancing, which is only an aid */
};

/* Finds d such that the entries t a_ij 2^(d_j − d_i) are about as large in each row as in its
 * column (Osborne, J. ACM 7, 1960), and returns a bound on the norm of that matrix. Nothing is
 * gained below 1 or below the diagonal entry, and this floor keeps a reducible matrix finite. */
static struct mag balance(long *d, const struct mat *a, double t) {
    const size_t n = a->rows;
    struct mag *size = memory_alloc(n * n, sizeof *size), norm = MAG_ZERO;
    bool moved = true;
    for (size_t k = 0; k < n * n; k++) {
        size[k] = mag_mul(mat_magnitude(a, k / n, k % n), mag_of_double(t));
        moved = moved && mag_is_finite(size[k]);
    }
    if (!moved)
        norm = MAG_INFINITE;
    for (int sweep = 0; moved && sweep < MOST_SWEEPS; sweep++) {
        moved = false;
        for (size_t i = 0; i < n; i++) {
            struct mag row = MAG_ONE, col = MAG_ONE;
            for (size_t j = 0; j < n; j++) {
                mag_raise(&row, mag_mul_2exp(size[i * n + j], (double)(d[j] - d[i])));
                mag_raise(&col, mag_mul_2exp(size[j * n + i], (double)(d[i] - d[j])));
            }
            const long shift = (long)(mag_bits_over(row, col) / 2);
            d[i] += shift;
            moved = moved || shift != 0;
        }
    }
    for (size_t i = 0; i < n; i++) {
        struct mag sum = MAG_ZERO;
        for (size_t j = 0; j < n; j++)
            sum = mag_add(sum, mag_mul_2exp(size[i * n + j], (double)(d[j] - d[i])));
        mag_raise(&norm, sum);
    }
    free(size);
    return norm;
}

/* a_ij *= 2^(shift + sign (d_j − d_i)) */
static void rescale(struct mat *a, const long *d, long sign, long shift) {
    for (size_t i = 0; i < a->rows; i++)
        for (size_t j = 0; j < a->cols; j++) {
            const long exponent = shift + sign * (d[j] - d[i]);
            if (exponent == 0)
                continue;
            if (mat_is_double(a))
                *mat_at_d(a, i, j) = scalbln(*mat_at_d(a, i, j), exponent);
            else
                mpfr_mul_2si(mat_at(a, i, j), mat_at(a, i, j), exponent, MPFR_RNDN);
        }
}

void mat_init_inverse_factorials(struct mat *row, size_t count, mpfr_prec_t prec) {
    mat_init(row, 1, count, prec);
    mat_add_diagonal(row, 1);
    for (size_t k = 1; k < count; k++) {
        if (mat_is_double(row))
            row->d[k] = row->d[k - 1] / (double)k;
        else
            mpfr_div_ui(row->m + k, row->m + k - 1, k, MPFR_RNDN);
    }
}

/* y += x/k!, given the row of inverse factorials. */
static void add_term(struct mat *y, const struct mat *x, const struct mat *factors, size_t k) {
    for (size_t i = 0; i < y->rows; i++) {
        if (mat_is_double(y))
            for (size_t j = 0; j < y->cols; j++)
                *mat_at_d(y, i, j) += factors->d[k] * *mat_at_d(x, i, j);
        else
            vector_addmul(mat_at(y, i, 0), factors->m + k, mat_at(x, i, 0), y->cols);
    }
}

/* The number of terms after which the series is exact to `prec` bits, at a norm of 2^−small_bits.
 */
static size_t terms_needed(mpfr_prec_t prec, long small_bits) {
    size_t terms = 0;
    for (double bits = 0; bits <= (double)prec; terms++)
        bits += (double)small_bits + log2((double)terms + 1);
    return terms;
}

/* phi[k] = φ_k(z), from `terms` terms of the last one and φ_k(z) = z φ_{k+1}(z) + 1/k!. */
static void sum_series(struct mat *phi, size_t count, const struct mat *z, size_t terms) {
    const size_t group = (size_t)ceil(sqrt((double)terms)), last = count - 1;
    struct mat *power = memory_alloc(group + 1, sizeof *power), factors, product;
    mat_init_inverse_factorials(&factors, terms + count, z->prec);
    mat_init(&product, z->rows, z->cols, z->prec);
    mat_init_identity(&power[0], z->rows, z->prec);
    mat_init_set(&power[1], z, z->prec);
    for (size_t k = 2; k <= group; k++)
        mat_init_mul(&power[k], &power[k - 1], z, z->prec);
    for (size_t j = terms; j-- > 0;) {
        add_term(&phi[last], &power[j % group], &factors, j + last);
        if (j % group == 0 && j > 0) {
            mat_mul(&product, &phi[last], &power[group]);
            mat_set(&phi[last], &product);
        }
    }
    for (size_t k = last; k-- > 0;) {
        mat_mul(&phi[k], z, &phi[k + 1]);
        add_term(&phi[k], &power[0], &factors, k);
    }
    for (size_t k = 0; k <= group; k++)
        mat_clear(&power[k]);
    MAT_CLEAR(&factors, &product);
    free(power);
}

/* 2^k φ_k(2Z) = φ_0(Z) φ_k(Z) + Σ_{j=1…k} φ_j(Z)/(k − j)! */
void mat_phi_double_argument(struct mat *phi, size_t count) {
    struct mat sum, factors;
    mat_init(&sum, phi->rows, phi->cols, phi->prec);
    mat_init_inverse_factorials(&factors, count, phi->prec);
    for (size_t k = count; k-- > 0;) {
        mat_mul(&sum, &phi[0], &phi[k]);
        for (size_t j = 1; j <= k; j++)
            add_term(&sum, &phi[j], &factors, k - j);
        mat_set_2exp(&phi[k], &sum, -(long)k);
    }
    MAT_CLEAR(&sum, &factors);
}

/* The work of mat_phi, for t a balanced by `d` to a norm of at most 2^norm_bits. */
static void scale_and_square(struct mat *phi, size_t count, const struct mat *a, double t,
                             const long *d, long norm_bits, bool guarded) {
    const bool in_double = mat_is_double(phi) && (!guarded || norm_bits <= LARGEST_DOUBLE_BITS);
    /* At a high precision, further squarings cost less than the terms that they save. */
    const long small_bits = in_double ? 0 : lround(cbrt((double)phi->prec) / (double)count);
    const long squarings = norm_bits + small_bits > 0 ? norm_bits + small_bits : 0;
    const mpfr_prec_t prec = in_double || !guarded
                                 ? phi->prec
                                 : phi->prec + GUARD_BITS + GUARD_BITS_PER_SQUARING * squarings;
    struct mat *work = memory_alloc(count, sizeof *work), scaled, z;
    int t_exponent = 0;
    const double t_mantissa = frexp(t, &t_exponent);
    mat_init_set(&scaled, a, a->prec);
    rescale(&scaled, d, 1, t_exponent - squarings);
    mat_init_set(&z, &scaled, prec);
    mat_scale(&z, t_mantissa);
    for (size_t k = 0; k < count; k++)
        mat_init(&work[k], a->rows, a->cols, prec);
    sum_series(work, count, &z, terms_needed(prec, small_bits));
    for (long k = 0; k < squarings; k++)
        mat_phi_double_argument(work, count);
    for (size_t k = 0; k < count; k++) {
        rescale(&work[k], d, -1, 0);
        mat_set(&phi[k], &work[k]);
        mat_clear(&work[k]);
    }
    MAT_CLEAR(&scaled, &z);
    free(work);
}

static bool evaluate(struct mat *phi, size_t count, const struct mat *a, double t, bool guarded) {
    long *d = memory_alloc(a->rows, sizeof *d);
    const struct mag norm = mag_max(balance(d, a, t), mag_2exp(-MOST_SQUARINGS));
    bool finite = mag_le(norm, mag_2exp(MOST_SQUARINGS));
    if (finite)
        scale_and_square(phi, count, a, t, d, lround(ceil(mag_bits_over(norm, MAG_ONE))), guarded);
    for (size_t k = 0; k < count; k++)
        finite = finite && mag_is_finite(mat_norm(&phi[k]));
    free(d);
    return finite;
}

bool mat_phi(struct mat *phi, size_t count, const struct mat *a, double t) {
    return evaluate(phi, count, a, t, true);
}

bool mat_phi_unguarded(struct mat *phi, size_t count, const struct mat *a, double t) {
    return evaluate(phi, count, a, t, false);
}

bool mat_exp(struct mat *e, const struct mat *a, double t) {
    return mat_phi(e, 1, a, t);
}
