/* Forms M(ζ), one actuator at a time, and solves for the intensities. */
#include "plants/sheet/model/matching.h"

#include "arith/dense/least_norm.h"
#include "base/memory.h"
#include "base/random.h"
#include "plants/sheet/model/positions.h"

#include <stdlib.h>

/* M(ζ) is formed anew and factorised for each evaluation of the rate. At this N that takes seconds
 * even in double, and a run would take days. */
enum { MOST_MATCHED_MODES = 511 };

/* The copies of M(ζ) that exist at once, counting those of twice the precision twice. */
enum { RESPONSE_COPIES = 8 };

/* Whether an earlier actuator stands at the very same place, so that this one adds nothing. */
static bool is_repeated(const struct mat *positions, size_t k) {
    for (size_t i = 0; i < k; i++)
        if (mpfr_equal_p(mat_at(positions, i, 0), mat_at(positions, k, 0)) &&
            mpfr_equal_p(mat_at(positions, i, 1), mat_at(positions, k, 1)))
            return true;
    return false;
}

bool matching_check(const struct sheet_system *system, mpfr_prec_t prec, struct error *err) {
    const size_t needed = 2 * system->model_modes + system->kind.constrained;
    const double entries =
        (double)system->actuators.rows * (double)(PER_WAVENUMBER * system->modes);
    if (system->model_modes > MOST_MATCHED_MODES)
        return FAIL_INPUT(err, "N is past the limit of %d for --actuation matched",
                          MOST_MATCHED_MODES);
    if (!memory_check(RESPONSE_COPIES * entries * mat_entry_bytes(prec), "matched actuation", err))
        return false;
    size_t counts[2] = {0, 0};
    struct mat positions;
    mat_init_decimals(&positions, &system->actuators, prec);
    for (size_t k = 0; k < positions.rows; k++) {
        size_t *count = &counts[position_is_above(&positions, k)];
        *count += *count < needed && !is_repeated(&positions, k);
    }
    mat_clear(&positions);
    const bool above = counts[1] <= counts[0];
    return counts[above] == needed ||
           FAIL_INPUT(err,
                      "--actuation matched needs at least %zu actuators on each side of the sheet "
                      "to set the velocity of %zu wavenumbers, and there are %zu %s it; give "
                      "vs-model more --pairs, or use --actuation exact",
                      needed, system->model_modes, counts[above], above ? "above" : "below");
}

void matching_init(struct matching *m, const struct sheet_system *system,
                   const struct ballmat *feedback, struct induction *induction) {
    const struct grid *grid = induction->grid;
    *m = (struct matching){.system = system, .induction = induction};
    mat_init_decimals(&m->positions, &system->actuators, grid->prec + GRID_GUARD_BITS);
    induction_init_positions(&m->omega, induction, &m->positions);
    induction_init_unit_strength(&m->unit, induction);
    mat_init(&m->response, m->positions.rows, fourier_size(grid->points), grid->prec);
    m->feedback_sizes = ballmat_column_sizes(feedback);
    ballmat_init_set(&m->feedback, feedback, grid->prec);
    mat_init(&m->wanted, 1, feedback->rows, grid->prec);
    /* What is remembered at first is true as well: the flat sheet needs no intensities. */
    mat_init(&m->shapes, REMEMBERED_SHAPES, feedback->cols, grid->prec);
    mat_init(&m->intensities, REMEMBERED_SHAPES, m->positions.rows, grid->prec);
}

void matching_clear(struct matching *m) {
    MAT_CLEAR(&m->positions, &m->omega, &m->unit, &m->response, &m->wanted, &m->shapes,
              &m->intensities);
    ballmat_clear(&m->feedback);
    free(m->feedback_sizes);
}

/* The columns of wavenumbers 1 … N. */
static struct mat designed_part(const struct matching *m, const struct mat *coefficients) {
    return mat_view(coefficients, 0, PER_MODE, coefficients->rows,
                    PER_MODE * m->system->model_modes);
}

