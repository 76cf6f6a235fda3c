/* One loop serves all these operations, and passes over the entries that must stay zero. */
#include "calc/matrix/entrywise.h"

#include "base/bounds.h"
#include "calc/matrix/exact.h"

/* Where the result is sure to be zero. */
enum zeros { WHERE_BOTH_ARE, WHERE_EITHER_IS, WHERE_FIRST_IS, NOWHERE };

struct entrywise {
    cball_operation *of_two;
    cball_function *of_one; /* in its place */
    enum zeros zeros;
    bool may_turn_complex;
};

static size_t fitted(size_t a, size_t b) {
    return a == 1 ? b : a;
}

/* As value_next, for an operand that is repeated to `cols` columns. */
static size_t next_of(const struct value *v, size_t i, size_t j, size_t cols) {
    i = value_rows(v) == 1 ? 0 : i;
    if (j >= cols)
        return cols;
    return value_cols(v) != 1 ? value_next(v, i, j) : value_next(v, i, 0) == 0 ? j : cols;
}

static size_t next_entry(struct operands in, size_t i, size_t j, size_t cols) {
    const enum zeros zeros = ((const struct entrywise *)in.detail)->zeros;
    const size_t a = next_of(in.of[0], i, j, cols), b = next_of(in.of[in.count - 1], i, j, cols);
    return zeros == NOWHERE                                                  ? j
           : zeros == WHERE_FIRST_IS || (zeros == WHERE_BOTH_ARE) == (a < b) ? a
                                                                             : b;
}

static bool is_full(const struct value *v) {
    return v->re.count == value_rows(v) * value_cols(v);
}

static size_t count_entries(struct operands in) {
    const struct value *a = in.of[0], *b = in.of[in.count - 1];
    const size_t rows = fitted(value_rows(a), value_rows(b)),
                 cols = fitted(value_cols(a), value_cols(b));
    size_t count = 0;
    const enum zeros zeros = ((const struct entrywise *)in.detail)->zeros;
    if (zeros == NOWHERE ||
        (zeros == WHERE_BOTH_ARE ? is_full(a) || is_full(b) : is_full(a) && is_full(b)))
        return rows * cols;
    for (size_t i = 0; i < rows && count <= MAX_TABLE_CELLS; i++)
        for (size_t j = 0; (j = next_entry(in, i, j, cols)) < cols; j++)
            count++;
    return count;
}

static void get_repeated(struct cball *z, const struct value *v, size_t i, size_t j) {
    value_get(z, v, value_rows(v) == 1 ? 0 : i, value_cols(v) == 1 ? 0 : j);
}

static bool is_number(struct calculation *c, const struct cball *z, struct radius cause) {
    if (cball_fault(z))
        return calculation_refuse(c, "the result %s", cball_fault(z)) != NULL;
    return mag_is_finite(radius_total(cball_radius(z))) ||
           calculation_undecided(c, cause, "whether the result is finite");
}

static const struct value *each_entry(struct calculation *c, struct operands in) {
    const struct entrywise *how = in.detail;
    const struct value *a = in.of[0], *b = in.of[in.count - 1];
    const size_t rows = fitted(value_rows(a), value_rows(b)),
                 cols = fitted(value_cols(a), value_cols(b));
    struct value *result =
        value_new(c, rows, cols, count_entries(in),
                  how->may_turn_complex || !value_is_real(a) || !value_is_real(b));
    struct cball x, y;
    cball_init(&x, c->prec);
    cball_init(&y, c->prec);
    for (size_t i = 0; result && i < rows; i++)
        for (size_t j = 0; result && (j = next_entry(in, i, j, cols)) < cols; j++) {
            get_repeated(&x, a, i, j);
            if (how->of_two)
                get_repeated(&y, b, i, j);
            const struct radius cause = radius_add(cball_radius(&x), cball_radius(&y));
            if (how->of_two)
                how->of_two(&x, &x, &y);
            else
                how->of_one(&x, &x);
            if (is_number(c, &x, cause))
                value_push(result, i, j, &x);
            else
                result = NULL;
        }
    cball_clear(&x);
    cball_clear(&y);
    return value_finish(result);
}

