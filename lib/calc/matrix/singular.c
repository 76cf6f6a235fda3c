/* Each decoupled block is treated by itself. The singular values of its midpoints are the roots of
 * the eigenvalues of AᴴA, and the errors Δ move them by at most ‖Δ‖ (Weyl). That is too coarse for
 * the small ones of a graded matrix, which move by a share of at most ‖ΔA⁺‖ or ‖A⁺Δ‖. The last
 * resort, and the way to the vectors, is [0 A; Aᴴ 0], whose eigenvectors are [u; ±v] for ±σ. */
#include "calc/matrix/singular.h"

#include "arith/ball/algebra.h"
#include "base/memory.h"
#include "calc/matrix/arrange.h"
#include "calc/matrix/eigen.h"
#include "calc/matrix/exact.h"
#include "calc/matrix/hermitian.h"
#include "calc/matrix/linear.h"
#include "calc/matrix/rank.h"
#include "calc/matrix/symmetric.h"

#include <stdio.h>
#include <stdlib.h>

static size_t shorter_side(const struct value *a) {
    return value_rows(a) < value_cols(a) ? value_rows(a) : value_cols(a);
}

/* A bound on the 2-norm of the errors: the Frobenius norm, or √(‖·‖₁‖·‖∞) if that is less. */
static struct radius perturbation(const struct value *a) {
    const size_t rows = value_rows(a), cols = value_cols(a);
    const struct radius frobenius = value_radius(a);
    struct magmat sums;
    magmat_init(&sums, 2, rows > cols ? rows : cols);
    for (const struct ballmat *s = &a->re; s; s = s == &a->re ? &a->im : NULL)
        for (size_t i = 0; i < rows; i++)
            for (size_t k = s->start[i]; k < s->start[i + 1]; k++) {
                magmat_add_entry(&sums, 0, i, s->radius[k].data);
                magmat_add_entry(&sums, 1, s->col[k], s->radius[k].data);
            }
    const struct mag of_rows = magmat_largest(&(struct magmat){1, rows, sums.entries}),
                     of_cols = magmat_largest(&(struct magmat){1, cols, magmat_at(&sums, 1, 0)});
    MAGMAT_CLEAR(&sums);
    return (struct radius){mag_min(frobenius.data, mag_sqrt(mag_mul(of_rows, of_cols))),
                           frobenius.rounding};
}

static struct value *values_by_gram(struct calculation *c, const struct value *a) {
    enum { WORKING_MATRICES = 3 };
    const size_t n = shorter_side(a), step = value_is_real(a) ? 1 : 2;
    const double order = (double)(step * n);
    const struct value *adjoint = value_adjoint(c, a);
    const struct value *gram = value_ball(c, n == value_cols(a) ? value_product(c, adjoint, a)
                                                                : value_product(c, a, adjoint));
    if (!gram || !calculation_has_room(c, 1, 1, WORKING_MATRICES * order * order))
        return NULL;
    struct ballmat form;
    struct symmetric_basis basis;
    struct cball z;
    ballmat_init_real_form(&form, gram, step == 2);
    symmetric_basis_init(&basis, &form);
    c->work += order * order * order;
    struct value *values =
        mag_is_finite(basis.error)
            ? value_new(c, n, 1, n, false)
            : calculation_undecided(c, ZERO_RADIUS, "what the singular values are");
    cball_init(&z, c->prec);
    for (size_t k = 0; values && k < n; k++) {
        ball_set_mpfr(&z.re, basis.values.m + step * k, (struct radius){MAG_ZERO, basis.error});
        ball_sqrt(&z.re, &z.re);
        ballmat_push_value(&values->re, k, 0, z.re.mid, z.re.radius);
    }
    value_finish(values);
    cball_clear(&z);
    symmetric_basis_clear(&basis);
    ballmat_clear(&form);
    return values;
}

static const struct value *dilation(struct calculation *c, const struct value *a) {
    const size_t rows = value_rows(a), cols = value_cols(a);
    const struct value *halves[] = {
        value_join(c, JOIN_BESIDE, (const struct value *[]){value_zeros(c, rows, rows), a}, 2),
        value_join(c, JOIN_BESIDE,
                   (const struct value *[]){value_adjoint(c, a), value_zeros(c, cols, cols)}, 2)};
    return value_join(c, JOIN_ABOVE, halves, 2);
}

