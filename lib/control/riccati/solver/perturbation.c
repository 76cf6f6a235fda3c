/* The residual is stationary in the gain K. So with F = P, or F = P(A − BK) in discrete time, it
 * changes to first order by ZᵀΔZ, where
 *
 *     Z = [I; F; K],    Δ = [δQ δAᵀ −δS; δA 0 −δB; −δSᵀ −δBᵀ δR].
 *
 * For an equation in A, G and Q it is Z = [I; P] and Δ = [δQ δAᵀ; δA −δG]. By Schur's test,
 * D_k = Σ_l |Δ_kl| v_l / v_k bounds Δ for any positive v (Horn and Johnson, Matrix Analysis, 2nd
 * ed., section 6.1, on weighted Geršgorin discs). */
#include "control/riccati/solver/perturbation.h"

#include "base/memory.h"
#include "control/riccati/equation/gain.h"

#include <stdlib.h>

/* The part of second order is EᵀR⁻¹E, where E = δBᵀF + δSᵀ − δR K. In discrete time R + BᵀPB takes
 * the place of R, and the change of the closed loop enters both E and a term in P. This factor
 * covers their cross products. */
static const double CROSS_PRODUCTS = 3;

enum measure { UPPER_BOUND, DATA_RADIUS, NEGLECTED, NEGLECTED_AND_DATA };

/* The radius of an entry that came out as zero also covers what it may hide: see
 * ballmat_init_symmetric_mul. */
static struct mag measure_entry(const struct ballmat *m, size_t k, bool between_blocks,
                                enum measure measure) {
    const struct radius radius = m->radius[k];
    if (measure == UPPER_BOUND)
        return mag_add(mag_of(ballmat_value(m, k)), radius_total(radius));
    if (measure == DATA_RADIUS)
        return radius.data;
    const bool zero = mpfr_zero_p(ballmat_value(m, k));
    const struct mag data = measure == NEGLECTED && !zero ? MAG_ZERO : radius.data;
    return between_blocks ? mag_add(mag_add(data, radius.rounding), mag_of(ballmat_value(m, k)))
                          : data;
}

/* The sizes of the entries of `m`, in the block of a larger matrix whose corner is (row, col). */
static void bounds_init(struct bounds *b, const struct ballmat *m, size_t row, size_t col,
                        enum measure measure, const struct partition *parts) {
    const bool of_states = measure == NEGLECTED || measure == NEGLECTED_AND_DATA;
    *b = (struct bounds){0, memory_resize(NULL, m->count, sizeof *b->entries)};
    for (size_t i = 0; i < m->rows; i++)
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++) {
            const bool between = of_states && parts->part_of[i] != parts->part_of[m->col[k]];
            const struct mag size = measure_entry(m, k, between, measure);
            if (!mag_is_zero(size))
                b->entries[b->count++] =
                    (struct bounded_entry){(uint32_t)(row + i), (uint32_t)(col + m->col[k]), size};
        }
}

static void bounds_init_transpose(struct bounds *t, const struct bounds *from, size_t cols) {
    size_t *next = memory_alloc(cols + 1, sizeof *next);
    *t = (struct bounds){from->count, memory_resize(NULL, from->count, sizeof *t->entries)};
    for (size_t k = 0; k < from->count; k++)
        next[from->entries[k].col + 1]++;
    for (size_t j = 0; j < cols; j++)
        next[j + 1] += next[j];
    for (const struct bounded_entry *b = from->entries; b < from->entries + from->count; b++)
        t->entries[next[b->col]++] = (struct bounded_entry){b->col, b->row, b->size};
    free(next);
}

/* Puts the errors of `m` into Δ, and off its diagonal their mirror image too. */
static void add_errors(struct perturbation *w, const struct ballmat *m, size_t row, size_t col,
                       enum measure measure) {
    struct bounds *added = &w->errors[w->terms++];
    bounds_init(added, m, row, col, measure, w->parts);
    if (row != col)
        bounds_init_transpose(&w->errors[w->terms++], added, w->channels.cols);
}

/* a = [a b] */
static void append_columns(struct ballmat *a, const struct ballmat *b) {
    struct ballmat none, joined;
    ballmat_init_zero(&none, 0, 0, a->values.prec);
    ballmat_init_quadrants(&joined, a, b, &none, &none);
    ballmat_replace(a, &joined);
    ballmat_clear(&none);
}

void perturbation_init_equation(struct perturbation *w, const struct equation *e, bool all_data,
                                const struct ballmat *p, const struct partition *parts) {
    const enum measure measure = all_data ? NEGLECTED_AND_DATA : NEGLECTED;
    const size_t n = p->rows;
    *w = (struct perturbation){.parts = parts};
    ballmat_init_identity(&w->channels, n, p->values.prec);
    append_columns(&w->channels, p);
    add_errors(w, &e->q, 0, 0, measure);
    add_errors(w, &e->a, n, 0, measure);
    add_errors(w, &e->g, n, n, measure);
}

