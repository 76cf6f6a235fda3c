/* The parts of the loop's state. Each has the length of the sheet's Fourier coefficients:
 *
 *     the sheet
 *     its estimate                        under output feedback
 *     L times the sensors' noise          if they have any
 *     the state as it was last sampled    if the control is held
 *
 * The last two are constant between the times at which they jump: see jumps.h. */
#ifndef PLANTS_SHEET_LOOP_LAYOUT_H
#define PLANTS_SHEET_LOOP_LAYOUT_H

#include "plants/sheet/loop/scenario.h"

struct layout {
    size_t part, size;            /* the length of one part, and of the whole */
    size_t estimate, noise, held; /* where each begins, or 0 if there is none */
    size_t seen;                  /* where the part begins that the gain acts on */
};

static inline struct layout layout_of(const struct scenario *s) {
    const size_t part = fourier_size(grid_points(s->system.modes));
    struct layout l = {.part = part, .size = part};
    if (s->feedback == FEEDBACK_OUTPUT)
        l.estimate = l.size, l.size += part;
    if (scenario_has_noise(s))
        l.noise = l.size, l.size += part;
    if (s->period > 0)
        l.held = l.size, l.size += part;
    l.seen = l.held ? l.held : l.estimate;
    return l;
}

static inline struct mat layout_part(const struct layout *l, const struct mat *state,
                                     size_t first) {
    return mat_view(state, 0, first, 1, l->part);
}

#endif
