/* Hands the equation of a loop to the Riccati solver, whose certificate proves the loop stable. The
 * poles are computed only if that solver meets trouble. */
#include "control/response/steady.h"

#include "control/analysis/loop.h"
#include "control/response/steady_equation.h"
#include "control/riccati/doubles.h"
#include "numerics/eigen/stability.h"

struct steady {
    const char *name; /* of the block */
    steady_loader *load;
    const struct loop_source *source;
    struct loop loop;
    struct linear_system weights;

    /* The poles of an exact, sampled loop are not algebraic, so one on the unit circle cannot be
     * proved to be there. This names such a suspect, for the message if no solution is found. */
    struct text *suspect;
};

static struct input_digits input_of(const struct steady *s) {
    struct input_digits input = loop_input_digits(&s->loop);
    input_digits_merge(&input, system_input_digits(&s->weights));
    return input;
}

/* Fails if the loop is not stable, or if the rounding of the input leaves that open. */
static bool check_stable(const struct loop *loop, const char *what, const struct steady *s,
                         struct error *err) {
    const bool discrete = system_is_discrete(&loop->system);
    const struct input_digits input = input_of(s);
    struct stability_verdict verdict;
    bool ok = stability_decide(&verdict, loop_matrix_source(loop), discrete, err);
    complex_form_qualify(&verdict.pole, system_is_complex(&loop->system));
    if (ok && verdict.stability == NOT_STABLE) {
        ok = FAIL_NO(err,
                     "not stable: the %s has the eigenvalue %s, which is not %s, so %s is not "
                     "defined",
                     what, verdict.pole.data,
                     discrete ? "inside the unit circle" : "in the open left half plane", s->name);
    } else if (ok && verdict.stability == STABILITY_UNKNOWN) {
        text_clear(s->suspect);
        text_printf(s->suspect, "leaves open whether the eigenvalue %s of the %s is stable",
                    verdict.pole.data, what);
        ok = !input.claimed || digits_out_of_reach(&input, s->suspect->data, err);
    }
    text_clear(&verdict.pole);
    return ok;
}

/* With nothing to hold, sampling changes neither the cost nor the covariance, and the continuous
 * poles allow exact proofs. */
static void unsample_if_open(struct loop *loop) {
    if (!loop_is_closed(loop))
        loop->system = system_unsampled(&loop->system);
}

/* An estimator that only watches adds its poles to those of the plant. */
static bool examine(const void *context, struct error *err) {
    const struct steady *s = context;
    bool ok = true;
    if (s->loop.layout.commands == 0) {
        struct loop open;
        ok = loop_read(&open, s->source, LOOP_OPEN, err);
        unsample_if_open(&open);
        ok = ok && check_stable(&open, "open loop", s, err);
        loop_clear(&open);
    }
    if (ok && loop_is_closed(&s->loop))
        ok = check_stable(&s->loop, s->loop.layout.commands ? "closed loop" : "estimator", s, err);
    if (!ok)
        text_clear(s->suspect);
    return ok;
}

static bool load(struct given_system *given, const void *context, mpfr_prec_t prec,
                 struct error *err) {
    const struct steady *s = context;
    return s->load(given, &s->loop, &s->weights, prec, err);
}

/* Where the rounding of the input leaves no digit, it may not even leave the loop stable. */
static bool check_certain(const struct riccati_solution *solution, const struct steady *s,
                          const struct digits_goal *goal, struct error *err) {
    struct digits claim;
    return mag_lt(solution->data_error, digits_error(1)) ||
           (examine(s, err) &&
            digits_claim(&claim, s->name, goal, (struct bound){solution->data_error}, err));
}

static void check_doubles(const struct steady *s, const struct riccati_solution *solution) {
    struct steady rounded = *s;
    const bool in_loop = loop_as_doubles(&rounded.loop, &s->loop);
    if (system_as_doubles(&rounded.weights, &s->weights) || in_loop)
        doubles_check_solution(&(struct riccati_problem){.load = load, .context = &rounded},
                               solution, s->name);
}

static bool put_solution(struct stream *stream, struct steady *s,
                         const struct steady_options *options, struct error *err) {
    struct digits_goal goal = digits_goal("vs-lyap", options->digits, input_of(s));
    const struct riccati_problem equation = {
        .load = load,
        .context = s,
        .span_bits = fmax(fmax(system_span_bits(&s->loop.system), system_span_bits(&s->weights)),
                          decimals_span_bits(&s->loop.gain)),
        .examine = examine};
    struct riccati_solution solution = {0};
    struct ballmat shown = {0};
    unsample_if_open(&s->loop);
    bool ok = riccati_check_size(&s->loop.system, err) &&
              riccati_solve(&solution, &equation, &goal, options->most_digits, err) &&
              check_certain(&solution, s, &goal, err);
    if (ok) {
        const size_t n = loop_shown_states(&s->loop);
        ballmat_init_window(&shown, &solution.p, 0, 0, n, n);
        ok = complex_form_put(stream, s->name, &shown, system_is_complex(&s->loop.system), &goal,
                              err);
    }
    if (ok)
        check_doubles(s, &solution);
    else if (s->suspect->length > 0)
        error_prefix(err, "the arithmetic %s", s->suspect->data);
    ballmat_clear(&shown);
    riccati_solution_clear(&solution);
    return ok;
}

static bool put(struct stream *stream, struct steady s, bool dual,
                const struct steady_options *options, struct error *err) {
    struct text suspect = {0};
    s.suspect = &suspect;
    bool ok = loop_read(&s.loop, s.source, 0, err);
    const size_t weighed = dual ? s.loop.layout.readings : s.loop.layout.commands;
    const struct formulation formulation = {
        .is_complex = system_is_complex(&s.loop.system),
        .output_weight =
            !dual && (options->output_weight || s.loop.system.formulation.output_weight)};
    ok = ok &&
         system_read_as(&s.weights, s.source->plant, dual,
                        SYSTEM_A | SYSTEM_Q | (weighed ? SYSTEM_R_AND_S : SYSTEM_NO_B), formulation,
                        err) &&
         put_solution(stream, &s, options, err);
    loop_clear(&s.loop);
    system_clear(&s.weights);
    text_clear(&suspect);
    return ok;
}

bool steady_put_cost(struct stream *stream, const struct loop_source *source,
                     const struct steady_options *options, struct error *err) {
    return put(stream, (struct steady){"J", steady_load_cost, source}, false, options, err);
}

bool steady_put_covariance(struct stream *stream, const struct loop_source *source,
                           const struct steady_options *options, struct error *err) {
    return put(stream, (struct steady){"covariance", steady_load_covariance, source}, true, options,
               err);
}
