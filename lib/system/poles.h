/* Eigenvalues to the digits asked for. */
#ifndef SYSTEM_POLES_H
#define SYSTEM_POLES_H

#include "ball/load.h"
#include "stream/stream.h"

/* All zeros is valid to clear. */
struct poles {
    struct mat values; /* Re and Im, rightmost first; a part that vanishes within its error is 0 */
    double *error;     /* log2 of the absolute error of each */
    double data_error; /* log2 of the worst relative error that the input's rounding causes */
};

struct poles_goal {
    long digits;
    double depth; /* further bits to look through before calling a real part zero */
    mpfr_prec_t cap;
};

/* Forms the matrix, with its radii, at the precision that the search has come to. */
typedef bool matrix_builder(struct ballmat *m, const void *context, mpfr_prec_t prec,
                            struct error *err);

bool poles_init(struct poles *poles, matrix_builder *build, const void *context,
                struct poles_goal goal, struct error *err);

/* Of A − BK, or of A if `b` and `k` are NULL. */
bool poles_init_loop(struct poles *poles, const struct decimals *a, const struct decimals *b,
                     const struct decimals *k, long digits, struct error *err);

void poles_clear(struct poles *poles);

/* log2 of the distance between two eigenvalues. */
double poles_distance(const struct poles *a, size_t i, const struct poles *b, size_t j);

/* Writes `digits` digits, and claims those that the input supports, or all if the user `asked`. */
void poles_put(struct stream *stream, const char *name, const struct poles *poles, long digits,
               bool asked);

#endif
