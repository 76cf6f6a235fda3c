/* Arranges the sampling of ball/sampled.h so that decoupled states stay cheap. */
#include "control/system/sampling.h"

#include "arith/ball/algebra.h"
#include "arith/ball/partition.h"
#include "arith/number/number.h"

/* Sampling with one input for each state doubles the order of every block. That pays if A and Q
 * have at least this many blocks, which B would join. */
enum { FEWEST_BLOCKS = 4 };

static void fill_if_empty(struct ballmat *m, size_t rows, size_t cols, mpfr_prec_t prec) {
    if (!m->start)
        ballmat_init_zero(m, rows, cols, prec);
}

static bool has_small_blocks(const struct weighted_system *m) {
    struct partition parts;
    partition_init(&parts, m->a.rows);
    partition_join_entries(&parts, &m->a);
    partition_join_entries(&parts, &m->q);
    partition_finish(&parts);
    const bool small = FEWEST_BLOCKS * partition_largest(&parts) <= parts.size;
    partition_clear(&parts);
    return small;
}

/* Samples A and Q with the inputs `b`, which cost nothing. */
static bool sample_with_inputs(struct weighted_system *sampled, const struct weighted_system *m,
                               const struct ballmat *b, mpfr_srcptr period) {
    struct weighted_system plant = {.a = m->a, .b = *b, .q = m->q};
    ballmat_init_zero(&plant.r, b->cols, b->cols, b->values.prec);
    ballmat_init_zero(&plant.s, b->rows, b->cols, b->values.prec);
    const bool ok = weighted_system_sample(sampled, &plant, NULL, period);
    BALLMAT_CLEAR(&plant.r, &plant.s);
    return ok;
}

/* To hold u is to hold v = Bu, and the system in v keeps the blocks of A and Q. */
static bool sample_by_blocks(struct weighted_system *sampled, struct weighted_system *m,
                             mpfr_srcptr period) {
    struct ballmat identity;
    ballmat_init_identity(&identity, m->a.rows, m->a.values.prec);
    const bool ok = sample_with_inputs(sampled, m, &identity, period);
    ballmat_clear(&identity);
    if (!ok)
        return false;
    ballmat_mul_right(&sampled->b, &m->b);
    ballmat_mul_right(&sampled->s, &m->b);
    ballmat_congruence(&sampled->r, &m->b);
    ballmat_scale(&m->r, period);
    ballmat_add(&sampled->r, 1, &m->r);
    return true;
}

static bool sample_estimator(struct weighted_system *sampled, struct weighted_system *m,
                             mpfr_ptr period) {
    struct ballmat none;
    ballmat_init_zero(&none, m->a.rows, 0, m->a.values.prec);
    const bool ok = sample_with_inputs(sampled, m, &none, period);
    ballmat_clear(&none);
    mpfr_ui_div(period, 1, period, MPFR_RNDN);
    ballmat_scale(&m->r, period);
    ballmat_replace(&sampled->b, &m->b);
    ballmat_replace(&sampled->r, &m->r);
    ballmat_replace(&sampled->s, &m->s);
    return ok;
}

static bool apply(struct weighted_system *m, const struct implicit_plant *given, const char *period,
                  bool dual) {
    const size_t n = m->a.rows, inputs = m->b.start ? m->b.cols : m->r.rows;
    const mpfr_prec_t prec = m->a.values.prec;
    fill_if_empty(&m->b, n, inputs, prec);
    fill_if_empty(&m->q, n, n, prec);
    fill_if_empty(&m->r, inputs, inputs, prec);
    fill_if_empty(&m->s, n, inputs, prec);

    struct scratch scratch;
    struct weighted_system sampled;
    mpfr_ptr h = scratch_init(&scratch, prec + GMP_NUMB_BITS);
    number_parse(h, period);
    const bool ok = dual ? sample_estimator(&sampled, m, h)
                    : m->s.count == 0 && has_small_blocks(m)
                        ? sample_by_blocks(&sampled, m, h)
                        : weighted_system_sample(&sampled, m, given, h);
    scratch_clear(&scratch);
    weighted_system_clear(m);
    *m = sampled;
    return ok;
}

bool sampling_apply(struct weighted_system *m, const char *period, bool dual) {
    return apply(m, NULL, period, dual);
}

bool sampling_apply_given(struct weighted_system *m, const struct implicit_plant *given,
                          const char *period) {
    return apply(m, given->e->rows > 0 ? given : NULL, period, false);
}
