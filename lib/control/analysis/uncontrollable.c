/* The eigenvalues of the uncontrollable part that rank.c has found. */
#include "control/analysis/loop.h"
#include "control/analysis/rank.h"
#include "numerics/eigen/basis.h"

#include <stdlib.h>

enum { VERDICT_BITS = 64 };

static void append(struct poles *all, size_t *filled, const struct poles *more) {
    for (size_t i = 0; i < poles_count(more); i++)
        poles_copy(all, (*filled)++, more, i);
}

/* The estimates have no bounds, so they only choose among the eigenvalues of A, which have. */
static bool init_deficient(struct poles *chosen, const struct rank *rank, mpfr_prec_t bits,
                           struct error *err) {
    const struct open_block block = {rank->system, {rank->deficient, rank->deficient_count}};
    struct poles all = {0};
    const bool ok = rank->deficient_count == 0 ||
                    system_poles_init(&all, rank->system, open_block_source(&block), bits, err);
    size_t *nearest = ok ? eigenvalues_match(&rank->estimates, &all.values) : NULL;
    poles_init_blank(chosen, ok ? rank->estimates.rows : 0,
                     all.values.prec ? all.values.prec : VERDICT_BITS);
    for (size_t i = 0; ok && i < poles_count(chosen); i++)
        poles_copy(chosen, i, &all, nearest[i]);
    free(nearest);
    poles_clear(&all);
    return ok;
}

/* The parts that are uncontrollable beyond doubt are the quotients, and last the unreached states.
 */
static size_t proved_parts(const struct rank *rank) {
    return rank->quotient_count + (rank->unreached_count > 0);
}

static struct matrix_source proved_source(struct open_block *storage, const struct rank *rank,
                                          size_t k) {
    *storage = (struct open_block){rank->system, {rank->unreached, rank->unreached_count}};
    return k < rank->quotient_count ? rational_source(&rank->quotients[k])
                                    : open_block_source(storage);
}

bool rank_uncontrollable(struct poles *poles, const struct rank *rank, mpfr_prec_t bits,
                         struct error *err) {
    struct poles own;
    size_t filled = 0;
    poles_init_blank(poles,
                     (system_states(rank->system) - rank->rank) / system_state_width(rank->system),
                     bits + VERDICT_BITS);
    bool ok = init_deficient(&own, rank, bits, err);
    append(poles, &filled, &own);
    poles_clear(&own);
    for (size_t k = 0; ok && k < proved_parts(rank); k++) {
        struct open_block block;
        ok = system_poles_init(&own, rank->system, proved_source(&block, rank, k), bits, err);
        if (k < rank->quotient_count && system_is_complex(rank->system))
            eigenvalues_conjugate(&own.values); /* a quotient is transposed */
        append(poles, &filled, &own);
        poles_clear(&own);
    }
    poles_sort(poles, false, bits);
    return ok;
}

bool rank_stabilizable(struct stability_verdict *verdict, bool *proved, const struct rank *rank,
                       bool discrete, struct error *err) {
    struct poles deficient = {0};
    size_t which;
    bool ok = true;
    *verdict = (struct stability_verdict){STABLE};
    *proved = true;
    for (size_t k = 0; ok && k < proved_parts(rank) && verdict->stability != NOT_STABLE; k++) {
        struct open_block block;
        struct stability_verdict own;
        ok = stability_decide(&own, proved_source(&block, rank, k), discrete, err);
        const bool worse = ok && own.stability > verdict->stability;
        text_clear(worse ? &verdict->pole : &own.pole);
        *verdict = worse ? own : *verdict;
    }
    ok = ok &&
         (verdict->stability == NOT_STABLE || init_deficient(&deficient, rank, VERDICT_BITS, err));
    poles_sort(&deficient, discrete, VERDICT_BITS);
    const enum stability stability = poles_stability(&which, &deficient, discrete);
    if (stability > verdict->stability) {
        text_clear(&verdict->pole);
        *verdict = (struct stability_verdict){stability, pole_text(&deficient, which)};
        *proved = false;
    }
    poles_clear(&deficient);
    return ok;
}
