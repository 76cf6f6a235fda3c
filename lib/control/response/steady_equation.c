/* The covariance X of E dz/dt = (A − BK)z + w solves (A − BK)XEᵀ + EX(A − BK)ᵀ + W = 0. That is the
 * equation for the cost of the transposed loop, in which B and K change places. The noise of the
 * sensors enters with the innovation, so it is the weight on those inputs. */
#include "control/response/steady_equation.h"

#include "control/system/sampling.h"

/* Puts `m` at (row, col) of a matrix of zeros. */
static void pad(struct ballmat *m, size_t rows, size_t cols, size_t row, size_t col) {
    struct ballmat larger;
    ballmat_init_zero(&larger, rows, cols, m->values.prec);
    ballmat_add_at(&larger, row, col, 1, m);
    ballmat_replace(m, &larger);
}

/* The loop before any sampling. The weights are on the plant's states, and on the inputs from
 * `first` on. */
static bool load_weighted(struct given_system *given, const struct loop *loop,
                          const struct linear_system *weights, size_t first, mpfr_prec_t prec,
                          struct error *err) {
    const struct linear_system unsampled = system_unsampled(&loop->system);
    const size_t n = system_states(&unsampled), inputs = system_inputs(&unsampled);
    struct weighted_system *m = &given->m;
    if (!given_system_load(given, &unsampled, prec, err) ||
        !system_load_q(&m->q, weights, prec, err))
        return false;
    loop_load_gain(&given->k, loop, prec);
    if (system_inputs(weights) == 0) {
        ballmat_init_zero(&m->r, 0, 0, prec);
        ballmat_init_zero(&m->s, 0, 0, prec);
    } else if (!system_load_r(&m->r, weights, prec, err) ||
               !system_load_s(&m->s, weights, prec, err)) {
        return false;
    }
    pad(&m->q, n, n, 0, 0);
    pad(&m->r, inputs, inputs, first, first);
    pad(&m->s, n, inputs, 0, first);
    return true;
}

bool steady_load_cost(struct given_system *given, const struct loop *loop,
                      const struct linear_system *weights, mpfr_prec_t prec, struct error *err) {
    if (!load_weighted(given, loop, weights, loop->layout.applied, prec, err))
        return false;
    if (!system_is_sampled(&loop->system))
        return true;
    if (given->e.rows > 0) {
        struct ballmat inverse;
        system_invert_e(&inverse, &loop->system, prec);
        given_system_remove_e(given, &inverse);
        ballmat_clear(&inverse);
    }
    given->discrete = true;
    return loop_sample(&given->m, &given->k, loop, err);
}

static void transpose_loop(struct given_system *given) {
    const struct ballmat b = given->m.b;
    given->m.b = given->k;
    given->k = b;
    ballmat_transpose(&given->m.a);
    ballmat_transpose(&given->m.b);
    ballmat_transpose(&given->k);
    if (given->e.rows > 0)
        ballmat_transpose(&given->e);
}

/* Takes the transposed loop from one instant to the next. What an estimator reads all the time is
 * noise like W, which builds up over the period. What it reads once has the covariance V/h. */
static bool sample_noisy(struct given_system *dual, const struct loop *loop, struct error *err) {
    struct weighted_system step = {0}, noise = {0};
    struct ballmat k, jumps;
    ballmat_init_transpose(&step.a, &dual->m.a);
    ballmat_init_transpose(&step.b, &dual->k);
    ballmat_init_transpose(&k, &dual->m.b);
    ballmat_init_copy(&noise.a, &step.a);
    ballmat_init_copy(&noise.b, &step.b);
    loop_split_inputs(&noise.a, &noise.b, &jumps, &k, loop);
    ballmat_transpose(&noise.a);
    ballmat_replace(&noise.q, &dual->m.q);
    ballmat_replace(&noise.r, &dual->m.r);
    if (loop->layout.innovation_flows) {
        ballmat_congruence(&noise.r, &dual->k);
        ballmat_add(&noise.q, 1, &noise.r);
        ballmat_clear(&noise.r);
    }
    const bool ok = loop_sample(&step, &k, loop, err) &&
                    (sampling_apply(&noise, loop->system.formulation.period, true) ||
                     FAIL_INPUT(err, "the period is too long: the noise is out of range"));
    if (ok) {
        ballmat_transpose(&step.b);
        ballmat_replace(&dual->k, &step.b);
        ballmat_replace(&dual->m.a, &noise.a);
        ballmat_replace(&dual->m.q, &noise.q);
        ballmat_replace(&dual->m.r, &noise.r);
    }
    dual->discrete = true;
    weighted_system_clear(&step);
    weighted_system_clear(&noise);
    BALLMAT_CLEAR(&k, &jumps);
    return ok;
}

bool steady_load_covariance(struct given_system *given, const struct loop *loop,
                            const struct linear_system *weights, mpfr_prec_t prec,
                            struct error *err) {
    if (!load_weighted(given, loop, weights, loop->layout.innovation, prec, err))
        return false;
    transpose_loop(given);
    if (!system_is_sampled(&loop->system))
        return true;
    if (given->e.rows > 0) {
        struct ballmat inverse;
        system_invert_e(&inverse, &loop->system, prec);
        ballmat_transpose(&inverse);
        given_system_remove_e(given, &inverse);
        ballmat_clear(&inverse);
    }
    return sample_noisy(given, loop, err);
}
