/* A loop with its start, as a system without inputs. A step is an initial condition too: one more
 * state stays equal to 1, and the gain turns it into the step. For the pulse of a loop that steps,
 * that state is 1 only at first. */
#ifndef CONTROL_RESPONSE_FORCED_H
#define CONTROL_RESPONSE_FORCED_H

#include "control/response/schedule.h"
#include "control/system/loop.h"

enum forcing { FROM_X0, BY_STEP, BY_IMPULSE, FROM_EVERY_STATE /* of the plant */ };

/* The system x′ = ax + bu with u = gain · x, where feedback = b · gain. */
struct forced {
    struct ballmat a, b, gain, feedback, initial;

    /* At the end of each period a sampled loop also gains jump · x = (reset + jumps · gain) x, from
     * the state at its start. These are empty in any other loop. */
    struct ballmat reset, jumps, jump;
    struct {
        struct ballmat e, a, b;
    } given; /* the same plant, with its E; empty if it has none, or if `a` and `b` are not just its
                standard form */
    const struct schedule *schedule;
};

/* From the matrices of loop_load. A step or an impulse goes to this `input`, counted from 1, or to
 * all if that is 0. It fails if the propagator would not fit in memory. Clear it either way. */
bool forced_init(struct forced *f, const struct loop *loop, const struct ballmat *matrices,
                 const struct schedule *schedule, enum forcing forcing, size_t input,
                 struct error *err);
void forced_clear(struct forced *f);

#endif
