/* Builds an orthonormal basis of span(B, AB, …) a stair at a time, by Gram-Schmidt with pivoting
 * and reorthogonalisation. The form is that of Paige (IEEE Trans. Automat. Control 26, 1981).
 * Vectors are rows.
 *
 * No threshold decides what is zero. Instead twins of the system, moved at random within its radii,
 * take the same steps, and a direction counts only if it stands well clear of its differences from
 * theirs. A difference can be small by chance, so one twin suffices only if every direction is far
 * clearer than it need be. */
#include "control/analysis/staircase.h"

#include "arith/ball/balance.h"
#include "arith/dense/product.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"
#include "base/report.h"

#include <stdlib.h>

enum {
    TWIN_ROUNDING_BITS = 24, /* by which the twin's rounding errors are enlarged */
    /* A direction must exceed its differences by these bits, and by the square root of the number
     * of entries, which is what the worst case has over a random one. */
    CLEARANCE_BITS = 2,
    LONE_TWIN_BITS = 36, /* one twin is this much too close about once in 2^36 times */
    MOST_TWINS = 8,
};

struct staircase {
    size_t n, rank;
    mpfr_prec_t prec;
    int copies; /* the system is copy 0, and its twins follow */
    struct mat a_transposed[MOST_TWINS + 1], basis[MOST_TWINS + 1], candidates[MOST_TWINS + 1];
    struct mag needed_clearance,
        least_clearance; /* the latter among the directions that were taken */
    struct candidate {
        struct mag size, noise, least_noise;
        bool used;
    } * state;
};

static void init_copies(struct mat *copies, int count, const struct ballmat *from, uint64_t *seed) {
    struct ballmat transposed;
    ballmat_init_transpose(&transposed, from);
    for (int copy = 0; copy < count; copy++) {
        mat_init_midpoints(&copies[copy], &transposed, from->values.prec);
        if (copy > 0)
            mat_add_noise(&copies[copy], &transposed, MAG_ONE, mag_2exp(TWIN_ROUNDING_BITS), seed);
    }
    ballmat_clear(&transposed);
}

/* Takes out of `rows` their components along the basis vectors first … end − 1. */
static void project_out(struct mat *rows, const struct mat *basis, size_t first, size_t end) {
    const struct mat along = mat_view(basis, first, 0, end - first, basis->cols);
    struct mat weights;
    mat_init(&weights, rows->rows, along.rows, rows->prec);
    if (rows->rows == 1) {
        for (size_t k = 0; k < along.rows; k++)
            vector_dot(weights.m + k, rows->m, 1, mat_at(&along, k, 0), 1, along.cols);
    } else {
        struct mat transposed;
        mat_init_transpose(&transposed, &along, along.prec);
        mat_mul(&weights, rows, &transposed);
        mat_clear(&transposed);
    }
    mat_scale(&weights, -1);
    mat_addmul(rows, &weights, &along);
    mat_clear(&weights);
}

static struct mag difference_size(const struct mat *a, const struct mat *b) {
    struct mat difference;
    mat_init_set(&difference, a, a->prec);
    mat_axpy(&difference, -1, b);
    const struct mag size = mat_norm(&difference);
    mat_clear(&difference);
    return size;
}

struct update {
    const struct staircase *s;
    bool project;
};

/* Measures candidate k, after taking the newest basis vector out of it if there is one. */
static void update_candidate(void *context, size_t k) {
    const struct update *update = context;
    const struct staircase *s = update->s;
    struct candidate *state = &s->state[k];
    const struct mat own = mat_row(&s->candidates[0], k);
    if (state->used)
        return;
    state->noise = state->least_noise;
    for (int copy = 0; copy < s->copies; copy++) {
        struct mat row = mat_row(&s->candidates[copy], k);
        if (update->project)
            project_out(&row, &s->basis[copy], s->rank - 1, s->rank);
        if (copy > 0)
            mag_raise(&state->noise, difference_size(&own, &row));
    }
    state->size = mat_norm(&own);
}