static int compare_falling(const void *a, const void *b, void *column) {
    const struct ball *balls = column;
    return mpfr_cmp(balls[*(const size_t *)b].mid, balls[*(const size_t *)a].mid);
}

/* Widens `x` so that it reaches as far as `other` does on the side of x. */
static void cover(struct ball *x, const struct ball *other) {
    MPFR_DECL_INIT(distance, 32);
    mpfr_sub(distance, x->mid, other->mid, MPFR_RNDZ);
    const struct mag reach = radius_total(other->radius);
    if (!ball_is_exact(other) && mag_lt(mag_of(distance), mag_with_margin(reach)))
        x->radius = (struct radius){mag_max(x->radius.data, other->radius.data),
                                    mag_max(x->radius.rounding, other->radius.rounding)};
}

/* Sorts the real parts of a column, so that ball k holds the k-th largest. That lies below the
 * highest end of the balls from k on, and above the lowest end of those up to k. Unless it is NULL,
 * `order` receives where each came from. */
static const struct value *sorted(struct calculation *c, const struct value *column,
                                  size_t *order) {
    if (!(column = value_ball(c, column)))
        return NULL;
    const size_t n = value_rows(column);
    struct ball *balls = memory_alloc(n, sizeof *balls);
    size_t *own = memory_alloc(n, sizeof *own);
    struct cball z;
    cball_init(&z, c->prec);
    for (size_t k = 0; k < n; k++) {
        value_get(&z, column, own[k] = k, 0);
        ball_init(&balls[k], c->prec);
        ball_set(&balls[k], &z.re);
    }
    qsort_r(own, n, sizeof *own, compare_falling, balls);
    for (size_t k = 1; k < n; k++)
        cover(&balls[own[k]], &balls[own[k - 1]]);
    for (size_t k = n; k-- > 1;)
        cover(&balls[own[k - 1]], &balls[own[k]]);
    struct value *result = value_new(c, n, 1, n, false);
    for (size_t k = 0; k < n; k++) {
        cball_set_si(&z, 0, 0);
        ball_set(&z.re, &balls[own[k]]);
        ball_clear(&balls[own[k]]);
        if (result)
            value_push(result, k, 0, &z);
        if (order)
            order[k] = own[k];
    }
    cball_clear(&z);
    free(balls);
    free(own);
    return value_finish(result);
}

/* Takes the ball of the dilation's eigenvalue wherever it is the narrower. */
static void sharpen(struct value *values, struct calculation *c, const struct value *ball) {
    const struct value *others = sorted(c, value_eigenvalues(c, dilation(c, ball)), NULL);
    for (size_t k = 0; others && k < values->re.count; k++) {
        const size_t m = ballmat_find(&others->re, k, 0);
        if (m < others->re.count &&
            mag_lt(radius_total(others->re.radius[m]), radius_total(values->re.radius[k]))) {
            mpfr_set(ballmat_value(&values->re, k), ballmat_value(&others->re, m), MPFR_RNDN);
            values->re.radius[k] = others->re.radius[m];
        }
    }
}

/* The share by which the errors can move any singular value, or infinity. */
static struct radius relative_perturbation(struct calculation *c, const struct value *ball) {
    const size_t rows = value_rows(ball), cols = value_cols(ball);
    const struct value *a = value_midpoints(c, ball), *errors = value_subtract(c, ball, a);
    const struct value *inverse = value_solve(c, a, value_identity(c, rows, rows));
    const struct value *sides[] = {rows >= cols ? value_product(c, errors, inverse) : NULL,
                                   rows <= cols ? value_product(c, inverse, errors) : NULL};
    struct radius least = {MAG_INFINITE, MAG_ZERO};
    for (int k = 0; k < 2; k++) {
        const struct radius share = sides[k] ? perturbation(sides[k]) : least;
        least = mag_lt(radius_total(share), radius_total(least)) ? share : least;
    }
    return least;
}

