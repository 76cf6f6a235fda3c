/* The pair ARK4(3)7L[2]SA of Kennedy and Carpenter, Appl. Numer. Math. 136 (2019). Its implicit
 * half is L-stable, and has one diagonal weight, so a step needs one factorisation. */
#include "numerics/ode/additive.h"

#include "base/memory.h"

#include <stdlib.h>

enum { STAGES = 7, ERROR_ORDER = 4 };

#define DIAGONAL 0.1235

static const double EXPLICIT_WEIGHTS[STAGES][STAGES] = {
    {0},
    {0.247},
    {0.06175, 2694949928731.0 / 7487940209513},
    {464650059369.0 / 8764239774964, 878889893998.0 / 2444806327765,
     -952945855348.0 / 12294611323341},
    {476636172619.0 / 8159180917465, -1271469283451.0 / 7793814740893,
     -859560642026.0 / 4356155882851, 1723805262919.0 / 4571918432560},
    {6338158500785.0 / 11769362343261, -4970555480458.0 / 10924838743837,
     3326578051521.0 / 2647936831840, -880713585975.0 / 1841400956686,
     -1428733748635.0 / 8843423958496},
    {760814592956.0 / 3276306540349, 760814592956.0 / 3276306540349,
     -47223648122716.0 / 6934462133451, 71187472546993.0 / 9669769126921,
     -13330509492149.0 / 9695768672337, 11565764226357.0 / 8513123442827},
};

/* The last row has the weights of the solution. */
static const double IMPLICIT_WEIGHTS[STAGES][STAGES] = {
    {0},
    {DIAGONAL, DIAGONAL},
    {624185399699.0 / 4186980696204, 624185399699.0 / 4186980696204, DIAGONAL},
    {1258591069120.0 / 10082082980243, 1258591069120.0 / 10082082980243,
     -322722984531.0 / 8455138723562, DIAGONAL},
    {-436103496990.0 / 5971407786587, -436103496990.0 / 5971407786587,
     -2689175662187.0 / 11046760208243, 4431412449334.0 / 12995360898505, DIAGONAL},
    {-2207373168298.0 / 14430576638973, -2207373168298.0 / 14430576638973,
     242511121179.0 / 3358618340039, 3145666661981.0 / 7780404714551,
     5882073923981.0 / 14490790706663, DIAGONAL},
    {0, 0, 9164257142617.0 / 17756377923965, -10812980402763.0 / 74029279521829,
     1335994250573.0 / 5691609445217, 2273837961795.0 / 8368240463276, DIAGONAL},
};

static const double THIRD_ORDER_WEIGHTS[STAGES] = {
    0,
    0,
    4469248916618.0 / 8635866897933,
    -621260224600.0 / 4094290005349,
    696572312987.0 / 2942599194819,
    1532940081127.0 / 5565293938103,
    0.12205,
};

/* As for any embedded pair, a step aims below the tolerance and changes by no more than these. */
static const double SAFETY = 0.85, MOST_SHRINKING = 0.2, MOST_GROWTH = 3;

/* A step that could grow by less than this stays as it is, and so do its factors. */
static const double LEAST_GROWTH = 1.1;

/* Steps that differ by this share are the same but for the rounding of t. */
static const double SAME_STEP = 1e-9;

struct additive {
    struct stepper base;
    struct additive_plan plan;
    struct mat rates, stiff_rates; /* of the stages: the whole, and J's part */
    struct mat point, error, end_rate;
    struct mat bends; /* of the dense output, at the two ends */
    double factored;  /* the step for which I − hJ is factored, or 0 */
    bool has_end_rate, has_bends;
};

static void destroy(struct stepper *stepper) {
    struct additive *s = (struct additive *)stepper;
    stepper_clear(stepper);
    MAT_CLEAR(&s->rates, &s->stiff_rates, &s->point, &s->error, &s->end_rate, &s->bends);
    free(s);
}

static void restart(struct stepper *stepper) {
    ((struct additive *)stepper)->has_end_rate = false;
}

/* out += h Σ weights_k rows_k */
static void accumulate(struct mat *out, double h, const double *weights, const struct mat *rows,
                       size_t count) {
    for (size_t k = 0; k < count; k++) {
        const struct mat row = mat_row(rows, k);
        if (weights[k] != 0)
            mat_axpy(out, h * weights[k], &row);
    }
}

