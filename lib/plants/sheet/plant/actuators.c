/* Evaluates the velocity that real actuators give the displaced sheet.
 *
 * Under perfect matching the wavenumbers of the design get −BKX, which is in the loop's matrix.
 * What remains here is the mean and the wavenumbers above. Those are far less sensitive than the
 * intensities, since M(ζ) shrinks the errors that its inverse has magnified. So a run in MPFR
 * solves for the intensities in double and refines them once, which is some fifty times faster than
 * forming M(ζ) in MPFR. It does so while the two agree, which it checks every few steps.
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

enum { STEPS_PER_CHECK = 4 };

struct double_terms {
    struct grid grid;
    struct induction induction;
    struct matching matching;
    struct mat shape, residual, g;
    struct mat correction, error; /* in MPFR: of g, and a sample of that left in the velocity */
    bool suffices;                /* for the present step */
    size_t steps;
    struct mag intensity; /* the size of g that `error` belongs to */
};

static void init_double_terms(struct actuators *a) {
    const struct feedback_loop *loop = a->loop;
    const mpfr_prec_t prec = a->induction->grid->prec;
    struct mag gain = MAG_ONE;
    for (size_t k = 0; k < loop->at.size; k++)
        mag_raise(&gain, loop->control.gain_sizes[k]);
    if (loop->plant->command_path != AS_DESIGNED || prec == PREC_DOUBLE ||
        (double)prec > mag_bits_over(gain, MAG_ONE) + MOST_SPARE_BITS)
        return;
    struct double_terms *d = a->in_double = memory_alloc(1, sizeof *d);
    grid_init(&d->grid, a->induction->grid->how, PREC_DOUBLE);
    induction_init(&d->induction, &d->grid);
    matching_init(&d->matching, &sheet_of(loop)->design, &loop->control.expected, &d->induction);
    mat_init(&d->shape, 1, loop->at.plant, PREC_DOUBLE);
    mat_init(&d->residual, 1, loop->at.plant, PREC_DOUBLE);
    mat_init(&d->g, 1, a->omega.cols, PREC_DOUBLE);
    mat_init(&d->correction, 1, a->omega.cols, prec);
    mat_init(&d->error, 1, loop->at.plant, prec);
}

void actuators_init(struct actuators *a, const struct feedback_loop *loop,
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
    init_double_terms(a);
}

void actuators_clear(struct actuators *a) {
    struct double_terms *d = a->in_double;
    matching_clear(&a->matched);
    free(a->sizes);
    MAT_CLEAR(&a->positions, &a->omega, &a->strengths, &a->units, &a->velocity);
    if (!d)
        return;
    matching_clear(&d->matching);
    induction_clear(&d->induction);
    grid_clear(&d->grid);
    MAT_CLEAR(&d->shape, &d->residual, &d->g, &d->correction, &d->error);
    free(d);
}

/* Sets a->velocity from these intensities. */
static void induce(struct actuators *a, const struct mat *g) {
    const struct actuator_kind kind = sheet_of(a->loop)->system.kind;
    mat_set(&a->strengths, g);
    mat_mul_entries(&a->strengths, &a->units);
    if (kind.constrained) {
        struct mat column = a->strengths;
        column.rows = column.cols, column.cols = column.stride = 1;
        positions_remove_means(&column, &a->positions);
    }
    mat_zero(&a->velocity);
    induction_add_actuators(&a->velocity, a->induction, &a->omega, &a->strengths,
                            kind.actuator == ACTUATOR_SOURCE);
}

static void induce_beyond_matrix(struct actuators *a, const struct mat *g) {
    const struct sheet *s = sheet_of(a->loop);
    struct mat designed = mat_view(&a->velocity, 0, PER_MODE, 1, PER_MODE * s->design.modes);
    induce(a, g);
    if (s->plant.command_path == AS_DESIGNED)
        mat_zero(&designed);
}

/* The induction must have been set to this shape. */
static bool match_in_double(struct mat *g, struct actuators *a, const struct mat *shape) {
    struct double_terms *d = a->in_double;
    mat_set(&d->shape, shape);
    if (!matching_solve(&d->g, &d->matching, &d->shape))
        return false;
    mat_set(g, &d->g);
    induce(a, g);
    mat_scale(&a->velocity, -1);
    ballmat_apply(&a->velocity, &a->matched.feedback, shape);
    mat_set(&d->residual, &a->velocity);
    if (!matching_solve_for(&d->g, &d->matching, &d->shape, &d->residual))
        return false;
    mat_set(&d->correction, &d->g);
    mat_axpy(g, 1, &d->correction);
    return true;
}

bool actuators_match(struct mat *g, struct actuators *a, const struct mat *shape) {
    return (a->in_double && a->in_double->suffices && match_in_double(g, a, shape)) ||
           matching_solve(g, &a->matched, shape);
}

void actuators_add_velocity(struct mat *rate, struct actuators *a, const struct mat *g) {
    induce_beyond_matrix(a, g);
    mat_axpy(rate, 1, &a->velocity);
}

/* Double may stand in if its error, with a margin for the rest of the step, is well within the
 * tolerance on the height. a->strengths must have the true intensities for this shape, to which the
 * induction must be set. */
static bool double_suffices(struct actuators *a, const struct mat *shape, double tolerance) {
    struct double_terms *d = a->in_double;
    struct mat g;
    induce_beyond_matrix(a, &a->strengths);
    mat_set(&d->error, &a->velocity);
    mat_init(&g, 1, a->omega.cols, a->strengths.prec);
    const bool matched = match_in_double(&g, a, shape);
    induce_beyond_matrix(a, &g);
    mat_clear(&g);
    mat_axpy(&d->error, -1, &a->velocity);
    const struct mag level = mag_scale(mat_norm(&d->error), WIDE_MARGIN);
    uint64_t seed = 1;
    for (size_t k = 0; k < d->error.cols; k++)
        if (mat_sign(&d->error, 0, k) != 0)
            mag_to_mpfr(mat_at(&d->error, 0, k), random_probe(&seed), level);
    const struct mag height = mat_weighted_max(shape, a->loop->plant->energy_weights);
    return matched && mag_le(mag_scale(level, WIDE_MARGIN), mag_scale(height, tolerance));
}

const struct mat *actuators_prepare(struct actuators *a, const struct mat *shape,
                                    double tolerance) {
    struct double_terms *d = a->in_double;
    if (d && d->suffices && ++d->steps % STEPS_PER_CHECK != 0) {
        const struct mag before = d->intensity;
        d->intensity = mat_weighted_max(shape, a->sizes);
        if (mag_is_regular(mag_div(d->intensity, before)))
            mat_scale(&d->error, mag_to_double(mag_div(d->intensity, before)));
        return &d->error;
    }
    const bool matched = matching_solve_with_sizes(&a->strengths, a->sizes, &a->matched, shape);
    /* M(ζ) in double can understate them, once its top wavenumbers are lost in the rounding. */
    for (size_t k = 0; k < shape->cols; k++)
        mag_raise(&a->sizes[k], a->loop->control.gain_sizes[a->loop->at.seen + k]);
    if (!d)
        return NULL;
    d->suffices = matched && double_suffices(a, shape, tolerance);
    d->intensity = mat_weighted_max(shape, a->sizes);
    return d->suffices ? &d->error : NULL;
}
