/* Products, quotients and whole powers of decimal numbers, such as 1/3 or 2.5*10^-3, exactly. */
#ifndef IO_IMPORT_TEXT_FORMULA_H
#define IO_IMPORT_TEXT_FORMULA_H

#include "base/text.h"

#include <gmp.h>

/* Return the end of the longest formula, or of its first factor, that begins at `c` and lies before
 * `end`. That is `c` itself if there is none. */
const char *formula_end(const char *c, const char *end);
const char *formula_factor_end(const char *c, const char *end);

/* The number ratio × 10^exponent. */
struct scalar {
    mpq_t ratio;
    long exponent;
    long digits; /* the fewest that one of Mathematica's precision marks gave, or 0 */
};

void scalar_init(struct scalar *x); /* to 1 */
void scalar_clear(struct scalar *x);
void scalar_set(struct scalar *x, const struct scalar *from);

/* Multiplies or divides x by the formula from `c` to `end`. It fails on a division by zero, and on
 * a result past the limits of a number. */
bool scalar_multiply(struct scalar *x, const char *c, const char *end, bool divide,
                     struct error *err);

/* Appends x exactly if it has a finite decimal, and returns true. Otherwise it appends that many
 * digits of it. */
bool scalar_print(struct text *out, const struct scalar *x, long digits);

#endif