/* The stiff rate is taken from the equation that was solved, which spares a product with J. */
static bool take_stage(struct additive *s, double h, size_t i) {
    struct mat rate = mat_row(&s->rates, i), stiff = mat_row(&s->stiff_rates, i);
    double differences[STAGES];
    for (size_t k = 0; k < i; k++)
        differences[k] = IMPLICIT_WEIGHTS[i][k] - EXPLICIT_WEIGHTS[i][k];
    mat_set(&stiff, &s->base.y);
    accumulate(&stiff, h, EXPLICIT_WEIGHTS[i], &s->rates, i);
    accumulate(&stiff, h, differences, &s->stiff_rates, i);
    mat_set(&s->point, &stiff);
    s->plan.stiff.solve(s->point.d, s->plan.stiff.context);
    mat_axpy(&stiff, -1, &s->point);
    mat_scale(&stiff, -1 / (DIAGONAL * s->factored));
    return ode_rate(&rate, &s->base.problem, &s->point);
}

/* out += (2R − R²) v, where R = (I − hJ)⁻¹. That damps the stiff components, and is the identity to
 * second order. It overwrites v. */
static void add_damped(struct mat *out, const struct additive *s, struct mat *v) {
    for (int power = 1; power <= 2; power++) {
        s->plan.stiff.solve(v->d, s->plan.stiff.context);
        mat_axpy(out, power == 1 ? 2 : -1, v);
    }
}

/* The solution is the last stage plus an explicit correction of third order. In a stiff component
 * that would be all error, and could grow from step to step. So it is damped, which keeps the
 * order.
 */
static void correct_last_stage(struct additive *s, double h) {
    double weights[STAGES];
    for (size_t k = 0; k < STAGES; k++)
        weights[k] = IMPLICIT_WEIGHTS[STAGES - 1][k] - EXPLICIT_WEIGHTS[STAGES - 1][k];
    mat_zero(&s->error);
    accumulate(&s->error, h, weights, &s->rates, STAGES);
    accumulate(&s->error, -h, weights, &s->stiff_rates, STAGES);
    add_damped(&s->point, s, &s->error);
}

static void estimate_error(struct additive *s, double h) {
    struct mat damped = mat_row(&s->bends, 0); /* which are not in use within a step */
    double weights[STAGES];
    for (size_t k = 0; k < STAGES; k++)
        weights[k] = IMPLICIT_WEIGHTS[STAGES - 1][k] - THIRD_ORDER_WEIGHTS[k];
    mat_zero(&s->error);
    accumulate(&s->error, h, weights, &s->rates, STAGES);
    mat_set(&damped, &s->error);
    s->plan.stiff.solve(damped.d, s->plan.stiff.context);
    mat_scale(&s->error, s->plan.stiff_weight);
    mat_axpy(&s->error, 1 - s->plan.stiff_weight, &damped);
}

/* Leaves the end of a trial step in `point`, and returns its error ratio. */
static struct mag try_step(struct additive *s, double h) {
    const struct ode_problem *problem = &s->base.problem;
    const struct stiff_part *stiff = &s->plan.stiff;
    if (fabs(h - s->factored) > SAME_STEP * h)
        s->factored = stiff->factor(stiff->context, DIAGONAL * h) ? h : 0;
    for (size_t i = 1; i < STAGES; i++)
        if (s->factored == 0 || !take_stage(s, h, i))
            return MAG_INFINITE;
    correct_last_stage(s, h);
    estimate_error(s, h);
    problem->set_tolerances(problem->context, &s->base.y, &s->point);
    return problem->error_ratio(problem->context, &s->error);
}

static bool find_end_rate(struct additive *s) {
    s->has_end_rate = s->has_end_rate || ode_rate(&s->end_rate, &s->base.problem, &s->base.y);
    return s->has_end_rate;
}

static void accept(struct additive *s, double t, struct mag ratio) {
    struct step_record *record = s->plan.record;
    record->longest = fmax(record->longest, t - s->base.t);
    record->error_ratios += mag_to_double(ratio);
    stepper_accept(&s->base, t, &s->point);
    s->has_end_rate = s->has_bends = false;
}