static void accept(struct staircase *s, size_t k) {
    mpfr_t length;
    mpfr_init2(length, s->prec);
    for (int copy = 0; copy < s->copies; copy++) {
        struct mat row = mat_row(&s->basis[copy], s->rank);
        const struct mat chosen = mat_row(&s->candidates[copy], k);
        mat_set(&row, &chosen);
        project_out(&row, &s->basis[copy], 0, s->rank);
        vector_dot(length, row.m, 1, row.m, 1, s->n);
        mpfr_rec_sqrt(length, length, MPFR_RNDN);
        for (size_t j = 0; j < s->n; j++)
            mpfr_mul(row.m + j, row.m + j, length, MPFR_RNDN);
    }
    mpfr_clear(length);
    s->state[k].used = true;
    s->rank++;
}

/* The clearest candidate, or with `any` simply the longest. `count` if there is none. */
static size_t choose(const struct staircase *s, size_t count, bool any) {
    size_t best = count;
    struct mag best_score = any ? MAG_ZERO : s->needed_clearance;
    for (size_t k = 0; k < count; k++) {
        const struct mag score =
            any ? s->state[k].size : mag_div(s->state[k].size, s->state[k].noise);
        if (!s->state[k].used && mag_lt(best_score, score)) {
            best = k;
            best_score = score;
        }
    }
    return best;
}

/* Extends the basis from the candidates, and clears them. */
static void climb(struct staircase *s, bool any) {
    const size_t count = s->candidates[0].rows;
    s->state = memory_alloc(count, sizeof *s->state);
    for (size_t k = 0; k < count; k++) {
        const struct mat row = mat_row(&s->candidates[0], k);
        s->state[k].least_noise =
            mag_mul_2exp(mat_norm(&row), TWIN_ROUNDING_BITS - (double)s->prec);
    }
    for (int copy = 0; copy < s->copies; copy++)
        project_out(&s->candidates[copy], &s->basis[copy], 0, s->rank);
    for (struct update update = {s, false}; s->rank < s->n; update.project = true) {
        report_progress("staircase at %ld bits: %zu of %zu", s->prec, s->rank, s->n);
        parallel_for(count, 6 * MPFR_TERM_NS * (double)(count * s->n), update_candidate, &update);
        const size_t best = choose(s, count, any);
        if (best == count)
            break;
        s->least_clearance =
            mag_min(s->least_clearance, mag_div(s->state[best].size, s->state[best].noise));
        accept(s, best);
    }
    free(s->state);
    for (int copy = 0; copy < s->copies; copy++)
        mat_clear(&s->candidates[copy]);
}

/* Z Aᵀ Zᵀ, where Z completes the basis. */
static void init_rest(struct mat *rest, struct staircase *s) {
    const size_t rank = s->rank;
    struct mat image, transposed;
    s->copies = 1;
    mat_init_identity(&s->candidates[0], s->n, s->prec);
    climb(s, true);
    const struct mat z = mat_view(&s->basis[0], rank, 0, s->n - rank, s->n);
    mat_init_mul(&image, &z, &s->a_transposed[0], s->prec);
    mat_init_transpose(&transposed, &z, s->prec);
    mat_init_mul(rest, &image, &transposed, s->prec);
    MAT_CLEAR(&image, &transposed);
}

/* Mixes the entries into the seed, so that no system can be built to suit the twin. */
static void mix_into(uint64_t *seed, const struct ballmat *m) {
    for (size_t k = 0; k < m->count; k++)
        if (mpfr_regular_p(ballmat_value(m, k)))
            *seed = random_next(seed) + (uint64_t)(0x1p53 * mantissa_of(ballmat_value(m, k)));
}

/* The size that no scaling of the states lowers much: the largest entry of A when it is balanced.
 */
