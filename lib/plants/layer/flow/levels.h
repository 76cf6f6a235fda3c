/* The resolutions and the tolerances of the passes of a flow. These are guesses: no claim of digits
 * rests on them. */
#ifndef PLANTS_LAYER_FLOW_LEVELS_H
#define PLANTS_LAYER_FLOW_LEVELS_H

#include "plants/layer/flow/pass.h"

struct ladder {
    const struct flow_task *task;
    struct resolution fixed;           /* 0 for what is to be chosen */
    const struct portable_state *from; /* NULL for the displaced layer */
    double allowed;                    /* relative error of the energies */
};

struct level level_first(const struct ladder *l);

/* More of all that is not fixed, and shorter steps, unless they may be kept and seem to do. */
struct level level_after(const struct ladder *l, const struct flow_pass *p, bool may_keep_steps);

/* The same steps with more, or with less, of what is fixed. */
struct level level_beside(const struct ladder *l, struct level level, bool finer);

/* Whether a level after this pass is within the limits, the memory, and this much work, which is
 * the size of a field times the steps. */
bool level_is_affordable(const struct ladder *l, const struct flow_pass *p, struct level next,
                         double most_work);

#endif
