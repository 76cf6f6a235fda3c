/* The errors of each block stay apart, and those of x0 are followed as further solutions. A sampled
 * loop is the discrete one from each instant to the next. */
#include "control/response/nominal.h"

#include "arith/ball/algebra.h"
#include "arith/ball/factored.h"
#include "base/memory.h"
#include "control/system/sampling.h"

#include <stdlib.h>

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

static void widen(struct pruned *held, void *context, size_t row, uint64_t steps,
                  const struct pruned *stepped) {
    const struct nominal_run *run = context;
    const struct ballmat *all = &stepped->kept;
    const size_t n = all->rows;
    struct mag *bounds = memory_alloc(n, sizeof *bounds);
    ballmat_init_window(&held->kept, all, 0, 0, n, run->solutions);
    run->proved[row] = deviation_at(bounds, &run->deviation, steps);
    if (run->proved[row]) {
        held->row = memory_alloc(n, sizeof *held->row);
        held->col = memory_alloc(run->solutions, sizeof *held->col);
        for (size_t j = 0; j < run->solutions; j++)
            held->col[j] = MAG_ONE;
        for (size_t i = 0; i < n; i++) {
            held->row[i] = (struct radius){bounds[i], MAG_ZERO};
            for (size_t k = all->start[i]; k < all->start[i + 1]; k++)
                if (all->col[k] >= run->solutions)
                    held->row[i] =
                        radius_add(held->row[i], (struct radius){mag_of(ballmat_value(all, k)),
                                                                 all->radius[k].rounding});
        }
        if (run->solutions == 1)
            pruned_restore(held);
    }
    free(bounds);
}

/* Finds the deviation up to the row `end`, and the nominal map of a step. */
static bool follow(struct nominal_run *run, const struct uncertain_flow *flow,
                   const struct schedule *schedule, size_t end) {
    mpq_t steps;
    mpq_init(steps);
    struct horizon horizon = {schedule_steps(steps, schedule, end)};
    struct scratch scratch;
    mpfr_ptr time = scratch_init(&scratch, flow->f.values.prec);
    bool ok = horizon.steps > 0;
    if (schedule->timing == TIMING_CONTINUOUS) {
        mpq_set_ui(steps, 1, 1);
        schedule_duration(time, schedule, steps);
        ok = ok && ballmat_init_exp(&run->step, &flow->f, time);
        mpq_set_ui(steps, horizon.steps, 1);
        schedule_duration(time, schedule, steps);
        horizon.duration = time;
    } else {
        ballmat_init_copy(&run->step, &flow->f);
    }
    ok = ok && deviation_init(&run->deviation, flow, horizon);
    scratch_clear(&scratch);
    mpq_clear(steps);
    return ok;
}

bool nominal_run_init(struct nominal_run *run, const struct forced *f, size_t end) {
    struct uncertain_flow flow = {0};
    *run = (struct nominal_run){
        {&f->a, &f->feedback, &f->jump, &run->initial, f->schedule, &run->step, widen, run},
        memory_alloc(f->schedule->rows, sizeof *run->proved),
        .solutions = f->initial.cols};
    init_starts(&run->initial, &f->initial, 1);
    /* Every x0 within its rounding is a combination of these columns, with a 2-norm below 1. */
    init_starts(&flow.initial, &f->initial, sqrt((double)f->initial.count));
    ballmat_mul_2exp(&flow.initial, flow.initial.cols > run->solutions);
    const bool ok = init_loop_flow(&flow, f) && follow(run, &flow, f->schedule, end);
    uncertain_flow_clear(&flow);
    return ok;
}

void nominal_run_clear(struct nominal_run *run) {
    deviation_clear(&run->deviation);
    BALLMAT_CLEAR(&run->step, &run->initial);
    free(run->proved);
}
