/* Exact arithmetic by way of balls. If d·x is known to be whole, then a ball round x that is much
 * narrower than 1/d gives x itself. So each operation is written once, for balls, and needs only a
 * rule for a common denominator d of its result to be exact. */
#ifndef CALC_MATRIX_EXACT_H
#define CALC_MATRIX_EXACT_H

#include "calc/matrix/value.h"

struct operands {
    const struct value *const *of;
    size_t count;
    const void *detail; /* whatever else the operation needs */
};

#define OPERANDS(detail, ...)                                                                      \
    ((struct operands){(const struct value *[]){__VA_ARGS__},                                      \
                       sizeof((const struct value *[]){__VA_ARGS__}) / sizeof(void *), detail})

/* It is given balls of the present precision, and returns one. */
typedef const struct value *ball_operation(struct calculation *c, struct operands in);

/* It is given exact values, and `d` is 1. False if it has no denominator, or none that is cheap. */
typedef bool denominator_rule(mpz_ptr d, struct calculation *c, struct operands in);
denominator_rule denominator_common, denominator_product;

/* Applies the operation. The result is exact if the operands are, there is a rule, and so many
 * `multiplications` are affordable at the precision that it takes. */
const struct value *value_apply(struct calculation *c, ball_operation *operation,
                                denominator_rule *rule, double multiplications, struct operands in);

bool exact_is_affordable(const struct calculation *c, double multiplications, double bits);

/* An exact value times its denominator. */
const struct value *value_numerators(struct calculation *c, const struct value *v);

/* Sets n to entry (i, j) of one part of an exact value's numerators. */
void exact_numerator(mpz_ptr n, const struct ballmat *part, size_t i, size_t j);

/* The bits of the most extreme exponent, or of the longest exact number. */
double value_span(const struct value *v);

/* The bits of the largest numerator. */
double exact_bits(const struct value *v);

/* The diagonal block of the real form on these indices, where a real value is its own form. */
void ratmat_init_value(struct ratmat *m, const struct value *v, struct selection indices);

const struct value *value_of_integers(struct calculation *c, long re, long im);
const struct value *value_power_of_two(struct calculation *c, long exponent);
const struct value *value_identity(struct calculation *c, size_t rows, size_t cols);
const struct value *value_zeros(struct calculation *c, size_t rows, size_t cols);

/* `d` may be complex and rounded. */
const struct value *value_of_decimals(struct calculation *c, const struct decimals *d);

/* Writes an exact value as decimals, or returns false if it has none within the limits. */
bool decimals_init_exact(struct decimals *d, const struct value *v);

#endif
