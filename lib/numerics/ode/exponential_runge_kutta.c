/* An exponential Runge-Kutta method of variable order, from 3 to 9.
 *
 * A step is a sequence of sweeps. Each solves dy/dt = L y + p(t) exactly, evaluates N on that
 * solution at one node more than the sweep before, and takes the interpolant of those values as the
 * next p. This is Picard iteration for exponential collocation (Hochbruck and Ostermann, Acta
 * Numerica 19, 2010). Every sweep gains one order however stiff L is, so that order q costs
 * 1 + q(q − 1)/2 evaluations, and the change that the last sweep made estimates the error. If the
 * iteration has not converged at the highest degree, further sweeps alternate between the two
 * highest, so that their changes still show the error of interpolation.
 *
 * An exponential Adams method would be cheaper where N is not stiff. But the derivative of N may be
 * a fair fraction ε of L, as on a vortex sheet. Extrapolation of order q then amplifies stiff modes
 * by about 2^q ε in each step, whereas these sweeps damp them by ε^q.
 *
 * Steps change by factors of two, and the gaps between nodes are 1/8, 1/4, 1/2 or all of a step, so
 * that the φ-functions are mostly known already or follow by squaring. */
#include "base/memory.h"
#include "numerics/ode/exponential_flow.h"
#include "numerics/ode/stepper.h"

#include <float.h>
#include <stdlib.h>

enum {
    FEWEST_SWEEPS = 2, /* the first sees only the ends of the step, which may agree by chance */
    MOST_PLANNED_SWEEPS = 14,
    MOST_SWEEPS = 16, /* the rest are a reserve, which is cheaper than a rejected step */
    HIGHEST_DEGREE = FLOW_MOST_TERMS - 1,
    ACCURATE_ORDER = 8, /* that accuracy_limit assumes */
    PATIENCE = 3,       /* steps after a rejection that may not grow */
    EIGHTHS = 8,
    MOST_DOUBLINGS = 3, /* from one step to the next, since the errors are only extrapolated */
    MOST_HALVINGS = 3,
    LONGEST_CHAIN = 64, /* of samples that each go on from the last, and add to its rounding */
    OVERHEAD = 3,       /* the cost of a step apart from its sweeps, in evaluations */
};

/* A step is planned for this error ratio, which leaves room for the solution to change. */
static const double PLANNED_RATIO = 0.5;

/* Doubling a step raises the error after k sweeps by 2^(1 + k ORDER_PER_SWEEP). The figure is 1 for
 * very short steps and 0 where N is stiff, and about this on a sheet at the steps that are taken.
 */
static const double ORDER_PER_SWEEP = 0.8;

/* A trial is given up once the ratio that its last sweep is predicted to reach exceeds this. */
static const double HOPELESS_RATIO = 30;

/* As the interface allows, to reach t_stop without a sliver of a step. */
static const double MOST_STRETCH = 1.01;

/* At order 8 the relative error in following e^{gt} is below (gh/ACCURATE_STEP)^8. */
static const double ACCURATE_STEP = 14;

/* The nodes for each degree in eighths of the step, as near to Chebyshev's as that allows. The
 * probe is a node that the degree before lacks, where the error within the step is measured. */
static const struct {
    int nodes[HIGHEST_DEGREE + 1], probe;
} DEGREES[HIGHEST_DEGREE + 1] = {
    {{0}, 0},
    {{0, 8}, 8},
    {{0, 4, 8}, 4},
    {{0, 2, 6, 8}, 2},
    {{0, 2, 4, 6, 8}, 4},
    {{0, 1, 3, 5, 7, 8}, 3},
    {{0, 1, 2, 4, 6, 7, 8}, 4},
    {{0, 1, 2, 3, 5, 6, 7, 8}, 3},
    {{0, 1, 2, 3, 4, 5, 6, 7, 8}, 4},
};

