/* Searches for the precision at which a Riccati equation can be solved.
 *
 * The search goes in rounds. Each forms the equation at the working precision, splits it into
 * blocks, and tries those still unsolved. A block that fails starts from twice the precision the
 * next time, and meanwhile the problem is examined for a reason why it has no solution. */
#include "control/riccati/solve.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "control/riccati/equation/diagnose.h"
#include "control/riccati/rounding/bracket.h"
#include "control/riccati/rounding/spread.h"
#include "control/riccati/solver/exchange.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* The first round works with this many bits beyond the goal, and at least at FIRST_PREC. That
     * is enough for a moderate condition number, so most problems need no second round. */
    FIRST_GUARD_BITS = 64,
    FIRST_PREC = 192,
    /* A block starts in double, then at SECOND_START bits, and then at twice as many each time. An
     * exact problem above SMALL_ORDER gets its second start before it is examined, which costs
     * more. The eigenvalues of a Hamiltonian cost most, and wait until THIRD_START has failed. */
    SECOND_START = 128,
    THIRD_START = 256,
    SMALL_ORDER = 64,
    /* The default cap on the precision. Showing that an entry of P is zero takes twice the bits of
     * the goal, and a nearly defective eigenvalue several times the span of the data. */
    CAP_GOALS = 3,
    CAP_SPANS = 16,
    CAP_SPARE_BITS = 10000,
    /* The memory for each entry of a block: matrices at the working precision, and the radii and
     * the stored steps of the Lyapunov solver. */
    WORKING_MATRICES = 25,
    OTHER_BYTES_PER_ENTRY = 300,
    BALL_PRODUCT_BYTES = 150, /* for each entry of a full product */
    /* A bound on the data's error that costs more digits than this is worth sharpening. */
    TOLERABLE_LOSS = 4,
};

/* The gain loses about half the digits of the condition number of the closed loop, and its poles
 * about as many again. */
static const double CONDITION_SHARE = 1;

static const char UNMET[] = "without a proven solution; raise --max-digits";
static const char UNMET_OFF_AXIS[] =
    "without a proven solution; raise --max-digits, unless R is indefinite: then the stable "
    "subspace need not have the form [I; P], and there may be no solution";

struct search {
    const struct riccati_problem *problem;
    struct precision_plan plan;
    struct diagnosis diagnosis;
    bool exact, examined;
    bool nominal; /* The equation is formed without the radii of the data: see is_too_blurred. */
    bool short_of_precision; /* the last round could have gone on */
    struct newton_goal goal;
    struct input_digits input;
    struct mag enough; /* an error from the data that is not worth sharpening */
    struct mag wanted; /* one that leaves the digits to be claimed, but perhaps no guard digits */

    mpfr_prec_t prec; /* at which the equation was formed, or 0 */
    struct equation equation;
    struct partition parts;
    bool perturbed;           /* the data is rounded, or `parts` neglects a coupling */
    mpfr_prec_t *start_precs; /* by block */
    struct newton_result *results;
    struct riccati_solution *solution;
};

static void forget_blocks(struct search *s) {
    for (size_t k = 0; k < s->parts.count; k++)
        newton_result_clear(&s->results[k]);
    free(s->start_precs);
    free(s->results);
    partition_clear(&s->parts);
}

/* A higher precision may reveal a coupling. Then every block starts afresh. */
static void update_blocks(struct search *s) {
    struct partition parts, coupled;
    equation_partition(&parts, &s->equation);
    equation_strict_partition(&coupled, &s->equation);
    const bool perturbed = !s->exact || coupled.count != parts.count;
    partition_clear(&coupled);
    if (s->results && perturbed == s->perturbed &&
        memcmp(parts.part_of, s->parts.part_of, parts.size * sizeof(size_t)) == 0) {
        partition_clear(&parts);
        return;
    }
    forget_blocks(s);
    s->parts = parts;
    s->perturbed = perturbed;
    s->start_precs = memory_alloc(parts.count, sizeof *s->start_precs);
    s->results = memory_alloc(parts.count, sizeof *s->results);
    for (size_t k = 0; k < parts.count; k++)
        s->start_precs[k] = PREC_DOUBLE;
}

