/* Searches for the precision at which a Riccati equation can be solved.
 *
 * The search goes in rounds. Each forms the equation at the working precision, splits it into
 * blocks, and tries those still unsolved. A block that fails starts from twice the precision the
 * next time, and meanwhile the problem is examined for a reason why it has no solution. */
#include "riccati/care.h"

#include "ball/claim.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "riccati/diagnose.h"
#include "riccati/newton.h"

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
    /* P is handed over with these bits beyond the goal, so that it is rounded only when printed. */
    RESULT_GUARD_BITS = 32,
    /* The probe moves every entry by about its whole radius, and real roundings are smaller. */
    PROBE_EXCESS_BITS = 2,
};

struct block_state {
    mpfr_prec_t start_prec;
    struct newton_result result;
};

struct search {
    struct diagnosis diagnosis;
    struct newton_goal goal;
    mpfr_prec_t prec;
    struct equation equation;
    struct partition parts;
    struct block_state *blocks;
};

static void forget_blocks(struct search *s) {
    for (size_t k = 0; k < s->parts.count; k++)
        ballmat_clear(&s->blocks[k].result.p);
    free(s->blocks);
    partition_clear(&s->parts);
}

/* A higher precision may reveal a coupling. Then every block starts afresh. */
static void update_blocks(struct search *s) {
    struct partition parts;
    equation_partition(&parts, &s->equation);
    if (s->blocks && memcmp(parts.part_of, s->parts.part_of, parts.size * sizeof(size_t)) == 0) {
        partition_clear(&parts);
        return;
    }
    forget_blocks(s);
    s->parts = parts;
    s->blocks = memory_alloc(parts.count, sizeof *s->blocks);
    for (size_t k = 0; k < parts.count; k++)
        s->blocks[k].start_prec = PREC_DOUBLE;
}

static void try_block(void *context, size_t k) {
    const struct search *s = context;
    struct block_state *block = &s->blocks[k];
    struct newton_goal goal = s->goal;
    struct equation part;
    if (block->result.outcome == NEWTON_SOLVED)
        return;
    goal.start_prec = block->start_prec;
    equation_init_part(&part, &s->equation, &s->parts, k);
    newton_solve(&block->result, &part, goal);
    equation_clear(&part);
}

static bool run_round(struct search *s, struct error *err) {
    equation_clear(&s->equation);
    if (!equation_init(&s->equation, s->diagnosis.problem, s->prec, err))
        return false;
    update_blocks(s);
    const double largest = (double)partition_largest(&s->parts);
    if (!memory_check(largest * largest *
                          (WORKING_MATRICES * mat_entry_bytes(s->prec) + OTHER_BYTES_PER_ENTRY),
                      "the largest coupled block", err))
        return false;
    /* One dominant block is better served by threads inside its products. */
    const bool many = 2 * largest <= (double)s->parts.size;
    parallel_for(s->parts.count, many ? INFINITY : 0, try_block, s);
    return true;
}

/* Looks for a reason why block k has no solution, and fails if it finds one. */
static bool examine(struct search *s, size_t k, struct error *err) {
    struct block_state *block = &s->blocks[k];
    const bool exact = system_is_exact(s->diagnosis.problem);
    const bool solved = block->result.outcome == NEWTON_SOLVED;
    if (exact && s->parts.size > SMALL_ORDER && block->start_prec < SECOND_START)
        return true;
    if (!diagnose_plant(&s->diagnosis, err))
        return false;
    return (!solved && block->start_prec < THIRD_START) ||
           diagnose_hamiltonian(&s->diagnosis, solved, err);
}

/* Raises *prec to what the next round needs, and sets *done if there need be none. */
static bool plan_round(struct search *s, mpfr_prec_t *prec, bool *done, struct error *err) {
    *done = true;
    for (size_t k = 0; k < s->parts.count; k++) {
        struct block_state *block = &s->blocks[k];
        const enum newton_outcome outcome = block->result.outcome;
        if ((outcome == NEWTON_FAILED || block->result.sensitivity.fragile) && !examine(s, k, err))
            return false;
        if (outcome == NEWTON_FAILED) {
            block->start_prec =
                block->start_prec < SECOND_START ? SECOND_START : 2 * block->start_prec;
            block->result.needed_prec = s->goal.bits + 2 * block->start_prec;
        }
        if (outcome != NEWTON_SOLVED && block->result.needed_prec > *prec)
            *prec = block->result.needed_prec;
        *done = *done && outcome == NEWTON_SOLVED;
    }
    return true;
}

static void assemble(struct care_solution *solution, const struct search *s) {
    struct ballmat *blocks = memory_alloc(s->parts.count, sizeof *blocks);
    *solution = (struct care_solution){
        .residual = MAG_ZERO, .error = MAG_ZERO, .data_error = MAG_ZERO, .blocks = s->parts.count};
    for (size_t k = 0; k < s->parts.count; k++) {
        const struct newton_result *result = &s->blocks[k].result;
        blocks[k] = result->p;
        solution->residual = mag_max(solution->residual, result->residual);
        solution->error = mag_max(solution->error, result->error);
        solution->data_error = mag_max(solution->data_error, result->sensitivity.error);
        if (result->cheap_prec > solution->start_prec)
            solution->start_prec = result->cheap_prec;
    }
    /* The radii of G add up the worst cases of all inputs, but real errors add like a random walk.
     */
    const double excess_bits =
        log2(1 + system_inputs_per_state(s->diagnosis.problem)) / 2 + PROBE_EXCESS_BITS;
    solution->data_error = mag_mul_2exp(solution->data_error, -excess_bits);
    ballmat_init_from_parts(&solution->p, blocks, &s->parts, s->goal.bits + RESULT_GUARD_BITS);
    free(blocks);
}

static bool cap_reached(mpfr_prec_t cap, bool off_axis, struct error *err) {
    return FAIL_NO(err, "the precision cap of %.0f digits was reached without a proven solution%s",
                   floor((double)cap / BITS_PER_DIGIT),
                   off_axis ? "; raise --max-digits, unless R is indefinite: then the stable "
                              "subspace need not have the form [I; P], and there may be no solution"
                            : "; raise --max-digits");
}

bool care_solve(struct care_solution *solution, const struct linear_system *problem, long digits,
                long most_digits, struct error *err) {
    const double span_bits = system_span_bits(problem);
    const mpfr_prec_t bits = bits_to_write(digits);
    const mpfr_prec_t cap =
        most_digits
            ? bits_for_digits(most_digits)
            : (mpfr_prec_t)fmin(CAP_GOALS * (double)bits + CAP_SPANS * span_bits + CAP_SPARE_BITS,
                                HIGHEST_PREC);
    struct search s = {.diagnosis = {.problem = problem, .cap = cap},
                       .goal = {.bits = bits, .zero_test_bits = span_bits},
                       .prec = bits + FIRST_GUARD_BITS > FIRST_PREC ? bits + FIRST_GUARD_BITS
                                                                    : FIRST_PREC};
    bool ok = true, done = false;
    *solution = (struct care_solution){0};
    for (mpfr_prec_t tried = 0; ok && !done;) {
        if (s.prec > cap && tried < cap && cap > bits && cap > PREC_DOUBLE)
            s.prec = cap; /* the plan has some bits to spare, so this may yet do */
        tried = s.prec;
        ok = s.prec <= cap ? run_round(&s, err) && plan_round(&s, &s.prec, &done, err)
                           : cap_reached(cap, s.diagnosis.off_axis, err);
    }
    equation_clear(&s.equation);
    if (ok)
        assemble(solution, &s);
    forget_blocks(&s);
    return ok;
}
