/* Builds an orthonormal basis of span(B, AB, …) a stair at a time, by Gram-Schmidt with pivoting
 * and reorthogonalisation. No threshold decides what is zero. Instead a twin of the system, moved
 * at random within its radii, takes the same steps, and a direction counts only if it stands well
 * clear of the difference between the two. Vectors are rows. The
 * form is that of Paige (IEEE Trans. Automat. Control 26, 1981). */
#include "analysis/staircase.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"
#include "base/report.h"
#include "dense/product.h"

#include <stdlib.h>

enum {
    TWIN_ROUNDING_BITS = 24, /* by which the twin's rounding errors are enlarged */
    CLEARANCE_BITS = 4,      /* by which a direction must exceed its difference from the twin's */
};

struct staircase {
    size_t n, rank;
    mpfr_prec_t prec;
    struct mat a_transposed[2], basis[2], candidates[2]; /* of the system and of its twin */
    struct candidate {
        struct mag size, noise, least_noise;
        bool used;
    } * state;
};

static void init_twins(struct mat twins[2], const struct ballmat *from, uint64_t *seed) {
    struct ballmat transposed;
    ballmat_init_transpose(&transposed, from);
    mat_init_midpoints(&twins[0], &transposed, from->values.prec);
    mat_init_midpoints(&twins[1], &transposed, from->values.prec);
    mat_add_noise(&twins[1], &transposed, MAG_ONE, mag_2exp(TWIN_ROUNDING_BITS), seed);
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
    struct mat rows[2] = {mat_row(&s->candidates[0], k), mat_row(&s->candidates[1], k)};
    if (state->used)
        return;
    for (int twin = 0; update->project && twin < 2; twin++)
        project_out(&rows[twin], &s->basis[twin], s->rank - 1, s->rank);
    state->size = mat_norm(&rows[0]);
    state->noise = mag_max(difference_size(&rows[0], &rows[1]), state->least_noise);
}

static void accept(struct staircase *s, size_t k) {
    mpfr_t length;
    mpfr_init2(length, s->prec);
    for (int twin = 0; twin < 2; twin++) {
        struct mat row = mat_row(&s->basis[twin], s->rank);
        const struct mat chosen = mat_row(&s->candidates[twin], k);
        mat_set(&row, &chosen);
        project_out(&row, &s->basis[twin], 0, s->rank);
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
    struct mag best_score = any ? MAG_ZERO : mag_2exp(CLEARANCE_BITS);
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
    for (int twin = 0; twin < 2; twin++)
        project_out(&s->candidates[twin], &s->basis[twin], 0, s->rank);
    for (struct update update = {s, false}; s->rank < s->n; update.project = true) {
        report_progress("staircase at %ld bits: %zu of %zu", s->prec, s->rank, s->n);
        parallel_for(count, 6 * MPFR_TERM_NS * (double)(count * s->n), update_candidate, &update);
        const size_t best = choose(s, count, any);
        if (best == count)
            break;
        accept(s, best);
    }
    free(s->state);
    MAT_CLEAR(&s->candidates[0], &s->candidates[1]);
}

/* Z Aᵀ Zᵀ, where Z completes the basis. */
static void init_rest(struct mat *rest, struct staircase *s) {
    const size_t rank = s->rank;
    struct mat image, transposed;
    for (int twin = 0; twin < 2; twin++)
        mat_init_identity(&s->candidates[twin], s->n, s->prec);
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

size_t staircase_reduce(struct mat *rest, const struct ballmat *a, const struct ballmat *b) {
    struct staircase s = {.n = a->rows, .prec = a->values.prec};
    uint64_t seed = (uint64_t)s.prec;
    mix_into(&seed, a);
    mix_into(&seed, b);
    init_twins(s.a_transposed, a, &seed);
    init_twins(s.candidates, b, &seed);
    for (int twin = 0; twin < 2; twin++)
        mat_init(&s.basis[twin], s.n, s.n, s.prec);
    for (;;) {
        const size_t first = s.rank;
        climb(&s, false);
        if (s.rank == first || s.rank == s.n)
            break;
        for (int twin = 0; twin < 2; twin++) {
            const struct mat stair = mat_view(&s.basis[twin], first, 0, s.rank - first, s.n);
            mat_init_mul(&s.candidates[twin], &stair, &s.a_transposed[twin], s.prec);
        }
    }
    const size_t rank = s.rank;
    *rest = (struct mat){0};
    if (rank < s.n)
        init_rest(rest, &s);
    MAT_CLEAR(&s.a_transposed[0], &s.a_transposed[1], &s.basis[0], &s.basis[1]);
    return rank;
}