/* Near t_stop the way is divided evenly, so that stops at equal intervals need no new factors. */
static bool step(struct stepper *stepper, double t_stop, double h_min, double h_max) {
    enum { NEAR_STEPS = 16 };
    struct additive *s = (struct additive *)stepper;
    struct mat first = mat_row(&s->rates, 0);
    if (!find_end_rate(s))
        return false;
    mat_set(&first, &s->end_rate);
    s->plan.stiff.apply(s->stiff_rates.d, s->plan.stiff.context, stepper->y.d);
    double most_growth = MOST_GROWTH;
    for (double h = fmin(fmax(stepper->h_next, h_min), fmin(h_max, s->plan.longest_step));
         stepper->t + h > stepper->t;) {
        const double left = t_stop - stepper->t, count = ceil(left / h * (1 - SAME_STEP));
        const double t = count <= 1 ? t_stop : stepper->t + (count < NEAR_STEPS ? left / count : h);
        const double taken = t - stepper->t;
        const struct mag ratio = try_step(s, taken);
        const double factor =
            fmax(MOST_SHRINKING, SAFETY * exp2(-mag_bits_over(ratio, MAG_ONE) / ERROR_ORDER));
        if (mag_le(ratio, MAG_ONE)) {
            const double next = taken * fmin(factor, most_growth);
            stepper->h_next = factor >= 1 && next < LEAST_GROWTH * h ? h : next;
            accept(s, t, ratio);
            return true;
        }
        h = taken * factor;
        most_growth = 1;
        if (h < h_min)
            break;
    }
    return false;
}

/* In a stiff component a minute error makes a large one of the rate, so the bends are damped. */
static void find_bends(struct additive *s) {
    const struct mat rates[] = {mat_row(&s->rates, 0), s->end_rate};
    mat_zero(&s->bends);
    for (size_t end = 0; end < 2; end++) {
        struct mat bend = mat_row(&s->bends, end);
        mat_set(&s->point, &s->base.y_before);
        mat_axpy(&s->point, -1, &s->base.y);
        mat_axpy(&s->point, s->base.t - s->base.t_before, &rates[end]);
        add_damped(&bend, s, &s->point);
    }
    s->has_bends = true;
}

/* Hermite's cubic through the two ends. */
static void sample(struct mat *y, struct stepper *stepper, double t) {
    struct additive *s = (struct additive *)stepper;
    const struct mat before = mat_view(&stepper->y_before, 0, 0, 1, y->cols),
                     now = mat_view(&stepper->y, 0, 0, 1, y->cols),
                     bends = mat_view(&s->bends, 0, 0, 2, y->cols);
    mat_set(y, &now);
    if (t >= stepper->t)
        return;
    const double x = (t - stepper->t_before) / (stepper->t - stepper->t_before);
    mat_axpy(y, -1, &before);
    mat_scale(y, x);
    mat_axpy(y, 1, &before);
    if (!s->has_bends && find_end_rate(s))
        find_bends(s);
    if (s->has_bends)
        accumulate(y, x * (1 - x), (double[]){1 - x, -x}, &bends, 2);
}

static double stability_limit(const struct stepper *stepper, double fastest_rate) {
    (void)stepper, (void)fastest_rate;
    return INFINITY;
}

static double accuracy_limit(const struct stepper *stepper, double growth_rate, double tolerance) {
    (void)stepper, (void)growth_rate, (void)tolerance;
    return INFINITY;
}

static const struct mat *error_estimate(const struct stepper *stepper) {
    return &((const struct additive *)stepper)->error;
}

static const struct stepper_method ADDITIVE = {
    .destroy = destroy,
    .restart = restart,
    .step = step,
    .sample = sample,
    .stability_limit = stability_limit,
    .accuracy_limit = accuracy_limit,
    .error_estimate = error_estimate,
};

struct stepper *additive_create(struct ode_problem problem, const struct mat *initial,
                                const struct additive_plan *plan) {
    struct additive *s = memory_alloc(1, sizeof *s);
    stepper_init(&s->base, &ADDITIVE, problem, initial, plan->first_step);
    s->plan = *plan;
    mat_init(&s->rates, STAGES, initial->cols, PREC_DOUBLE);
    mat_init(&s->stiff_rates, STAGES, initial->cols, PREC_DOUBLE);
    mat_init(&s->point, 1, initial->cols, PREC_DOUBLE);
    mat_init(&s->error, 1, initial->cols, PREC_DOUBLE);
    mat_init(&s->end_rate, 1, initial->cols, PREC_DOUBLE);
    mat_init(&s->bends, 2, initial->cols, PREC_DOUBLE);
    return &s->base;
}