/* Looks for a reason that concerns the problem as a whole, and fails if it finds one. */
static bool examine_whole(struct search *s, struct error *err) {
    const struct riccati_problem *problem = s->problem;
    if (problem->system)
        return diagnose_plant(&s->diagnosis, err);
    const bool examined = s->examined;
    s->examined = true;
    return examined || !problem->examine || problem->examine(problem->context, err);
}

bool riccati_problem_load(struct given_system *given, const struct riccati_problem *problem,
                          mpfr_prec_t prec, struct error *err) {
    *given = (struct given_system){0};
    return problem->system ? given_system_load(given, problem->system, prec, err)
                           : problem->load(given, problem->context, prec, err);
}

static enum attempt_outcome form_own(struct search *s, mpfr_prec_t prec, struct error *err) {
    struct given_system given, standard = {0};
    struct ballmat e_inverse = {0};
    enum attempt_outcome outcome = ATTEMPT_FAILED;
    if (riccati_problem_load(&given, s->problem, prec, err)) {
        enum inversion result =
            given_system_init_standard(&standard, &e_inverse, &given, s->nominal);
        if (result == INVERTED) {
            given_system_close(&standard);
            result = equation_init_from(&s->equation, &standard.m, given.discrete);
        }
        if (result == SINGULAR_WITHIN_DATA)
            digits_out_of_reach(&s->input, "leaves open whether the loop has the eigenvalue -1",
                                err);
        else
            outcome = result == INVERTED ? ATTEMPT_DONE : ATTEMPT_SHORT;
    }
    given_system_clear(&given);
    given_system_clear(&standard);
    ballmat_clear(&e_inverse);
    return outcome;
}

static enum attempt_outcome form_from_problem(struct search *s, mpfr_prec_t prec,
                                              struct error *err) {
    const struct linear_system *system = s->problem->system;
    equation_clear(&s->equation);
    if (!system)
        return form_own(s, prec, err);
    return (s->nominal ? equation_form_nominal : equation_form)(&s->equation, system, prec, err);
}

static enum attempt_outcome form_equation(struct search *s, mpfr_prec_t prec, struct error *err) {
    const struct riccati_problem *problem = s->problem;
    if (prec == s->prec)
        return ATTEMPT_DONE;
    enum attempt_outcome outcome = form_from_problem(s, prec, err);
    if (outcome == ATTEMPT_FAILED && err->status == STATUS_NO && !s->exact) {
        s->nominal = true;
        outcome = form_from_problem(s, prec, err);
    }
    s->prec = outcome == ATTEMPT_DONE ? prec : 0;
    const bool bad_input = outcome == ATTEMPT_FAILED && err->status == STATUS_BAD_INPUT;
    if (outcome != ATTEMPT_DONE && !bad_input && !examine_whole(s, err))
        return ATTEMPT_FAILED;
    if (outcome == ATTEMPT_SHORT && problem->system && !diagnose_pencil(&s->diagnosis, err))
        return ATTEMPT_FAILED;
    if (outcome == ATTEMPT_DONE)
        update_blocks(s);
    return outcome;
}

static void try_block(void *context, size_t k) {
    const struct search *s = context;
    struct newton_goal goal = s->goal;
    struct equation part;
    if (s->results[k].outcome == NEWTON_SOLVED)
        return;
    goal.start_prec = s->start_precs[k];
    equation_init_part(&part, &s->equation, &s->parts, k);
    goal.may_exchange = !s->perturbed && part.g.count > 0;
    newton_solve(&s->results[k], &part, goal);
    if (s->results[k].outcome == NEWTON_LARGE)
        exchange_solve(&s->results[k], &part, goal);
    equation_clear(&part);
}

static bool check_block_size(double order, mpfr_prec_t prec, struct error *err) {
    return memory_check(order * order *
                            (WORKING_MATRICES * mat_entry_bytes(prec) + OTHER_BYTES_PER_ENTRY),
                        "the largest coupled block", err);
}

