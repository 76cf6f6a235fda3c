/* Evaluates the velocity that real actuators give the displaced sheet.
 *
 * Under perfect matching the wavenumbers of the design get −BKX, which is in the loop's matrix.
 * What remains here is the mean and the wavenumbers above. Those are far less sensitive than the
 * intensities, since M(ζ) shrinks the errors that its inverse has magnified. So a run in MPFR finds
 * them in double, which is some hundred times faster, for each step at whose start the two agree.
 */
#include "plants/sheet/loop/actuation.h"

#include "base/memory.h"
#include "base/random.h"
#include "plants/sheet/model/positions.h"

#include <stdlib.h>
#include <string.h>

/* Double may stand in if it is off by no more than this share of the tolerance, times the height.
 */
static const double DOUBLE_SHARE = 0.1;

/* The error that is reckoned with over a step, as a multiple of that at its start. */
static const double DOUBLE_MARGIN = 8;

/* The first precision that a run tries in MPFR is less than this above the bits that the gain
 * magnifies. One that is higher has been raised because of rounding, which double would bring back.
 */
enum { MOST_SPARE_BITS = 128 };

struct double_terms {
    struct grid grid;
    struct induction induction;
    struct actuation_terms terms;
    struct mat state;
    struct induction *precise; /* that of the run */
    struct mat error;          /* a sample of the error in their velocity */
    bool suffices;             /* for the present step */
};

static void init_to_strengths(struct actuation_terms *t, const struct induction *induction) {
    const bool *failed = t->scenario->failed;
    struct mat unit;
    induction_init_unit_strength(&unit, induction);
    mat_init(&t->to_strengths, 1, t->omega.cols, unit.prec);
    for (size_t k = 0; k < t->omega.cols; k++) {
        struct mat entry = mat_view(&t->to_strengths, 0, k, 1, 1);
        if (!failed || !failed[k])
            mat_set(&entry, &unit);
    }
    mat_clear(&unit);
}

static void init_terms(struct actuation_terms *t, const struct actuation *a,
                       const struct scenario *s, struct induction *induction) {
    const mpfr_prec_t prec = induction->grid->prec;
    *t = (struct actuation_terms){s, a, layout_of(s)};
    if (s->actuation == ACTUATION_LINEAR)
        return;
    induction_init_positions(&t->omega, induction, &a->positions);
    init_to_strengths(t, induction);
    mat_init(&t->strengths, 1, t->omega.cols, prec);
    mat_init(&t->velocity, 1, t->layout.part, prec);
    if (s->actuation == ACTUATION_EXACT) {
        ballmat_init_set(&t->commands, &a->commands, prec);
        return;
    }
    matched_control_init(&t->matched, &s->system, &a->wanted, induction);
    t->matched_sizes = memory_alloc(t->layout.size, sizeof *t->matched_sizes);
    memcpy(t->matched_sizes, a->gain_sizes, t->layout.size * sizeof *t->matched_sizes);
}

void actuation_terms_init(struct actuation_terms *t, const struct actuation *a,
                          const struct scenario *s, struct induction *induction) {
    init_terms(t, a, s, induction);
    const mpfr_prec_t prec = induction->grid->prec;
    struct mag gain = MAG_ONE;
    for (size_t k = 0; k < t->layout.size; k++)
        mag_raise(&gain, a->gain_sizes[k]);
    if (!scenario_matches_perfectly(s) || prec == PREC_DOUBLE ||
        (double)prec > mag_bits_over(gain, MAG_ONE) + MOST_SPARE_BITS)
        return;
    struct double_terms *d = t->in_double = memory_alloc(1, sizeof *d);
    d->precise = induction;
    grid_init(&d->grid, induction->grid->how, PREC_DOUBLE);
    induction_init(&d->induction, &d->grid);
    init_terms(&d->terms, a, s, &d->induction);
    mat_init(&d->state, 1, t->layout.size, PREC_DOUBLE);
    mat_init(&d->error, 1, t->layout.part, prec);
}

static void clear_terms(struct actuation_terms *t) {
    ballmat_clear(&t->commands);
    matched_control_clear(&t->matched);
    free(t->matched_sizes);
    MAT_CLEAR(&t->omega, &t->strengths, &t->to_strengths, &t->velocity);
}

void actuation_terms_clear(struct actuation_terms *t) {
    struct double_terms *d = t->in_double;
    clear_terms(t);
    if (!d)
        return;
    clear_terms(&d->terms);
    induction_clear(&d->induction);
    grid_clear(&d->grid);
    MAT_CLEAR(&d->state, &d->error);
    free(d);
}

