/* The errors of each block stay apart, and those of x0 are followed as further solutions. A sampled
 * loop is the discrete one from each instant to the next. */
#include "control/response/nominal.h"

#include "arith/ball/algebra.h"
#include "arith/ball/factored.h"
#include "base/memory.h"
#include "control/system/sampling.h"

#include <stdlib.h>

/* The terms of products that variations may cost, and the products of matrices in a run. */
static const double MOST_TERMS = 4e6, TYPICAL_SQUARINGS = 40;

static bool init_loop_flow(struct uncertain_flow *flow, const struct forced *f) {
    const bool sampled = f->schedule->timing == TIMING_SAMPLED;
    if (f->given.e.rows > 0 && !sampled)
        return uncertain_flow_init(flow, &f->given.e, &f->given.a, &f->given.b, &f->gain);
    const struct implicit_plant given = {&f->given.e, &f->given.a, &f->given.b};
    struct weighted_system plant = {0};
    struct ballmat identity;
    ballmat_init_identity(&identity, f->a.rows, f->a.values.prec);
    ballmat_init_copy(&plant.a, &f->a);
    ballmat_init_copy(&plant.b, &f->b);
    bool ok = !sampled || sampling_apply_given(&plant, &given, f->schedule->span);
    if (ok) {
        ballmat_add(&plant.a, 1, &f->reset);
        ballmat_add(&plant.b, 1, &f->jumps);
        ok = uncertain_flow_init(flow, &identity, &plant.a, &plant.b, &f->gain);
    }
    weighted_system_clear(&plant);
    ballmat_clear(&identity);
    return ok;
}

/* The nominal initial conditions. An uncertain x0 is followed by a column for the error of each
 * entry, times `factor`. */
static void init_starts(struct ballmat *starts, const struct ballmat *initial, double factor) {
    struct ballmat nominal, errors;
    const bool exact = mag_is_zero(ballmat_radius_norm(initial).data);
    ballmat_init_nominal(&nominal, initial);
    ballmat_init(&errors, initial->rows, exact ? 0 : initial->count, initial->count,
                 initial->values.prec);
    for (size_t i = 0; !exact && i < initial->rows; i++)
        for (size_t k = initial->start[i]; k < initial->start[i + 1]; k++)
            mag_to_mpfr(ballmat_push(&errors, i, k, ZERO_RADIUS), factor,
                        mag_with_margin(initial->radius[k].data));
    ballmat_finish(&errors);
    ballmat_init_zero(starts, nominal.rows, nominal.cols + errors.cols, nominal.values.prec);
    ballmat_add_at(starts, 0, 0, 1, &nominal);
    ballmat_add_at(starts, 0, nominal.cols, 1, &errors);
    BALLMAT_CLEAR(&nominal, &errors);
}

/* Adds up the sizes in row i of each block of `count` rows, in column j or for a single solution in
 * all. The nominal solution itself is left out. */
static struct radius spread_of(const struct ballmat *m, size_t count, size_t i, size_t j,
                               size_t solutions) {
    struct radius sum = ZERO_RADIUS;
    for (size_t row = i; row < m->rows; row += count)
        for (size_t k = m->start[row]; k < m->start[row + 1]; k++)
            if ((solutions == 1 || m->col[k] == j) && (row > i || m->col[k] != j))
                sum = radius_add(
                    sum, (struct radius){mag_of(ballmat_value(m, k)), m->radius[k].rounding});
    return sum;
}

static void widen_states(struct ballmat *x, const struct ballmat *all, const struct mag *bounds) {
    struct ballmat errors;
    ballmat_init(&errors, x->rows, x->cols, x->rows * x->cols, x->values.prec);
    for (size_t i = 0; i < x->rows; i++)
        for (size_t j = 0; j < x->cols; j++) {
            const struct radius error = radius_add(spread_of(all, x->rows, i, j, x->cols),
                                                   (struct radius){bounds[i], MAG_ZERO});
            if (!mag_is_zero(radius_total(error)))
                ballmat_push(&errors, i, j, error);
        }
    ballmat_finish(&errors);
    ballmat_add(x, 1, &errors);
    ballmat_clear(&errors);
}

/* The error of the gain acts on the whole of x, or if the variations have that, on its error. */
static void bound_inputs(struct radius *errors, const struct nominal_run *run,
                         const struct ballmat *x, const struct ballmat *all,
                         const struct mag *bounds) {
    const struct ballmat *gain = &run->forced->gain;
    struct ballmat inputs;
    ballmat_init_mul(&inputs, &run->inputs, all);
    for (size_t i = 0; i < gain->rows; i++) {
        struct mag direct = bounds[i];
        for (size_t k = gain->start[i]; k < gain->start[i + 1]; k++) {
            const size_t q = ballmat_find(x, gain->col[k], 0);
            if (q < x->count)
                direct = mag_add(direct, mag_mul(gain->radius[k].data,
                                                 all->rows > x->rows ? radius_total(x->radius[q])
                                                                     : ballmat_upper_bound(x, q)));
        }
        errors[i] =
            radius_add(spread_of(&inputs, gain->rows, i, 0, 1), (struct radius){direct, MAG_ZERO});
    }
    ballmat_clear(&inputs);
}

