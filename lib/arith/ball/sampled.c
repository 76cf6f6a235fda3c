/* With Z = [A B; 0 0] and W = [Q S; Sᵀ R], the sampled system consists of the blocks of E = exp(hZ)
 * and of the integral G of EᵀWE over the period. Where ball arithmetic wraps, they are found again
 * for the nominal system, and deviation.h bounds the effect of the data. */
#include "arith/ball/sampled.h"

#include "arith/ball/algebra.h"
#include "arith/ball/balance.h"
#include "arith/ball/deviation.h"
#include "arith/ball/factored.h"
#include "base/memory.h"

#include <stdlib.h>

/* The second bound is itself a few digits above the truth, so it pays only if wrapping costs more.
 */
enum { WRAPPING_BITS = 14, SMALL_WRAPPING_BITS = 5, SMALL_ORDER = 8 };

/* Initialises joined[] to Z and W. */
static void init_joined(struct ballmat *joined, const struct weighted_system *system) {
    const size_t n = system->b.rows, m = system->b.cols;
    struct ballmat left, right, s_transpose;
    ballmat_init_zero(&left, m, n, system->a.values.prec);
    ballmat_init_zero(&right, m, m, system->a.values.prec);
    ballmat_init_transpose(&s_transpose, &system->s);
    ballmat_init_quadrants(&joined[0], &system->a, &system->b, &left, &right);
    ballmat_init_quadrants(&joined[1], &system->q, &system->s, &s_transpose, &system->r);
    BALLMAT_CLEAR(&left, &right, &s_transpose);
}

/* Whether the data's radii of `e` are far above what a normal matrix z would give. */
static bool has_wrapped(const struct ballmat *e, const struct ballmat *z, mpfr_srcptr period) {
    const struct mag expected = mag_mul(mag_max(ballmat_norm(e), MAG_ONE),
                                        mag_mul(ballmat_radius_norm(z).data, mag_of(period)));
    const double bits = z->rows <= SMALL_ORDER ? SMALL_WRAPPING_BITS : WRAPPING_BITS;
    return mag_lt(mag_mul_2exp(expected, bits), ballmat_radius_norm(e).data);
}

/* The columns of E that start from the states, or those from the inputs, which have other sizes. */
struct group {
    struct deviation deviation;
    struct mag *bounds; /* on the errors of each row */
};

static bool group_init(struct group *g, struct uncertain_flow flow, size_t first, size_t count,
                       mpfr_srcptr period) {
    const size_t n = flow.f.rows;
    struct ballmat identity;
    *g = (struct group){.bounds = memory_alloc(n + flow.right.rows, sizeof *g->bounds)};
    if (count == 0)
        return true;
    ballmat_init_identity(&identity, n, flow.f.values.prec);
    ballmat_init_window(&flow.initial, &identity, 0, first, n, count);
    const bool ok = deviation_init(&g->deviation, &flow, (struct horizon){1, period}) &&
                    deviation_at(g->bounds, &g->deviation, WHOLE_DEVIATION, 1);
    BALLMAT_CLEAR(&identity, &flow.initial);
    return ok;
}

/* The flow of Z, which has been balanced by `d`, with its errors where they were made. */
static bool init_held_flow(struct uncertain_flow *flow, const struct ballmat *z,
                           const struct implicit_plant *given, const long *d) {
    const size_t order = z->rows, n = given ? given->e->rows : 0;
    const mpfr_prec_t prec = z->values.prec;
    struct ballmat e, a, identity, no_inputs, no_gain;
    ballmat_init_zero(&e, order, order, prec);
    ballmat_init_zero(&a, order, order, prec);
    ballmat_init_identity(&identity, order - n, prec);
    ballmat_init_zero(&no_inputs, order, 0, prec);
    ballmat_init_zero(&no_gain, 0, order, prec);
    ballmat_add_at(&e, n, n, 1, &identity);
    if (given) {
        ballmat_add_at(&e, 0, 0, 1, given->e);
        ballmat_add_at(&a, 0, 0, 1, given->a);
        ballmat_add_at(&a, 0, n, 1, given->b);
        ballmat_scale_2exp(&e, d + order, d);
        ballmat_scale_2exp(&a, d + order, d);
    }
    const bool ok = uncertain_flow_init(flow, &e, given ? &a : z, &no_inputs, &no_gain);
    BALLMAT_CLEAR(&e, &a, &identity, &no_inputs, &no_gain);
    return ok;
}

