/* The staircase runs at rising precision until its rank is confirmed: by exact arithmetic if the
 * data is exact, and otherwise by a run at twice the precision. */
#include "system/rank.h"

#include "ball/claim.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "dense/finite_field.h"
#include "system/staircase.h"
#include "system/subsystems.h"

#include <stdlib.h>

struct survey {
    const struct linear_system *problem;
    struct subsystems pair;
    size_t *ranks;
    struct ballmat *rests; /* NULL if they are not wanted */
};

/* The entries of A and B are stored in the order of their words. */
static size_t exact_rank(const struct survey *s, size_t part, const struct ballmat *own_b) {
    const struct subsystems *pair = &s->pair;
    const size_t n = own_b->rows, *member = partition_members(&pair->parts, part);
    struct residues a, b; /* transposed */
    residues_init(&a, n, n);
    residues_init(&b, own_b->cols, n);
    for (size_t i = 0; i < n; i++) {
        for (size_t k = pair->a.start[member[i]]; k < pair->a.start[member[i] + 1]; k++)
            *residues_at(&a, pair->parts.local[pair->a.col[k]], i) =
                residue_of_word(s->problem->a.entries[k].word);
        const struct decimal *words = s->problem->b.entries;
        for (size_t k = own_b->start[i]; k < own_b->start[i + 1]; k++)
            *residues_at(&b, own_b->col[k], i) =
                residue_of_word(words[pair->b.start[member[i]] + k - own_b->start[i]].word);
    }
    const size_t rank = residues_krylov_rank(&a, &b);
    residues_clear(&a);
    residues_clear(&b);
    return rank;
}

/* Marks a block whose staircase exact arithmetic contradicts. */
static const size_t UNCONFIRMED = SIZE_MAX;

static void survey_part(void *context, size_t k) {
    const struct survey *s = context;
    struct ballmat a, b;
    subsystems_init_part(&a, &b, &s->pair, k);
    const size_t exact = system_plant_is_exact(s->problem) ? exact_rank(s, k, &b) : UNCONFIRMED;
    if (exact == a.rows) { /* a proof, which leaves the staircase nothing to add */
        s->ranks[k] = exact;
    } else {
        const size_t rank = staircase_reduce(s->rests ? &s->rests[k] : NULL, &a, &b);
        s->ranks[k] = exact == UNCONFIRMED || exact == rank ? rank : UNCONFIRMED;
    }
    BALLMAT_CLEAR(&a, &b);
}

static void init_block_diagonal(struct ballmat *s, const struct ballmat *blocks, size_t count,
                                mpfr_prec_t prec) {
    size_t order = 0, entries = 0;
    for (size_t k = 0; k < count; k++) {
        order += blocks[k].rows;
        entries += blocks[k].count;
    }
    ballmat_init(s, order, order, entries, prec);
    for (size_t k = 0, corner = 0; k < count; corner += blocks[k++].rows)
        for (size_t i = 0; i < blocks[k].rows; i++)
            for (size_t e = blocks[k].start[i]; e < blocks[k].start[i + 1]; e++)
                ballmat_push_value(s, corner + i, corner + blocks[k].col[e],
                                   ballmat_value(&blocks[k], e), blocks[k].radius[e]);
    ballmat_finish(s);
}

/* The rank at one precision, or UNCONFIRMED; and unless `rest` is NULL, the uncontrollable part. */
static bool survey(size_t *rank, struct ballmat *rest, const struct linear_system *p,
                   mpfr_prec_t prec, struct error *err) {
    struct survey s = {.problem = p};
    const bool ok = subsystems_init(&s.pair, p, prec, err);
    const size_t count = ok ? s.pair.parts.count : 0;
    s.ranks = memory_alloc(count, sizeof *s.ranks);
    s.rests = rest ? memory_alloc(count, sizeof *s.rests) : NULL;
    parallel_for(count, 2 * partition_largest(&s.pair.parts) <= p->a.rows ? INFINITY : 0,
                 survey_part, &s);
    *rank = 0;
    for (size_t k = 0; k < count && *rank != UNCONFIRMED; k++)
        *rank = s.ranks[k] == UNCONFIRMED ? UNCONFIRMED : *rank + s.ranks[k];
    if (rest && ok)
        init_block_diagonal(rest, s.rests, count, prec);
    for (size_t k = 0; rest && k < count; k++)
        ballmat_clear(&s.rests[k]);
    free(s.rests);
    free(s.ranks);
    subsystems_clear(&s.pair);
    return ok;
}

/* The bits between the largest and the smallest entry. */
static double spread(const struct decimals *d) {
    struct ballmat s;
    double low = INFINITY, high = -INFINITY;
    ballmat_init_decimals(&s, d, 64);
    for (size_t k = 0; k < s.count; k++) {
        low = fmin(low, magnitude_of(ballmat_value(&s, k)));
        high = fmax(high, magnitude_of(ballmat_value(&s, k)));
    }
    ballmat_clear(&s);
    return fmax(0, high - low);
}

bool rank_find(struct rank *rank, const struct linear_system *p, struct error *err) {
    /* Short of this precision, a direction may be lost to our rounding rather than the data's. */
    const long digits = p->a.digits > p->b.digits ? p->a.digits : p->b.digits;
    double thorough = NAN;
    size_t before = UNCONFIRMED;
    for (rank->prec = 128; rank->prec <= HIGHEST_PREC; rank->prec *= 2) {
        if (!survey(&rank->rank, NULL, p, rank->prec, err))
            return false;
        if (system_plant_is_exact(p) ? rank->rank != UNCONFIRMED
                                     : rank->rank == before && before == p->a.rows)
            return true;
        if (!system_plant_is_exact(p) && rank->rank == before) {
            if (isnan(thorough))
                thorough = (double)bits_for_digits(digits) + spread(&p->a) + spread(&p->b) + 64;
            if ((double)rank->prec >= thorough)
                return true;
        }
        before = rank->rank;
    }
    return FAIL_NO(err, "the precision cap was reached before the rank could be confirmed");
}

struct confirmed {
    const struct linear_system *problem;
    const struct rank *rank;
};

static bool build_rest(struct ballmat *rest, const void *context, mpfr_prec_t prec,
                       struct error *err) {
    const struct confirmed *known = context;
    size_t rank;
    if (!survey(&rank, rest, known->problem, prec + known->rank->prec, err))
        return false;
    if (rank == known->rank->rank)
        return true;
    ballmat_clear(rest);
    return FAIL_NO(err, "accuracy out of reach: the rank changes with the precision; make the "
                        "input with more --digits");
}

bool rank_uncontrollable(struct poles *poles, const struct rank *rank,
                         const struct linear_system *p, long digits, struct error *err) {
    if (rank->rank == p->a.rows) {
        *poles = (struct poles){.data_error = -INFINITY};
        mat_init(&poles->values, 0, 2, 64);
        return true;
    }
    const struct poles_goal goal = {digits, 2 * decimals_span_bits(&p->a), HIGHEST_PREC};
    return poles_init(poles, build_rest, &(struct confirmed){p, rank}, goal, err);
}
