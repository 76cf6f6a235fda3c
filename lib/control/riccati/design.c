/* Reads a system, chooses the digits to carry, and writes its Riccati solution or its gain. */
#include "control/riccati/design.h"

#include "control/riccati/doubles.h"
#include "control/riccati/equation/gain.h"
#include "control/riccati/equation/influence.h"
#include "control/riccati/solve.h"
#include "io/stream/put.h"

#include <stdio.h>
#include <stdlib.h>

/* The guard digits of a result from exact input, for which the user asked no digits. A double pole
 * of the closed loop has half the digits of the gain, and textbook problems often have one, so a
 * small problem carries twice the default digits and a few more. For a large one that would be
 * slow, and it carries what the gain and simple poles commonly lose. */
enum { SMALL_ORDER = 64, SMALL_GUARD = DEFAULT_DIGITS + 6, LARGE_GUARD = 16 };

/* The error of a gain is relative to the largest entry of a column, or if that vanishes of all
 * columns. So an entry that cancels costs as many digits as the units differ by. A small problem
 * carries those too, up to here. */
enum { MOST_UNIT_DECADES = 1000 };

enum { FEWEST_POLE_DIGITS = 2 }; /* see check_vanishing */

enum { DESIGN_PARTS = SYSTEM_A | SYSTEM_Q | SYSTEM_R_AND_S | SYSTEM_STATES_EX };

/* A gain that has this many digits fewer than the data is not worth solving the equation again. */
enum { TOLERABLE_LOSS = 1 };

static struct digits_goal choose_goal(const struct design_request *request,
                                      const struct linear_system *system,
                                      struct input_digits input) {
    const long decades = system_unit_decades(system);
    struct digits_goal goal = digits_goal(request->tool, request->digits, input);
    const long small_guard =
        SMALL_GUARD + (decades < MOST_UNIT_DECADES ? decades : MOST_UNIT_DECADES);
    digits_goal_pass_on(&goal, system_states(system) <= SMALL_ORDER ? small_guard : LARGE_GUARD);
    return goal;
}

static void put_figures(struct stream *stream, const struct riccati_solution *solution,
                        const struct digits_goal *goal, const struct system_kind *kind) {
    const struct mag printing = digits_error(digits_goal_written(goal));
    stream_put_magnitude(stream, kind->figures.residual, solution->residual);
    stream_put_magnitude(stream, kind->figures.error, mag_add(solution->error, printing));
    stream_put_magnitude(stream, kind->figures.data_error, solution->data_error);
    stream_put_count(stream, kind->figures.blocks, solution->blocks);
    stream_put_count(stream, kind->figures.start_digits,
                     (size_t)lround((double)solution->start_prec / BITS_PER_DIGIT));
}

static bool add_solution(struct stream *stream, const struct linear_system *system,
                         const struct design_request *request, struct error *err) {
    struct digits_goal goal = choose_goal(request, system, system_input_digits(system));
    struct riccati_solution solution;
    const bool ok = riccati_solve(&solution, &(struct riccati_problem){system}, &goal,
                                  request->most_digits, err) &&
                    complex_form_put(stream, system->kind->solution, &solution.p,
                                     system_is_complex(system), &goal, err);
    struct linear_system rounded;
    if (ok)
        put_figures(stream, &solution, &goal, system->kind);
    const bool doubles = system_as_doubles(&rounded, system);
    if (doubles && ok)
        doubles_check_solution(&(struct riccati_problem){&rounded}, &solution,
                               system->kind->solution);
    else if (doubles && err->status == STATUS_NO && system_is_exact(system))
        doubles_check_refusal(&rounded);
    riccati_solution_clear(&solution);
    return ok;
}

bool design_add_solution(struct stream *stream, const struct design_request *request,
                         struct error *err) {
    if (request->filter && request->formulation.output_weight)
        return FAIL_INPUT(err, "--output-weight does not go with --filter; there, a block G "
                               "carries the process noise");
    formulation_check_other(stream, &request->formulation, request->filter);
    /* The record comes first, since it does not depend on the matrices. */
    formulation_put(stream, &request->formulation, request->filter);
    struct linear_system system;
    const bool ok =
        system_read_as(&system, stream, request->filter, DESIGN_PARTS, request->formulation, err) &&
        add_solution(stream, &system, request, err);
    system_clear(&system);
    return ok;
}

/* A column of a gain may be zero, as all are for a delay line. Those that vanish within their
 * errors are taken for that only if the errors would leave half of the wanted digits of the poles.
 */
static bool check_vanishing(const struct ballmat *gain, const struct stream *stream,
                            const struct linear_system *system, const struct digits_goal *goal,
                            struct error *err) {
    bool *lost = gain_lost_columns(gain);
    if (!lost)
        return true;
    struct linear_system plant;
    const bool read =
        system_read_as(&plant, stream, system->dual, stream_peek(stream, "A") ? SYSTEM_A : 0,
                       system->formulation, err);
    const bool negligible = read && mag_le(gain_lost_effect(gain, lost, &plant),
                                           digits_error(FEWEST_POLE_DIGITS + goal->wanted / 2));
    system_clear(&plant);
    free(lost);
    char consequence[sizeof "leaves no digit of K certain"];
    snprintf(consequence, sizeof consequence, "leaves no digit of %.1s certain",
             system->kind->gain);
    return negligible || (read && digits_out_of_reach(&goal->input, consequence, err));
}