static size_t degree_of(size_t sweep) {
    return sweep <= HIGHEST_DEGREE ? sweep : HIGHEST_DEGREE - (sweep - HIGHEST_DEGREE) % 2;
}

struct exponential {
    struct stepper base;
    struct flow flow;
    int waiting;        /* steps until they may grow again */
    double h, slack;    /* of the trial step: its length, and the relative rounding of that */
    struct mat values;  /* N at the nodes, by rows */
    struct mat forcing; /* p: row j is the coefficient of t^j from the beginning of the step */
    size_t terms;       /* the rows of `forcing` that are in use */
    struct mat shifted; /* p about a later time */
    struct mat point, end, probe, error;
    struct mag ratios[MOST_SWEEPS + 1]; /* the error ratio after each sweep */
    size_t sweeps;                      /* that the trial has completed */
    double t_sample;                    /* where `point` and `shifted` stand after a step */
    size_t sample_length;               /* how much of them has been carried there */
    int chained;                        /* samples since they were last put back */
};

static struct stepper *create(struct ode_problem problem, const struct mat *initial,
                              double first_step) {
    struct exponential *e = memory_alloc(1, sizeof *e);
    stepper_init(&e->base, &EXPONENTIAL_RUNGE_KUTTA, problem, initial, first_step);
    flow_init(&e->flow, problem.linear, initial->cols, initial->prec);
    struct mat *const polynomials[] = {&e->values, &e->forcing, &e->shifted};
    struct mat *const rows[] = {&e->point, &e->end, &e->probe, &e->error};
    for (size_t k = 0; k < sizeof polynomials / sizeof(struct mat *); k++)
        mat_init(polynomials[k], FLOW_MOST_TERMS, initial->cols, initial->prec);
    for (size_t k = 0; k < sizeof rows / sizeof(struct mat *); k++)
        mat_init(rows[k], 1, initial->cols, initial->prec);
    return &e->base;
}

static void destroy(struct stepper *stepper) {
    struct exponential *e = (struct exponential *)stepper;
    stepper_clear(stepper);
    flow_clear(&e->flow);
    MAT_CLEAR(&e->values, &e->forcing, &e->shifted, &e->point, &e->end, &e->probe, &e->error);
    free(e);
}

static void restart(struct stepper *stepper) {
    flow_update(&((struct exponential *)stepper)->flow, stepper->problem.linear);
}

/* Row `to` of p gains `factor` times row `from`. */
static void add_row(const struct mat *p, size_t to, double factor, size_t from) {
    const struct mat source = mat_row(p, from);
    struct mat target = mat_row(p, to);
    mat_axpy(&target, factor, &source);
}

/* Sets the forcing to the interpolant of the values at the nodes of a sweep, by divided differences
 * (Björck and Pereyra, Math. Comp. 24, 1970). */
static void interpolate(struct exponential *e, size_t degree) {
    const int *nodes = DEGREES[degree].nodes;
    const struct mat values = mat_view(&e->values, 0, 0, degree + 1, e->values.cols);
    struct mat p = mat_view(&e->forcing, 0, 0, degree + 1, values.cols);
    mat_set(&p, &values);
    for (size_t order = 1; order <= degree; order++)
        for (size_t k = degree; k >= order; k--) {
            struct mat row = mat_row(&p, k);
            add_row(&p, k, -1, k - 1);
            mat_scale(&row, EIGHTHS / ((nodes[k] - nodes[k - order]) * e->h));
        }
    for (size_t node = degree; node-- > 1;)
        for (size_t k = node; k < degree; k++)
            add_row(&p, k, -nodes[node] * e->h / EIGHTHS, k + 1);
    for (e->terms = degree + 1; e->terms > 1; e->terms--) {
        const struct mat last = mat_row(&p, e->terms - 1);
        if (!mag_is_zero(mat_weighted_max(&last, NULL)))
            break;
    }
}

