/* Forms the Riccati equation of a linear system, splits it into decoupled parts, and scales it. The
 * scaling keeps the Hamiltonian structure, as in Benner, "Symplectic balancing of Hamiltonian
 * matrices", SIAM J. Sci. Comput. 22 (2001). */
#include "riccati/equation.h"

#include "ball/algebra.h"
#include "ball/balance.h"
#include "base/memory.h"

#include <stdlib.h>

bool equation_init(struct equation *e, const struct linear_system *p, mpfr_prec_t prec,
                   struct error *err) {
    struct ballmat r_inverse, b, s, transposed, solved;
    *e = (struct equation){0};
    if (!system_load_q(&e->q, p, prec, err) || !system_invert_r(&r_inverse, p, prec, err))
        return false;
    system_load_a(&e->a, p, prec);
    system_load_b(&b, p, prec);
    system_load_s(&s, p, prec, err);

    ballmat_init_transpose(&transposed, &b);
    ballmat_init_mul(&solved, &r_inverse, &transposed);
    ballmat_clear(&transposed);
    ballmat_init_symmetric_mul(&e->g, &b, &solved);
    ballmat_clear(&solved);

    ballmat_init_transpose(&transposed, &s);
    ballmat_init_mul(&solved, &r_inverse, &transposed);
    ballmat_addmul(&e->a, -1, &b, &solved);
    ballmat_addmul(&e->q, -1, &s, &solved);

    ballmat_zero_vanishing(&e->a);
    ballmat_zero_vanishing(&e->g);
    ballmat_zero_vanishing(&e->q);
    BALLMAT_CLEAR(&transposed, &solved, &r_inverse, &b, &s);
    return true;
}

void equation_clear(struct equation *e) {
    BALLMAT_CLEAR(&e->a, &e->g, &e->q);
}

struct equation_norms equation_norms(const struct equation *e) {
    const struct radius a = ballmat_radius_norm(&e->a), g = ballmat_radius_norm(&e->g),
                        q = ballmat_radius_norm(&e->q);
    return (struct equation_norms){
        .midpoints = {ballmat_norm(&e->a), ballmat_norm(&e->g), ballmat_norm(&e->q)},
        .data = {a.data, g.data, q.data},
        .rounding = {a.rounding, g.rounding, q.rounding},
    };
}

struct mag equation_term_bound(struct term_norms norms, struct mag p) {
    return mag_add(norms.q,
                   mag_add(mag_mul(mag_scale(norms.a, 2), p), mag_mul(norms.g, mag_sqr(p))));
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
    ballmat_init_part(&part->a, &e->a, parts, k);
    ballmat_init_part(&part->g, &e->g, parts, k);
    ballmat_init_part(&part->q, &e->q, parts, k);
}

void equation_hamiltonian(struct ballmat *h, const struct equation *e) {
    const size_t n = e->a.rows;
    struct ballmat transposed;
    ballmat_init_transpose(&transposed, &e->a);
    ballmat_init_quadrants(h, &e->a, &e->g, &e->q, &transposed);
    ballmat_clear(&transposed);
    for (size_t i = 0; i < 2 * n; i++)
        for (size_t k = h->start[i]; k < h->start[i + 1]; k++)
            if (i >= n || h->col[k] >= n)
                mpfr_neg(ballmat_value(h, k), ballmat_value(h, k), MPFR_RNDN);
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
        struct mag rate = MAG_ZERO, control = MAG_ZERO;
        for (size_t local = 0; local < order; local++) {
            const size_t i = member[local];
            for (size_t k = e->a.start[i]; k < e->a.start[i + 1]; k++) {
                const struct mag entry = mag_of(ballmat_value(&e->a, k));
                mag_raise(&rate, mag_mul_2exp(mag_mul_2exp(entry, d[e->a.col[k]]), -d[i]));
            }
            mag_raise(&control, mag_mul_2exp(ballmat_entry_size(&e->g, i, i), -2 * d[i]));
        }
        if (mag_is_regular(control) && mag_lt(control, rate))
            for (size_t local = 0; local < order; local++)
                d[member[local]] -= mag_bits_over(rate, control) / 2;
    }
    partition_clear(&sets);
}

long *equation_scale(struct equation *e) {
    const size_t n = e->a.rows;
    struct ballmat h;
    double *d = memory_alloc(2 * n, sizeof *d);
    equation_hamiltonian(&h, e);
    balance_exponents(d, &h);
    ballmat_clear(&h);
    for (size_t i = 0; i < n; i++) /* the nearest scaling that keeps it Hamiltonian */
        d[i] = (d[i] - d[n + i]) / 2;
    lift_weak_control(d, e);

    long *up = memory_alloc(2 * n, sizeof *up), *down = up + n;
    for (size_t i = 0; i < n; i++)
        down[i] = -(up[i] = lround(d[i]));
    ballmat_scale_2exp(&e->a, down, up);
    ballmat_scale_2exp(&e->g, down, down);
    ballmat_scale_2exp(&e->q, up, up);
    free(d);
    return up;
}