static bool shapes_fit(struct calculation *c, const struct value *a, const struct value *b) {
    if (!a || !b)
        return false;
    return (fitted(value_rows(a), value_rows(b)) == fitted(value_rows(b), value_rows(a)) &&
            fitted(value_cols(a), value_cols(b)) == fitted(value_cols(b), value_cols(a))) ||
           calculation_refuse(c, "the shapes do not fit: %zu x %zu and %zu x %zu", SHAPE_OF(a),
                              SHAPE_OF(b));
}

static const struct value *combine(struct calculation *c, struct entrywise how,
                                   denominator_rule *rule, const struct value *a,
                                   const struct value *b) {
    const struct operands in = OPERANDS(&how, a, b);
    return shapes_fit(c, a, b) ? value_apply(c, each_entry, rule, (double)count_entries(in), in)
                               : NULL;
}

const struct value *value_add(struct calculation *c, const struct value *a, const struct value *b) {
    return combine(c, (struct entrywise){cball_add}, denominator_common, a, b);
}

const struct value *value_subtract(struct calculation *c, const struct value *a,
                                   const struct value *b) {
    return combine(c, (struct entrywise){cball_sub}, denominator_common, a, b);
}

const struct value *value_times(struct calculation *c, const struct value *a,
                                const struct value *b) {
    return combine(c, (struct entrywise){cball_mul, .zeros = WHERE_EITHER_IS}, denominator_product,
                   a, b);
}

static void larger_real_part(struct cball *w, const struct cball *a, const struct cball *b) {
    ball_max(&w->re, &a->re, &b->re);
    ball_set_si(&w->im, 0);
}

const struct value *value_larger(struct calculation *c, const struct value *a,
                                 const struct value *b) {
    return combine(c, (struct entrywise){larger_real_part}, denominator_common, a, b);
}

/* Sets d to a common denominator of the reciprocals of the entries, as 1/z = z̄/|z|². */
static bool denominator_of_reciprocals(mpz_ptr d, struct calculation *c, const struct value *v) {
    mpz_t re, im;
    bool ok = true;
    mpz_inits(re, im, NULL);
    for (size_t i = 0; ok && i < value_rows(v); i++)
        for (size_t j = 0; ok && (j = value_next(v, i, j)) < value_cols(v); j++) {
            exact_numerator(re, &v->re, i, j);
            exact_numerator(im, &v->im, i, j);
            if (mpz_sgn(im)) {
                mpz_mul(re, re, re);
                mpz_addmul(re, im, im);
            }
            mpz_lcm(d, d, re);
            ok = exact_is_affordable(c, (double)value_stored(v), (double)mpz_sizeinbase(d, 2));
        }
    mpz_clears(re, im, NULL);
    return ok;
}

static bool denominator_of_quotient(mpz_ptr d, struct calculation *c, struct operands in) {
    const bool ok = denominator_of_reciprocals(d, c, in.of[1]);
    mpz_mul(d, d, in.of[0]->denominator);
    return ok;
}

static bool has_no_zero(const struct value *v) {
    struct cball z;
    size_t nonzero = 0;
    cball_init(&z, v->re.values.prec);
    EACH_ENTRY (v, i, j) {
        value_get(&z, v, i, j);
        nonzero += !mag_is_zero(cball_lower(&z));
    }
    cball_clear(&z);
    return nonzero == value_rows(v) * value_cols(v);
}

const struct value *value_over(struct calculation *c, const struct value *a,
                               const struct value *b) {
    if (b && b->re.count + b->im.count < value_rows(b) * value_cols(b) && shapes_fit(c, a, b) &&
        !value_is_empty(a))
        return calculation_refuse(c, "this divides by zero");
    const enum zeros zeros = b && has_no_zero(b) ? WHERE_FIRST_IS : NOWHERE;
    return combine(c, (struct entrywise){cball_div, .zeros = zeros}, denominator_of_quotient, a, b);
}