/* Sets t->strengths to the intensities that the controller commands. */
static bool command(struct actuation_terms *t, struct induction *induction,
                    const struct mat *state) {
    const struct mat seen = layout_part(&t->layout, state, t->layout.seen);
    if (t->scenario->actuation == ACTUATION_EXACT) {
        mat_zero(&t->strengths);
        ballmat_apply(&t->strengths, &t->commands, &seen);
        return true;
    }
    const struct mat sheet = layout_part(&t->layout, state, 0);
    const bool matched = matched_control_intensities(&t->strengths, &t->matched, &seen);
    if (t->layout.seen > 0)
        induction_set_sheet(induction, &sheet);
    return matched;
}

/* Sets t->velocity from the intensities in t->strengths. */
static void induce(struct actuation_terms *t, struct induction *induction) {
    const struct sheet_system *system = &t->scenario->system;
    mat_mul_entries(&t->strengths, &t->to_strengths);
    if (system->kind.constrained) {
        struct mat column = t->strengths;
        column.rows = column.cols, column.cols = column.stride = 1;
        positions_remove_means(&column, &t->actuation->positions);
    }
    mat_zero(&t->velocity);
    induction_add_actuators(&t->velocity, induction, &t->omega, &t->strengths,
                            system->kind.actuator == ACTUATOR_SOURCE);
    if (scenario_matches_perfectly(t->scenario)) {
        /* These wavenumbers get −BKX, which the loop's matrix has without the rounding. */
        struct mat designed =
            mat_view(&t->velocity, 0, PER_MODE, 1, PER_MODE * system->design_modes);
        mat_zero(&designed);
    }
}

static bool set_velocity(struct actuation_terms *t, struct induction *induction,
                         const struct mat *state) {
    if (!command(t, induction, state))
        return false;
    induce(t, induction);
    return true;
}

static bool set_velocity_in_double(struct double_terms *d, const struct mat *state) {
    mat_set(&d->state, state);
    induction_set_sheet(&d->induction, &d->state);
    return set_velocity(&d->terms, &d->induction, &d->state);
}

/* t->strengths must have the intensities for this state, to which the induction must be set. */
static bool double_suffices(struct actuation_terms *t, const struct mat *state, double tolerance) {
    struct double_terms *d = t->in_double;
    if (!set_velocity_in_double(d, state))
        return false;
    /* The difference may be small by chance, but the sum over the actuators has its rounding. */
    const struct mag of_sum = mag_mul_2exp(mat_norm(&d->terms.strengths), -PREC_DOUBLE);
    induce(t, d->precise);
    mat_set(&d->error, &d->terms.velocity);
    mat_axpy(&d->error, -1, &t->velocity);
    const struct mag level = mag_scale(mag_add(mat_norm(&d->error), of_sum), DOUBLE_MARGIN);
    struct mag height = MAG_ZERO;
    uint64_t seed = 1;
    for (size_t k = 0; k < t->layout.part; k++) {
        if (k % PER_MODE >= Y_RE)
            mag_raise(&height, mat_magnitude(state, 0, k));
        if (mat_sign(&d->error, 0, k) != 0)
            mag_to_mpfr(mat_at(&d->error, 0, k), random_probe(&seed), level);
    }
    return mag_le(level, mag_scale(height, DOUBLE_SHARE * tolerance));
}

void actuation_terms_prepare(struct actuation_terms *t, const struct mat *state, double tolerance) {
    if (!t->matched_sizes)
        return;
    const size_t first = t->layout.seen;
    const struct mat seen = layout_part(&t->layout, state, first);
    const bool matched =
        matched_control_sizes(&t->strengths, t->matched_sizes + first, &t->matched, &seen);
    /* M(ζ) in double can understate them, once its top wavenumbers are lost in the rounding. */
    for (size_t k = first; k < first + t->layout.part; k++)
        mag_raise(&t->matched_sizes[k], t->actuation->gain_sizes[k]);
    if (t->in_double)
        t->in_double->suffices = matched && double_suffices(t, state, tolerance);
}

bool actuation_add_terms(struct mat *sheet_rate, struct actuation_terms *t,
                         struct induction *induction, const struct mat *state) {
    struct double_terms *d = t->in_double;
    if (d && d->suffices && set_velocity_in_double(d, state))
        mat_set(&t->velocity, &d->terms.velocity);
    else if (!set_velocity(t, induction, state))
        return false;
    mat_axpy(sheet_rate, 1, &t->velocity);
    return true;
}

void actuation_add_error(struct mat *sheet_rate, const struct actuation_terms *t) {
    if (t->in_double && t->in_double->suffices)
        mat_axpy(sheet_rate, 1, &t->in_double->error);
}
