/* Each pass has more waves, more functions and shorter steps than the one before. The difference of
 * the last two bounds the error of the last if each refinement at least halves the error. So a
 * third pass must show that it does, and the nearer the ratio is to a half, the wider is the
 * margin.
 *
 * What the user has fixed is not refined. Its error is found from passes beside it. */
#include "plants/layer/flow/refine.h"

#include "arith/ball/claim.h"
#include "arith/dense/lapack.h"
#include "base/memory.h"
#include "plants/layer/flow/levels.h"

#include <stdlib.h>

/* The share of the error allowed that the estimate may take. Printing needs the rest. */
static const double ESTIMATE_SHARE = 0.95;

/* The margin is 1 plus this times the ratio of the last two differences. */
static const double MARGIN_PER_RATIO = 4;

/* Differences below this share of the error allowed need not fall. */
static const double NEGLIGIBLE = 0.1;

/* While two passes are so many times further apart than is allowed, the next is not the last, and
 * it would be a waste to shorten its steps. */
static const double FAR_APART = 100;

/* The work of a pass, as in levels.h. It may take about a second if the passes break down far from
 * the end, five minutes if the digits are near, and otherwise half a minute. */
static const double LEAST_WORK = 3e6, USUAL_WORK = 6e7, MOST_WORK = 5e8;

enum { COMPARED = 3 };

/* What three passes show of the error of the finest. */
struct verdict {
    size_t count;  /* of the leading samples that are within the error asked about */
    double margin; /* by which its differences from the second must be multiplied */
    double fine,
        ratio; /* over all samples: the largest of those, and its ratio to the next two's */
};

/* Another pass, whose differences from the result times the margin are a part of its error. */
struct witness {
    struct flow_pass *pass;
    double margin;
};

enum { OF_REFINEMENT, OF_FIXED, OF_START, WITNESSES };

struct search {
    struct ladder ladder;
    struct flow_pass *finest;
    struct witness witnesses[WITNESSES];
    size_t trusted; /* the leading samples whose estimates hold */
};

static size_t all_samples(const struct search *x) {
    return (size_t)x->ladder.task->options.samples + 1;
}

/* What each part of the error may be, for the whole to leave a digit. */
static double one_digit(void) {
    return mag_to_double(digits_error(1)) / (WITNESSES + 1);
}

static struct flow_pass *run_level(const struct search *x, struct level level,
                                   const struct portable_state *from, struct error *err) {
    const struct flow_task *task = x->ladder.task;
    if (!memory_check(flow_pass_bytes(task, level.resolution), "the flow and its samples", err))
        return NULL;
    return flow_pass_run(task, level, from, err);
}

/* The finest comes first. Differences are the largest so far, since any may vanish by chance. */
static struct verdict judge(const struct search *x, struct flow_pass *const p[COMPARED],
                            double most) {
    struct verdict v = {0, 1, 0, 1};
    double coarse = 0;
    for (size_t i = 0; p[1] && i < all_samples(x); i++) {
        v.fine = fmax(v.fine, flow_pass_distance(p[0], p[1], i));
        if (!p[2])
            continue;
        coarse = fmin(fmax(coarse, flow_pass_distance(p[1], p[2], i)), 1);
        v.ratio = v.fine < coarse ? v.fine / coarse : 1;
        const double margin = 1 + MARGIN_PER_RATIO * v.ratio;
        if (margin * v.fine <= most && (v.ratio <= 0.5 || v.fine <= NEGLIGIBLE * x->ladder.allowed))
            v.count = i + 1, v.margin = margin;
    }
    return v;
}

static bool is_refinable(const struct search *x, const struct flow_pass *p) {
    return field_size(level_after(&x->ladder, p, true).resolution) > p->plant.channel.size;
}

/* The time at which passes break down is taken to go on rising by the same factor. */
static double work_worth_doing(const struct verdict *v, struct flow_pass *const p[COMPARED],
                               const struct ladder *l) {
    const struct run_options *o = &l->task->options;
    if (p[2] && p[0]->run.ending.outcome) {
        const double now = p[0]->run.t_end - o->t_start, before = p[2]->run.t_end - o->t_start;
        return now * pow(now / before, 2) >= o->t_end - o->t_start ? USUAL_WORK : LEAST_WORK;
    }
    return v->fine * v->ratio * v->ratio <= l->allowed ? MOST_WORK : USUAL_WORK;
}

/* Makes passes until the last three settle the matter. Two passes with the same tolerance do not,
 * since they share the error of their steps. */
static bool climb(struct verdict *v, struct flow_pass *p[COMPARED], const struct search *x,
                  struct error *err) {
    const struct ladder *l = &x->ladder;
    for (struct level level = level_first(l);;) {
        flow_pass_free(p[2]);
        p[2] = p[1], p[1] = p[0];
        p[0] = run_level(x, level, l->from, err);
        if (!p[0])
            return false;
        *v = judge(x, p, l->allowed);
        const bool judged = p[2] && level.tolerance < p[1]->plant.level.tolerance;
        if (judged && v->count == (is_refinable(x, p[0]) ? all_samples(x) : p[0]->count))
            return true;
        const double most_work = work_worth_doing(v, p, l);
        level = level_after(l, p[0], false);
        if (judged && !level_is_affordable(l, p[0], level, most_work)) {
            *v = judge(x, p, one_digit());
            return true;
        }
        if (is_refinable(x, p[0]) && (!p[1] || v->fine > FAR_APART * l->allowed) &&
            level_is_affordable(l, p[0], level, fmin(most_work, USUAL_WORK) / 4))
            level = level_after(l, p[0], true);
    }
}