/* The largest radius, relative to the largest entry of its column. */
static struct mag gain_error(const struct ballmat *k) {
    struct mag *scales = ballmat_reference_scales(k, SCALE_COLUMN), worst = MAG_ZERO;
    for (size_t e = 0; e < k->count; e++)
        mag_raise(&worst, mag_div(radius_total(k->radius[e]), scales[e]));
    free(scales);
    return worst;
}

static bool agrees_with(const struct ballmat *solved, const struct decimals *p) {
    struct ballmat gap;
    ballmat_init_decimals(&gap, p, solved->values.prec);
    ballmat_add(&gap, -1, solved);
    bool agrees = true;
    for (size_t k = 0; k < gap.count; k++)
        agrees = agrees && mag_le(mag_of(ballmat_value(&gap, k)), radius_total(gap.radius[k]));
    ballmat_clear(&gap);
    return agrees;
}

/* The label of P takes its entries to err independently. Those of a solution of rounded data do
 * not, and much of their error cancels in the gain. So the equation is solved again, for a bracket.
 * False if that fails, or if P is not its solution. */
static bool init_sharp_gain(struct ballmat *gain, const struct linear_system *whole,
                            const struct decimals *p, const struct design_request *request) {
    struct digits_goal goal = choose_goal(request, whole, system_input_digits(whole));
    struct riccati_solution solution;
    const bool ok = riccati_solve(&solution, &(struct riccati_problem){whole, .for_gain = true},
                                  &goal, 0, &(struct error){0}) &&
                    solution.bracket.centre.rows > 0 && agrees_with(&solution.p, p) &&
                    gain_enclose(gain, whole, &solution.bracket);
    riccati_solution_clear(&solution);
    return ok;
}

/* Replaces the gain, which is empty if it could not be formed, by a better one if P is the current
 * solution of rounded data and has cost it digits. The goal may then rise above the digits of P. */
static void sharpen_gain(struct ballmat *gain, struct digits_goal *goal,
                         const struct stream *stream, const struct linear_system *system,
                         const struct decimals *p, const struct design_request *request) {
    if (p->digits == 0 || starts_with(p->cure, "vs-care") || starts_with(p->cure, "vs-dare") ||
        !system_design_is_current(system, stream, system->kind->solution))
        return;
    const struct mag error = gain->start ? gain_error(gain) : MAG_INFINITE;
    if (p->guard > 0 && mag_le(error, digits_error(goal->wanted)))
        return;
    struct linear_system whole;
    struct ballmat sharp = {0};
    if (system_read_as(&whole, stream, system->dual, DESIGN_PARTS, system->formulation,
                       &(struct error){0}) &&
        !mag_le(error, digits_error(system_digits(&whole) - TOLERABLE_LOSS)) &&
        init_sharp_gain(&sharp, &whole, p, request) && mag_lt(gain_error(&sharp), error)) {
        const long expected = goal->expected;
        ballmat_replace(gain, &sharp);
        *goal = choose_goal(request, &whole, system_input_digits(&whole));
        goal->expected = expected;
    }
    ballmat_clear(&sharp);
    system_clear(&whole);
}

static bool add_gain(struct stream *stream, const struct linear_system *system,
                     const struct decimals *p, const struct design_request *request,
                     struct error *err) {
    struct input_digits input = system_input_digits(system);
    input_digits_add(&input, p);
    struct digits_goal goal = choose_goal(request, system, input);
    struct ballmat gain;
    if (!gain_compute(&gain, system, p, digits_goal_bits(&goal), err))
        ballmat_clear(&gain);
    sharpen_gain(&gain, &goal, stream, system, p, request);
    bool ok = gain.start && check_vanishing(&gain, stream, system, &goal, err);
    if (ok) {
        system_orient_gain(&gain, system);
        ok = complex_form_put(stream, system->kind->gain, &gain, system_is_complex(system), &goal,
                              err);
    }
    ballmat_clear(&gain);
    return ok;
}

bool design_add_gain(struct stream *stream, const struct design_request *request,
                     struct error *err) {
    struct formulation formulation;
    struct linear_system system = {0};
    struct decimals p = {0};
    const char *own = request->filter ? "Sigma" : "P", *other = request->filter ? "P" : "Sigma";
    if (!stream_peek(stream, own) && stream_peek(stream, other))
        return FAIL_INPUT(err, "no block %s in the input, but there is a %s; %s", own, other,
                          request->filter ? "leave out --filter for the controller's gain, or "
                                            "run vs-care --filter first"
                                          : "give --filter for the estimator's gain, or run "
                                            "vs-care first");
    const bool ok = formulation_read(&formulation, stream, request->filter, err) &&
                    system_read_as(&system, stream, request->filter, gain_parts(&formulation),
                                   formulation, err) &&
                    system_read_solution(&p, &system, stream, err) &&
                    add_gain(stream, &system, &p, request, err);
    decimals_clear(&p);
    system_clear(&system);
    return ok;
}
