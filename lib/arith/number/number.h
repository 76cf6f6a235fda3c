/* Numbers as decimal text. A "word" is a number's text: it ends at the first character that cannot
 * continue it. Nothing here passes through double or looks at the locale. */
#ifndef ARITH_NUMBER_NUMBER_H
#define ARITH_NUMBER_NUMBER_H

#include "base/text.h"

#include <mpfr.h>

enum word_kind {
    WORD_ZERO,
    WORD_NUMBER,
    WORD_NOT_FINITE, /* Inf, NaN or NA */
    WORD_TOO_LONG,
    WORD_OUT_OF_RANGE,
    WORD_MALFORMED,
};

/* Reads [sign] digits [. digits] [e [sign] digits]. A word must be followed by white space or a
 * NUL; `end` receives where that is. */
enum word_kind number_scan(const char *word, const char **end);

/* What is wrong with a word of this kind, to follow it in a message. */
const char *number_complaint(enum word_kind kind);

/* The significant digits of a valid word. The number is ±(those digits) × 10^exponent. */
struct word_parts {
    bool negative;
    const char *first, *last; /* the digits lie in [first, last), perhaps with a point among them */
    size_t digits;
    long exponent;
};

struct word_parts number_parts(const char *word);

/* Whether two valid words stand for the same number, as 0.25 and 25e-2 do. */
bool number_equal(const char *a, const char *b);

/* x = the valid word, to within one unit in the last place. */
void number_parse(mpfr_ptr x, const char *word);

/* Appends x rounded to `digits` significant digits, without trailing zeros. */
void number_print(struct text *out, mpfr_srcptr x, long digits);

/* The same for a double, quickly, with at most FAST_DIGITS digits. */
enum { FAST_DIGITS = 15 };
void number_print_double(struct text *out, double x, long digits);

#endif
