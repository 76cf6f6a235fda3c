/* Reads the arguments of each function as Octave does, and hands them to calc/matrix. */
#include "calc/builtin.h"

#include "base/bounds.h"
#include "base/memory.h"
#include "calc/matrix/arrange.h"
#include "calc/matrix/determinant.h"
#include "calc/matrix/eigen.h"
#include "calc/matrix/exact.h"
#include "calc/matrix/hermitian.h"
#include "calc/matrix/linear.h"
#include "calc/matrix/norm.h"
#include "calc/matrix/pencil.h"
#include "calc/matrix/reduce.h"
#include "calc/matrix/singular.h"
#include "calc/matrix/sylvester.h"

#include <stdlib.h>
#include <strings.h>

/* A ball that holds a whole number stands for it, if it is narrower than this. */
static const struct mag NARROW = {-32};

/* Sets `nearest`, and returns whether x stands for it. */
static bool is_whole(double *nearest, struct calculation *c, const struct ball *x) {
    MPFR_DECL_INIT(rest, 32);
    *nearest = round(mpfr_get_d(x->mid, MPFR_RNDN));
    mpfr_sub_d(rest, x->mid, *nearest, MPFR_RNDZ);
    const struct mag radius = radius_total(x->radius);
    const bool holds = mag_le(mag_of(rest), radius) && mag_lt(radius, NARROW);
    c->assumes = c->assumes || (holds && !ball_is_exact(x) && !radius_is_of_data(x->radius));
    return holds;
}

static bool take_whole(long *number, struct calculation *c, const struct cball *z, double least,
                       double most, const char *what) {
    double nearest;
    if (mag_le(NARROW, z->re.radius.rounding) && mag_le(ball_lower(&z->re), mag_of_double(most)))
        return calculation_undecided(c, z->re.radius, "whether this is a whole number") != NULL;
    const bool whole = is_whole(&nearest, c, &z->re) && cball_is_real(z);
    if (whole && nearest >= least && nearest <= most) {
        *number = (long)nearest;
        return true;
    }
    return calculation_refuse(c, "%s must be a whole number from %.0f to %s%.0f, not %.10g%s", what,
                              least, most == MAX_DIMENSION ? "the limit of " : "", most,
                              mpfr_get_d(z->re.mid, MPFR_RNDN),
                              cball_is_real(z) ? "" : " with an imaginary part") != NULL;
}

long *value_whole_numbers(struct calculation *c, const struct value *v, double least, double most,
                          const char *what) {
    const size_t rows = value_rows(v), count = rows * value_cols(v);
    if (!calculation_has_room(c, 1, 1, (double)count) || !(v = value_ball(c, v)))
        return NULL;
    long *numbers = memory_alloc(count, sizeof *numbers);
    struct cball z;
    bool ok = true;
    cball_init(&z, c->prec);
    for (size_t k = 0; ok && k < count; k++) {
        value_get(&z, v, k % rows, k / rows);
        ok = take_whole(&numbers[k], c, &z, least, most, what);
    }
    cball_clear(&z);
    if (!ok)
        free(numbers);
    return ok ? numbers : NULL;
}

static bool take_number(long *number, struct calculation *c, const struct value *v, double least,
                        double most, const char *what) {
    if (!value_is_scalar(v))
        return calculation_refuse(c, "%s must be a single number", what) != NULL;
    long *numbers = value_whole_numbers(c, v, least, most, what);
    *number = numbers ? *numbers : 0;
    free(numbers);
    return numbers != NULL;
}

/* The row 0, 1, …, count − 1. */
static const struct value *counting(struct calculation *c, size_t count) {
    struct value *row = value_new(c, 1, count, count, false);
    for (size_t k = 1; row && k < count; k++)
        mpfr_set_ui(ballmat_push(&row->re, 0, k, ZERO_RADIUS), k, MPFR_RNDN);
    if (row)
        mpz_set_ui(row->denominator, 1);
    return value_finish(row);
}

