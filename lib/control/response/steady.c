/* Hands the equation of a loop to the Riccati solver, whose certificate proves the loop stable. The
 * poles are computed only if that solver meets trouble. */
#include "control/response/steady.h"

#include "control/analysis/loop.h"
#include "control/riccati/solve.h"
#include "io/stream/result.h"
#include "numerics/eigen/stability.h"

bool feedback_read(struct feedback *f, const struct stream *stream, bool dual, unsigned parts,
                   struct formulation formulation, struct error *err) {
    *f = (struct feedback){0};
    const bool closed = stream_find(stream, dual ? "L" : "K");
    parts = SYSTEM_A | (closed ? parts : (parts & ~(unsigned)SYSTEM_R_AND_S) | SYSTEM_NO_B);
    return system_read_as(&f->system, stream, dual, parts, formulation, err) &&
           (!closed || system_read_gain(&f->gain, &f->system, stream, err));
}

void feedback_clear(struct feedback *f) {
    system_clear(&f->system);
    decimals_clear(&f->gain);
}

void feedback_load_gain(struct ballmat *gain, const struct feedback *f, mpfr_prec_t prec) {
    if (!feedback_is_closed(f)) {
        ballmat_init_zero(gain, 0, system_states(&f->system), prec);
        return;
    }
    ballmat_init_decimals(gain, &f->gain, prec);
    if (system_has_e(&f->system) && (f->system.parts & SYSTEM_STATES_EX)) {
        struct ballmat inverse;
        system_invert_e(&inverse, &f->system, prec);
        ballmat_mul_right(gain, &inverse);
        ballmat_clear(&inverse);
    }
}

static struct input_digits input_of(const struct steady_problem *problem) {
    struct input_digits input = {0};
    const struct feedback *const loops[] = {problem->control, problem->noise};
    for (size_t k = 0; k < 2 && loops[k]; k++) {
        input_digits_merge(&input, system_input_digits(&loops[k]->system));
        input_digits_add(&input, &loops[k]->gain);
    }
    return input;
}

static double span_bits_of(const struct feedback *f) {
    return f ? fmax(system_span_bits(&f->system), decimals_span_bits(&f->gain)) : 0;
}

struct solving {
    const struct steady_problem *problem;

    /* The poles of an exact, sampled loop are not algebraic, so one on the unit circle cannot be
     * proved to be there. This names such a suspect, for the message if no solution is found. */
    struct text *suspect;
};

/* Fails if the loop is not stable, or if the rounding of the input leaves that open. */
static bool check_stable(const struct feedback *f, const struct solving *s, struct error *err) {
    const struct steady_problem *problem = s->problem;
    const bool closed = feedback_is_closed(f);
    const char *loop = f->system.dual ? "estimator" : closed ? "closed loop" : "open loop";
    struct linear_system plant = f->system;
    plant.parts &= ~(unsigned)SYSTEM_STATES_EX;
    /* Sampling keeps the stability of an open loop, and the continuous poles allow exact proofs. */
    if (!closed && system_is_sampled(&plant))
        plant.formulation.timing = TIMING_CONTINUOUS;
    const bool discrete = system_is_discrete(&plant);
    const struct system_loop source = {&plant, closed ? &f->gain : NULL};
    const struct input_digits input = input_of(problem);
    struct stability_verdict verdict;
    bool ok = stability_decide(&verdict, system_loop_source(&source), discrete, err);
    if (ok && verdict.stability == NOT_STABLE) {
        ok = FAIL_NO(err,
                     "not stable: the %s has the eigenvalue %s, which is not %s, so %s is not "
                     "defined",
                     loop, verdict.pole.data,
                     discrete ? "inside the unit circle" : "in the open left half plane",
                     problem->name);
    } else if (ok && verdict.stability == STABILITY_UNKNOWN) {
        text_clear(s->suspect);
        text_printf(s->suspect, "leaves open whether the eigenvalue %s of the %s is stable",
                    verdict.pole.data, loop);
        ok = !input.claimed || digits_out_of_reach(&input, s->suspect->data, err);
    }
    text_clear(&verdict.pole);
    return ok;
}

static bool examine(const void *context, struct error *err) {
    const struct solving *s = context;
    const struct feedback *noise = s->problem->noise;
    const bool ok = check_stable(s->problem->control, s, err) &&
                    (!noise || !feedback_is_closed(noise) || check_stable(noise, s, err));
    if (!ok)
        text_clear(s->suspect);
    return ok;
}

static bool load(struct given_system *given, const void *context, mpfr_prec_t prec,
                 struct error *err) {
    const struct steady_problem *problem = ((const struct solving *)context)->problem;
    struct weighted_system *m = &given->m;
    if (!problem->load(m, problem, prec, err))
        return false;
    given->discrete = problem->discrete;
    BALLMAT_CLEAR(&m->b, &m->r, &m->s);
    ballmat_init_zero(&m->b, m->a.rows, 0, prec);
    ballmat_init_zero(&m->s, m->a.rows, 0, prec);
    ballmat_init_zero(&m->r, 0, 0, prec);
    return true;
}

/* Where the rounding of the input leaves no digit, it may not even leave the loop stable. */
static bool check_certain(const struct riccati_solution *solution, const struct solving *s,
                          const struct digits_goal *goal, struct error *err) {
    struct digits claim;
    return mag_lt(solution->data_error, digits_error(1)) ||
           (examine(s, err) && digits_claim(&claim, s->problem->name, goal,
                                            (struct bound){solution->data_error}, err));
}

bool steady_put(struct stream *stream, const struct steady_problem *problem,
                const struct steady_options *options, struct error *err) {
    struct digits_goal goal = digits_goal("vs-lyap", options->digits, input_of(problem));
    struct text suspect = {0};
    const struct solving s = {problem, &suspect};
    const struct riccati_problem equation = {
        .load = load,
        .context = &s,
        .span_bits = fmax(span_bits_of(problem->control), span_bits_of(problem->noise)),
        .examine = examine};
    struct riccati_solution solution = {0};
    const bool ok = riccati_check_size(&problem->control->system, err) &&
                    riccati_solve(&solution, &equation, &goal, options->most_digits, err) &&
                    check_certain(&solution, &s, &goal, err) &&
                    stream_put_result(stream, problem->name, &solution.p, &goal, err);
    if (!ok && suspect.length > 0)
        error_prefix(err, "the arithmetic %s", suspect.data);
    text_clear(&suspect);
    riccati_solution_clear(&solution);
    return ok;
}