/* Puts `point` and `shifted` at the beginning of the step, where the state is `origin`. */
static void rewind_point(struct exponential *e, const struct mat *origin) {
    const struct mat p = mat_view(&e->forcing, 0, 0, e->terms, origin->cols);
    struct mat copy = mat_view(&e->shifted, 0, 0, e->terms, origin->cols);
    mat_set(&e->point, origin);
    mat_set(&copy, &p);
}

/* Moves the first `length` components of `point` and `shifted` on by `span`. */
static void move_point(struct exponential *e, size_t length, double span, double slack) {
    const struct mat p = mat_view(&e->shifted, 0, 0, e->terms, length);
    struct mat point = mat_view(&e->point, 0, 0, 1, length);
    flow_advance(&point, &e->flow, &p, span, slack);
    for (size_t done = 0; done + 1 < p.rows; done++)
        for (size_t k = p.rows - 1; k > done; k--)
            add_row(&p, k - 1, span, k);
}

static void move_eighths(struct exponential *e, int eighths) {
    for (int part = EIGHTHS; part > 0; part /= 2)
        if (eighths & part)
            move_point(e, e->point.cols, e->h * part / EIGHTHS, e->slack);
}

/* Sets `end` from the present forcing, and `error` to the change in it. */
static void reach_end(struct exponential *e) {
    const struct mat p = mat_view(&e->forcing, 0, 0, e->terms, e->forcing.cols);
    for (int part = 1; part < EIGHTHS; part *= 2)
        flow_prepare(&e->flow, e->h * part / EIGHTHS, e->slack, e->terms);
    mat_set(&e->error, &e->end);
    mat_set(&e->end, &e->base.y);
    flow_advance(&e->end, &e->flow, &p, e->h, e->slack);
    mat_axpy(&e->error, -1, &e->end);
}

static bool evaluate(struct exponential *e, size_t node, const struct mat *y) {
    const struct ode_problem *problem = &e->base.problem;
    struct mat value = mat_row(&e->values, node);
    return mag_is_finite(mat_weighted_max(y, NULL)) &&
           problem->nonlinear(problem->context, &value, y);
}

/* Evaluates N at the nodes. The value at the first is the same for every sweep. */
static bool take_sweep(struct exponential *e, size_t degree) {
    const int *nodes = DEGREES[degree].nodes;
    rewind_point(e, &e->base.y);
    for (size_t k = 1; k < degree; k++) {
        move_eighths(e, nodes[k] - nodes[k - 1]);
        if (nodes[k] == DEGREES[degree].probe)
            mat_set(&e->probe, &e->point);
        if (!evaluate(e, k, &e->point))
            return false;
    }
    return evaluate(e, degree, &e->end);
}

/* The error ratio at a state within the step. Tolerances may be relative to the larger end, and a
 * step may be long enough for the state to be much smaller than that. */
static struct mag ratio_at(const struct exponential *e, const struct mat *state,
                           const struct mat *error) {
    const struct ode_problem *problem = &e->base.problem;
    const struct mag ratio = problem->error_ratio(problem->context, error);
    const struct mag larger =
        mag_max(mat_weighted_max(&e->base.y, NULL), mat_weighted_max(&e->end, NULL));
    const struct mag shortfall = mag_div(larger, mat_weighted_max(state, NULL));
    return mag_is_regular(shortfall) ? mag_mul(ratio, mag_max(shortfall, MAG_ONE)) : ratio;
}

/* The error ratio after a sweep. A stiff component forgets all but the last moment of the step, so
 * a small error at the end does not vouch for the samples before it. */
static struct mag judge_sweep(struct exponential *e, size_t sweep) {
    const struct ode_problem *problem = &e->base.problem;
    const struct mag for_samples = problem->set_tolerances(problem->context, &e->base.y, &e->end);
    const struct mag at_end = ratio_at(e, &e->end, &e->error);
    if (sweep < FEWEST_SWEEPS || !mag_le(at_end, MAG_ONE))
        return at_end;
    rewind_point(e, &e->base.y);
    move_eighths(e, DEGREES[degree_of(sweep)].probe);
    mat_axpy(&e->probe, -1, &e->point);
    const struct mag within = ratio_at(e, &e->point, &e->probe);
    return mag_max(at_end, mag_div(within, mag_max(for_samples, MAG_ONE)));
}