/* An end that cannot be told from a step, as in 0:pi/4:pi, is included. */
const struct value *value_range(struct calculation *c, const struct value *first,
                                const struct value *step, const struct value *last) {
    for (int k = 0; k < 3; k++) {
        const struct value *v = k == 0 ? first : k == 1 ? step : last;
        if (!value_is_scalar(v) || !value_is_real(v))
            return calculation_refuse(c, "the ends and the step of a range must be real numbers");
    }
    if (value_stored(step) == 0)
        return value_zeros(c, 1, 0);
    const struct value *quotient = value_over(c, value_subtract(c, last, first), step);
    const mpfr_prec_t working = c->prec;
    if (quotient && value_is_exact(quotient))
        c->prec += 2 * (mpfr_prec_t)mpz_sizeinbase(quotient->denominator, 2);
    quotient = value_ball(c, quotient);
    struct cball z;
    double steps;
    cball_init(&z, c->prec);
    c->prec = working;
    if (quotient)
        value_get(&z, quotient, 0, 0);
    const struct radius radius = z.re.radius;
    if (!is_whole(&steps, c, &z.re) && mpfr_cmp_d(z.re.mid, steps) < 0)
        steps--;
    cball_clear(&z);
    if (!quotient || !calculation_has_room(c, 1, steps + 1, 0))
        return NULL;
    if (steps >= -1 && mag_le(NARROW, radius_total(radius)))
        return calculation_undecided(c, radius, "how long the range is");
    return value_add(c, first,
                     value_times(c, step, counting(c, steps < 0 ? 0 : (size_t)steps + 1)));
}

/* (), (n), (m, n) or ([m n]) */
static const struct value *filled(struct call *call) {
    struct calculation *c = call->c;
    const struct value *sizes = call->count
                                    ? value_join(c, JOIN_BESIDE, call->argument, call->count)
                                    : value_of_integers(c, 1, 0);
    if (sizes && (value_is_empty(sizes) || value_rows(sizes) * value_cols(sizes) > 2))
        return calculation_refuse(c, "%s takes one size or two", call->name);
    long *size = sizes ? value_whole_numbers(c, sizes, 0, MAX_DIMENSION, "a size") : NULL;
    if (!size)
        return NULL;
    const size_t rows = (size_t)size[0], cols = (size_t)size[!value_is_scalar(sizes)];
    free(size);
    return (*call->name == 'e'   ? value_identity
            : *call->name == 'z' ? value_zeros
                                 : value_ones)(c, rows, cols);
}

/* The argument k, or by default the first direction in which the matrix is not of length 1. */
static bool take_direction(enum direction *along, const struct call *call, size_t k) {
    long number = value_rows(call->argument[0]) == 1 ? ALONG_ROWS : DOWN_COLUMNS;
    const bool ok =
        k >= call->count || take_number(&number, call->c, call->argument[k], 1, 2, "the dimension");
    *along = (enum direction)number;
    return ok;
}

static const struct value *size(struct call *call) {
    struct calculation *c = call->c;
    const struct value *both[] = {value_of_integers(c, (long)value_rows(call->argument[0]), 0),
                                  value_of_integers(c, (long)value_cols(call->argument[0]), 0)};
    enum direction along;
    if (call->count == 2)
        return take_direction(&along, call, 1) ? both[along - DOWN_COLUMNS] : NULL;
    call->result[1] = both[1];
    return call->wanted == 2 ? both[0] : value_join(c, JOIN_BESIDE, both, 2);
}

static const struct value *sum(struct call *call) {
    enum direction along;
    if (call->count == 1 && value_rows(call->argument[0]) + value_cols(call->argument[0]) == 0)
        return value_zeros(call->c, 1, 1);
    return take_direction(&along, call, 1) ? value_sum(call->c, call->argument[0], along) : NULL;
}