static void append_costates(struct ballmat *channels, const struct weighted_system *m,
                            const struct ballmat *k, const struct ballmat *p) {
    struct ballmat f;
    ballmat_init_copy(&f, &m->a);
    ballmat_addmul(&f, -1, &m->b, k);
    ballmat_transpose(&f);
    ballmat_mul_right(&f, p);
    append_columns(channels, &f);
    ballmat_clear(&f);
}

bool perturbation_init_system(struct perturbation *w, const struct weighted_system *m,
                              bool discrete, const struct ballmat *p,
                              const struct partition *parts) {
    const size_t n = p->rows;
    struct ballmat k, inverse;
    *w = (struct perturbation){.parts = parts, .discrete = discrete};
    if (gain_init(&k, &inverse, m, p, discrete) != INVERTED)
        return false;
    ballmat_init_identity(&w->channels, n, m->a.values.prec);
    if (discrete)
        append_costates(&w->channels, m, &k, p);
    else
        append_columns(&w->channels, p);
    ballmat_transpose(&k);
    append_columns(&w->channels, &k);

    add_errors(w, &m->q, 0, 0, DATA_RADIUS);
    add_errors(w, &m->a, n, 0, DATA_RADIUS);
    add_errors(w, &m->s, 0, 2 * n, DATA_RADIUS);
    add_errors(w, &m->b, n, 2 * n, DATA_RADIUS);
    add_errors(w, &m->r, 2 * n, 2 * n, DATA_RADIUS);
    bounds_init(&w->feedback[0], &inverse, 2 * n, 2 * n, UPPER_BOUND, parts);
    if (discrete)
        bounds_init(&w->feedback[1], p, n, n, UPPER_BOUND, parts);
    BALLMAT_CLEAR(&k, &inverse);
    return true;
}

void perturbation_clear(struct perturbation *w) {
    ballmat_clear(&w->channels);
    for (size_t k = 0; k < w->terms; k++)
        free(w->errors[k].entries);
    free(w->feedback[0].entries);
    free(w->feedback[1].entries);
    *w = (struct perturbation){0};
}

/* y += m x. The sum of a row runs over the one group of columns that gives most. */
static void add_product(struct mag *y, const struct bounds *m, const struct mag *x,
                        const size_t *group, double *sums) {
    const struct bounded_entry *entry = m->entries;
    for (size_t first = 0, end = 0; first < m->count; first = end) {
        struct mag top = MAG_ZERO;
        for (; end < m->count && entry[end].row == entry[first].row; end++) {
            mag_raise(&top, mag_mul(entry[end].size, x[entry[end].col]));
            sums[group[entry[end].col]] = 0;
        }
        double largest = 1;
        for (size_t k = first; mag_is_regular(top) && k < end; k++) {
            double *sum = &sums[group[entry[k].col]];
            *sum += mag_to_double(mag_div(mag_mul(entry[k].size, x[entry[k].col]), top));
            largest = *sum > largest ? *sum : largest;
        }
        y[entry[first].row] = mag_add(y[entry[first].row], mag_scale(top, largest));
    }
}

void perturbation_bound(struct mag *d, const struct perturbation *w, const struct mag *sizes) {
    const size_t n = w->parts->size, count = w->channels.cols;
    /* The states and costates of one motion lie in one block, but it may use every input. */
    size_t *by_block = memory_alloc(2 * count, sizeof *by_block), *as_one = by_block + count;
    double *sums = memory_alloc(w->parts->count, sizeof *sums);
    struct mag *fed_back = memory_alloc(count, sizeof *fed_back);
    for (size_t k = 0; k < count; k++) {
        by_block[k] = k < 2 * n ? w->parts->part_of[k % n] : 0;
        d[k] = fed_back[k] = MAG_ZERO;
    }
    for (size_t t = 0; t < w->terms; t++)
        add_product(d, &w->errors[t], sizes, by_block, sums);
    if (w->feedback[0].count > 0) {
        add_product(fed_back, &w->feedback[0], d, as_one, sums);
        add_product(fed_back, &w->feedback[1], d, as_one, sums);
        for (size_t k = 0; k < count; k++)
            fed_back[k] = mag_scale(fed_back[k], CROSS_PRODUCTS);
        for (size_t t = 0; t < w->terms; t++)
            add_product(d, &w->errors[t], fed_back, as_one, sums);
    }
    for (size_t k = 0; k < count; k++)
        d[k] = mag_is_zero(sizes[k]) ? MAG_ZERO : mag_div(d[k], sizes[k]);
    free(by_block);
    free(sums);
    free(fed_back);
}
