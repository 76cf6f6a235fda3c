/* Matches the intensities to each sample again, as the controller did during the run. */
#include "plants/sheet/results/matched_intensities.h"

#include "arith/ball/algebra.h"
#include "arith/ball/precision.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "plants/sheet/model/coordinates.h"
#include "plants/sheet/model/matching.h"

#include <stdlib.h>

/* The rough cost of a solution, for each actuator and each entry of BK. */
enum { TERM_NANOSECONDS = 10 };

/* MPFR is fastest just short of a whole number of words. */
enum { WORD_BITS = 64 };

/* Equations that this many bits beyond those of the input do not solve are taken as singular. */
enum { SPARE_BITS = 256 };

/* The error that matching may add, as a share of that from the trajectory. */
static const double MATCHING_SHARE = 0.125;

/* Where the trajectory leaves the intensities no better than this, it gains nothing to match them
 * in a higher precision than that of the run. */
static const double HOPELESS = 1e-3;

struct work {
    const struct saved_run *run;
    struct mat *g;
    struct ballmat from_states, feedback;
    mpfr_prec_t prec;

    /* By sample: the change in g for a unit relative error in M(ζ), and in the coefficients. */
    struct mag *rounding, *terms;
    struct mag of_input; /* the relative error from the printing of X, B and K */
    struct mag error;    /* absolute, of the last attempt */
};

static void match_sample(void *context, size_t i) {
    const struct work *w = context;
    const struct saved_run *run = w->run;
    const struct mat *seen = saved_run_seen(run), none = {0};
    const struct mat *rest = seen == &run->x  ? &run->rest
                             : run->held.rows ? &run->held_rest
                                              : &none;
    w->rounding[i] = w->terms[i] = MAG_ZERO;
    if (!saved_run_is_controlled(run, i))
        return;
    struct grid grid;
    struct induction induction;
    struct matching control;
    struct mat saved, shape, g, row = mat_row(w->g, i);
    struct mag *sizes = memory_alloc(w->from_states.rows, sizeof *sizes);
    grid_init(&grid, (struct discretisation){.modes = run->system.modes}, w->prec);
    induction_init(&induction, &grid);
    matching_init(&control, &run->design, &w->feedback, &induction);
    mat_init(&saved, 1, w->from_states.rows, w->from_states.values.prec);
    mat_init(&g, 1, row.cols, w->prec);
    saved_run_coefficients(&saved, &w->from_states, seen, rest, i);
    mat_init_set(&shape, &saved, w->prec);
    if (matching_solve_with_sizes(&g, sizes, &control, &shape)) {
        mat_set(&row, &g);
        w->terms[i] = mat_weighted_max(&shape, sizes);
        for (size_t k = 0; k < shape.cols; k++)
            mag_raise(&w->rounding[i], mag_mul(sizes[k], mat_norm(&g)));
    } else {
        w->rounding[i] = w->terms[i] = MAG_INFINITE;
    }
    MAT_CLEAR(&saved, &shape, &g);
    matching_clear(&control);
    induction_clear(&induction);
    grid_clear(&grid);
    free(sizes);
}

static void init_feedback(struct work *w) {
    const struct saved_run *run = w->run;
    const mpfr_prec_t prec = saved_run_prec(run, w->prec);
    struct coordinates c;
    struct ballmat k;
    coordinates_from_states(&w->from_states, run->system.modes, prec);
    coordinates_init(&c, run->system.modes, run->controller.k.cols, prec);
    ballmat_init_decimals(&w->feedback, &run->controller.b, prec);
    ballmat_init_decimals(&k, &run->controller.k, prec);
    ballmat_mul_left(&w->feedback, &c.from_states);
    ballmat_mul_right(&k, &c.to_states);
    ballmat_mul_right(&w->feedback, &k);
    ballmat_zero_vanishing(&w->feedback);
    ballmat_negate(&w->feedback);
    ballmat_clear(&k);
    coordinates_clear(&c);
}

/* The rounding of M(ζ) is magnified like the top wavenumbers. The precision suffices once that adds
 * little to the error that the intensities have from the trajectory. */
static enum attempt_outcome attempt_matching(void *context, struct attempt *attempt) {
    struct work *w = context;
    const struct mat *g = w->g;
    w->prec = attempt->prec;
    init_feedback(w);
    const double entries = (double)w->feedback.rows * (double)w->feedback.cols;
    parallel_for(g->rows, TERM_NANOSECONDS * entries * (double)(g->rows * g->cols), match_sample,
                 w);
    BALLMAT_CLEAR(&w->feedback, &w->from_states);
    const struct mag of_matching =
        mag_mul_2exp(mag_largest(w->rounding, g->rows), -(double)w->prec);
    const struct mag of_trajectory = mag_add(w->run->intensity_error.about,
                                             mag_mul(mag_largest(w->terms, g->rows), w->of_input));
    w->error = mag_add(of_matching, of_trajectory);
    const bool hopeless =
        mag_lt(mag_scale(mag_add(mat_norm(g), of_matching), HOPELESS), of_trajectory);
    if (mag_is_finite(w->error) &&
        (hopeless || mag_le(of_matching, mag_scale(of_trajectory, MATCHING_SHARE))))
        return ATTEMPT_DONE;
    attempt->next_prec = WORD_BITS * (w->prec / WORD_BITS + 2) - 1;
    return ATTEMPT_SHORT;
}

struct estimate matched_intensities(struct mat *g, const struct saved_run *run) {
    struct work w = {.run = run, .g = g};
    struct error err; /* at the cap, w.error still tells how far off the intensities are */
    const mpfr_prec_t cap = saved_run_prec(run, run->x.prec) + SPARE_BITS;
    const double first = fmin(fmax(run->bits, PREC_DOUBLE), (double)cap);
    const struct precision_plan plan = {(mpfr_prec_t)first, cap, ""};
    const long controller = saved_run_matrix_digits(run).carried;
    w.of_input =
        mag_max(digits_error(run->goal.carried), controller ? digits_error(controller) : MAG_ZERO);
    w.rounding = memory_alloc(2 * g->rows, sizeof *w.rounding);
    w.terms = w.rounding + g->rows;
    precision_search(&plan, attempt_matching, &w, &err);
    free(w.rounding);
    return (struct estimate){w.error};
}
