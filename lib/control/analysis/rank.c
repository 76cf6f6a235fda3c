/* The rank is the sum of those of the independent subsystems. Exact data gets a proof in exact
 * arithmetic. Rounded data gets the best of three lower bounds, at rising precision until the rank
 * is full or only the data can be to blame. The staircase suits sparse and defective systems, the
 * test of the modes large ones, and the covering those with few digits. */
#include "control/analysis/rank.h"

#include "arith/ball/precision.h"
#include "arith/exact/field.h"
#include "arith/exact/krylov.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "control/analysis/covering.h"
#include "control/analysis/independent.h"
#include "control/analysis/loop.h"
#include "control/analysis/modes.h"
#include "control/analysis/staircase.h"
#include "control/analysis/subsystems.h"
#include "control/analysis/twins.h"
#include "numerics/eigen/complex_poles.h"

#include <stdlib.h>

enum {
    FIRST_PREC = 128,
    LONG_ROW =
        24, /* with more entries in a row of A, the staircase is slow and seldom gets through */
    SPARE_BITS = 64, /* beyond the digits and the spread of the data */
};

/* Marks the states that the inputs reach through stored entries. The caller frees the array. */
static bool *find_reached(const struct ballmat *a, const struct ballmat *b) {
    const size_t n = a->rows;
    bool *reached = memory_alloc(n, sizeof *reached);
    size_t *queue = memory_alloc(n, sizeof *queue), count = 0;
    struct ballmat drives; /* row j lists the states that state j drives */
    ballmat_init_transpose(&drives, a);
    for (size_t i = 0; i < n; i++)
        if (b->start[i + 1] > b->start[i])
            reached[queue[count++] = i] = true;
    for (size_t next = 0; next < count; next++)
        for (size_t k = drives.start[queue[next]]; k < drives.start[queue[next] + 1]; k++)
            if (!reached[drives.col[k]])
                reached[queue[count++] = drives.col[k]] = true;
    ballmat_clear(&drives);
    free(queue);
    return reached;
}

/* The transpose of some rows and columns of `from`, modulo the prime. `pattern` is `from` as
 * loaded, which has the same entries in the same order. */
static void init_residues(struct fieldmat *residues, const struct decimals *from,
                          const struct ballmat *pattern, struct selection rows,
                          struct selection cols, uint64_t prime) {
    fieldmat_init(residues, cols.count, rows.count, prime);
    for (size_t i = 0; i < rows.count; i++)
        for (size_t k = pattern->start[selection_at(rows, i)];
             k < pattern->start[selection_at(rows, i) + 1]; k++) {
            const size_t j = selection_find(cols, pattern->col[k]);
            if (j < cols.count)
                *fieldmat_at(residues, j, i) = field_of_word(from->entries[k].word, prime);
        }
}

/* What is found of one subsystem. */
struct finding {
    size_t *states, count; /* those that are reached */
    size_t rank;
    const char *failure;
    bool doubtful;          /* the rank is only a lower bound */
    struct ratmat quotient; /* for exact data */
    struct mat lost;        /* for rounded data: estimates of the uncontrollable eigenvalues */
};

struct survey {
    const struct linear_system *system;
    struct factored a, b;                     /* E⁻¹A and E⁻¹B */
    struct ballmat given_a, given_b, given_e; /* the first two only if there is an E */
    struct partition parts;
    bool *reached;
    struct finding *findings;
    size_t rank;
    bool hasty; /* for rank_surviving: one precision, and no proof of a full rank */
};

static const struct ballmat *given_a(const struct survey *s) {
    return system_has_e(s->system) ? &s->given_a : &s->a.ball;
}

static const struct ballmat *given_b(const struct survey *s) {
    return system_has_e(s->system) ? &s->given_b : &s->b.ball;
}

/* Whether the rows of E for these states have entries only in their columns. The same rows of the
 * blocks as given are then the equations of the subsystem. */
static bool has_own_equations(const struct survey *s, struct selection states) {
    const struct ballmat *e = &s->given_e;
    for (size_t i = 0; i < states.count; i++)
        for (size_t k = e->start[states.indices[i]]; k < e->start[states.indices[i] + 1]; k++)
            if (selection_find(states, e->col[k]) == states.count)
                return false;
    return true;
}

