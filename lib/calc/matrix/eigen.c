/* The real form of a complex matrix has its eigenvalues and their conjugates. After a shift by iτ,
 * with τ above the norm, the true ones are those in the upper half plane. */
#include "calc/matrix/eigen.h"

#include "base/memory.h"
#include "calc/matrix/arrange.h"
#include "calc/matrix/exact.h"
#include "calc/matrix/hermitian.h"
#include "calc/matrix/linear.h"
#include "calc/matrix/reduce.h"
#include "numerics/eigen/search.h"

#include <stdlib.h>

#define APART "whether two eigenvalues differ, which decides their vectors"

/* iτ for a complex matrix, and zero for a real one. */
static const struct value *shift_for(struct calculation *c, const struct value *a) {
    const struct value *ball = value_ball(c, a);
    if (!ball || value_is_real(a))
        return ball ? value_zeros(c, 1, 1) : NULL;
    struct cball z;
    cball_init(&z, c->prec);
    mpfr_set_ui_2exp(z.im.mid, 1, mag_exponent(value_norm_bound(ball)) + 2, MPFR_RNDN);
    const struct value *shift = value_of_number(c, &z);
    cball_clear(&z);
    return shift;
}

static const struct value *shifted(struct calculation *c, const struct value *a,
                                   const struct value *shift) {
    if (value_is_real(a))
        return a;
    return value_add(c, a, value_times(c, shift, value_identity(c, SHAPE_OF(a))));
}

/* The search for eigenvalues cannot lessen the rounding of a ball, and so takes it for the data's.
 */
static bool load_value(struct factored *m, const void *context, mpfr_prec_t prec,
                       struct error *err) {
    const struct value *a = context;
    struct calculation own = {.prec = prec, .err = err};
    const struct value *ball = value_ball(&own, a);
    struct ballmat form;
    if (ball) {
        ballmat_init_real_form(&form, ball, !value_is_real(a));
        for (size_t k = 0; !value_is_exact(a) && k < form.count; k++)
            form.radius[k] = (struct radius){radius_total(form.radius[k]), MAG_ZERO};
        factored_init(m, &form);
    }
    calculation_clear(&own);
    return ball != NULL;
}

static void select_exact(struct ratmat *m, const void *context, struct selection indices) {
    ratmat_init_value(m, context, indices);
}

static const struct value *column_of_poles(struct calculation *c, const struct poles *poles,
                                           size_t count, struct radius cause) {
    const bool upper_only = count < poles_count(poles);
    struct value *column = value_new(c, count, 1, count, true);
    struct cball z;
    size_t found = 0;
    cball_init(&z, c->prec);
    for (size_t k = 0; column && k < poles_count(poles); k++) {
        const struct pole *pole = &poles->bounds[k];
        const struct radius radius = radius_add(radius_like(pole->radius.data, cause),
                                                (struct radius){MAG_ZERO, pole->radius.rounding});
        ball_set_mpfr(&z.re, mat_at(&poles->values, k, 0), pole->imaginary ? ZERO_RADIUS : radius);
        ball_set_mpfr(&z.im, mat_at(&poles->values, k, 1), pole->real ? ZERO_RADIUS : radius);
        if (!mag_is_finite(radius_total(radius)) || (upper_only && !ball_sign(&z.im)))
            column = calculation_undecided(c, cause, "where the eigenvalues are");
        else if (!upper_only || (ball_sign(&z.im) > 0 && found < count))
            value_push(column, found++, 0, &z);
    }
    cball_clear(&z);
    return value_finish(column);
}

static const struct value *values_of_block(struct calculation *c, const struct value *a) {
    enum { SEARCH_GUARD_BITS = 48 };
    if (value_is_scalar(a))
        return a;
    const struct value *shift = shift_for(c, a), *m = shift ? shifted(c, a, shift) : NULL;
    if (!m)
        return NULL;
    struct poles poles;
    const struct matrix_source source = {m, load_value, value_is_exact(m) ? select_exact : NULL};
    const struct value *column = NULL;
    c->is_short = false;
    c->work += pow((double)value_stored(m), 1.5) * 10;
    if (poles_init(&poles, source, (struct poles_goal){c->prec - SEARCH_GUARD_BITS}, c->err))
        column = column_of_poles(c, &poles, value_rows(a), value_radius(m));
    poles_clear(&poles);
    column = value_subtract(c, column, shift);
    return column && value_is_hermitian(c, a) ? value_real(c, column) : column;
}