/* The error ratio that `sweep` would reach in a step 2^doublings times as long as the trial. Sweeps
 * that were not taken are assumed to converge at the mean rate of the last few. */
static struct mag predict(const struct exponential *e, size_t sweep, int doublings) {
    enum { AVERAGED = 2 }; /* odd and even sweeps gain differently, as the nodes are symmetric */
    const size_t last = e->sweeps, back = last > AVERAGED ? AVERAGED : 1;
    struct mag ratio = e->ratios[sweep < last ? sweep : last];
    if (sweep > last && mag_is_regular(ratio) && mag_is_regular(e->ratios[last - back]))
        ratio = mag_mul_2exp(ratio, mag_bits_over(ratio, e->ratios[last - back]) *
                                        (double)(sweep - last) / (double)back);
    return mag_mul_2exp(ratio, doublings * (1 + ORDER_PER_SWEEP * (double)sweep));
}

/* Without N a step is exact, unless it overflows. */
static bool try_linear_step(struct exponential *e) {
    const struct ode_problem *problem = &e->base.problem;
    const struct mat no_forcing = mat_view(&e->forcing, 0, 0, 0, e->forcing.cols);
    mat_set(&e->end, &e->base.y);
    flow_advance(&e->end, &e->flow, &no_forcing, e->h, e->slack);
    problem->set_tolerances(problem->context, &e->base.y, &e->end);
    return mag_is_finite(mat_weighted_max(&e->end, NULL));
}

/* Sweeps until the error is tolerated, and at least `fewest` times unless they change nothing. */
static bool try_step(struct exponential *e, size_t fewest) {
    e->sweeps = 0;
    if (!e->base.problem.nonlinear)
        return try_linear_step(e);
    interpolate(e, 0);
    reach_end(e);
    for (size_t sweep = 1; sweep <= MOST_SWEEPS && take_sweep(e, degree_of(sweep)); sweep++) {
        interpolate(e, degree_of(sweep));
        reach_end(e);
        if (!mag_is_finite(mat_weighted_max(&e->end, NULL)))
            return false;
        const struct mag ratio = e->ratios[sweep] = judge_sweep(e, sweep);
        e->sweeps = sweep;
        if (sweep < FEWEST_SWEEPS || degree_of(sweep) < degree_of(sweep - 1))
            continue;
        if (mag_is_zero(ratio) || (sweep >= fewest && mag_le(ratio, MAG_ONE)))
            return true;
        if (sweep > FEWEST_SWEEPS &&
            !mag_le(predict(e, MOST_SWEEPS, 0), mag_of_double(HOPELESS_RATIO)))
            return false;
    }
    return false;
}

/* The power of two, up to 2^most, that is predicted to need the fewest evaluations per unit time.
 */
static int best_doublings(const struct exponential *e, int most) {
    if (!e->base.problem.nonlinear)
        return most;
    int best = -MOST_HALVINGS;
    double least_cost = INFINITY;
    for (int doublings = -MOST_HALVINGS; e->sweeps >= FEWEST_SWEEPS && doublings <= most;
         doublings++) {
        double evaluations = OVERHEAD;
        /* Further sweeps do nothing for the error of interpolation, which a longer step raises. */
        const size_t most_sweeps = doublings > 0 ? HIGHEST_DEGREE : MOST_PLANNED_SWEEPS;
        for (size_t sweep = 1; sweep <= most_sweeps; sweep++) {
            evaluations += (double)degree_of(sweep);
            if (sweep >= FEWEST_SWEEPS && ldexp(evaluations, -doublings) < least_cost &&
                mag_le(predict(e, sweep, doublings), mag_of_double(PLANNED_RATIO))) {
                least_cost = ldexp(evaluations, -doublings);
                best = doublings;
            }
        }
    }
    return best;
}