static void add_perturbation(struct value *values, struct radius absolute, struct radius relative) {
    for (size_t k = 0; k < values->re.count; k++) {
        const struct radius share = radius_mul(relative, ballmat_upper_bound(&values->re, k));
        values->re.radius[k] =
            radius_add(values->re.radius[k],
                       mag_lt(radius_total(share), radius_total(absolute)) ? share : absolute);
    }
}

/* The singular values that are proved to be positive. */
static size_t count_positive(const struct value *values) {
    struct magmat least;
    size_t count = 0;
    magmat_init_lower(&least, values);
    for (size_t k = 0; k < least.rows; k++)
        count += !mag_is_zero(least.entries[k]);
    MAGMAT_CLEAR(&least);
    return count;
}

static const struct value *singular_values(struct calculation *c, const struct value *a,
                                           bool sharp);

/* A column in which every entry is stored. The midpoints may fall apart where the ball does not, as
 * those of A − BK do for a symmetric layout. */
static struct value *values_of_midpoints(struct calculation *c, const struct value *ball) {
    const struct value *a = value_midpoints(c, ball);
    struct partition parts;
    value_partition(&parts, a, false);
    const bool is_coupled = parts.count == 1;
    partition_clear(&parts);
    if (is_coupled)
        return values_by_gram(c, a);
    const struct value *found = singular_values(c, a, false);
    struct value *values =
        found ? value_new(c, value_rows(found), 1, value_rows(found), false) : NULL;
    struct cball z;
    cball_init(&z, c->prec);
    for (size_t k = 0; values && k < value_rows(found); k++) {
        value_get(&z, found, k, 0);
        ballmat_push_value(&values->re, k, 0, z.re.mid, z.re.radius);
    }
    cball_clear(&z);
    value_finish(values);
    return values;
}

/* Those that are exactly zero are left out. */
static const struct value *values_of_block(struct calculation *c, const struct value *a,
                                           bool sharp) {
    enum { COARSE_BITS = 10 }; /* of the condition number, which Weyl's bound may lose */
    const size_t n = shorter_side(a);
    if (n == 0)
        return value_zeros(c, 0, 1);
    if (value_is_scalar(a))
        return value_abs(c, a);
    const struct value *ball = value_ball(c, a);
    struct value *values =
        ball ? values_of_midpoints(c, ball = value_without_noise(c, ball)) : NULL;
    if (!values)
        return NULL;
    const struct radius absolute = perturbation(ball);
    const struct mag largest = ballmat_entry_size(&values->re, 0, 0);
    const bool is_graded =
        sharp && radius_is_of_data(absolute) &&
        mag_lt(mag_mul_2exp(ballmat_entry_size(&values->re, n - 1, 0), COARSE_BITS), largest);
    const struct radius relative =
        is_graded ? relative_perturbation(c, ball) : (struct radius){MAG_INFINITE, MAG_ZERO};
    add_perturbation(values, absolute, relative);
    if (sharp && value_is_exact(a) && count_positive(values) < n) {
        const size_t rank = exact_rank(c, a);
        c->persists = c->persists || count_positive(values) < rank;
        return value_select(c, values, selection_all(rank), selection_all(1));
    }
    if (is_graded && radius_is_of_data(values->re.radius[n - 1]) &&
        mag_lt(mag_mul_2exp(absolute.data, COARSE_BITS), mag_mul(largest, relative.data)))
        sharpen(values, c, ball);
    return values;
}

static const struct value *singular_values(struct calculation *c, const struct value *a,
                                           bool sharp) {
    struct partition parts;
    if (!a)
        return NULL;
    value_partition(&parts, a, false);
    const struct value **columns = memory_alloc(parts.count + 1, sizeof(void *));
    size_t found = 0;
    for (size_t k = 0; k < parts.count && (k == 0 || columns[k - 1]); k++) {
        const size_t mark = c->count;
        columns[k] =
            calculation_keep(c, mark, values_of_block(c, value_block(c, a, &parts, k), sharp));
        found += columns[k] ? value_rows(columns[k]) : 0;
    }
    if (parts.count == 0 || columns[parts.count - 1])
        columns[parts.count] = value_zeros(c, shorter_side(a) - found, 1);
    const struct value *all = value_join(c, JOIN_ABOVE, columns, parts.count + 1);
    free(columns);
    partition_clear(&parts);
    return sorted(c, all, NULL);
}