static bool refine(struct search *x, struct error *err) {
    struct flow_pass *p[COMPARED] = {0};
    struct verdict v = {0};
    const bool ok = climb(&v, p, x, err);
    x->finest = p[0];
    x->witnesses[OF_REFINEMENT] = (struct witness){p[1], v.margin};
    x->trusted = v.count;
    flow_pass_free(p[2]);
    return ok;
}

/* Two coarser passes are cheap, but overstate the error. If that costs digits, a finer one tells
 * better: the error is then its difference from the result, and its own. */
static bool probe_fixed(struct search *x, struct error *err) {
    const struct ladder *l = &x->ladder;
    const struct level finer = level_beside(l, x->finest->plant.level, true);
    struct flow_pass *p[COMPARED + 1] = {NULL, x->finest};
    for (size_t k = 2; k <= COMPARED && p[k - 1]; k++)
        p[k] = run_level(x, level_beside(l, p[k - 1]->plant.level, false), l->from, err);
    bool ok = p[COMPARED];
    const bool go_finer = ok && judge(x, p + 1, l->allowed / 2).count < x->trusted &&
                          level_is_affordable(l, x->finest, finer, MOST_WORK);
    if (go_finer)
        ok = (p[0] = run_level(x, finer, l->from, err));
    if (ok) {
        const struct verdict v = judge(x, go_finer ? p : p + 1, one_digit() / 2);
        const size_t kept = go_finer ? 0 : 2;
        x->trusted = v.count < x->trusted ? v.count : x->trusted;
        x->witnesses[OF_FIXED] = (struct witness){p[kept], v.margin + (go_finer ? 1 : 0)};
        p[kept] = NULL;
    }
    flow_pass_free(p[0]);
    flow_pass_free(p[2]);
    flow_pass_free(p[3]);
    return ok;
}

static bool probe_start(struct search *x, const struct portable_state *nearby, struct error *err) {
    struct flow_pass *other = run_level(x, x->finest->plant.level, nearby, err);
    x->witnesses[OF_START] = (struct witness){other, 1};
    for (size_t i = 0; other && i < x->trusted; i++)
        if (flow_pass_distance(x->finest, other, i) > one_digit())
            x->trusted = i;
    return other;
}

static bool cut_off(struct search *x, struct error *err) {
    struct flow_pass *p = x->finest;
    struct trajectory *run = &p->run;
    const struct resolution r = p->plant.level.resolution;
    if (x->trusted == 0)
        return FAIL_NO(
            err,
            "not resolved: %zu waves and %zu functions leave no digit even of the start; "
            "give larger --modes and --functions",
            r.waves, r.functions);
    run->count = p->count = x->trusted;
    if (x->trusted == all_samples(x))
        return true;
    run->t_end = run->t_last = run_sample_time(&p->options, x->trusted - 1);
    run->ending = (struct ending){"not resolved", "resolution"};
    snprintf(run->ending.reason, REASON_SIZE,
             "%zu waves and %zu functions leave no digit of the later samples; shorten --time, or "
             "give larger --modes and --functions",
             r.waves, r.functions);
    return true;
}

static void estimate(struct flow_result *result, const struct search *x) {
    const struct flow_pass *p = x->finest;
    const struct resolution r = p->plant.level.resolution;
    mat_init(&result->errors, p->count, ERROR_COLUMNS, PREC_DOUBLE);
    flow_pass_init_state(&result->last, p, p->count - 1, r);
    flow_pass_init_state(&result->nearby, p, p->count - 1, r);
    for (const struct witness *w = x->witnesses; w < x->witnesses + WITNESSES; w++) {
        struct portable_state state;
        struct mat differences;
        if (!w->pass)
            continue;
        flow_pass_init_differences(&differences, p->count, p, w->pass);
        mat_axpy(&result->errors, w->margin, &differences);
        flow_pass_init_state(&state, w->pass, p->count - 1, r);
        mat_axpy(&state.row, -1, &result->last.row);
        mat_axpy(&result->nearby.row, w->margin, &state.row);
        MAT_CLEAR(&state.row, &differences);
    }
}

bool flow_refine(struct flow_result *result, const struct flow_task *task,
                 const struct refinement *goal, struct error *err) {
    const bool fixed = goal->fixed.waves || goal->fixed.functions, inherits = goal->nearby.row.cols;
    const double allowed = ESTIMATE_SHARE * mag_to_double(digits_error(goal->digits));
    struct search x = {{task, goal->fixed, goal->from.row.cols ? &goal->from : NULL,
                        fixed || inherits ? allowed / 2 : allowed}};
    const bool ok = lapack_load(err) && refine(&x, err) && (!fixed || probe_fixed(&x, err)) &&
                    (!inherits || probe_start(&x, &goal->nearby, err)) && cut_off(&x, err);
    *result = (struct flow_result){x.finest};
    if (ok)
        estimate(result, &x);
    for (size_t k = 0; k < WITNESSES; k++)
        flow_pass_free(x.witnesses[k].pass);
    return ok;
}

void flow_result_clear(struct flow_result *result) {
    flow_pass_free(result->pass);
    MAT_CLEAR(&result->errors, &result->last.row, &result->nearby.row);
}