static void widen(struct pruned *held, void *context, size_t row, uint64_t steps,
                  const struct pruned *stepped) {
    const struct nominal_run *run = context;
    const struct ballmat *all = &stepped->kept;
    const size_t n = run->forced->a.rows, m = run->forced->gain.rows,
                 solutions = run->forced->initial.cols;
    const bool varied = all->rows > n;
    struct mag *bounds = memory_alloc(run->deviation.levels->cols, sizeof *bounds);
    ballmat_init_window(&held->kept, all, 0, 0, n, solutions);
    run->proved[row] =
        deviation_at(bounds, &run->deviation, varied ? BEYOND_FIRST_ORDER : WHOLE_DEVIATION, steps);
    if (run->proved[row] && (solutions == 1 || varied)) {
        widen_states(&held->kept, all, bounds);
    } else if (run->proved[row]) {
        held->row = memory_alloc(n, sizeof *held->row);
        held->col = memory_alloc(solutions, sizeof *held->col);
        for (size_t i = 0; i < n; i++)
            held->row[i] = (struct radius){bounds[i], MAG_ZERO};
        for (size_t j = 0; j < solutions; j++)
            held->col[j] = MAG_ONE;
    }
    if (run->proved[row] && solutions == 1)
        bound_inputs(run->propagation.input_errors + row * m, run, &held->kept, all, bounds + n);
    free(bounds);
}

/* Finds the deviation up to the row `end`, and the map of a step of the system `f`. */
static bool follow(struct nominal_run *run, const struct uncertain_flow *flow,
                   const struct ballmat *f, size_t end) {
    const struct schedule *schedule = run->forced->schedule;
    mpq_t steps;
    mpq_init(steps);
    struct horizon horizon = {schedule_steps(steps, schedule, end)};
    struct scratch scratch;
    mpfr_ptr time = scratch_init(&scratch, flow->f.values.prec);
    bool ok = horizon.steps > 0;
    if (schedule->timing == TIMING_CONTINUOUS) {
        mpq_set_ui(steps, 1, 1);
        schedule_duration(time, schedule, steps);
        ok = ok && ballmat_init_exp(&run->step, f, time);
        mpq_set_ui(steps, horizon.steps, 1);
        schedule_duration(time, schedule, steps);
        horizon.duration = time;
    } else {
        ballmat_init_copy(&run->step, f);
    }
    ok = ok && deviation_init(&run->deviation, flow, horizon);
    scratch_clear(&scratch);
    mpq_clear(steps);
    return ok;
}

static bool init_system(struct ballmat *system, struct nominal_run *run,
                        const struct uncertain_flow *flow, bool variations) {
    const size_t n = flow->f.rows, m = run->forced->gain.rows;
    if (!variations) {
        ballmat_init_copy(system, &flow->f);
        ballmat_init_window(&run->inputs, &flow->right, 0, 0, m, n);
        return true;
    }
    const double entries = 2 * (double)uncertain_flow_count(flow) * (double)n * (double)n;
    const double columns = TYPICAL_SQUARINGS * (double)n +
                           (double)run->forced->schedule->rows * (double)run->initial.cols;
    struct ballmat starts;
    if (entries == 0 || entries * columns > MOST_TERMS)
        return false;
    uncertain_flow_init_variations(system, &run->inputs, flow, m);
    ballmat_init_zero(&starts, system->rows, run->initial.cols, system->values.prec);
    ballmat_add_at(&starts, 0, 0, 1, &run->initial);
    ballmat_replace(&run->initial, &starts);
    return true;
}

bool nominal_run_init(struct nominal_run *run, const struct forced *f, size_t end,
                      bool variations) {
    struct uncertain_flow flow = {0};
    struct ballmat system = {0};
    const size_t rows = f->schedule->rows;
    *run = (struct nominal_run){
        {&f->a, &f->feedback, &f->jump, &run->initial, f->schedule, &run->step, widen, run,
         f->initial.cols == 1 ? memory_alloc(rows * f->gain.rows, sizeof(struct radius)) : NULL},
        memory_alloc(rows, sizeof *run->proved),
        .forced = f};
    init_starts(&run->initial, &f->initial, 1);
    /* Every x0 within its rounding is a combination of these columns, with a 2-norm below 1. */
    init_starts(&flow.initial, &f->initial, sqrt((double)f->initial.count));
    ballmat_mul_2exp(&flow.initial, flow.initial.cols > f->initial.cols);
    const bool ok = init_loop_flow(&flow, f) && init_system(&system, run, &flow, variations) &&
                    follow(run, &flow, &system, end);
    uncertain_flow_clear(&flow);
    ballmat_clear(&system);
    return ok;
}

void nominal_run_clear(struct nominal_run *run) {
    deviation_clear(&run->deviation);
    BALLMAT_CLEAR(&run->step, &run->initial, &run->inputs);
    free(run->propagation.input_errors);
    free(run->proved);
}
