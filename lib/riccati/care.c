/* Works in rounds. Each forms the equation at the working precision, splits it into blocks, and
 * tries those still unsolved. A block that fails starts from twice the precision the next time, and
 * meanwhile the problem is examined for a reason why it has no solution. */
#include "riccati/care.h"

#include "ball/claim.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "riccati/diagnose.h"
#include "riccati/newton.h"

#include <stdlib.h>
#include <string.h>

struct block_state {
    mpfr_prec_t start_prec;
    struct newton_result result;
    bool off_axis; /* its Hamiltonian's eigenvalues are known to be */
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
    if (!memory_check(largest * largest * (25 * mat_entry_bytes(s->prec) + 300),
                      "the largest coupled block", err))
        return false;
    /* One dominant block is better served by threads inside its products. */
    const bool many = 2 * largest <= (double)s->parts.size;
    parallel_for(s->parts.count, many ? INFINITY : 0, try_block, s);
    return true;
}

/* Large exact problems first get a second start, which costs less than examining them. */
enum { SMALL_ORDER = 64, SECOND_START = 128, THIRD_START = 256 };

static bool examine(struct search *s, size_t k, struct error *err) {
    struct block_state *block = &s->blocks[k];
    const bool exact = system_digits(s->diagnosis.problem) == 0;
    const bool solved = block->result.outcome == NEWTON_SOLVED;
    if (exact && s->parts.size > SMALL_ORDER && block->start_prec < SECOND_START)
        return true;
    if (!diagnose_whole(&s->diagnosis, err))
        return false;
    return block->off_axis || (!solved && block->start_prec < THIRD_START) ||
           diagnose_block(&block->off_axis, &s->diagnosis, &s->parts, k, block->start_prec, err);
}

/* Raises *prec to what the next round needs, and sets *done if there need be none. */
static bool plan_round(struct search *s, mpfr_prec_t *prec, bool *done, struct error *err) {
    *done = true;
    for (size_t k = 0; k < s->parts.count; k++) {
        struct block_state *block = &s->blocks[k];
        const enum newton_outcome outcome = block->result.outcome;
        if ((outcome == NEWTON_FAILED || block->result.fragile) && !examine(s, k, err))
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
    const struct decimals *b = &s->diagnosis.problem->b;
    struct ballmat *blocks = memory_alloc(s->parts.count, sizeof *blocks);
    *solution = (struct care_solution){.residual = -INFINITY,
                                       .error = -INFINITY,
                                       .data_error = -INFINITY,
                                       .blocks = s->parts.count};
    for (size_t k = 0; k < s->parts.count; k++) {
        const struct newton_result *result = &s->blocks[k].result;
        blocks[k] = result->p;
        solution->residual = fmax(solution->residual, result->residual);
        solution->error = fmax(solution->error, result->error);
        solution->data_error = fmax(solution->data_error, result->data_error);
        if (result->cheap_prec > solution->start_prec)
            solution->start_prec = result->cheap_prec;
    }
    /* The radii of G add the worst cases of all inputs. Real errors add like a random walk. */
    solution->data_error -= log2(1 + (double)b->count / (double)b->rows) / 2 + 2;
    ballmat_init_from_parts(&solution->p, blocks, &s->parts, s->goal.bits + 32);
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
    const double depth = system_span_bits(problem);
    const mpfr_prec_t bits = bits_to_write(digits);
    const mpfr_prec_t cap =
        most_digits ? bits_for_digits(most_digits)
                    : (mpfr_prec_t)fmin(3 * (double)bits + 16 * depth + 10000, HIGHEST_PREC);
    struct search s = {.diagnosis = {.problem = problem, .depth = depth, .cap = cap},
                       .goal = {.bits = bits, .depth = depth},
                       .prec = bits + 64 > 192 ? bits + 64 : 192};
    bool ok = true, done = false;
    *solution = (struct care_solution){0};
    for (mpfr_prec_t tried = 0; ok && !done;) {
        if (s.prec > cap && tried < cap && cap > bits && cap > PREC_DOUBLE)
            s.prec = cap; /* the plan has some bits to spare, so this may yet do */
        tried = s.prec;
        ok = s.prec <= cap ? run_round(&s, err) && plan_round(&s, &s.prec, &done, err)
                           : cap_reached(cap, s.diagnosis.some_off_axis, err);
    }
    equation_clear(&s.equation);
    if (ok)
        assemble(solution, &s);
    forget_blocks(&s);
    return ok;
}
