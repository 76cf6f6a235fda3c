/* The extreme singular values of a sparse matrix, block by block and with proved radii. */
#ifndef CONTROL_RESPONSE_SINGULAR_H
#define CONTROL_RESPONSE_SINGULAR_H

#include "arith/ball/ballmat.h"

struct singular_value {
    mpfr_ptr value;
    struct radius *radius;
};

/* Sets `largest`, and unless it is NULL `smallest`, which is the last of min(rows, columns) values.
 * Each is found to a relative accuracy of about `bits`. Its radius holds for every matrix that is
 * within `error` of the midpoints of `m`, in the 2-norm. */
void singular_extremes(const struct singular_value *largest, const struct singular_value *smallest,
                       const struct ballmat *m, struct radius error, mpfr_prec_t bits);

/* A column x of length 1 for which ‖mx‖ is the largest singular value of the midpoints, to about
 * `bits`. Its largest entry is positive. */
void singular_init_top_vector(struct ballmat *x, const struct ballmat *m, mpfr_prec_t bits);

#endif