const struct value *value_singular_values(struct calculation *c, const struct value *a) {
    return singular_values(c, a, true);
}

const struct value *value_largest_singular_value(struct calculation *c, const struct value *a) {
    return a && value_is_empty(a)
               ? value_zeros(c, 1, 1)
               : value_select(c, singular_values(c, a, false), selection_all(1), selection_all(1));
}

/* Scales the rows, and then the columns, by powers of two to order one. */
static const struct value *equilibrated(struct calculation *c, const struct value *a) {
    for (int side = 0; a && side < 2; side++) {
        struct ballmat re, im;
        struct mag *sizes[] = {ballmat_column_sizes(&a->re), ballmat_column_sizes(&a->im)};
        long *exponents = memory_alloc(value_rows(a) + value_cols(a), sizeof *exponents);
        for (size_t j = 0; j < value_cols(a); j++)
            exponents[j] = -mag_exponent(mag_max(sizes[0][j], sizes[1][j]));
        ballmat_init_transpose(&re, &a->re);
        ballmat_init_transpose(&im, &a->im);
        ballmat_scale_2exp(&re, exponents, exponents + value_cols(a));
        ballmat_scale_2exp(&im, exponents, exponents + value_cols(a));
        a = value_of_parts(c, &re, &im);
        free(sizes[0]);
        free(sizes[1]);
        free(exponents);
    }
    return a;
}

const struct value *value_rank(struct calculation *c, const struct value *a,
                               const struct value *tolerance) {
    if (!tolerance && value_is_exact(a))
        return value_of_integers(c, (long)exact_rank(c, a), 0);
    a = tolerance ? a : equilibrated(c, value_transposed(c, a));
    const struct value *excess = singular_values(c, a, tolerance != NULL);
    excess = value_ball(c, tolerance ? value_subtract(c, excess, tolerance) : excess);
    if (!excess)
        return NULL;
    struct cball z;
    struct radius cause = ZERO_RADIUS;
    size_t rank = 0, open = 0;
    cball_init(&z, c->prec);
    EACH_ENTRY (excess, i, j) {
        value_get(&z, excess, i, j);
        rank += ball_sign(&z.re) > 0;
        open += ball_sign(&z.re) == 0;
        cause = radius_add(cause, ball_sign(&z.re) ? ZERO_RADIUS : z.re.radius);
    }
    cball_clear(&z);
    char question[128];
    snprintf(question, sizeof question, "whether the rank is %zu or more%s", rank,
             tolerance ? "" : " (rank(A, TOL) counts the singular values above TOL)");
    return open ? calculation_undecided(c, cause, question) : value_of_integers(c, (long)rank, 0);
}

/* The columns that complete orthonormal ones to a unitary matrix: those of I − UUᴴ. */
static const struct value *complement(struct calculation *c, const struct value *u) {
    const size_t n = value_rows(u), missing = n - value_cols(u);
    const struct value *ones;
    if (missing == 0 || missing == n)
        return value_identity(c, n, missing);
    return hermitian_vectors(
        c, &ones,
        value_subtract(c, value_identity(c, n, n), value_product(c, u, value_adjoint(c, u))),
        missing, true);
}

/* The parts of the decomposition of one block. */
enum { POSITIVE_VALUES, LEFT, RIGHT, LEFT_REST, RIGHT_REST, PIECES };

