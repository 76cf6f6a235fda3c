/* A run of the loop without the rounding of its data, whose results are then widened by a bound on
 * all that this rounding can do. */
#ifndef CONTROL_RESPONSE_NOMINAL_H
#define CONTROL_RESPONSE_NOMINAL_H

#include "arith/ball/deviation.h"
#include "control/response/forced.h"
#include "control/response/propagator.h"

struct nominal_run {
    struct propagation propagation; /* it points into this struct */
    bool *proved;                   /* after the run: the rows whose radii are bounds */
    struct deviation deviation;
    const struct forced *forced;

    /* The states may be followed by their variations, which `inputs` takes to those of u. The
     * columns after the solutions are the errors of x0. */
    struct ballmat step, initial, inputs;
};

/* The bound reaches to the row `end`, and is best there. With `variations` its first order is the
 * exact worst case, which is for small systems only. False if no bound is found. Clear it either
 * way. */
bool nominal_run_init(struct nominal_run *run, const struct forced *f, size_t end, bool variations);
void nominal_run_clear(struct nominal_run *run);

#endif
