/* Each pass has more waves, more functions and shorter steps than the one before. The difference of
 * the last two is taken as the error of the last. That holds if each refinement at least halves the
 * error, so a third pass must show that it does, and the tails of the spectra must have fallen.
 *
 * What the user has fixed is not refined. Its error is found from two coarser passes instead. */
#include "plants/layer/flow/refine.h"

#include "arith/ball/claim.h"
#include "arith/dense/lapack.h"
#include "base/memory.h"
#include "base/report.h"
#include "plants/layer/model/profile.h"

#include <stdlib.h>

/* From one pass to the next. */
static const double FINER = 4.0 / 3, TIGHTER = 4, SHORTER = 0.8;

/* The share of the error allowed that the estimate may take. Printing needs the rest. */
static const double ESTIMATE_SHARE = 0.9;

/* An error below this share of that allowed needs no sign of convergence. */
static const double NEGLIGIBLE = 0.01;

/* No pass is begun that would take more products than this, in units of the size of a field times
 * the steps: that is some minutes. */
static const double MOST_WORK = 3e8;

static const double TIGHTEST_TOLERANCE = 1e-13;

enum { COMPARED = 3, LEAST_WAVES = 7, LEAST_FUNCTIONS = 16 };

struct search {
    const struct flow_task *task;
    const struct refinement *goal;
    const struct portable_state *from;
    double allowed;
    struct flow_pass *passes[COMPARED]; /* the finest first */
    size_t trusted;                     /* the leading samples whose estimates hold */
};

/* The most waves that fit on the same grid, in whole vectors, as this many. */
static size_t whole_waves(double waves) {
    return (size_t)ceil((waves + 1) / 4) * 4 - 1;
}

static size_t whole_functions(double functions) {
    return (size_t)ceil(functions / 2) * 2;
}

/* The waves must reach the design's and the start's, and those that the slots stir. */
static double needed_waves(const struct search *x) {
    const struct flow_setup *setup = &x->task->setup;
    const double highest = (double)setup->start.highest;
    double waves = fmax((double)setup->design.waves, setup->linear ? highest : 3 * highest);
    if (x->task->controller.feedback != FEEDBACK_NONE) {
        MPFR_DECL_INIT(width, PREC_DOUBLE);
        layer_slot_width(width, &setup->layer);
        waves = fmax(waves, sqrt(-log(x->allowed)) / mpfr_get_d(width, MPFR_RNDN));
    }
    return x->from && setup->linear ? fmax(waves, (double)x->from->resolution.waves) : waves;
}

/* Without slots and products, the waves that a run begins with are all that it ever has. */
static bool waves_are_exact(const struct search *x) {
    return x->task->setup.linear && x->task->controller.feedback == FEEDBACK_NONE;
}

static struct level first_level(const struct search *x) {
    const struct flow_setup *setup = &x->task->setup;
    const struct resolution fixed = x->goal->fixed;
    const double terms =
        (double)profile_terms(&setup->base.velocity, mag_of_double(sqrt(x->allowed)));
    double functions = fmax(LEAST_FUNCTIONS, 1.4 * terms);
    double waves = fmax(LEAST_WAVES, setup->linear ? 0 : 0.4 * functions / setup->base.b);
    if (x->from) {
        functions = fmax(functions, (double)x->from->resolution.functions / (FINER * FINER * 1.1));
        waves = fmax(waves, (double)x->from->resolution.waves / (FINER * FINER * 1.2));
    }
    waves = fmin(fmax(waves, needed_waves(x)), MOST_WAVES);
    return (struct level){
        {fixed.waves          ? fixed.waves
         : waves_are_exact(x) ? (size_t)needed_waves(x)
                              : whole_waves(waves),
         fixed.functions ? fixed.functions : whole_functions(fmin(functions, MOST_FUNCTIONS))},
        x->allowed,
        INFINITY};
}

