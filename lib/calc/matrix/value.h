/* The values of the expression language: real or complex matrices, which are sparse, and either
 * rational or enclosed in balls.
 *
 * A value never changes once it is made, and belongs to its calculation. A function that returns a
 * value returns NULL after an error, and also if it is given NULL, so that calls can be nested. */
#ifndef CALC_MATRIX_VALUE_H
#define CALC_MATRIX_VALUE_H

#include "arith/ball/claim.h"
#include "arith/dense/magmat.h"
#include "calc/scalar/cball.h"

struct value {
    struct ballmat re, im;

    /* If it is not zero, the value is exact: `re` and `im` hold whole numbers, and are to be
     * divided by this. */
    mpz_t denominator;
};

/* One attempt, at one precision. Set the first four fields, and leave the others zero. */
struct calculation {
    mpfr_prec_t prec;
    double exact_effort;       /* the products of limbs that an operation may spend to be exact */
    struct input_digits input; /* to name the cure when the data are to blame */
    struct error *err;

    bool is_short; /* the failure may be cured by more precision */
    bool assumes;  /* two numbers were taken to be equal, which more precision may tell apart */
    bool persists; /* enough precision is known to decide what is still open */
    double work;   /* roughly, the multiplications so far */
    double span;   /* the widest value_span of any part of an expression */

    struct value **made;
    size_t count;
};

void calculation_clear(struct calculation *c);

/* Frees the values that were made since c->count was `mark`, except `kept`, which it returns. */
const struct value *calculation_keep(struct calculation *c, size_t mark, const struct value *kept);

/* These set the error and return NULL. The status is 2 for the first, and 1 for the others. */
void *calculation_refuse(struct calculation *c, const char *format, ...) PRINTF_LIKE(2, 3);
void *calculation_deny(struct calculation *c, const char *proved_reason);

/* For a question that the balls leave open, such as "whether the matrix is singular". `cause` tells
 * whether the data or our own rounding is to blame. */
void *calculation_undecided(struct calculation *c, struct radius cause, const char *question);

/* Whether a matrix of this shape with so many entries is within the limits and the memory. */
bool calculation_has_room(struct calculation *c, double rows, double cols, double entries);

static inline size_t value_rows(const struct value *v) {
    return v->re.rows;
}

static inline size_t value_cols(const struct value *v) {
    return v->re.cols;
}

/* The numbers that are stored, which is at least the entries that are not zero. */
static inline size_t value_stored(const struct value *v) {
    return v->re.count + v->im.count;
}

static inline bool value_is_exact(const struct value *v) {
    return mpz_sgn(v->denominator) != 0;
}

static inline bool value_is_real(const struct value *v) {
    return v->im.count == 0;
}

static inline bool value_is_scalar(const struct value *v) {
    return v->re.rows == 1 && v->re.cols == 1;
}

static inline bool value_is_empty(const struct value *v) {
    return v->re.rows == 0 || v->re.cols == 0;
}

/* The arguments for "%zu x %zu" in a message. */
#define SHAPE_OF(v) value_rows(v), value_cols(v)

/* The first column from j on in which row i has an entry, or else the number of columns. */
size_t value_next(const struct value *v, size_t i, size_t j);

#define EACH_ENTRY(v, i, j)                                                                        \
    for (size_t i = 0; (i) < value_rows(v); (i)++)                                                 \
        for (size_t j = value_next(v, i, 0); (j) < value_cols(v); (j) = value_next(v, i, (j) + 1))

/* To build a ball: push at most `capacity` entries in order, and finish. */
struct value *value_new(struct calculation *c, size_t rows, size_t cols, size_t capacity,
                        bool is_complex);
void value_push(struct value *v, size_t i, size_t j, const struct cball *z);
const struct value *value_finish(struct value *v);

/* Takes over the parts. `im` may be NULL. */
struct value *value_of_parts(struct calculation *c, struct ballmat *re, struct ballmat *im);
const struct value *value_of_number(struct calculation *c, const struct cball *z);

/* The value as a ball of the present precision. */
const struct value *value_ball(struct calculation *c, const struct value *v);

/* The rest of this file takes balls. Of an exact value it would see the numerators. */

void value_get(struct cball *z, const struct value *v, size_t i, size_t j);

/* Bounds on the modulus of each entry, and on the Frobenius norm. */
void magmat_init_upper(struct magmat *sizes, const struct value *v);
void magmat_init_lower(struct magmat *sizes, const struct value *v);
struct mag value_norm_bound(const struct value *v);

/* Bounds on the Frobenius norm of the errors. */
struct radius value_radius(const struct value *v);

/* A radius of this total, which is shared out in the proportions of `cause`. */
struct radius radius_like(struct mag total, struct radius cause);

/* Adds `errors` to the radii: of the real parts, and with `is_complex` of the imaginary ones too.
 */
const struct value *value_widened(struct calculation *c, const struct value *v,
                                  const struct magmat *errors, struct radius cause,
                                  bool is_complex);

const struct value *value_midpoints(struct calculation *c, const struct value *v);

/* The entries that vanish within their radii are centred on zero. */
const struct value *value_without_noise(struct calculation *c, const struct value *ball);

/* From X + iY to [X −Y; Y X] and back. With `is_complex` false, they only copy a real matrix. The
 * second takes `form` over. */
void ballmat_init_real_form(struct ballmat *form, const struct value *v, bool is_complex);
const struct value *value_of_real_form(struct calculation *c, struct ballmat *form,
                                       bool is_complex);

#endif