/* A full rank modulo a prime is a proof, and costs nothing for numbers of very different sizes. */
static bool is_full_modulo_prime(const struct survey *s, struct selection states,
                                 struct selection inputs) {
    const struct linear_system *p = s->system;
    const uint64_t prime = field_next_prime(0);
    struct fieldmat a, b, e = {0}, basis = {0};
    size_t *pivots = memory_alloc(states.count, sizeof *pivots);
    init_residues(&a, &p->a, given_a(s), states, states, prime);
    init_residues(&b, &p->b, given_b(s), states, inputs, prime);
    if (system_has_e(p))
        init_residues(&e, &p->e, &s->given_e, states, states, prime);
    /* E⁻ᵀAᵀ is the transpose of AE⁻¹, which with B is the system in the states Ex. */
    if (!system_has_e(p) || fieldmat_solve(&e, &a))
        fieldmat_init_krylov_basis(&basis, pivots, &a, &b);
    const bool full = basis.rows == states.count;
    fieldmat_clear(&a);
    fieldmat_clear(&b);
    fieldmat_clear(&e);
    fieldmat_clear(&basis);
    free(pivots);
    return full;
}

static void prove_rank(struct finding *f, const struct survey *s, struct selection inputs) {
    const struct selection states = {f->states, f->count};
    struct ratmat a, b;
    f->rank = f->count;
    if (has_own_equations(s, states) && is_full_modulo_prime(s, states, inputs))
        return;
    system_exact_a(&a, s->system, states);
    system_exact_b(&b, s->system, states, inputs);
    if (!krylov_init_quotient(&f->quotient, &a, &b))
        f->failure = "cannot tell the rank: it may be deficient, and the numbers are too long to "
                     "prove that in exact arithmetic";
    f->rank -= f->quotient.rows;
    RATMAT_CLEAR(&a, &b);
}

/* The staircase's estimates are moved to the nearest modes that may be uncontrollable. */
static void init_lost(struct finding *f, const struct mat *rest, const struct mat *unproved) {
    struct eigenbasis basis;
    if (!eigenbasis_init(&basis, rest, EIGEN_REFINED)) {
        f->failure = "the QR iteration did not converge on the uncontrollable part";
    } else if (unproved) {
        size_t *nearest = eigenvalues_match(&basis.values, unproved);
        mat_init(&f->lost, rest->rows, 2, rest->prec);
        for (size_t k = 0; k < 2 * rest->rows; k++)
            mpfr_set(f->lost.m + k, mat_at(unproved, nearest[k / 2], k % 2), MPFR_RNDN);
        free(nearest);
    } else {
        mat_init_set(&f->lost, &basis.values, rest->prec);
    }
    eigenbasis_clear(&basis);
}

static bool is_covered(const struct finding *f, const struct survey *s, struct selection inputs) {
    const struct selection states = {f->states, f->count};
    struct ballmat a, e, b;
    if (!has_own_equations(s, states))
        return false;
    ballmat_init_selection(&a, given_a(s), states, states);
    ballmat_init_selection(&e, &s->given_e, states, states);
    ballmat_init_selection(&b, given_b(s), states, inputs);
    const bool covered = covering_proves_controllable(&a, &e, &b, &f->lost);
    BALLMAT_CLEAR(&a, &e, &b);
    return covered;
}

/* The outcome of the test of the modes, which is made at most once. */
struct modal_test {
    bool tried, succeeded, final;
    struct mat unproved;
};

static void test_modes(struct modal_test *test, const struct factored *a,
                       const struct factored *b) {
    if (!test->tried)
        test->succeeded = modes_init_unproved(&test->unproved, &test->final, a, b);
    test->tried = true;
}

/* `rest` is the A that the staircase has left. */
static void find_lost(struct finding *f, const struct modal_test *modes,
                      const struct ballmat *rest) {
    struct mat dense;
    mat_init_midpoints(&dense, rest, rest->values.prec);
    if (f->doubtful && modes->succeeded && modes->unproved.rows <= rest->rows)
        mat_init_set(&f->lost, &modes->unproved, dense.prec);
    else
        init_lost(f, &dense, modes->succeeded ? &modes->unproved : NULL);
    mat_clear(&dense);
}

/* Sets f->lost and f->doubtful, by the staircase and the modes. */
static void examine(struct finding *f, const struct factored *whole_a,
                    const struct factored *whole_b, bool hasty) {
    struct modal_test modes = {0};
    struct ballmat a, b;
    bool full = false;
    ballmat_init_copy(&a, &whole_a->ball);
    ballmat_init_copy(&b, &whole_b->ball);
    if (a.count > LONG_ROW * a.rows) {
        full = hasty && twins_agree_on_full_rank(&a, &b);
        if (!full)
            test_modes(&modes, whole_a, whole_b);
        full = full || (modes.succeeded && modes.unproved.rows == 0);
    }
    if (!full && modes.final) {
        f->doubtful = true;
        mat_init_set(&f->lost, &modes.unproved, a.values.prec);
    } else if (!full && staircase_reduce(&a, &b) < f->count) {
        f->doubtful = b.count > 0;
        if (f->doubtful)
            test_modes(&modes, whole_a, whole_b);
        find_lost(f, &modes, &a);
    }
    mat_clear(&modes.unproved);
    BALLMAT_CLEAR(&a, &b);
}

