/* The times at which a response is recorded, counted in the steps of its loop. */
#ifndef CONTROL_RESPONSE_SCHEDULE_H
#define CONTROL_RESPONSE_SCHEDULE_H

#include "arith/dense/mat.h"
#include "control/system/formulation.h"

#include <gmp.h>

/* Row k lies k · stride steps after t = 0. A step of a continuous loop is the time between two
 * rows, and one of a sampled loop is its period. The rows of a discrete loop are rounded to whole
 * steps. */
struct schedule {
    enum timing timing;
    size_t rows;
    mpq_t stride;
    const char *span; /* a word: the time that `steps_per_span` steps take */
    unsigned long steps_per_span;
};

/* `time` is a positive word and `samples` the number of rows after t = 0. NULL and 0 stand for the
 * defaults. Clear it even after a failure. */
bool schedule_init(struct schedule *s, const struct formulation *f, const char *time,
                   size_t samples, struct error *err);
void schedule_clear(struct schedule *s);

/* The whole steps before row k, and the fraction of a step that remains. */
uint64_t schedule_steps(mpq_ptr fraction, const struct schedule *s, size_t k);

/* The time that so many steps take, right to its last place. */
void schedule_duration(mpfr_ptr t, const struct schedule *s, mpq_srcptr steps);

/* The times of all rows, as a column. */
void schedule_init_times(struct mat *times, const struct schedule *s, mpfr_prec_t prec);

#endif
