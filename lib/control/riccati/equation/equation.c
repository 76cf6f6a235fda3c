/* Forms the Riccati equation of a linear system, splits it into decoupled parts, and scales it. The
 * scaling keeps the Hamiltonian structure, as in Benner, "Symplectic balancing of Hamiltonian
 * matrices", SIAM J. Sci. Comput. 22 (2001). */
#include "control/riccati/equation/equation.h"

#include "arith/ball/algebra.h"
#include "arith/ball/balance.h"
#include "base/memory.h"
#include "control/riccati/equation/cayley.h"

#include <stdlib.h>

/* Rounding leaves far less than this of a coupling that is zero, relative to its local scale. A
 * larger one is kept even if it lies within its radius, which ball arithmetic may have inflated. */
static const struct mag LARGEST_VANISHING = {-16};

/* Sets to zero the entries that are nothing but the rounding of our arithmetic. */
static void drop_noise(struct ballmat *m) {
    for (size_t k = 0; k < m->count; k++) {
        const struct mag size = mag_of(ballmat_value(m, k));
        if (mag_le(size, m->radius[k].rounding)) {
            m->radius[k].rounding = mag_add(m->radius[k].rounding, size);
            mpfr_set_zero(ballmat_value(m, k), 1);
        }
    }
}

static void finish(struct equation *e) {
    drop_noise(&e->a);
    drop_noise(&e->g);
    drop_noise(&e->q);
}

static void init_solved(struct ballmat *solved, const struct ballmat *r_inverse,
                        const struct ballmat *m) {
    ballmat_init_transpose(solved, m);
    if (r_inverse)
        ballmat_mul_left(solved, r_inverse);
}

/* This takes over the A and Q of `m`. A null `r_inverse` is the identity. */
static void eliminate_inputs(struct equation *e, struct weighted_system *m,
                             const struct ballmat *r_inverse) {
    struct ballmat solved;
    ballmat_replace(&e->a, &m->a);
    ballmat_replace(&e->q, &m->q);
    init_solved(&solved, r_inverse, &m->b);
    ballmat_init_symmetric_mul(&e->g, &m->b, &solved);
    ballmat_clear(&solved);

    init_solved(&solved, r_inverse, &m->s);
    ballmat_addmul(&e->a, -1, &m->b, &solved);
    ballmat_addmul(&e->q, -1, &m->s, &solved);
    ballmat_clear(&solved);
}

static enum inversion init_continuous(struct equation *e, struct weighted_system *m) {
    struct ballmat r_inverse;
    const enum inversion result = ballmat_init_inverse(&r_inverse, &m->r);
    if (result == INVERTED)
        eliminate_inputs(e, m, &r_inverse);
    ballmat_clear(&r_inverse);
    return result;
}

static enum inversion init_discrete(struct equation *e, const struct weighted_system *m) {
    struct weighted_system continuous;
    const bool formed =
        cayley_init_system(&continuous, m) && init_continuous(e, &continuous) == INVERTED;
    weighted_system_clear(&continuous);
    return formed ? INVERTED : cayley_init_from_pencil(&e->a, &e->g, &e->q, m);
}

enum inversion equation_init_from(struct equation *e, struct weighted_system *m, bool discrete) {
    *e = (struct equation){0};
    const enum inversion result = discrete ? init_discrete(e, m) : init_continuous(e, m);
    finish(e);
    return result;
}

static enum attempt_outcome form(struct equation *e, const struct linear_system *p, bool nominal,
                                 mpfr_prec_t prec, struct error *err) {
    struct weighted_system m;
    struct ballmat r_inverse = {0};
    enum attempt_outcome outcome = ATTEMPT_FAILED;
    *e = (struct equation){0};
    const bool loaded = system_load(&m, p, prec, err), unit_r = system_has_unit_r(p);
    if (loaded && nominal)
        weighted_system_drop_data(&m);
    if (loaded && system_is_discrete(p)) {
        const enum inversion result = equation_init_from(e, &m, true);
        const struct input_digits input = system_input_digits(p);
        if (result == SINGULAR_WITHIN_DATA)
            digits_out_of_reach(&input,
                                "leaves open whether there is a solution: the symplectic pencil "
                                "may have the eigenvalue -1, on the unit circle",
                                err);
        else
            outcome = result == INVERTED ? ATTEMPT_DONE : ATTEMPT_SHORT;
    } else if (loaded && (unit_r || system_invert_r(&r_inverse, p, prec, err))) {
        eliminate_inputs(e, &m, unit_r ? NULL : &r_inverse);
        finish(e);
        outcome = ATTEMPT_DONE;
    }
    ballmat_clear(&r_inverse);
    weighted_system_clear(&m);
    return outcome;
}

enum attempt_outcome equation_form(struct equation *e, const struct linear_system *p,
                                   mpfr_prec_t prec, struct error *err) {
    return form(e, p, false, prec, err);
}

enum attempt_outcome equation_form_nominal(struct equation *e, const struct linear_system *p,
                                           mpfr_prec_t prec, struct error *err) {
    return form(e, p, true, prec, err);
}

void equation_clear(struct equation *e) {
    BALLMAT_CLEAR(&e->a, &e->g, &e->q);
}

struct equation_norms equation_norms(const struct equation *e) {
    const struct radius a = ballmat_radius_norm(&e->a), g = ballmat_radius_norm(&e->g),
                        q = ballmat_radius_norm(&e->q);
    return (struct equation_norms){
        .midpoints = {ballmat_norm(&e->a), ballmat_norm(&e->g), ballmat_norm(&e->q)},
        .rounding = {a.rounding, g.rounding, q.rounding},
    };
}

struct mag equation_term_bound(struct term_norms norms, struct mag p) {
    return mag_add(norms.q,
                   mag_add(mag_mul(mag_scale(norms.a, 2), p), mag_mul(norms.g, mag_sqr(p))));
}

static void join_couplings(struct partition *parts, const struct ballmat *m,
                           enum local_scale scale) {
    struct mag *scales = NULL; /* until they are needed */
    for (size_t i = 0; i < m->rows; i++)
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++) {
            const struct mag size = mag_of(ballmat_value(m, k));
            if (mag_is_zero(size))
                continue;
            const bool uncertain = mag_le(size, radius_total(m->radius[k]));
            if (uncertain && !scales)
                scales = ballmat_local_scales(m, scale);
            if (!uncertain || mag_lt(mag_mul(scales[k], LARGEST_VANISHING), size))
                partition_join(parts, i, m->col[k]);
        }
    free(scales);
}

void equation_partition(struct partition *parts, const struct equation *e) {
    partition_init(parts, e->a.rows);
    join_couplings(parts, &e->a, SCALE_ROW);
    join_couplings(parts, &e->g, SCALE_DIAGONAL);
    join_couplings(parts, &e->q, SCALE_DIAGONAL);
    partition_finish(parts);
}

void equation_strict_partition(struct partition *parts, const struct equation *e) {
    partition_init(parts, e->a.rows);
    partition_join_stored(parts, &e->a);
    partition_join_stored(parts, &e->g);
    partition_join_stored(parts, &e->q);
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