/* Steps that a held control or the noise cuts short would be the same at any tolerance. */
static struct level next_level(const struct search *x) {
    const struct flow_pass *p = x->passes[0];
    const struct resolution fixed = x->goal->fixed, now = p->level.resolution;
    const struct step_record *steps = &p->record.steps;
    const double least_waves = (double)(now.waves + x->task->setup.start.highest);
    const bool matter = steps->error_ratios * p->level.tolerance > NEGLIGIBLE * x->allowed;
    struct level next = {now, fmax(p->level.tolerance / TIGHTER, TIGHTEST_TOLERANCE),
                         matter && !p->run.ending.outcome ? SHORTER * steps->longest
                                                          : p->level.longest_step};
    if (!fixed.waves && !waves_are_exact(x))
        next.resolution.waves = whole_waves(fmax(FINER * (double)now.waves - 1, least_waves));
    if (!fixed.functions)
        next.resolution.functions = whole_functions(FINER * (double)now.functions - 1);
    return next;
}

static struct flow_pass *run_level(const struct search *x, struct level level,
                                   const struct portable_state *from, struct error *err) {
    if (!memory_check(flow_pass_bytes(x->task, level.resolution), "the flow and its samples", err))
        return NULL;
    return flow_pass_run(x->task, level, from, err);
}

/* The leading samples in which the first two of three passes differ by no more than `most`, and by
 * half as much as the last two at most. Differences are the largest so far, since any may vanish
 * by chance. */
static size_t agreeing(const struct search *x, struct flow_pass *const p[COMPARED], double most) {
    double fine = 0, coarse = 0;
    size_t count = 0;
    for (size_t i = 0; p[COMPARED - 1] && i < p[0]->count; i++) {
        fine = fmax(fine, flow_pass_distance(p[0], p[1], i));
        coarse = fmax(coarse, flow_pass_distance(p[1], p[2], i));
        if (fine <= most &&
            (fine <= coarse / 2 || fmax(fine, coarse) <= fmin(most, x->allowed) / 2))
            count = i + 1;
    }
    return count;
}

static bool is_affordable(const struct search *x, struct level next) {
    const struct flow_pass *p = x->passes[0];
    const struct run_options *o = &x->task->options;
    const double share = fmax((p->run.t_end - o->t_start) / (o->t_end - o->t_start), 0.25);
    struct error ignored;
    return next.resolution.waves <= MOST_WAVES && next.resolution.functions <= MOST_FUNCTIONS &&
           p->level.tolerance >
               TIGHTEST_TOLERANCE * (field_size(next.resolution) == p->plant.channel.size) &&
           (double)field_size(next.resolution) * fmin(FINER * (double)p->run.steps / share, 1e4) <=
               MOST_WORK &&
           memory_check(flow_pass_bytes(x->task, next.resolution), "", &ignored);
}

static double one_digit(void) {
    return mag_to_double(digits_error(1)) / 4;
}

static bool climb(struct search *x, struct error *err) {
    const size_t all = (size_t)x->task->options.samples + 1;
    for (struct level level = first_level(x);;) {
        flow_pass_free(x->passes[COMPARED - 1]);
        x->passes[COMPARED - 1] = NULL;
        struct flow_pass *p = run_level(x, level, x->from, err);
        if (!p)
            return false;
        x->passes[2] = x->passes[1], x->passes[1] = x->passes[0], x->passes[0] = p;
        if (x->passes[2])
            mat_clear(&x->passes[2]->run.samples);
        x->trusted = agreeing(x, x->passes, x->allowed);
        level = next_level(x);
        const bool stuck = p->run.ending.outcome && x->trusted == p->count &&
                           field_size(level.resolution) == p->plant.channel.size;
        if (x->trusted == all || stuck)
            return true;
        if (x->passes[2] && !is_affordable(x, level)) {
            x->trusted = agreeing(x, x->passes, one_digit());
            return true;
        }
    }
}

/* The passes that an estimate compares the finest with. */
enum { BY_REFINEMENT, BY_COARSENING, BY_START, OTHERS };

static struct level coarser(const struct search *x, struct level level) {
    const struct resolution fixed = x->goal->fixed;
    const struct flow_setup *setup = &x->task->setup;
    struct resolution *r = &level.resolution;
    if (fixed.waves && !waves_are_exact(x))
        r->waves = (size_t)fmax((double)r->waves / FINER,
                                fmax((double)setup->start.highest, (double)setup->design.waves));
    if (fixed.functions)
        r->functions = (size_t)((double)r->functions / FINER);
    return level;
}