/* The least and the greatest of the midpoints, and of zero if there is one. */
static void find_extremes(double *least, double *greatest, const struct ballmat *s) {
    const bool full = s->count == s->rows * s->cols && s->count > 0;
    *least = full ? INFINITY : 0;
    *greatest = full ? -INFINITY : 0;
    for (size_t k = 0; k < s->count; k++) {
        *least = fmin(*least, mpfr_get_d(ballmat_value(s, k), MPFR_RNDN));
        *greatest = fmax(*greatest, mpfr_get_d(ballmat_value(s, k), MPFR_RNDN));
    }
}

static bool multiply_by_power(mpz_ptr d, struct calculation *c, mpz_ptr base, double power) {
    if (power <= 0 || mpz_cmp_ui(base, 1) == 0)
        return true;
    if (!exact_is_affordable(c, 1, power * (double)mpz_sizeinbase(base, 2)))
        return false;
    mpz_pow_ui(base, base, (unsigned long)power);
    mpz_mul(d, d, base);
    return true;
}

static bool denominator_of_power(mpz_ptr d, struct calculation *c, struct operands in) {
    const struct value *base = in.of[0], *power = in.of[1];
    double least, greatest;
    if (!value_is_real(power) || mpz_cmp_ui(power->denominator, 1) != 0)
        return false;
    find_extremes(&least, &greatest, &power->re);
    mpz_t above, below;
    mpz_init_set(above, base->denominator);
    mpz_init_set_ui(below, 1);
    const bool ok = multiply_by_power(d, c, above, greatest) &&
                    (least >= 0 || denominator_of_reciprocals(below, c, base)) &&
                    multiply_by_power(d, c, below, -least);
    mpz_clears(above, below, NULL);
    return ok;
}

const struct value *value_raised(struct calculation *c, const struct value *a,
                                 const struct value *b) {
    double least = 0, greatest;
    if (b && value_is_real(b) && has_no_zero(b))
        find_extremes(&least, &greatest, &b->re);
    const struct entrywise how = {cball_pow, NULL, least > 0 ? WHERE_FIRST_IS : NOWHERE, true};
    return combine(c, how, denominator_of_power, a, b);
}

static const struct value *map(struct calculation *c, cball_function *f, bool is_rational,
                               const struct value *a) {
    enum { FUNCTION_COST = 30 }; /* in multiplications */
    struct cball zero;
    if (!a)
        return NULL;
    cball_init(&zero, GMP_NUMB_BITS);
    f(&zero, &zero);
    const struct entrywise how = {NULL, f, cball_is_zero(&zero) ? WHERE_FIRST_IS : NOWHERE,
                                  !is_rational};
    const struct operands in = OPERANDS(&how, a);
    cball_clear(&zero);
    return value_apply(c, each_entry, is_rational ? denominator_common : NULL,
                       (is_rational ? 1 : FUNCTION_COST) * (double)count_entries(in), in);
}

const struct value *value_map(struct calculation *c, const struct scalar_function *f,
                              const struct value *a) {
    if (a && f->only_real && !value_is_real(a))
        return calculation_refuse(c, "%s takes real numbers", f->name);
    return f->apply == cball_abs ? value_abs(c, a) : map(c, f->apply, f->keeps_denominator, a);
}

const struct value *value_negated(struct calculation *c, const struct value *a) {
    return map(c, cball_neg, true, a);
}

const struct value *value_conj(struct calculation *c, const struct value *a) {
    return a && value_is_real(a) ? a : map(c, cball_conj, true, a);
}

const struct value *value_real(struct calculation *c, const struct value *a) {
    return a && value_is_real(a) ? a : map(c, cball_real, true, a);
}

const struct value *value_abs(struct calculation *c, const struct value *a) {
    return map(c, cball_abs, a && value_is_real(a), a);
}

static void root_of_real_part(struct cball *w, const struct cball *z) {
    ball_sqrt(&w->re, &z->re);
    ball_set_si(&w->im, 0);
}

const struct value *value_sqrt(struct calculation *c, const struct value *a) {
    return map(c, root_of_real_part, false, a);
}
