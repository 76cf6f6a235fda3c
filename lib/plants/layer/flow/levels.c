/* Guesses a coarse first level from the thin layers of the problem, and refines by a fixed ratio.
 */
#include "plants/layer/flow/levels.h"

#include "base/memory.h"
#include "plants/layer/model/profile.h"

#include <stdlib.h>

/* From one pass to the next: the resolution, the tolerance, and the longest step. */
static const double FINER = 4.0 / 3, TIGHTER = 5, SHORTER = 0.8;

/* Waves whose tail is below this share of the error allowed are refined only slightly. */
static const double QUIET_TAIL = 1e-3, SLIGHTLY_FINER = 1.1;

/* The sum of the local errors, which are of third order, is about the error that the steps cause
 * when it is this large. Below that the error falls faster, as the tolerance does. */
static const double TELLING_SUM = 1e-3;

/* That error should be below the first share of what is allowed. If the sum is below the second, it
 * does not matter that two passes have the same steps. */
static const double AIM_OF_STEPS = 0.4, QUIET_STEPS = 0.01;

/* Below this tolerance the layers at the slots set the step, which then goes like its square root
 * and not like its fourth. */
static const double STEEP_TOLERANCE = 1e-6;

/* Beyond the first, steps at the limit of stability fill the last waves with noise. */
static const double LOOSEST_TOLERANCE = 2e-4, TIGHTEST_TOLERANCE = 1e-13;

/* At first: the functions for each term of the profile that matters, those for each root of the
 * number of viscous layers at the slots that would fit in b, and the waves for each function. */
static const double FUNCTIONS_PER_TERM = 1.6, FUNCTIONS_PER_ROOT = 3.1, WAVES_PER_FUNCTION = 0.4;

enum { LEAST_WAVES = 7, LEAST_FUNCTIONS = 16, MOST_FIRST_FUNCTIONS = 128 };

/* With the mean, the waves fill whole vectors. */
static size_t whole_waves(double waves) {
    return (size_t)ceil((waves + 1) / 4) * 4 - 1;
}

static size_t whole_functions(double functions) {
    return (size_t)ceil(functions / 2) * 2;
}

static double first_tolerance(const struct ladder *l) {
    return fmin(l->allowed / TIGHTER, LOOSEST_TOLERANCE);
}

static bool has_control(const struct ladder *l) {
    return l->task->controller.feedback != FEEDBACK_NONE;
}

/* Without slots and products, the waves that a run begins with are all that it ever has. */
static bool waves_are_exact(const struct ladder *l) {
    return l->task->setup.linear && !has_control(l);
}

/* The waves must reach the design's and the start's, and those that the slots stir. */
static double needed_waves(const struct ladder *l) {
    const struct flow_setup *setup = &l->task->setup;
    double waves =
        fmax((double)setup->design.waves, (setup->linear ? 1 : 3) * (double)setup->start.highest);
    if (has_control(l)) {
        MPFR_DECL_INIT(width, PREC_DOUBLE);
        layer_slot_width(width, &setup->layer);
        waves = fmax(waves, sqrt(-log(first_tolerance(l))) / mpfr_get_d(width, MPFR_RNDN));
    }
    return waves;
}

static double first_functions(const struct ladder *l) {
    const struct flow_setup *setup = &l->task->setup;
    const double terms = (double)profile_terms(&setup->base.velocity,
                                               mag_of_double(sqrt(TIGHTER * first_tolerance(l))));
    const double at_slots =
        sqrt(strtod(setup->layer.viscosity, NULL) * strtod(setup->layer.lag, NULL));
    return fmax(fmax(LEAST_FUNCTIONS, FUNCTIONS_PER_TERM * terms),
                has_control(l) ? FUNCTIONS_PER_ROOT * sqrt(setup->base.b / at_slots) : 0);
}