/* Keeps the half of the rows of Re and Im that has the larger Im. */
static void keep_upper_half(struct mat *values) {
    struct mat upper;
    mat_init(&upper, values->rows / 2, 2, values->prec);
    for (size_t k = 0; k < upper.rows; k++) {
        for (size_t j = k + 1; j < values->rows; j++)
            if (mpfr_greater_p(mat_at(values, j, 1), mat_at(values, k, 1)))
                mat_swap_rows(values, j, k);
        struct mat to = mat_row(&upper, k);
        const struct mat from = mat_row(values, k);
        mat_set(&to, &from);
    }
    mat_clear(values);
    *values = upper;
}

/* A real form loses an eigenvalue together with its conjugate, and its true rank is even. A shift
 * does not change that rank, and shows which of the two is the complex system's. */
static void examine_shifted(struct finding *f, struct factored *a, const struct factored *b) {
    const long decade = complex_shift_decade(&a->ball);
    const bool again = f->lost.rows > 1;
    mat_clear(&f->lost);
    if (!again)
        return;
    complex_shift(a, decade);
    examine(f, a, b, false);
    if (f->lost.rows > 0) {
        keep_upper_half(&f->lost);
        complex_unshift(&f->lost, decade);
    }
}

static void bound_rank(struct finding *f, const struct survey *s, struct selection inputs) {
    const struct selection states = {f->states, f->count};
    struct factored a, b;
    factored_init_selection(&a, &s->a, states, states);
    factored_init_selection(&b, &s->b, states, inputs);
    examine(f, &a, &b, s->hasty);
    if (f->doubtful && f->lost.rows > 0 && is_covered(f, s, inputs))
        mat_clear(&f->lost);
    if (system_is_complex(s->system))
        examine_shifted(f, &a, &b);
    f->rank = f->count - system_state_width(s->system) * f->lost.rows;
    f->doubtful = f->doubtful && f->rank < f->count;
    FACTORED_CLEAR(&a, &b);
}

static void survey_part(void *context, size_t k) {
    const struct survey *s = context;
    const struct selection all = partition_selection(&s->parts, k);
    struct finding *f = &s->findings[k];
    struct selection inputs;
    f->states = memory_alloc(all.count, sizeof *f->states);
    for (size_t i = 0; i < all.count; i++)
        if (s->reached[all.indices[i]])
            f->states[f->count++] = all.indices[i];
    if (f->count == 0)
        return;
    const struct selection states = {f->states, f->count};
    size_t *used = ballmat_columns_used(&inputs, &s->b.ball, states);
    (system_plant_is_exact(s->system) ? prove_rank : bound_rank)(f, s, inputs);
    free(used);
}

static void survey_forget(struct survey *s) {
    for (size_t k = 0; s->findings && k < s->parts.count; k++) {
        free(s->findings[k].states);
        ratmat_clear(&s->findings[k].quotient);
        mat_clear(&s->findings[k].lost);
    }
    free(s->findings);
    free(s->reached);
    s->findings = NULL;
    s->reached = NULL;
    FACTORED_CLEAR(&s->a, &s->b);
    BALLMAT_CLEAR(&s->given_a, &s->given_b, &s->given_e);
    partition_clear(&s->parts);
}

/* The bits between the largest entry and the smallest entry or radius of the data, in some rows. */
static double spread_bits(const struct ballmat *m, size_t first, size_t end) {
    struct mag low = MAG_INFINITE, high = MAG_ZERO;
    for (size_t k = m->start[first]; k < m->start[end]; k++) {
        const struct mag size = mag_of(ballmat_value(m, k));
        const struct mag finest = mag_is_zero(m->radius[k].data) ? size : m->radius[k].data;
        low = mag_is_zero(finest) ? low : mag_min(low, finest);
        mag_raise(&high, size);
    }
    return fmax(0, mag_bits_over(high, low));
}

