#include "control/equation.h"

#include "base/memory.h"
#include "linalg/algebra.h"
#include "linalg/balance.h"

#include <stdlib.h>

bool equation_init(struct equation *e, const struct problem *p, mpfr_prec_t prec,
                   struct error *err) {
    struct sparse r_inverse, b, s, transposed, solved;
    *e = (struct equation){0};
    if (!problem_load_weight(&e->q, &p->q, p->dual ? "W" : "Q", prec, err) ||
        !problem_invert_r(&r_inverse, p, prec, err))
        return false;
    sparse_init_decimals(&e->a, &p->a, prec);
    sparse_init_decimals(&b, &p->b, prec);
    sparse_init_decimals(&s, &p->s, prec);

    sparse_init_transpose(&transposed, &b);
    sparse_init_mul(&solved, &r_inverse, &transposed);
    sparse_clear(&transposed);
    sparse_init_symmetric_mul(&e->g, &b, &solved);
    sparse_clear(&solved);

    sparse_init_transpose(&transposed, &s);
    sparse_init_mul(&solved, &r_inverse, &transposed);
    sparse_addmul(&e->a, -1, &b, &solved);
    sparse_addmul(&e->q, -1, &s, &solved);

    sparse_zero_vanishing(&e->a);
    sparse_zero_vanishing(&e->g);
    sparse_zero_vanishing(&e->q);
    SPARSE_CLEAR(&transposed, &solved, &r_inverse, &b, &s);
    return true;
}

void equation_clear(struct equation *e) {
    SPARSE_CLEAR(&e->a, &e->g, &e->q);
}

void equation_partition(struct partition *parts, const struct equation *e) {
    partition_init(parts, e->a.rows);
    partition_join_entries(parts, &e->a);
    partition_join_entries(parts, &e->g);
    partition_join_entries(parts, &e->q);
    partition_finish(parts);
}

void equation_init_part(struct equation *part, const struct equation *e,
                        const struct partition *parts, size_t k) {
    sparse_init_part(&part->a, &e->a, parts, k);
    sparse_init_part(&part->g, &e->g, parts, k);
    sparse_init_part(&part->q, &e->q, parts, k);
}

void equation_hamiltonian(struct sparse *h, const struct equation *e) {
    const size_t n = e->a.rows;
    struct sparse transposed;
    sparse_init_transpose(&transposed, &e->a);
    sparse_init_quadrants(h, &e->a, &e->g, &e->q, &transposed);
    sparse_clear(&transposed);
    for (size_t i = 0; i < 2 * n; i++)
        for (size_t k = h->start[i]; k < h->start[i + 1]; k++)
            if (i >= n || h->col[k] >= n)
                mpfr_neg(sparse_value(h, k), sparse_value(h, k), MPFR_RNDN);
}

/* Balancing leaves G small where control is weak, and there an unstable mode has P ≈ 2A/G. So each
 * set of states that A connects is scaled as one until its G is as large as its A. */
static void lift_weak_control(double *d, const struct equation *e) {
    struct partition sets;
    partition_init(&sets, e->a.rows);
    partition_join_entries(&sets, &e->a);
    partition_finish(&sets);
    for (size_t set = 0; set < sets.count; set++) {
        const size_t *member = partition_members(&sets, set), order = partition_order(&sets, set);
        double rate = -INFINITY, control = -INFINITY;
        for (size_t local = 0; local < order; local++) {
            const size_t i = member[local];
            for (size_t k = e->a.start[i]; k < e->a.start[i + 1]; k++)
                rate = fmax(rate, magnitude_of(sparse_value(&e->a, k)) + d[e->a.col[k]] - d[i]);
            control = fmax(control, sparse_entry_size(&e->g, i, i) - 2 * d[i]);
        }
        for (size_t local = 0; isfinite(control) && control < rate && local < order; local++)
            d[member[local]] -= (rate - control) / 2;
    }
    partition_clear(&sets);
}

long *equation_scale(struct equation *e) {
    const size_t n = e->a.rows;
    struct sparse h;
    double *d = memory_alloc(2 * n, sizeof *d);
    equation_hamiltonian(&h, e);
    balance_exponents(d, &h);
    sparse_clear(&h);
    for (size_t i = 0; i < n; i++) /* the nearest scaling that keeps it Hamiltonian */
        d[i] = (d[i] - d[n + i]) / 2;
    lift_weak_control(d, e);

    long *up = memory_alloc(2 * n, sizeof *up), *down = up + n;
    for (size_t i = 0; i < n; i++)
        down[i] = -(up[i] = lround(d[i]));
    sparse_scale_2exp(&e->a, down, up);
    sparse_scale_2exp(&e->g, down, down);
    sparse_scale_2exp(&e->q, up, up);
    free(d);
    return up;
}
