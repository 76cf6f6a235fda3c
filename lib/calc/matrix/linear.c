/* Complex matrices go through their real forms, and so use the real machinery of arith/ball. */
#include "calc/matrix/linear.h"

#include "arith/ball/algebra.h"
#include "arith/ball/exponential.h"
#include "calc/matrix/arrange.h"
#include "calc/matrix/determinant.h"
#include "calc/matrix/exact.h"
#include "calc/matrix/rank.h"

#include <stdlib.h>

/* A multiplication within a dense product costs this share of one by itself. */
static const double KERNEL_SHARE = 0.05;

bool value_check_square(struct calculation *c, const struct value *a, const char *function) {
    return a && (value_rows(a) == value_cols(a) ||
                 calculation_refuse(c, "%s needs a square matrix, not one of %zu x %zu", function,
                                    SHAPE_OF(a)));
}

static bool is_within_radius(struct mag size, struct radius radius) {
    return mag_le(size, radius_total(radius));
}

static bool is_zero_as_written(struct mag size, struct radius radius) {
    return mag_le(size, radius.rounding) && radius_is_of_data(radius);
}

/* Asks about each stored part of a − aᴴ, except the real parts of the diagonal. */
static bool skew_part_passes(struct calculation *c, const struct value *a,
                             bool (*test)(struct mag size, struct radius radius)) {
    const size_t mark = c->count;
    const struct value *skew = value_subtract(c, a, value_adjoint(c, a));
    bool passes = skew != NULL;
    for (int imag = 0; passes && imag < 2; imag++) {
        const struct ballmat *s = imag ? &skew->im : &skew->re;
        for (size_t i = 0; i < s->rows; i++)
            for (size_t k = s->start[i]; passes && k < s->start[i + 1]; k++)
                passes =
                    (!imag && s->col[k] == i) || test(mag_of(ballmat_value(s, k)), s->radius[k]);
    }
    calculation_keep(c, mark, NULL);
    return passes;
}

bool value_may_be_hermitian(struct calculation *c, const struct value *a) {
    return skew_part_passes(c, a, is_within_radius);
}

bool value_is_hermitian(struct calculation *c, const struct value *a) {
    return skew_part_passes(c, a, is_zero_as_written);
}

static const struct value *multiply_balls(struct calculation *c, struct operands in) {
    const struct value *a = in.of[0], *b = in.of[1];
    struct ballmat re, im;
    if (!calculation_has_room(c, 1, 1, *(const double *)in.detail))
        return NULL;
    ballmat_init_mul(&re, &a->re, &b->re);
    ballmat_addmul(&re, -1, &a->im, &b->im);
    ballmat_init_mul(&im, &a->re, &b->im);
    ballmat_addmul(&im, 1, &a->im, &b->re);
    return value_of_parts(c, &re, &im);
}

const struct value *value_product(struct calculation *c, const struct value *a,
                                  const struct value *b) {
    if (!a || !b)
        return NULL;
    if (value_is_scalar(a) || value_is_scalar(b))
        return value_times(c, a, b);
    if (value_cols(a) != value_rows(b))
        return calculation_refuse(c, "the shapes do not fit: %zu x %zu times %zu x %zu",
                                  SHAPE_OF(a), SHAPE_OF(b));
    double terms = 0;
    EACH_ENTRY (a, i, j)
        terms +=
            (double)(b->re.start[j + 1] - b->re.start[j] + b->im.start[j + 1] - b->im.start[j]);
    const double entries = fmin(terms, (double)value_rows(a) * (double)value_cols(b));
    return value_apply(c, multiply_balls, denominator_product, entries + KERNEL_SHARE * terms,
                       OPERANDS(&entries, a, b));
}