static bool decompose_block(const struct value *piece[PIECES], struct calculation *c,
                            const struct value *a, bool completed) {
    const size_t rows = value_rows(a), cols = value_cols(a);
    const size_t rank = value_is_exact(a) ? exact_rank(c, a) : shorter_side(a);
    const struct value *both = value_zeros(c, rows + cols, 0);
    piece[POSITIVE_VALUES] = value_zeros(c, 0, 1);
    if (value_is_scalar(a)) {
        piece[POSITIVE_VALUES] = value_abs(c, a);
        const struct value *phase = value_over(c, a, piece[POSITIVE_VALUES]);
        both =
            value_join(c, JOIN_ABOVE, (const struct value *[]){phase, value_identity(c, 1, 1)}, 2);
    } else if (rank > 0) {
        both = hermitian_vectors(c, &piece[POSITIVE_VALUES], dilation(c, a), rank, false);
        both = value_times(c, both, value_sqrt(c, value_of_integers(c, 2, 0)));
    }
    size_t *lower = memory_alloc(cols, sizeof *lower);
    for (size_t k = 0; k < cols; k++)
        lower[k] = rows + k;
    piece[LEFT] = value_select(c, both, selection_all(rows), selection_all(rank));
    piece[RIGHT] = value_select(c, both, (struct selection){lower, cols}, selection_all(rank));
    free(lower);
    for (int side = 0; side < 2 && piece[LEFT] && piece[RIGHT]; side++) {
        const struct value *known = piece[LEFT + side];
        piece[LEFT_REST + side] =
            completed ? complement(c, known) : value_zeros(c, value_rows(known), 0);
        if (!piece[LEFT_REST + side])
            return false;
    }
    return piece[LEFT] && piece[RIGHT];
}

/* Puts the vectors of the blocks together. Those of the positive values come first, in `order`. */
static const struct value *assemble_side(struct calculation *c, const struct value *const *pieces,
                                         const struct partition *parts, size_t rows, size_t side,
                                         struct selection order) {
    const struct value *known =
        value_join(c, JOIN_DIAGONALLY, pieces + (LEFT + side) * parts->count, parts->count);
    const struct value *both[] = {
        known ? value_select(c, known, selection_all(value_rows(known)), order) : NULL,
        value_join(c, JOIN_DIAGONALLY, pieces + (LEFT_REST + side) * parts->count, parts->count)};
    size_t *members = memory_alloc(parts->size, sizeof *members), count = 0;
    for (size_t k = 0; k < parts->size; k++)
        if ((parts->member[k] >= rows) == side)
            members[count++] = parts->member[k] - (side ? rows : 0);
    const struct value *vectors = value_unsorted(c, value_join(c, JOIN_BESIDE, both, 2), members);
    free(members);
    return vectors;
}

bool value_svd(const struct value *usv[3], struct calculation *c, const struct value *a,
               bool economy) {
    const size_t rows = value_rows(a), cols = value_cols(a), n = shorter_side(a);
    struct partition parts;
    value_partition(&parts, a, false);
    const struct value **pieces = memory_alloc(PIECES * parts.count, sizeof(void *));
    const bool completed =
        !economy || parts.count > 1 || (value_is_exact(a) && exact_rank(c, a) < n);
    size_t *order = memory_alloc(n, sizeof *order);
    bool ok = true;
    for (size_t k = 0; ok && k < parts.count; k++) {
        const struct value *own[PIECES] = {0};
        ok = decompose_block(own, c, value_block(c, a, &parts, k), completed);
        for (size_t p = 0; p < PIECES; p++)
            pieces[p * parts.count + k] = own[p];
    }
    const struct value *values =
        ok ? sorted(c, value_join(c, JOIN_ABOVE, pieces, parts.count), order) : NULL;
    if (values) {
        const size_t rank = value_rows(values);
        const struct value *diagonal[] = {
            value_on_diagonal(c, values, 0),
            value_zeros(c, (economy ? n : rows) - rank, (economy ? n : cols) - rank)};
        usv[1] = value_join(c, JOIN_DIAGONALLY, diagonal, 2);
        for (size_t side = 0; side < 2; side++) {
            const size_t length = side ? cols : rows;
            usv[2 * side] = value_select(
                c, assemble_side(c, pieces, &parts, rows, side, (struct selection){order, rank}),
                selection_all(length), selection_all(economy ? n : length));
        }
    }
    free(pieces);
    free(order);
    partition_clear(&parts);
    return values && usv[0] && usv[1] && usv[2];
}
