/* Under u = −Kx the loop is A − BK, and the weight on its states is Q − SK − KᵀSᵀ + KᵀRK. */
#include "control/response/cost.h"

#include "arith/ball/algebra.h"

static bool load(struct weighted_system *m, const struct steady_problem *problem, mpfr_prec_t prec,
                 struct error *err) {
    if (!system_load(m, &problem->control->system, prec, err))
        return false;
    if (!feedback_is_closed(problem->control))
        return true;
    struct ballmat k, cross;
    feedback_load_gain(&k, problem->control, prec);
    ballmat_addmul(&m->a, -1, &m->b, &k);
    ballmat_init_mul(&cross, &m->s, &k);
    ballmat_add(&m->q, -1, &cross);
    ballmat_transpose(&cross);
    ballmat_add(&m->q, -1, &cross);
    ballmat_congruence(&m->r, &k);
    ballmat_add(&m->q, 1, &m->r);
    BALLMAT_CLEAR(&k, &cross);
    return true;
}

bool cost_put(struct stream *stream, const struct steady_options *options, struct error *err) {
    struct formulation formulation;
    struct feedback control;
    if (!formulation_read(&formulation, stream, false, err))
        return false;
    formulation.output_weight |= options->output_weight;
    if (options->discrete)
        formulation.timing = TIMING_DISCRETE;
    else if (formulation.timing == TIMING_SAMPLED && !stream_find(stream, "K"))
        formulation.timing = TIMING_CONTINUOUS; /* there is no input to hold */
    const struct steady_problem problem = {"J", formulation.timing != TIMING_CONTINUOUS, load,
                                           &control};
    const bool ok = feedback_read(&control, stream, false,
                                  SYSTEM_Q | SYSTEM_R_AND_S | SYSTEM_STATES_EX, formulation, err) &&
                    steady_put(stream, &problem, options, err);
    feedback_clear(&control);
    return ok;
}