/* A block that is real keeps the proofs that its eigenvalues lie on an axis. */
const struct value *value_eigenvalues(struct calculation *c, const struct value *a) {
    struct partition parts;
    if (!value_check_square(c, a, "eig"))
        return NULL;
    if (value_is_empty(a))
        return value_zeros(c, 0, 1);
    if (value_is_real(a))
        return eigenvalues_sorted(c, values_of_block(c, a), NULL);
    value_cycles(&parts, a);
    const struct value **columns = memory_alloc(parts.count, sizeof(void *));
    for (size_t k = 0; k < parts.count && (k == 0 || columns[k - 1]); k++)
        columns[k] = values_of_block(c, value_block(c, a, &parts, k));
    const struct value *all = value_join(c, JOIN_ABOVE, columns, parts.count);
    free(columns);
    partition_clear(&parts);
    return eigenvalues_sorted(c, all, NULL);
}

static int compare_keys(const void *a, const void *b, void *keys) {
    const size_t i = *(const size_t *)a, j = *(const size_t *)b;
    for (size_t k = 0; k < ((struct mat *)keys)->cols; k++) {
        const int order = mpfr_cmp(mat_at(keys, i, k), mat_at(keys, j, k));
        if (order)
            return order;
    }
    return (i > j) - (i < j);
}

/* Real parts that agree to half of the bits count as equal, as those of a conjugate pair must. */
const struct value *eigenvalues_sorted(struct calculation *c, const struct value *column,
                                       size_t *order) {
    const struct value *ball = value_ball(c, column);
    if (!ball)
        return NULL;
    const size_t n = value_rows(ball);
    size_t *own = memory_alloc(n, sizeof *own);
    struct mat keys;
    struct cball z;
    mpfr_t rough;
    mpfr_init2(rough, c->prec / 2);
    cball_init(&z, c->prec);
    mat_init(&keys, n, 3, c->prec);
    for (size_t k = 0; k < n; k++) {
        value_get(&z, ball, own[k] = k, 0);
        mpfr_mul_ui(rough, z.re.mid, mag_lt(z.re.radius.rounding, mag_of(z.re.mid)), MPFR_RNDN);
        mat_set_mpfr(&keys, k, 0, rough);
        if (ball_sign(&z.im))
            mat_set_mpfr(&keys, k, 1, z.im.mid);
        mat_set_mpfr(&keys, k, 2, z.re.mid);
    }
    qsort_r(own, n, sizeof *own, compare_keys, &keys);
    for (size_t k = 0; order && k < n; k++)
        order[k] = own[k];
    column = value_select(c, column, (struct selection){own, n}, selection_all(1));
    mpfr_clear(rough);
    cball_clear(&z);
    mat_clear(&keys);
    free(own);
    return column;
}

/* In the real basis of schur.h, the columns of a pair are the two parts of its first eigenvector.
 * Of a real form, only the upper half of that one is wanted. */
static const struct value *complex_basis(struct calculation *c, const struct mat *v,
                                         const struct mat *values, size_t n) {
    const bool of_form = n < v->rows;
    struct value *basis = value_new(c, n, n, n * n, true);
    struct cball z;
    cball_init(&z, c->prec);
    for (size_t k = 0; basis && k < n * n; k++) {
        const size_t i = k / n, j = of_form ? 2 * (k % n) : k % n;
        const int side = mat_sign(values, j, 1);
        mpfr_set(z.re.mid, mat_at(v, i, j - (side < 0)), MPFR_RNDN);
        mpfr_mul_si(z.im.mid, mat_at(v, i, j + (side > 0)), side, MPFR_RNDN);
        value_push(basis, i, k % n, &z);
    }
    cball_clear(&z);
    return value_finish(basis);
}

/* They are accurate to half of the precision. The matrix is not balanced, since that has no limit
 * for a triangular one. */