static bool probe_fixed(struct flow_pass **other, struct search *x, struct error *err) {
    struct flow_pass *p[COMPARED] = {x->passes[0]};
    for (size_t k = 1; k < COMPARED && p[k - 1]; k++)
        p[k] = run_level(x, coarser(x, p[k - 1]->level), x->from, err);
    const size_t trusted = agreeing(x, p, one_digit());
    const bool ok = p[COMPARED - 1];
    x->trusted = trusted < x->trusted ? trusted : x->trusted;
    *other = p[1];
    flow_pass_free(p[2]);
    return ok;
}

static bool probe_start(struct flow_pass **other, struct search *x, struct error *err) {
    *other = run_level(x, x->passes[0]->level, &x->goal->nearby, err);
    for (size_t i = 0; *other && i < x->trusted; i++)
        if (flow_pass_distance(x->passes[0], *other, i) > one_digit())
            x->trusted = i;
    return *other;
}

static void cut_off(struct flow_pass *p, size_t count, const struct search *x) {
    struct trajectory *run = &p->run;
    const struct resolution r = p->level.resolution;
    run->count = p->count = count;
    if (count == (size_t)x->task->options.samples + 1)
        return;
    run->t_end = run->t_last = run_sample_time(&p->options, count - 1);
    run->ending = (struct ending){"not resolved", "resolution"};
    snprintf(run->ending.reason, REASON_SIZE,
             "%zu waves and %zu functions leave no digit of the later samples; shorten --time, or "
             "give larger --modes and --functions",
             r.waves, r.functions);
}

static void estimate(struct flow_result *result, struct flow_pass *const others[OTHERS]) {
    const struct flow_pass *p = result->pass;
    const struct resolution r = p->level.resolution;
    mat_init(&result->errors, p->count, ERROR_COLUMNS, PREC_DOUBLE);
    flow_pass_init_state(&result->last, p, p->count - 1, r);
    flow_pass_init_state(&result->nearby, p, p->count - 1, r);
    for (size_t k = 0; k < OTHERS; k++) {
        struct portable_state state;
        if (!others[k])
            continue;
        flow_pass_add_differences(&result->errors, p, others[k]);
        flow_pass_init_state(&state, others[k], p->count - 1, r);
        mat_axpy(&state.row, -1, &result->last.row);
        mat_axpy(&result->nearby.row, 1, &state.row);
        mat_clear(&state.row);
    }
}

bool flow_refine(struct flow_result *result, const struct flow_task *task,
                 const struct refinement *goal, struct error *err) {
    struct search x = {task, goal, goal->from.row.cols ? &goal->from : NULL,
                       ESTIMATE_SHARE * mag_to_double(digits_error(goal->digits))};
    struct flow_pass *others[OTHERS] = {0};
    *result = (struct flow_result){0};
    const bool ok =
        lapack_load(err) && climb(&x, err) &&
        (!(goal->fixed.waves || goal->fixed.functions) ||
         probe_fixed(&others[BY_COARSENING], &x, err)) &&
        (!goal->nearby.row.cols || probe_start(&others[BY_START], &x, err)) &&
        (x.trusted > 0 ||
         FAIL_NO(err,
                 "not resolved: %zu waves and %zu functions leave no digit even of the "
                 "start; give larger --modes and --functions, or leave them out",
                 x.passes[0]->level.resolution.waves, x.passes[0]->level.resolution.functions));
    result->pass = x.passes[0];
    others[BY_REFINEMENT] = x.passes[1];
    if (ok) {
        cut_off(result->pass, x.trusted, &x);
        estimate(result, others);
    }
    for (size_t k = 0; k < OTHERS; k++)
        flow_pass_free(others[k]);
    flow_pass_free(x.passes[2]);
    return ok;
}

void flow_result_clear(struct flow_result *result) {
    flow_pass_free(result->pass);
    MAT_CLEAR(&result->errors, &result->last.row, &result->nearby.row);
}