/* A finite h_max is taken to come from accuracy_limit, for a disturbance that is too small to show
 * in the error. The step then needs the order that accuracy_limit assumes. */
static size_t fewest_sweeps(double h, double h_max) {
    const double halvings = log2(h_max / h);
    return (size_t)fmax(FEWEST_SWEEPS, ceil(ACCURATE_ORDER - 1 - fmax(halvings, 0)));
}

static bool step(struct stepper *stepper, double t_stop, double h_min, double h_max) {
    struct exponential *e = (struct exponential *)stepper;
    const double remaining = t_stop - stepper->t;
    double h = fmin(stepper->h_next, DBL_MAX);
    if (stepper->problem.nonlinear && !evaluate(e, 0, &stepper->y))
        return false;
    while (h > h_max && remaining > MOST_STRETCH * h_max)
        h /= 2;
    for (h = fmax(h, fmin(h_min, h_max)); h >= h_min && stepper->t + h > stepper->t;) {
        const bool last = remaining <= MOST_STRETCH * h;
        const double t = last ? t_stop : stepper->t + h;
        e->h = last ? remaining : h;
        e->slack = 2 * DBL_EPSILON * t / e->h;
        if (try_step(e, fewest_sweeps(e->h, h_max))) {
            stepper_accept(stepper, t, &e->end);
            const int most_doublings = e->waiting > 0 ? 0 : MOST_DOUBLINGS;
            e->waiting -= e->waiting > 0;
            /* A step that t_stop cut well short says little about the next. */
            stepper->h_next = e->h < h / 2 ? h : ldexp(h, best_doublings(e, most_doublings));
            e->sample_length = 0;
            return true;
        }
        while (h >= 2 * e->h)
            h /= 2;
        const double shorter = ldexp(h, best_doublings(e, -1));
        h = shorter < h_min && h / 2 >= h_min ? h / 2 : shorter;
        e->waiting = PATIENCE;
    }
    return false;
}

/* A sample goes on from the one before it, so that equally spaced ones share their φ-functions. */
static void sample(struct mat *y, struct stepper *stepper, double t) {
    struct exponential *e = (struct exponential *)stepper;
    const size_t order = e->flow.blocks.size, length = (y->cols + order - 1) / order * order;
    if (t < stepper->t) {
        if (length > e->sample_length || t < e->t_sample || ++e->chained > LONGEST_CHAIN) {
            e->chained = 0;
            rewind_point(e, &stepper->y_before);
            e->t_sample = stepper->t_before;
        }
        if (t > e->t_sample)
            move_point(e, length, t - e->t_sample, 2 * DBL_EPSILON * t / (t - e->t_sample));
        e->t_sample = t;
        e->sample_length = length;
    }
    const struct mat state = mat_view(t < stepper->t ? &e->point : &stepper->y, 0, 0, 1, y->cols);
    mat_set(y, &state);
}

static double stability_limit(const struct stepper *stepper, double fastest_rate) {
    (void)stepper, (void)fastest_rate;
    return INFINITY;
}

static double accuracy_limit(const struct stepper *stepper, double growth_rate, double tolerance) {
    if (!stepper->problem.nonlinear)
        return INFINITY;
    return ACCURATE_STEP * pow(tolerance, 1.0 / ACCURATE_ORDER) / growth_rate;
}

static const struct mat *error_estimate(const struct stepper *stepper) {
    return &((const struct exponential *)stepper)->error;
}

const struct stepper_method EXPONENTIAL_RUNGE_KUTTA = {
    .create = create,
    .destroy = destroy,
    .restart = restart,
    .step = step,
    .sample = sample,
    .stability_limit = stability_limit,
    .accuracy_limit = accuracy_limit,
    .error_estimate = error_estimate,
};