/* Short of this precision, a direction may be lost to our rounding rather than to the data's. */
static double thorough_bits(const struct survey *s) {
    double of_b = 0;
    for (size_t i = 0; i < s->parts.size; i++)
        of_b = fmax(of_b, spread_bits(&s->b.ball, i, i + 1));
    return spread_bits(&s->a.ball, 0, s->parts.size) + of_b + SPARE_BITS;
}

static enum attempt_outcome try_precision(void *context, struct attempt *attempt) {
    struct survey *s = context;
    const struct linear_system *p = s->system;
    const struct partition *parts = &s->parts;
    bool doubtful = false;
    survey_forget(s);
    system_load_standard(&s->a, &s->b, p, NULL, attempt->prec);
    independent_parts_init(&s->parts, p, &s->a, &s->b.ball);
    if (!subsystems_fit(parts, attempt->prec, attempt->err))
        return ATTEMPT_FAILED;
    system_load_e(&s->given_e, p, attempt->prec);
    if (system_has_e(p)) {
        ballmat_init_decimals(&s->given_a, &p->a, attempt->prec);
        ballmat_init_decimals(&s->given_b, &p->b, attempt->prec);
    }
    s->reached = find_reached(&s->a.ball, &s->b.ball);
    s->findings = memory_alloc(parts->count, sizeof *s->findings);
    parallel_for(parts->count, 2 * partition_largest(parts) <= parts->size ? INFINITY : 0,
                 survey_part, s);
    s->rank = 0;
    for (size_t k = 0; k < parts->count; k++) {
        s->rank += s->findings[k].rank;
        doubtful = doubtful || s->findings[k].doubtful;
        if (s->findings[k].failure) {
            error_set(attempt->err, STATUS_NO, "%s", s->findings[k].failure);
            return ATTEMPT_FAILED;
        }
    }
    return doubtful && !s->hasty && (double)attempt->prec < thorough_bits(s) ? ATTEMPT_SHORT
                                                                             : ATTEMPT_DONE;
}

static void collect(struct rank *rank, struct survey *s) {
    const struct partition *parts = &s->parts;
    size_t estimated = 0;
    rank->rank = s->rank;
    rank->unreached = memory_alloc(parts->size, sizeof *rank->unreached);
    rank->deficient = memory_alloc(parts->size, sizeof *rank->deficient);
    rank->quotients = memory_alloc(parts->count, sizeof *rank->quotients);
    for (size_t i = 0; i < parts->size; i++)
        if (!s->reached[i])
            rank->unreached[rank->unreached_count++] = i;
        else if (s->findings[parts->part_of[i]].lost.rows > 0)
            rank->deficient[rank->deficient_count++] = i;
    mat_init(&rank->estimates,
             rank->deficient_count ? (parts->size - rank->unreached_count - rank->rank) /
                                         system_state_width(s->system)
                                   : 0,
             2, s->a.ball.values.prec);
    for (size_t k = 0; k < parts->count; k++) {
        struct finding *f = &s->findings[k];
        rank->most += f->doubtful ? f->count : f->rank;
        if (f->quotient.rows > 0) {
            rank->quotients[rank->quotient_count++] = f->quotient;
            f->quotient = (struct ratmat){0};
        }
        if (f->lost.rows > 0) {
            struct mat values = mat_view(&rank->estimates, estimated, 0, f->lost.rows, 2);
            mat_set(&values, &f->lost);
            estimated += f->lost.rows;
        }
    }
    if (system_is_complex(s->system) && s->system->dual)
        eigenvalues_conjugate(&rank->estimates);
}

bool rank_init(struct rank *rank, const struct linear_system *p, struct error *err) {
    struct survey s = {.system = p};
    *rank = (struct rank){p};
    const bool ok = precision_search(
        &(struct precision_plan){FIRST_PREC, 0, "before the rank could be confirmed"},
        try_precision, &s, err);
    if (ok)
        collect(rank, &s);
    survey_forget(&s);
    return ok;
}

size_t rank_surviving(const struct linear_system *p) {
    struct survey s = {.system = p, .hasty = true};
    const bool ok = precision_search(&(struct precision_plan){FIRST_PREC, FIRST_PREC, ""},
                                     try_precision, &s, &(struct error){0});
    survey_forget(&s);
    return ok ? s.rank : 0;
}

void rank_clear(struct rank *rank) {
    for (size_t k = 0; k < rank->quotient_count; k++)
        ratmat_clear(&rank->quotients[k]);
    free(rank->quotients);
    free(rank->unreached);
    free(rank->deficient);
    mat_clear(&rank->estimates);
    *rank = (struct rank){0};
}