/* (A), (A, B) or (A, [], dimension) */
static const struct value *extreme(struct call *call) {
    struct calculation *c = call->c;
    const struct value *const *arg = call->argument;
    const int sign = strcmp(call->name, "max") == 0 ? 1 : -1;
    enum direction along;
    if (call->count == 3 && !value_is_empty(arg[1]))
        return calculation_refuse(c, "write %s(A, [], DIMENSION)", call->name);
    if (call->count != 2)
        return take_direction(&along, call, 2) ? value_extreme(c, arg[0], sign, along) : NULL;
    if (!value_is_real(arg[0]) || !value_is_real(arg[1]))
        return calculation_refuse(c, "%s(A, B) takes real numbers", call->name);
    return sign > 0 ? value_larger(c, arg[0], arg[1])
                    : value_negated(
                          c, value_larger(c, value_negated(c, arg[0]), value_negated(c, arg[1])));
}

static const struct value *diagonal(struct call *call) {
    const struct value *a = call->argument[0];
    long offset = 0;
    if (call->count == 2 && !take_number(&offset, call->c, call->argument[1], -MAX_DIMENSION,
                                         MAX_DIMENSION, "the diagonal"))
        return NULL;
    return (value_rows(a) == 1 || value_cols(a) == 1 ? value_on_diagonal
                                                     : value_diagonal)(call->c, a, offset);
}

static const struct value *block_diagonal(struct call *call) {
    return value_join(call->c, JOIN_DIAGONALLY, call->argument, call->count);
}

static const struct value *kronecker(struct call *call) {
    const struct value *product = call->argument[0];
    for (size_t k = 1; k < call->count; k++)
        product = value_kron(call->c, product, call->argument[k]);
    return product;
}

static const struct value *trace(struct calculation *c, const struct value *a) {
    return value_check_square(c, a, "trace") ? value_sum(c, value_diagonal(c, a, 0), DOWN_COLUMNS)
                                             : NULL;
}

static const struct value *determinant(struct calculation *c, const struct value *a) {
    return value_check_square(c, a, "det") ? value_determinant(c, a) : NULL;
}

static const struct value *rank(struct call *call) {
    const struct value *tolerance = call->count == 2 ? call->argument[1] : NULL;
    if (tolerance && (!value_is_scalar(tolerance) || !value_is_real(tolerance)))
        return calculation_refuse(call->c, "the tolerance must be a real number");
    return value_rank(call->c, call->argument[0], tolerance);
}

static const struct value *norm_or_condition(struct call *call) {
    long kind = 2;
    const bool infinity = call->word && strcasecmp(call->word, "inf") == 0,
               frobenius = call->word && strcasecmp(call->word, "fro") == 0;
    if (call->count == 2 && !infinity && !frobenius &&
        (call->word || !take_number(&kind, call->c, call->argument[1], 1, 2, "")))
        return calculation_refuse(call->c, "the kind of a norm is 1, 2, Inf or \"fro\"");
    return (*call->name == 'n' ? value_norm : value_condition)(call->c, call->argument[0],
                                                               infinity    ? NORM_INFINITY
                                                               : frobenius ? NORM_FROBENIUS
                                                               : kind == 1 ? NORM_ONE
                                                                           : NORM_TWO);
}

static const struct value *svd(struct call *call) {
    const bool economy = call->count == 2;
    if (economy &&
        (call->word ? strcmp(call->word, "econ") != 0 : value_stored(call->argument[1]) > 0))
        return calculation_refuse(call->c, "the second argument of svd is 0 or \"econ\"");
    if (call->wanted == 1)
        return value_singular_values(call->c, call->argument[0]);
    return value_svd(call->result, call->c, call->argument[0], economy) ? call->result[0] : NULL;
}