static const struct value *approximate_vectors(struct calculation *c, const struct value *a) {
    enum { WORKING_MATRICES = 8 };
    const size_t n = value_rows(a), order = value_is_real(a) ? n : 2 * n;
    const struct value *shift = shift_for(c, a), *basis = NULL;
    const struct value *ball = shift ? value_ball(c, shifted(c, a, shift)) : NULL;
    if (!ball || !calculation_has_room(c, 1, 1, WORKING_MATRICES * (double)order * (double)order))
        return NULL;
    struct ballmat form;
    struct mat dense;
    struct eigenbasis found;
    ballmat_init_real_form(&form, ball, order > n);
    mat_init_midpoints(&dense, &form, c->prec);
    c->work += pow((double)order, 3) * 10;
    if (eigenbasis_init(&found, &dense, EIGEN_REFINED))
        basis = complex_basis(c, &found.v, &found.values, n);
    else
        calculation_undecided(c, ZERO_RADIUS, APART);
    eigenbasis_clear(&found);
    ballmat_clear(&form);
    mat_clear(&dense);
    return basis;
}

static const struct value *normalised(struct calculation *c, const struct value *v);

bool diagonal_form_init(struct diagonal_form *form, struct calculation *c, const struct value *a) {
    const mpfr_prec_t prec = c->prec;
    c->prec = 2 * prec;
    const struct value *v = normalised(c, approximate_vectors(c, a));
    c->prec = prec;
    form->v = value_midpoints(c, value_ball(c, v));
    form->w = value_inverse(c, form->v);
    if (form->v && !form->w && c->err->status == STATUS_NO)
        calculation_undecided(c, ZERO_RADIUS, APART);
    const struct value *t = value_ball(c, value_product(c, form->w, value_product(c, a, form->v)));
    if (!(form->lambda = value_diagonal(c, t, 0)))
        return false;
    magmat_init_upper(&form->rest, t);
    for (size_t i = 0; i < value_rows(t); i++)
        *magmat_at(&form->rest, i, i) = MAG_ZERO;
    form->cause = value_radius(t);
    return true;
}

/* With T = Λ + F, the eigenvector e_j + x has x_i = (F_ij + (Fx)_i) / (λ_j − λ_i + (Fx)_j). If that
 * map takes the box |x| ≤ column j of `box` into itself, it has a fixed point there (Brouwer). This
 * replaces the box by a bound on its image, and sets `shifts` to the bounds on (Fx)_j. Keeping
 * those below half of each gap makes the eigenvalues distinct. */
static bool maps_into_itself(struct magmat *box, struct magmat *shifts, const struct magmat *f,
                             const struct magmat *gaps) {
    const size_t n = f->rows;
    struct magmat image;
    bool inside = true;
    magmat_init_scaled(&image, f, MAG_ONE);
    magmat_addmul(&image, f, box);
    for (size_t j = 0; j < n; j++) {
        const struct mag shift = shifts->entries[j] = *magmat_at(&image, j, j);
        for (size_t i = 0; i < n; i++) {
            const struct mag gap = *magmat_at(gaps, i, j);
            const struct mag bound =
                i == j ? MAG_ZERO
                : mag_lt(mag_scale(shift, 2.1), gap)
                    ? mag_with_margin(mag_div(*magmat_at(&image, i, j), mag_sub_lower(gap, shift)))
                    : MAG_INFINITE;
            inside = inside && mag_is_finite(bound) && mag_le(bound, *magmat_at(box, i, j));
            *magmat_at(box, i, j) = bound;
        }
    }
    MAGMAT_CLEAR(&image);
    return inside;
}

/* Scales each column to length 1, with its largest entry real and positive. */
static const struct value *normalised(struct calculation *c, const struct value *v) {
    if (!(v = value_ball(c, v)))
        return NULL;
    const size_t n = value_rows(v);
    size_t *largest = memory_alloc(n, sizeof *largest);
    struct magmat sizes;
    magmat_init_lower(&sizes, v);
    for (size_t j = 0; j < n; j++) {
        size_t best = 0;
        for (size_t i = 1; i < n; i++)
            best = mag_lt(mag_with_margin(*magmat_at(&sizes, best, j)), *magmat_at(&sizes, i, j))
                       ? i
                       : best;
        largest[j] = best + j * n;
    }
    v = value_over(c, v, value_pick(c, v, (struct selection){largest, n}, 1, n));
    MAGMAT_CLEAR(&sizes);
    free(largest);
    return value_over(c, v, value_sqrt(c, value_sum(c, value_squared_moduli(c, v), DOWN_COLUMNS)));
}