static struct mag balanced_size(const struct ballmat *a) {
    double *d = memory_alloc(a->rows, sizeof *d);
    struct mag size = MAG_ZERO;
    balance_exponents(d, a);
    for (size_t i = 0; i < a->rows; i++)
        for (size_t k = a->start[i]; k < a->start[i + 1]; k++)
            mag_raise(&size, mag_mul_2exp(mag_of(ballmat_value(a, k)), d[a->col[k]] - d[i]));
    free(d);
    return size;
}

/* Orthogonality depends on the units of the states. So each state is measured by the strongest
 * chain of entries that leads to it from an input, with A taken relative to its balanced size. */
static void remove_units(struct ballmat *a, struct ballmat *b) {
    const size_t n = a->rows;
    const struct mag size = balanced_size(a);
    struct mag *reach = memory_alloc(n, sizeof *reach);
    long *exponents = memory_alloc(2 * n + b->cols, sizeof *exponents);
    for (size_t i = 0; i < n; i++) {
        reach[i] = MAG_ZERO;
        for (size_t k = b->start[i]; k < b->start[i + 1]; k++)
            mag_raise(&reach[i], mag_of(ballmat_value(b, k)));
    }
    for (bool grew = !mag_is_zero(size); grew;) {
        grew = false;
        for (size_t i = 0; i < n; i++)
            for (size_t k = a->start[i]; k < a->start[i + 1]; k++) {
                const struct mag chain =
                    mag_mul(mag_div(mag_of(ballmat_value(a, k)), size), reach[a->col[k]]);
                if (mag_lt(mag_mul_2exp(reach[i], 1), chain)) {
                    reach[i] = chain;
                    grew = true;
                }
            }
    }
    for (size_t i = 0; i < n; i++) {
        exponents[n + i] = mag_exponent(reach[i]);
        exponents[i] = -exponents[n + i];
    }
    ballmat_scale_2exp(a, exponents, exponents + n);
    ballmat_scale_2exp(b, exponents, exponents + 2 * n);
    free(reach);
    free(exponents);
}

static void build(struct staircase *s, int twins, const struct ballmat *a, const struct ballmat *b,
                  uint64_t *seed) {
    *s = (struct staircase){.n = a->rows,
                            .prec = a->values.prec,
                            .copies = 1 + twins,
                            .needed_clearance = mag_scale(mag_2exp(CLEARANCE_BITS),
                                                          sqrt((double)(a->count + b->count))),
                            .least_clearance = MAG_INFINITE};
    init_copies(s->a_transposed, s->copies, a, seed);
    init_copies(s->candidates, s->copies, b, seed);
    for (int copy = 0; copy < s->copies; copy++)
        mat_init(&s->basis[copy], s->n, s->n, s->prec);
    for (;;) {
        const size_t first = s->rank;
        climb(s, false);
        if (s->rank == first || s->rank == s->n)
            return;
        for (int copy = 0; copy < s->copies; copy++) {
            const struct mat stair = mat_view(&s->basis[copy], first, 0, s->rank - first, s->n);
            mat_init_mul(&s->candidates[copy], &stair, &s->a_transposed[copy], s->prec);
        }
    }
}

static void staircase_clear(struct staircase *s) {
    for (int copy = 0; copy <= MOST_TWINS; copy++)
        MAT_CLEAR(&s->a_transposed[copy], &s->basis[copy]);
}

size_t staircase_reduce(struct mat *rest, struct ballmat *a, struct ballmat *b) {
    struct staircase s;
    uint64_t seed = 1;
    remove_units(a, b);
    mix_into(&seed, a);
    mix_into(&seed, b);
    build(&s, 1, a, b, &seed);
    if (mag_lt(s.least_clearance, mag_2exp(LONE_TWIN_BITS))) {
        staircase_clear(&s);
        build(&s, MOST_TWINS, a, b, &seed);
    }
    const size_t rank = s.rank;
    *rest = (struct mat){0};
    if (rank < s.n)
        init_rest(rest, &s);
    staircase_clear(&s);
    return rank;
}