static const struct value *eig(struct call *call) {
    struct calculation *c = call->c;
    const struct value *a = call->argument[0], *values;
    if (!value_check_square(c, a, "eig"))
        return NULL;
    if (call->count == 2) {
        const struct value *e = call->argument[1];
        if (value_rows(e) != value_rows(a) || value_cols(e) != value_cols(a))
            return calculation_refuse(c, "the shapes do not fit: %zu x %zu and %zu x %zu",
                                      SHAPE_OF(a), SHAPE_OF(e));
        const bool persists = c->persists;
        const struct value *standard = value_product(c, value_inverse(c, e), a);
        if (!standard && call->wanted == 1 && c->err->status == STATUS_NO) {
            c->persists = persists;
            return value_pencil_eigenvalues(c, a, e);
        }
        if (!(a = standard)) {
            error_prefix(c->err, "the eigenvectors need the inverse of E");
            return NULL;
        }
    }
    if (call->wanted == 1)
        return value_eigenvalues(c, a);
    const struct value *vectors = value_eigenvectors(c, &values, a);
    call->result[1] = vectors ? value_on_diagonal(c, values, 0) : NULL;
    return vectors;
}

static const struct value *sylvester(struct call *call) {
    return value_sylvester(call->c, call->argument[0], call->argument[1], call->argument[2]);
}

struct builtin {
    const char *name;
    size_t fewest, most, results;
    const struct value *(*call)(struct call *call); /* returns the first result */
    unary_function *of_one;                         /* in its place */
    bool takes_word;
};

static const struct builtin *builtin_named(const char *name) {
    static const struct builtin BUILTINS[] = {
        {"eye", 0, 2, 1, filled},
        {"zeros", 0, 2, 1, filled},
        {"ones", 0, 2, 1, filled},
        {"size", 1, 2, 2, size},
        {"sum", 1, 2, 1, sum},
        {"max", 1, 3, 1, extreme},
        {"min", 1, 3, 1, extreme},
        {"diag", 1, 2, 1, diagonal},
        {"blkdiag", 1, SIZE_MAX, 1, block_diagonal},
        {"kron", 2, SIZE_MAX, 1, kronecker},
        {"trace", 1, 1, 1, .of_one = trace},
        {"det", 1, 1, 1, .of_one = determinant},
        {"inv", 1, 1, 1, .of_one = value_inverse},
        {"chol", 1, 1, 1, .of_one = value_cholesky},
        {"expm", 1, 1, 1, .of_one = value_expm},
        {"rank", 1, 2, 1, rank},
        {"norm", 1, 2, 1, norm_or_condition, .takes_word = true},
        {"cond", 1, 2, 1, norm_or_condition, .takes_word = true},
        {"svd", 1, 2, 3, svd, .takes_word = true},
        {"eig", 1, 2, 2, eig},
        {"sylvester", 3, 3, 1, sylvester},
    };
    for (size_t k = 0; k < sizeof BUILTINS / sizeof *BUILTINS; k++)
        if (strcmp(name, BUILTINS[k].name) == 0)
            return &BUILTINS[k];
    return NULL;
}

bool builtin_exists(const char *name) {
    return builtin_named(name) || scalar_function_named(name);
}

bool builtin_call(struct call *call) {
    static const struct builtin OF_NUMBERS = {NULL, 1, 1, 1};
    const struct builtin *named = builtin_named(call->name), *f = named ? named : &OF_NUMBERS;
    struct calculation *c = call->c;
    if (call->count < f->fewest || call->count > f->most) {
        const size_t limit = call->count < f->fewest ? f->fewest : f->most;
        return calculation_refuse(c, "%s takes %s%zu argument%s", call->name,
                                  f->fewest == f->most ? ""
                                  : limit == f->most   ? "at most "
                                                       : "at least ",
                                  limit, limit == 1 ? "" : "s") != NULL;
    }
    if (call->word && (!f->takes_word || call->count == 1))
        return calculation_refuse(c, "%s takes finite numbers here", call->name) != NULL;
    const struct value *a = call->count ? call->argument[0] : NULL;
    if (call->wanted <= f->results)
        call->result[0] = f->call     ? f->call(call)
                          : f->of_one ? f->of_one(c, a)
                                      : value_map(c, scalar_function_named(call->name), a);
    if (call->wanted > f->results || (call->result[0] && !call->result[call->wanted - 1]))
        return calculation_refuse(c, "%s does not give %zu results", call->name, call->wanted) !=
               NULL;
    return call->result[0] != NULL;
}