/* G is full among the states that share an input, even where its entries cancel. */
bool riccati_check_size(const struct linear_system *system, struct error *err) {
    const double shared = (double)system_most_states_of_an_input(system);
    return check_block_size((double)system_largest_block(system), FIRST_PREC, err) &&
           memory_check(shared * shared * BALL_PRODUCT_BYTES, "the coupling by the inputs", err);
}

static bool try_blocks(struct search *s, struct error *err) {
    const double largest = (double)partition_largest(&s->parts);
    if (!check_block_size(largest, s->prec, err))
        return false;
    /* One dominant block is better served by threads inside its products. */
    const bool many = 2 * largest <= (double)s->parts.size;
    parallel_for(s->parts.count, many ? INFINITY : 0, try_block, s);
    return true;
}

/* Looks for a reason why block k has no solution, and fails if it finds one. */
static bool examine(struct search *s, size_t k, struct error *err) {
    /* A solution that takes far more digits to find than the data has would keep none of them. */
    const bool last_resort =
        !s->exact && s->start_precs[k] >= 2 * bits_for_digits(s->input.carried);
    if (s->exact && s->parts.size > SMALL_ORDER && s->start_precs[k] < SECOND_START)
        return true;
    if (!examine_whole(s, err))
        return false;
    if (!s->problem->system || s->start_precs[k] < THIRD_START)
        return true;
    const bool ok = diagnose_hamiltonian(&s->diagnosis, last_resort, err);
    s->plan.unmet = s->diagnosis.off_axis ? UNMET_OFF_AXIS : UNMET;
    return ok;
}

/* Short, with the precision that the next round needs, unless every block is solved. */
static enum attempt_outcome plan_round(struct search *s, struct attempt *attempt) {
    enum attempt_outcome outcome = ATTEMPT_DONE;
    attempt->next_prec = attempt->prec;
    for (size_t k = 0; k < s->parts.count; k++) {
        struct newton_result *result = &s->results[k];
        mpfr_prec_t *start = &s->start_precs[k];
        if (result->outcome == NEWTON_SOLVED)
            continue;
        if (result->outcome == NEWTON_LARGE) { /* The stable subspace has been proved to exist. */
            s->plan.unmet = UNMET_OFF_AXIS;
            if (!examine_whole(s, attempt->err))
                return ATTEMPT_FAILED;
        }
        if (result->outcome == NEWTON_FAILED) {
            if (!examine(s, k, attempt->err))
                return ATTEMPT_FAILED;
            *start = *start < SECOND_START ? SECOND_START : 2 * *start;
            result->needed_prec = s->goal.bits + 2 * *start;
        }
        if (result->needed_prec > attempt->next_prec)
            attempt->next_prec = result->needed_prec;
        outcome = ATTEMPT_SHORT;
    }
    return outcome;
}

/* All of P is written to the digits of its worst-conditioned block. Returns true if that leaves
 * other blocks to be solved again. */
static bool level_goals(struct search *s) {
    bool again = false;
    for (size_t k = 0; k < s->parts.count; k++)
        s->goal.bits = s->results[k].bits > s->goal.bits ? s->results[k].bits : s->goal.bits;
    s->goal.condition_share = 0;
    for (size_t k = 0; k < s->parts.count; k++)
        if (s->results[k].bits < s->goal.bits) {
            newton_result_clear(&s->results[k]);
            again = true;
        }
    return again;
}

static void assemble(struct riccati_solution *solution, const struct search *s) {
    struct ballmat *blocks = memory_alloc(s->parts.count, sizeof *blocks);
    *solution = (struct riccati_solution){.residual = MAG_ZERO,
                                          .error = MAG_ZERO,
                                          .data_error = MAG_ZERO,
                                          .blocks = s->parts.count,
                                          .amplification = MAG_ZERO};
    for (size_t k = 0; k < s->parts.count; k++) {
        const struct newton_result *result = &s->results[k];
        blocks[k] = result->p;
        solution->residual = mag_max(solution->residual, result->residual);
        solution->error = mag_max(solution->error, result->error);
        solution->amplification = mag_max(solution->amplification, result->amplification);
        if (result->cheap_prec > solution->start_prec)
            solution->start_prec = result->cheap_prec;
    }
    ballmat_init_from_parts(&solution->p, blocks, &s->parts, blocks->values.prec);
    free(blocks);
}

