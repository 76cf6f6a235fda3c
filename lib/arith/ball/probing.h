/* Tighter radii for the result of a long computation. Ball arithmetic ignores cancellation, so a
 * chain of products can overstate by many digits what the rounding of the data does (the wrapping
 * effect). More precision cures that for our own rounding, but not for that of the data. Here the
 * computation is repeated on random data within the radii instead. */
#ifndef ARITH_BALL_PROBING_H
#define ARITH_BALL_PROBING_H

#include "arith/ball/ballmat.h"

/* A smooth function from matrices to matrices, which works at the precision of its inputs. It
 * initialises every output, even when it fails. */
struct ball_function {
    size_t inputs, outputs;
    bool (*evaluate)(struct ballmat *outputs, const struct ballmat *inputs, const void *context);
    const void *context;
};

/* `outputs` are those of f at `inputs`. Lowers the data's part of their radii wherever a
 * statistical bound is smaller. This takes five more evaluations. */
void probing_tighten(struct ballmat *outputs, const struct ball_function *f,
                     const struct ballmat *inputs);

#endif