static const struct value *kron_balls(struct calculation *c, struct operands in) {
    const struct value *a = in.of[0], *b = in.of[1];
    const size_t rows = value_rows(b), cols = value_cols(b);
    struct value *result =
        value_new(c, value_rows(a) * rows, value_cols(a) * cols, value_stored(a) * value_stored(b),
                  !value_is_real(a) || !value_is_real(b));
    struct cball x, y;
    cball_init(&x, c->prec);
    cball_init(&y, c->prec);
    for (size_t i = 0; result && i < value_rows(result); i++)
        for (size_t j = 0; (j = value_next(a, i / rows, j)) < value_cols(a); j++) {
            value_get(&x, a, i / rows, j);
            for (size_t q = 0; (q = value_next(b, i % rows, q)) < cols; q++) {
                value_get(&y, b, i % rows, q);
                cball_mul(&y, &x, &y);
                value_push(result, i, j * cols + q, &y);
            }
        }
    cball_clear(&x);
    cball_clear(&y);
    return value_finish(result);
}

const struct value *value_kron(struct calculation *c, const struct value *a,
                               const struct value *b) {
    return a && b ? value_apply(c, kron_balls, denominator_product,
                                (double)value_stored(a) * (double)value_stored(b),
                                OPERANDS(NULL, a, b))
                  : NULL;
}

/* The sum over the decoupled blocks of their orders to this power. */
static double sum_of_orders(const struct value *a, double power) {
    struct partition parts;
    double sum = 0;
    value_partition(&parts, a, true);
    for (size_t k = 0; k < parts.count; k++)
        sum += pow((double)partition_order(&parts, k) * (value_is_real(a) ? 1 : 2), power);
    partition_clear(&parts);
    return sum;
}

static const struct value *invert_ball(struct calculation *c, const struct value *a) {
    enum { WORKING_MATRICES = 2 };
    struct ballmat form, inverse;
    if (!calculation_has_room(c, 1, 1, WORKING_MATRICES * sum_of_orders(a, 2)))
        return NULL;
    ballmat_init_real_form(&form, a, !value_is_real(a));
    const enum inversion outcome = ballmat_init_inverse(&inverse, &form);
    ballmat_clear(&form);
    if (outcome == INVERTED)
        return value_of_real_form(c, &inverse, !value_is_real(a));
    const struct radius data = {MAG_ONE, MAG_ZERO};
    return calculation_undecided(c, outcome == SINGULAR_WITHIN_DATA ? data : value_radius(a),
                                 "whether the matrix is singular");
}

/* With a second operand b, the solution is x + a⁻¹(b − ax) for any x. If x is near it, the errors
 * of `a` count only as they act on that solution. */
static const struct value *solve_balls(struct calculation *c, struct operands in) {
    const struct value *inverse = invert_ball(c, in.of[0]);
    if (in.count == 1)
        return inverse;
    const struct value *x = value_ball(c, value_product(c, inverse, in.of[1]));
    if (!x || mag_is_zero(value_radius(in.of[0]).data))
        return x;
    x = value_midpoints(c, x);
    const struct value *residual = value_subtract(c, in.of[1], value_product(c, in.of[0], x));
    return value_ball(c, value_add(c, x, value_product(c, inverse, residual)));
}

/* By Cramer's rule, the determinant of each block's numerators is a denominator of its inverse. */
static bool denominator_of_solution(mpz_ptr d, struct calculation *c, struct operands in) {
    const struct value *a = in.of[0];
    const size_t mark = c->count;
    struct partition parts;
    mpz_t factor;
    mpz_init(factor);
    value_partition(&parts, a, true);
    const double order = (double)partition_largest(&parts), work = sum_of_orders(a, 3);
    bool ok = exact_is_affordable(c, work, order * (exact_bits(a) + log2(order + 1) / 2));
    for (size_t k = 0; ok && k < parts.count; k++) {
        const struct value *det =
            value_determinant(c, value_numerators(c, value_block(c, a, &parts, k)));
        det = det && !value_is_real(det) ? value_times(c, det, value_conj(c, det)) : det;
        if ((ok = det && value_is_exact(det) && value_stored(det) > 0)) {
            exact_numerator(factor, &det->re, 0, 0);
            mpz_lcm(d, d, factor);
            ok = exact_is_affordable(c, work, (double)mpz_sizeinbase(d, 2));
        }
        calculation_keep(c, mark, NULL);
    }
    if (in.count == 2)
        mpz_mul(d, d, in.of[1]->denominator);
    mpz_clear(factor);
    partition_clear(&parts);
    return ok;
}