/* The radii of an equation overstate the rounding of its system, most of all after a Cayley
 * transform. They serve to find the couplings that vanish. But if neglecting those costs too many
 * digits, it is better to solve for the numbers as written, and count the system's errors alone. */
static bool is_too_blurred(const struct search *s, const struct solved_equation *solved,
                           struct mag error) {
    if (s->nominal || solved->parts->count == solved->coupled->count)
        return false;
    const struct linear_system *system = s->problem->system;
    const bool cheap = system && system_is_discrete(system) && s->parts.size <= SMALL_ORDER;
    return !mag_le(error, cheap ? s->enough : mag_sqrt(s->enough));
}

static enum attempt_outcome solve_as_written(struct search *s, struct attempt *attempt) {
    s->nominal = true;
    s->prec = 0;
    for (size_t k = 0; k < s->parts.count; k++)
        newton_result_clear(&s->results[k]);
    attempt->next_prec = attempt->prec;
    return ATTEMPT_SHORT;
}

/* A bracket costs products of the whole order, where the quick bound goes block by block. */
static bool wants_bracket(const struct search *s, const struct solved_equation *solved,
                          struct mag error) {
    const bool dear = s->parts.size > SMALL_ORDER && solved->parts->count > 1;
    return s->problem->for_gain || !mag_le(error, dear ? s->wanted : s->enough);
}

static void sharpen(struct spread *spread, struct search *s, const struct solved_equation *solved) {
    struct given_system given;
    struct order_interval *bracket = &s->solution->bracket;
    if (riccati_problem_load(&given, s->problem, s->prec, &(struct error){0}) &&
        bracket_find(bracket, &given, solved, s->problem->for_gain))
        spread_lower_to_bracket(spread, bracket, solved);
    given_system_clear(&given);
}

/* With no digit left there may be no solution either, and a reason for that would say more. */
static bool explain_loss(struct search *s, struct mag error, struct error *err) {
    const struct linear_system *system = s->problem->system;
    if (!examine_whole(s, err))
        return false;
    if (!system || mag_is_finite(error))
        return true;
    char consequence[CURE_SIZE];
    snprintf(consequence, sizeof consequence,
             "leaves open whether there is a solution, and leaves no digit of %s certain",
             system->kind->solution);
    return digits_out_of_reach(&s->input, consequence, err);
}

static enum attempt_outcome count_rounding(struct spread *spread, struct search *s,
                                           const struct solved_equation *solved,
                                           struct attempt *attempt) {
    if (wants_bracket(s, solved, spread->error))
        sharpen(spread, s, solved);
    if (is_too_blurred(s, solved, spread->error))
        return solve_as_written(s, attempt);
    s->solution->data_error = spread->error;
    return mag_lt(spread->error, digits_error(1)) || explain_loss(s, spread->error, attempt->err)
               ? ATTEMPT_DONE
               : ATTEMPT_FAILED;
}

/* For exact input, the neglected couplings vanish within our own rounding, so more precision
 * lessens their effect. */
static enum attempt_outcome count_couplings(const struct spread *spread, struct search *s,
                                            struct attempt *attempt) {
    const double missing_bits = mag_bits_over(spread->error, mag_2exp(-(double)s->goal.bits));
    s->solution->error = mag_add(s->solution->error, spread->error);
    return missing_bits > 0 ? attempt_short_by(attempt, missing_bits) : ATTEMPT_DONE;
}

/* Counts into the solution the rounding of the input, and the couplings that were neglected. */
static enum attempt_outcome conclude(struct search *s, struct attempt *attempt) {
    assemble(s->solution, s);
    if (!s->perturbed)
        return ATTEMPT_DONE;
    struct partition coupled;
    struct spread spread;
    equation_strict_partition(&coupled, &s->equation);
    struct solved_equation solved = {&s->parts, &coupled, s->results, &s->solution->p};
    solved_find_diagonal(&solved);
    spread_init(&spread, s->nominal ? NULL : &s->equation, &solved);
    const enum attempt_outcome outcome = s->exact ? count_couplings(&spread, s, attempt)
                                                  : count_rounding(&spread, s, &solved, attempt);
    if (outcome == ATTEMPT_DONE)
        spread_widen(&s->solution->p, &spread, &coupled, s->exact);
    else
        riccati_solution_clear(s->solution);
    spread_clear(&spread);
    free(solved.diagonal);
    partition_clear(&coupled);
    return outcome;
}

