/* Finds the components of a linear loop that its start can reach. The others stay zero. */
#include "sim/linear_plant.h"

#include "base/memory.h"
#include "sim/feedback_loop.h"

#include <stdlib.h>

/* Extends the leading components to those that `m` links them with, or may within its rounding. */
static size_t linked(const struct ballmat *m, size_t live) {
    for (size_t i = 0; i < m->rows; i++)
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++)
            if ((i < live) != (m->col[k] < live) &&
                !(mpfr_zero_p(ballmat_value(m, k)) && mag_is_zero(m->radius[k].data)))
                live = 1 + (i > m->col[k] ? i : m->col[k]);
    return live;
}

struct motion *linear_plant_start(const struct feedback_loop *loop,
                                  struct run_precision precision) {
    (void)precision;
    struct motion *motion = memory_alloc(1, sizeof *motion);
    size_t live = loop->at.size;
    while (loop_is_bare(loop) && live > 1 && mat_sign(&loop->initial, 0, live - 1) == 0 &&
           mat_sign(&loop->initial_radius, 0, live - 1) == 0)
        live--;
    while (motion->live < live) {
        motion->live = live;
        live = linked(&loop->open, linked(&loop->closed, live));
    }
    return motion;
}

void linear_plant_stop(struct motion *motion) {
    free(motion);
}
