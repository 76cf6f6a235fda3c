/* Evaluates the velocity that real actuators give the displaced sheet.
 *
 * Under perfect matching the wavenumbers of the design get −BKX, which is in the loop's matrix.
 * What remains here is the mean and the wavenumbers above. Those are far less sensitive than the
 * intensities, since M(ζ) shrinks the errors that its inverse has magnified. So a run in MPFR finds
 * them in double, which is some hundred times faster, for each step at whose start the two agree.
 */
#include "plants/sheet/plant/actuators.h"

#include "base/memory.h"
#include "base/random.h"
#include "plants/sheet/model/positions.h"
#include "sim/margins.h"

#include <stdlib.h>
#include <string.h>

/* The first precision that a run tries in MPFR is less than this above the bits that the gain
 * magnifies. One that is higher has been raised because of rounding, which double would bring back.
 */
enum { MOST_SPARE_BITS = 128 };

struct double_terms {
    struct grid grid;
    struct induction induction;
    struct actuators actuators;
    struct mat shape;
    struct mat error;      /* a sample of the error in their velocity */
    bool suffices, in_use; /* for the present step, and for the last intensities */
};

static void init_terms(struct actuators *a, const struct feedback_loop *loop,
                       struct induction *induction) {
    const mpfr_prec_t prec = induction->grid->prec;
    struct mat unit;
    *a = (struct actuators){loop, induction};
    sheet_init_actuators(&a->positions, sheet_of(loop), loop->initial.prec);
    induction_init_positions(&a->omega, induction, &a->positions);
    induction_init_unit_strength(&unit, induction);
    mat_init(&a->units, 1, a->omega.cols, prec);
    for (size_t k = 0; k < a->omega.cols; k++) {
        struct mat entry = mat_view(&a->units, 0, k, 1, 1);
        mat_set(&entry, &unit);
    }
    mat_clear(&unit);
    mat_init(&a->strengths, 1, a->omega.cols, prec);
    mat_init(&a->velocity, 1, loop->at.plant, prec);
    if (!loop->plant->own_law)
        return;
    matching_init(&a->matched, &sheet_of(loop)->design, &loop->control.expected, induction);
    a->sizes = memory_alloc(loop->at.part, sizeof *a->sizes);
    memcpy(a->sizes, loop->control.gain_sizes + loop->at.seen, loop->at.part * sizeof *a->sizes);
}

void actuators_init(struct actuators *a, const struct feedback_loop *loop,
                    struct induction *induction) {
    init_terms(a, loop, induction);
    const mpfr_prec_t prec = induction->grid->prec;
    struct mag gain = MAG_ONE;
    for (size_t k = 0; k < loop->at.size; k++)
        mag_raise(&gain, loop->control.gain_sizes[k]);
    if (loop->plant->command_path != AS_DESIGNED || prec == PREC_DOUBLE ||
        (double)prec > mag_bits_over(gain, MAG_ONE) + MOST_SPARE_BITS)
        return;
    struct double_terms *d = a->in_double = memory_alloc(1, sizeof *d);
    grid_init(&d->grid, induction->grid->how, PREC_DOUBLE);
    induction_init(&d->induction, &d->grid);
    init_terms(&d->actuators, loop, &d->induction);
    mat_init(&d->shape, 1, loop->at.plant, PREC_DOUBLE);
    mat_init(&d->error, 1, loop->at.plant, prec);
}

static void clear_terms(struct actuators *a) {
    matching_clear(&a->matched);
    free(a->sizes);
    MAT_CLEAR(&a->positions, &a->omega, &a->strengths, &a->units, &a->velocity);
}

void actuators_clear(struct actuators *a) {
    struct double_terms *d = a->in_double;
    clear_terms(a);
    if (!d)
        return;
    clear_terms(&d->actuators);
    induction_clear(&d->induction);
    grid_clear(&d->grid);
    MAT_CLEAR(&d->shape, &d->error);
    free(d);
}

/* Sets a->velocity from the intensities in a->strengths. */
static void induce(struct actuators *a) {
    const struct sheet *s = sheet_of(a->loop);
    mat_mul_entries(&a->strengths, &a->units);
    if (s->system.kind.constrained) {
        struct mat column = a->strengths;
        column.rows = column.cols, column.cols = column.stride = 1;
        positions_remove_means(&column, &a->positions);
    }
    mat_zero(&a->velocity);
    induction_add_actuators(&a->velocity, a->induction, &a->omega, &a->strengths,
                            s->system.kind.actuator == ACTUATOR_SOURCE);
    if (s->plant.command_path == AS_DESIGNED) {
        struct mat designed = mat_view(&a->velocity, 0, PER_MODE, 1, PER_MODE * s->design.modes);
        mat_zero(&designed);
    }
}

static bool match_in_double(struct double_terms *d, const struct mat *shape) {
    mat_set(&d->shape, shape);
    induction_set_sheet(&d->induction, &d->shape);
    return matching_solve(&d->actuators.strengths, &d->actuators.matched, &d->shape);
}

bool actuators_match(struct mat *g, struct actuators *a, const struct mat *shape) {
    struct double_terms *d = a->in_double;
    if (d)
        d->in_use = d->suffices && match_in_double(d, shape);
    if (!d || !d->in_use)
        return matching_solve(g, &a->matched, shape);
    mat_set(g, &d->actuators.strengths);
    return true;
}

void actuators_add_velocity(struct mat *rate, struct actuators *a, const struct mat *g) {
    struct actuators *acting = a->in_double && a->in_double->in_use ? &a->in_double->actuators : a;
    mat_set(&acting->strengths, g);
    induce(acting);
    if (acting != a)
        mat_set(&a->velocity, &acting->velocity);
    mat_axpy(rate, 1, &a->velocity);
}

/* Double may stand in if its error, with a margin for the rest of the step, is well within the
 * tolerance on the height. a->strengths must have the intensities for this shape, to which the
 * induction must be set. */
static bool double_suffices(struct actuators *a, const struct mat *shape, double tolerance) {
    struct double_terms *d = a->in_double;
    if (!match_in_double(d, shape))
        return false;
    induce(&d->actuators);
    /* The difference may be small by chance, but the sum over the actuators has its rounding. */
    const struct mag of_sum = mag_mul_2exp(mat_norm(&d->actuators.strengths), -PREC_DOUBLE);
    induce(a);
    mat_set(&d->error, &d->actuators.velocity);
    mat_axpy(&d->error, -1, &a->velocity);
    const struct mag level = mag_scale(mag_add(mat_norm(&d->error), of_sum), WIDE_MARGIN);
    uint64_t seed = 1;
    for (size_t k = 0; k < d->error.cols; k++)
        if (mat_sign(&d->error, 0, k) != 0)
            mag_to_mpfr(mat_at(&d->error, 0, k), random_probe(&seed), level);
    const struct mag height = mat_weighted_max(shape, a->loop->plant->energy_weights);
    return mag_le(mag_scale(level, WIDE_MARGIN), mag_scale(height, tolerance));
}

const struct mat *actuators_prepare(struct actuators *a, const struct mat *shape,
                                    double tolerance) {
    struct double_terms *d = a->in_double;
    const bool matched = matching_solve_with_sizes(&a->strengths, a->sizes, &a->matched, shape);
    /* M(ζ) in double can understate them, once its top wavenumbers are lost in the rounding. */
    for (size_t k = 0; k < shape->cols; k++)
        mag_raise(&a->sizes[k], a->loop->control.gain_sizes[a->loop->at.seen + k]);
    if (d)
        d->suffices = matched && double_suffices(a, shape, tolerance);
    return d && d->suffices ? &d->error : NULL;
}