void riccati_solution_clear(struct riccati_solution *solution) {
    ballmat_clear(&solution->p);
    order_interval_clear(&solution->bracket);
}

static enum attempt_outcome run_round(struct search *s, struct attempt *attempt) {
    if (attempt->prec <= s->goal.bits || attempt->prec <= PREC_DOUBLE) /* under a low cap */
        return ATTEMPT_SHORT;
    enum attempt_outcome outcome = form_equation(s, attempt->prec, attempt->err);
    if (outcome == ATTEMPT_DONE)
        outcome = try_blocks(s, attempt->err) ? plan_round(s, attempt) : ATTEMPT_FAILED;
    if (outcome != ATTEMPT_DONE)
        return outcome;
    return level_goals(s) ? ATTEMPT_SHORT : conclude(s, attempt);
}

static enum attempt_outcome attempt_round(void *context, struct attempt *attempt) {
    struct search *s = context;
    const enum attempt_outcome outcome = run_round(s, attempt);
    s->short_of_precision = outcome == ATTEMPT_SHORT;
    return outcome;
}

/* Sets *capped if it is the cap on the precision that makes it fail. */
static bool search(struct riccati_solution *solution, bool *capped,
                   const struct riccati_problem *problem, struct digits_goal *goal,
                   long most_digits, struct error *err) {
    const double span_bits =
        problem->system ? system_span_bits(problem->system) : problem->span_bits;
    const mpfr_prec_t bits = digits_goal_bits(goal);
    const mpfr_prec_t cap =
        most_digits
            ? bits_for_digits(most_digits)
            : (mpfr_prec_t)fmin(CAP_GOALS * (double)bits + CAP_SPANS * span_bits + CAP_SPARE_BITS,
                                HIGHEST_PREC);
    const bool exact = goal->input.claimed == 0;
    const bool adaptive = exact && !most_digits && goal->carried > goal->wanted + GUARD_DIGITS;
    struct search s = {
        .problem = problem,
        .plan = {bits + FIRST_GUARD_BITS > FIRST_PREC ? bits + FIRST_GUARD_BITS : FIRST_PREC, cap,
                 UNMET},
        .diagnosis = {.problem = problem->system, .cap = cap},
        .exact = exact,
        .goal = {.bits = bits,
                 .zero_test_bits = span_bits,
                 .condition_share = adaptive ? CONDITION_SHARE : 0},
        .enough = exact ? MAG_INFINITE
                        : mag_min(digits_error(goal->wanted),
                                  mag_max(digits_error(goal->carried),
                                          digits_error(goal->input.carried - TOLERABLE_LOSS))),
        .wanted = digits_error(goal->wanted),
        .input = goal->input,
        .solution = solution};
    *solution = (struct riccati_solution){0};
    const bool ok = precision_search(&s.plan, attempt_round, &s, err);
    *capped = !ok && s.short_of_precision;
    if (ok)
        goal->carried += (long)((double)(s.goal.bits - bits) / BITS_PER_DIGIT);
    equation_clear(&s.equation);
    forget_blocks(&s);
    return ok;
}

bool riccati_solve(struct riccati_solution *solution, const struct riccati_problem *problem,
                   struct digits_goal *goal, long most_digits, struct error *err) {
    bool capped;
    *solution = (struct riccati_solution){0};
    if (problem->system && !riccati_check_size(problem->system, err))
        return false;
    if (search(solution, &capped, problem, goal, most_digits, err))
        return true;
    if (!capped || !most_digits || goal->carried == goal->wanted + GUARD_DIGITS)
        return false;
    goal->carried = goal->wanted + GUARD_DIGITS;
    return search(solution, &capped, problem, goal, most_digits, err);
}