/* A bound on the errors of G between two groups, from the L2 norms of their rows and errors. */
static struct mag integral_error(const struct ballmat *w, const struct group *left,
                                 const struct group *right) {
    const struct magmat *x = &left->deviation.norms, *y = &right->deviation.norms;
    struct mag sum = MAG_ZERO;
    for (size_t a = 0; x->entries && y->entries && a < w->rows; a++)
        for (size_t k = w->start[a]; k < w->start[a + 1]; k++) {
            const struct mag xa = *magmat_at(x, 0, a), dxa = *magmat_at(x, 1, a);
            const struct mag yb = *magmat_at(y, 0, w->col[k]), dyb = *magmat_at(y, 1, w->col[k]);
            const struct mag moved = mag_add(mag_mul(dxa, mag_add(yb, dyb)), mag_mul(xa, dyb));
            sum = mag_add(sum, mag_mul(ballmat_upper_bound(w, k), moved));
            sum = mag_add(sum, mag_mul(w->radius[k].data, mag_mul(xa, yb)));
        }
    return sum;
}

/* Takes the nominal entries of row i where that is better. The data's effect on them is at most
 * bounds[0] in the columns of the states, and bounds[1] in the others. */
static void tighten_row(struct ballmat *m, size_t i, const struct ballmat *nominal, size_t states,
                        const struct mag *bounds) {
    for (size_t k = m->start[i]; k < m->start[i + 1]; k++) {
        const struct mag bound = bounds[m->col[k] >= states];
        const size_t q = ballmat_find(nominal, i, m->col[k]);
        if (q < nominal->count && mag_lt(bound, m->radius[k].data)) {
            m->radius[k] = (struct radius){bound, nominal->radius[q].rounding};
            mpfr_set(ballmat_value(m, k), ballmat_value(nominal, q), MPFR_RNDN);
        }
    }
}

/* out[] holds E and G for this flow and the weight `given_w`. */
static void tighten(struct ballmat *out, const struct uncertain_flow *flow,
                    const struct ballmat *given_w, size_t states, mpfr_srcptr period) {
    const size_t order = flow->f.rows;
    struct group groups[2] = {0};
    struct ballmat w, nominal[2] = {0};
    struct mag of_integral[2][2];
    ballmat_init_nominal(&w, given_w);
    const bool ok = group_init(&groups[0], *flow, 0, states, period) &&
                    group_init(&groups[1], *flow, states, order - states, period) &&
                    ballmat_init_exp_integral(&nominal[0], &nominal[1], &flow->f, &w, period);
    for (size_t k = 0; ok && k < 4; k++)
        of_integral[k / 2][k % 2] = integral_error(given_w, &groups[k / 2], &groups[k % 2]);
    for (size_t i = 0; ok && i < order; i++) {
        const struct mag bounds[] = {groups[0].bounds[i], groups[1].bounds[i]};
        tighten_row(&out[0], i, &nominal[0], states, bounds);
        tighten_row(&out[1], i, &nominal[1], states, of_integral[i >= states]);
    }
    for (size_t k = 0; k < 2; k++) {
        deviation_clear(&groups[k].deviation);
        free(groups[k].bounds);
    }
    BALLMAT_CLEAR(&w, &nominal[0], &nominal[1]);
}

bool weighted_system_sample(struct weighted_system *sampled,
                            const struct weighted_system *continuous,
                            const struct implicit_plant *given, mpfr_srcptr period) {
    const size_t n = continuous->b.rows, m = continuous->b.cols;
    struct ballmat in[2], out[2];
    init_joined(in, continuous);
    long *d = balance_ballmat(&in[0]), *minus_d = d + n + m;
    ballmat_scale_2exp(&in[1], d, d);
    const bool ok = ballmat_init_exp_integral(&out[0], &out[1], &in[0], &in[1], period);
    *sampled = (struct weighted_system){0};
    if (ok) {
        struct uncertain_flow flow = {0};
        const bool mixed = given && !mag_is_zero(ballmat_radius_norm(&in[0]).data);
        if ((mixed || has_wrapped(&out[0], &in[0], period)) &&
            init_held_flow(&flow, &in[0], given, d))
            tighten(out, &flow, &in[1], n, period);
        uncertain_flow_clear(&flow);
        ballmat_scale_2exp(&out[0], d, minus_d);
        ballmat_scale_2exp(&out[1], minus_d, minus_d);
        struct ballmat transpose;
        ballmat_init_transpose(&transpose, &out[1]);
        ballmat_add(&out[1], 1, &transpose);
        ballmat_clear(&transpose);
        ballmat_mul_2exp(&out[1], -1);
        ballmat_init_window(&sampled->a, &out[0], 0, 0, n, n);
        ballmat_init_window(&sampled->b, &out[0], 0, n, n, m);
        ballmat_init_window(&sampled->q, &out[1], 0, 0, n, n);
        ballmat_init_window(&sampled->s, &out[1], 0, n, n, m);
        ballmat_init_window(&sampled->r, &out[1], n, n, m, m);
    }
    BALLMAT_CLEAR(&in[0], &in[1], &out[0], &out[1]);
    free(d);
    return ok;
}