static const struct value *solve_square(struct calculation *c, struct operands in) {
    const struct value *a = in.of[0];
    const struct value *x =
        value_apply(c, solve_balls, denominator_of_solution, sum_of_orders(a, 3), in);
    if (x || c->err->status != STATUS_NO || !value_is_singular(c, a))
        return x;
    return calculation_deny(c, "the matrix is singular");
}

const struct value *value_inverse(struct calculation *c, const struct value *a) {
    return value_check_square(c, a, "the inverse") ? solve_square(c, OPERANDS(NULL, a)) : NULL;
}

const struct value *value_solve(struct calculation *c, const struct value *a,
                                const struct value *b) {
    if (!a || !b)
        return NULL;
    if (value_is_scalar(a))
        return value_over(c, b, a);
    if (value_rows(a) != value_rows(b))
        return calculation_refuse(c,
                                  "the shapes do not fit: the system has %zu equations, but its "
                                  "right-hand side has %zu",
                                  value_rows(a), value_rows(b));
    if (value_rows(a) == value_cols(a))
        return solve_square(c, OPERANDS(NULL, a, b));
    const struct value *adjoint = value_adjoint(c, a);
    const struct value *x =
        value_rows(a) > value_cols(a)
            ? value_solve(c, value_product(c, adjoint, a), value_product(c, adjoint, b))
            : value_product(c, adjoint, value_solve(c, value_product(c, a, adjoint), b));
    if (!x && c->err->status == STATUS_NO)
        error_prefix(c->err, "in the normal equations");
    return x;
}

static const struct value *exponential_of_ball(struct calculation *c, struct operands in) {
    const bool is_complex = !value_is_real(in.of[0]);
    struct ballmat form, e;
    if (!calculation_has_room(c, 1, 1, sum_of_orders(in.of[0], 2)))
        return NULL;
    mpfr_t time;
    mpfr_init2(time, c->prec);
    mpfr_set_ui(time, 1, MPFR_RNDN);
    ballmat_init_real_form(&form, in.of[0], is_complex);
    const bool ok = ballmat_init_exp(&e, &form, time);
    ballmat_clear(&form);
    mpfr_clear(time);
    return ok ? value_of_real_form(c, &e, is_complex)
              : calculation_refuse(c, "the exponential is past the limits of a number");
}

const struct value *value_expm(struct calculation *c, const struct value *a) {
    if (!value_check_square(c, a, "expm"))
        return NULL;
    return value_stored(a) == 0
               ? value_identity(c, value_rows(a), value_rows(a))
               : value_apply(c, exponential_of_ball, NULL, sum_of_orders(a, 3), OPERANDS(NULL, a));
}

static const struct value *whole_power(struct calculation *c, const struct value *a, long power) {
    if (power <= 1)
        return power == 1 ? a : value_identity(c, value_rows(a), value_rows(a));
    const size_t mark = c->count;
    const struct value *half = whole_power(c, a, power / 2), *square = value_product(c, half, half);
    return calculation_keep(c, mark, power % 2 ? value_product(c, square, a) : square);
}

const struct value *value_power(struct calculation *c, const struct value *a,
                                const struct value *b) {
    if (!a || !b || (value_is_scalar(a) && value_is_scalar(b)))
        return value_raised(c, a, b);
    if (!value_check_square(c, value_is_scalar(a) ? b : a, "^, unlike .^,"))
        return NULL;
    if (value_is_scalar(a))
        return value_expm(c, value_times(c, value_map(c, scalar_function_named("log"), a), b));
    if (!value_is_scalar(b) || !value_is_real(b) || mpz_cmp_ui(b->denominator, 1) != 0 ||
        exact_bits(b) > 31)
        return calculation_refuse(c, "the power of a matrix must be a whole number below 2^31; .^ "
                                     "raises each entry");
    const long power = b->re.count ? mpfr_get_si(ballmat_value(&b->re, 0), MPFR_RNDN) : 0;
    a = power < 0 ? value_inverse(c, a) : a;
    return a ? whole_power(c, a, labs(power)) : NULL;
}