/* For a real matrix, a real approximate vector has its disc centred on the real axis. The one
 * eigenvalue in that disc is its own conjugate. */
static const struct value *real_where_proved(struct calculation *c, const struct value *values,
                                             const struct value *v) {
    struct value *result =
        values ? value_new(c, value_rows(values), 1, value_rows(values), true) : NULL;
    struct mag *imaginary = ballmat_column_sizes(&v->im);
    struct cball z;
    cball_init(&z, c->prec);
    for (size_t k = 0; result && k < value_rows(values); k++) {
        value_get(&z, values, k, 0);
        if (mag_is_zero(imaginary[k]))
            cball_real(&z, &z);
        value_push(result, k, 0, &z);
    }
    cball_clear(&z);
    free(imaginary);
    return value_finish(result);
}

static const struct value *general_vectors(struct calculation *c, const struct value **values,
                                           const struct value *a) {
    enum { MOST_TRIES = 20 };
    const size_t n = value_rows(a);
    struct diagonal_form form;
    if (!diagonal_form_init(&form, c, a))
        return NULL;
    const struct value *differences =
        value_ball(c, value_subtract(c, form.lambda, value_transposed(c, form.lambda)));
    const struct value *vectors = NULL, *identity = value_ball(c, value_identity(c, n, n));
    struct magmat gaps = {0}, box, shifts;
    bool proved = false;
    magmat_init(&box, n, n);
    magmat_init(&shifts, n, 1);
    if (differences)
        magmat_init_lower(&gaps, differences);
    for (int k = 0; differences && !proved && k < MOST_TRIES && mag_is_finite(magmat_largest(&box));
         k++) {
        for (size_t e = 0; e < n * n; e++)
            box.entries[e] = mag_mul_2exp(box.entries[e], 1);
        proved = maps_into_itself(&box, &shifts, &form.rest, &gaps);
    }
    if (proved) {
        const bool is_complex = !value_is_real(a) || !value_is_real(form.v);
        *values = value_widened(c, value_ball(c, form.lambda), &shifts, form.cause, is_complex);
        *values = value_is_real(a) ? real_where_proved(c, *values, form.v) : *values;
        vectors = normalised(
            c, value_product(c, form.v, value_widened(c, identity, &box, form.cause, is_complex)));
    } else if (differences) {
        calculation_undecided(c, form.cause, APART);
    }
    MAGMAT_CLEAR(&gaps, &box, &shifts, &form.rest);
    return vectors;
}

static const struct value *vectors_of_block(struct calculation *c, const struct value **values,
                                            const struct value *a) {
    *values = a;
    if (value_is_scalar(a))
        return value_identity(c, 1, 1);
    const bool hermitian = value_is_hermitian(c, a);
    if (hermitian && value_is_exact(a))
        return hermitian_vectors(c, values, a, value_rows(a), false);
    const struct value *vectors = general_vectors(c, values, a);
    *values = hermitian && vectors ? value_real(c, *values) : *values;
    return vectors;
}

const struct value *value_eigenvectors(struct calculation *c, const struct value **values,
                                       const struct value *a) {
    if (!value_check_square(c, a, "eig"))
        return NULL;
    const size_t n = value_rows(a);
    struct partition parts;
    value_partition(&parts, a, true);
    const struct value **vectors = memory_alloc(2 * parts.count, sizeof(void *)),
                       **own = vectors + parts.count;
    size_t *order = memory_alloc(n, sizeof *order);
    for (size_t k = 0; k < parts.count && (k == 0 || vectors[k - 1]); k++)
        vectors[k] = vectors_of_block(c, &own[k], value_block(c, a, &parts, k));
    const struct value *all =
        value_unsorted(c, value_join(c, JOIN_DIAGONALLY, vectors, parts.count), parts.member);
    *values =
        all ? eigenvalues_sorted(c, value_join(c, JOIN_ABOVE, own, parts.count), order) : NULL;
    all = *values ? value_select(c, all, selection_all(n), (struct selection){order, n}) : NULL;
    free(vectors);
    free(order);
    partition_clear(&parts);
    return all;
}
