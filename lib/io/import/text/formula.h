/* A number that is typed as a formula, such as 1/3, in the notation of any of several programs. */
#ifndef IO_IMPORT_TEXT_FORMULA_H
#define IO_IMPORT_TEXT_FORMULA_H

#include "base/text.h"

/* If a number begins at `c`, appends it as the expression language writes it, and returns its end.
 * Otherwise it returns `c`. `out` may be NULL. Mathematica's mark of the digits that are right, as
 * in 0.3333`4, lowers `digits` unless that is NULL. */
const char *formula_take_number(struct text *out, long *digits, const char *c, const char *end);

/* The same for a name, such as Julia's im or np.pi. */
const char *formula_take_name(struct text *out, const char *c, const char *end);

/* The same for a whole formula, up to `end`. With `braces`, Mathematica's I is the imaginary unit.
 */
void formula_spell(struct text *out, long *digits, const char *c, const char *end, bool braces);

/* The end of the entry that begins at `c` in brackets. As in Octave, a blank ends it unless it
 * stands in parentheses or beside an operator. */
const char *formula_end(const char *c, const char *end);

#endif