/* Solves for each row of `wanted`, which has only the wavenumbers of the design. */
static bool solve(struct mat *g, struct matching *m, const struct mat *zeta,
                  const struct mat *wanted) {
    const struct actuator_kind kind = m->system->kind;
    struct mat equations = designed_part(m, &m->response);
    induction_set_sheet(m->induction, zeta);
    mat_zero(&m->response);
    for (size_t k = 0; k < m->response.rows; k++) {
        const struct mat actuator = mat_view(&m->omega, 0, k, 2, 1);
        struct mat velocity = mat_row(&m->response, k);
        induction_add_actuators(&velocity, m->induction, &actuator, &m->unit,
                                kind.actuator == ACTUATOR_SOURCE);
    }
    if (kind.constrained)
        positions_remove_means(&equations, &m->positions);
    return mat_least_norm(g, &equations, wanted);
}

bool matching_solve_for(struct mat *g, struct matching *m, const struct mat *zeta,
                        const struct mat *velocity) {
    const struct mat wanted = designed_part(m, velocity);
    return solve(g, m, zeta, &wanted);
}

static struct mat wanted_for(struct matching *m, const struct mat *zeta) {
    mat_zero(&m->wanted);
    ballmat_apply(&m->wanted, &m->feedback, zeta);
    return designed_part(m, &m->wanted);
}

bool matching_solve(struct mat *g, struct matching *m, const struct mat *zeta) {
    for (size_t k = 0; k < REMEMBERED_SHAPES; k++) {
        const struct mat known = mat_row(&m->shapes, k), intensities = mat_row(&m->intensities, k);
        mat_set(&m->wanted, zeta);
        mat_axpy(&m->wanted, -1, &known);
        mat_set(g, &intensities);
        if (mag_is_zero(mat_weighted_max(&m->wanted, NULL)))
            return true;
    }
    const struct mat velocity = wanted_for(m, zeta);
    if (!solve(g, m, zeta, &velocity))
        return false;
    struct mat known = mat_row(&m->shapes, m->oldest),
               intensities = mat_row(&m->intensities, m->oldest);
    mat_set(&known, zeta);
    mat_set(&intensities, g);
    m->oldest = (m->oldest + 1) % REMEMBERED_SHAPES;
    return true;
}

/* A change in wavenumber n of the shape changes that wavenumber of the velocity wanted. It also
 * moves the sheet through the actuators' flow, whose gradient is of the order of that velocity, and
 * that changes the neighbouring wavenumbers of M(ζ) g. So each wavenumber gets one probe, and takes
 * the second part from the one above it. */
bool matching_solve_with_sizes(struct mat *g, struct mag *sizes, struct matching *m,
                               const struct mat *zeta) {
    const size_t modes = m->system->model_modes;
    const struct mat velocity = wanted_for(m, zeta);
    const struct mag gradient = mag_scale(mat_weighted_max(&velocity, NULL), PER_MODE);
    struct mat probes, solutions;
    uint64_t seed = 1;
    mat_init(&probes, modes + 1, velocity.cols, g->prec);
    mat_init(&solutions, modes + 1, g->cols, g->prec);
    struct mat first = mat_row(&probes, 0);
    mat_set(&first, &velocity);
    for (size_t k = 0; k < probes.cols; k++)
        mat_set_d(&probes, k / PER_MODE + 1, k, random_probe(&seed));
    const bool regular = solve(&solutions, m, zeta, &probes);
    for (size_t k = 0; regular && k < zeta->cols; k++) {
        const size_t n = k / PER_MODE;
        const struct mat own = mat_row(&solutions, n < modes ? n : modes);
        const struct mat above = mat_row(&solutions, n < modes ? n + 1 : modes);
        sizes[k] = mag_add(mag_mul(mat_weighted_max(&own, NULL), m->feedback_sizes[k]),
                           mag_mul(mat_weighted_max(&above, NULL), gradient));
    }
    first = mat_row(&solutions, 0);
    mat_set(g, &first);
    MAT_CLEAR(&probes, &solutions);
    return regular;
}
