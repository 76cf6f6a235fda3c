/* Matches the intensities to each sample again, as the controller did during the run. */
#include "sheet/results/matched_intensities.h"

#include "ball/claim.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "sheet/model/coordinates.h"
#include "sheet/run/matched_control.h"

#include <stdlib.h>

/* The rough cost of a solution, for each actuator and each entry of BK. */
enum { TERM_NANOSECONDS = 10 };

/* For the digits beyond those claimed, and for what the shape adds to the magnification. */
enum { MARGIN_BITS = 32 };

struct work {
    const struct saved_run *run;
    struct mat *g;
    struct coordinates coordinates;
    struct ballmat feedback;
    mpfr_prec_t prec;

    /* By sample: the largest change in g that a unit change of a coefficient causes, and the
     * largest of those times the coefficient itself. */
    struct mag *magnification, *terms;
};

static void match_sample(void *context, size_t i) {
    const struct work *w = context;
    const struct saved_run *run = w->run;
    const struct mat *seen = saved_run_seen(run), none = {0};
    const struct mat *rest = seen == &run->x  ? &run->rest
                             : run->held.rows ? &run->held_rest
                                              : &none;
    w->magnification[i] = w->terms[i] = MAG_ZERO;
    if (!saved_run_is_controlled(run, i))
        return;
    struct grid grid;
    struct induction induction;
    struct matched_control control;
    struct mat shape, g, row = mat_row(w->g, i);
    struct mag *sizes = memory_alloc(w->coordinates.size, sizeof *sizes);
    grid_init(&grid, (struct discretisation){.modes = run->system.modes}, w->prec);
    induction_init(&induction, &grid);
    matched_control_init(&control, &run->system, &w->feedback, &induction);
    mat_init(&shape, 1, w->coordinates.size, w->prec);
    mat_init(&g, 1, row.cols, w->prec);
    saved_run_coefficients(&shape, &w->coordinates.from_states, seen, rest, i);
    if (matched_control_sizes(&g, sizes, &control, &shape)) {
        mat_set(&row, &g);
        w->terms[i] = mat_weighted_max(&shape, sizes);
        for (size_t k = 0; k < shape.cols; k++)
            mag_raise(&w->magnification[i], sizes[k]);
    } else {
        w->magnification[i] = w->terms[i] = MAG_INFINITE;
    }
    MAT_CLEAR(&shape, &g);
    matched_control_clear(&control);
    induction_clear(&induction);
    grid_clear(&grid);
    free(sizes);
}

static struct mag largest(const struct mag *sizes, size_t count) {
    struct mag most = MAG_ZERO;
    for (size_t k = 0; k < count; k++)
        mag_raise(&most, sizes[k]);
    return most;
}

/* Sets the work's matrices and precision. The rounding of M(ζ) is magnified like the top
 * wavenumbers, so the precision allows for the square of the largest gain. */
static void prepare(struct work *w) {
    const struct sheet_system *system = &w->run->system;
    struct ballmat b, k;
    sheet_system_load(&k, &system->k, PREC_DOUBLE + 1);
    const double gain_bits = fmax(0, mag_bits_over(ballmat_norm(&k), MAG_ONE));
    ballmat_clear(&k);
    w->prec = bits_for_digits(w->run->goal.wanted) + MARGIN_BITS + (mpfr_prec_t)(2 * gain_bits);
    w->prec = 64 * (w->prec / 64) + 63;
    coordinates_init(&w->coordinates, system->modes, sheet_system_prec(system, w->prec));
    sheet_system_load(&b, &system->b, w->coordinates.prec);
    sheet_system_load(&k, &system->k, w->coordinates.prec);
    coordinates_init_operator(&w->feedback, &w->coordinates, &b, &k);
    ballmat_zero_vanishing(&w->feedback);
    ballmat_negate(&w->feedback);
    BALLMAT_CLEAR(&b, &k);
}

struct mag matched_intensities(struct mat *g, const struct saved_run *run) {
    struct work w = {.run = run, .g = g};
    prepare(&w);
    w.magnification = memory_alloc(2 * g->rows, sizeof *w.magnification);
    w.terms = w.magnification + g->rows;
    const double entries = (double)w.feedback.rows * (double)w.feedback.cols;
    parallel_for(g->rows, TERM_NANOSECONDS * entries * (double)(g->rows * g->cols), match_sample,
                 &w);
    const struct mag of_matching =
        mag_mul_2exp(mag_mul(largest(w.magnification, g->rows), mat_norm(g)), -(double)w.prec);
    const struct mag of_printing =
        mag_mul(largest(w.terms, g->rows), digits_error(run->goal.carried));
    const bool solved = mag_is_finite(largest(w.terms, g->rows));
    free(w.magnification);
    ballmat_clear(&w.feedback);
    coordinates_clear(&w.coordinates);
    return solved ? mag_add(run->intensity_error, mag_add(of_matching, of_printing)) : MAG_INFINITE;
}