/* The first level holds a given start, or later ones might cut off the same part, unnoticed. */
struct level level_first(const struct ladder *l) {
    const struct flow_setup *setup = &l->task->setup;
    const struct resolution given = l->from ? l->from->needed : (struct resolution){0};
    const double functions = fmin(first_functions(l), MOST_FIRST_FUNCTIONS);
    const double needed = fmax(needed_waves(l), (double)given.waves);
    const double waves = fmax(
        LEAST_WAVES, setup->linear ? 0 : WAVES_PER_FUNCTION * functions / fmax(setup->base.b, 1));
    struct level level = {l->fixed, first_tolerance(l), INFINITY};
    if (!l->fixed.waves)
        level.resolution.waves = waves_are_exact(l)
                                     ? (size_t)fmax(needed, 1)
                                     : whole_waves(fmin(fmax(waves, needed), MOST_WAVES));
    if (!l->fixed.functions)
        level.resolution.functions = whole_functions(fmax(functions, (double)given.functions));
    return level;
}

/* The new waves include a multiple of those that are present.
 * Steps that a held control or the noise cuts short would be the same at any tolerance. */
struct level level_after(const struct ladder *l, const struct flow_pass *p, bool may_keep_steps) {
    const struct flow_record *record = &p->record;
    const double waves = (double)p->plant.level.resolution.waves;
    const double ratio = record->wave_tail < QUIET_TAIL * l->allowed ? SLIGHTLY_FINER : FINER;
    struct level next = p->plant.level;
    if (!l->fixed.waves && !waves_are_exact(l))
        next.resolution.waves =
            whole_waves(fmax(ratio * waves - 1, waves + (double)record->wave_step));
    if (!l->fixed.functions)
        next.resolution.functions = whole_functions(FINER * (double)next.resolution.functions - 1);
    const double sum = record->steps.error_ratios * p->plant.level.tolerance;
    const double excess = sum * cbrt(sum / TELLING_SUM) / (AIM_OF_STEPS * l->allowed);
    const double tighter =
        has_control(l) && next.tolerance < STEEP_TOLERANCE ? sqrt(TIGHTER) : TIGHTER;
    if (excess > 1 && next.tolerance == first_tolerance(l))
        next.tolerance /= fmin(fmax(2 * excess, tighter), TIGHTER * TIGHTER);
    else if (may_keep_steps)
        return next;
    else
        next.tolerance /= tighter;
    if (sum > QUIET_STEPS * l->allowed && !p->run.ending.outcome)
        next.longest_step = SHORTER * record->steps.longest;
    return next;
}

struct level level_beside(const struct ladder *l, struct level level, bool finer) {
    const struct flow_setup *setup = &l->task->setup;
    const double ratio = finer ? FINER : 1 / FINER, highest = (double)setup->start.highest;
    const double waves = (double)level.resolution.waves;
    if (l->fixed.waves && !waves_are_exact(l))
        level.resolution.waves =
            (size_t)(finer ? fmax(ratio * waves, waves + highest + 1)
                           : fmax(fmin(ratio * waves, waves - highest),
                                  fmax(fmax(highest, 1), (double)setup->design.waves)));
    if (l->fixed.functions)
        level.resolution.functions = (size_t)(ratio * (double)level.resolution.functions);
    return level;
}

/* A pass that ended early is taken to have done a quarter of the way at least. Steps that the user
 * has brought about, by a long time or a short period, count only up to a point. */
bool level_is_affordable(const struct ladder *l, const struct flow_pass *p, struct level next,
                         double most_work) {
    enum { MOST_COUNTED_STEPS = 2000 };
    const struct run_options *o = &l->task->options;
    const double share = fmax((p->run.t_end - o->t_start) / (o->t_end - o->t_start), 0.25);
    const double steps = fmin(FINER * (double)p->run.steps / share, MOST_COUNTED_STEPS);
    struct error ignored;
    return next.resolution.waves <= MOST_WAVES && next.resolution.functions <= MOST_FUNCTIONS &&
           next.tolerance >= TIGHTEST_TOLERANCE &&
           (field_size(next.resolution) == p->plant.channel.size ||
            (double)field_size(next.resolution) * steps <= most_work) &&
           memory_check(flow_pass_bytes(l->task, next.resolution), "", &ignored);
}
