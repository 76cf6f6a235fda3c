/* Loads a system with its E, and removes that. */
#include "control/riccati/equation/given.h"

bool given_system_load(struct given_system *given, const struct linear_system *p, mpfr_prec_t prec,
                       struct error *err) {
    *given = (struct given_system){.discrete = system_is_discrete(p)};
    if (system_is_sampled(p))
        return system_load(&given->m, p, prec, err);
    if (system_has_e(p))
        system_load_e(&given->e, p, prec);
    return system_load_without_e(&given->m, p, prec, err);
}

void given_system_clear(struct given_system *given) {
    weighted_system_clear(&given->m);
    BALLMAT_CLEAR(&given->e, &given->k);
}

static void drop_data(struct ballmat *m) {
    for (size_t k = 0; k < m->count; k++) {
        struct radius *radius = &m->radius[k];
        const struct mag trace = mag_mul_2exp(radius->data, -(double)m->values.prec);
        *radius = (struct radius){MAG_ZERO, mag_add(radius->rounding, trace)};
    }
}

void weighted_system_drop_data(struct weighted_system *m) {
    struct ballmat *const all[] = {&m->a, &m->b, &m->q, &m->r, &m->s};
    for (size_t i = 0; i < sizeof all / sizeof all[0]; i++)
        drop_data(all[i]);
}

void given_system_close(struct given_system *given) {
    struct weighted_system *m = &given->m;
    const size_t n = m->a.rows;
    const mpfr_prec_t prec = m->a.values.prec;
    if (!given->k.start)
        return;
    ballmat_addmul(&m->a, -1, &m->b, &given->k);
    ballmat_mul_right(&m->s, &given->k);
    ballmat_add(&m->q, -1, &m->s);
    ballmat_transpose(&m->s);
    ballmat_add(&m->q, -1, &m->s);
    ballmat_congruence(&m->r, &given->k);
    ballmat_add(&m->q, 1, &m->r);
    BALLMAT_CLEAR(&m->b, &m->r, &m->s, &given->k);
    ballmat_init_zero(&m->b, n, 0, prec);
    ballmat_init_zero(&m->s, n, 0, prec);
    ballmat_init_zero(&m->r, 0, 0, prec);
}

void given_system_remove_e(struct given_system *given, const struct ballmat *e_inverse) {
    struct weighted_system *m = &given->m;
    ballmat_clear(&given->e);
    ballmat_mul_right(&m->a, e_inverse);
    if (given->k.start)
        ballmat_mul_right(&given->k, e_inverse);
    ballmat_congruence(&m->q, e_inverse);
    ballmat_transpose(&m->s);
    ballmat_mul_right(&m->s, e_inverse);
    ballmat_transpose(&m->s);
}

enum inversion given_system_init_standard(struct given_system *standard, struct ballmat *e_inverse,
                                          const struct given_system *given, bool nominal) {
    struct weighted_system *m = &standard->m;
    *standard = (struct given_system){.discrete = given->discrete};
    if (given->k.start)
        ballmat_init_copy(&standard->k, &given->k);
    ballmat_init_copy(&m->a, &given->m.a);
    ballmat_init_copy(&m->b, &given->m.b);
    ballmat_init_copy(&m->q, &given->m.q);
    ballmat_init_copy(&m->r, &given->m.r);
    ballmat_init_copy(&m->s, &given->m.s);
    if (nominal) {
        weighted_system_drop_data(m);
        drop_data(&standard->k);
    }
    if (given->e.rows == 0) {
        ballmat_init_identity(e_inverse, m->a.rows, m->a.values.prec);
        return INVERTED;
    }
    struct ballmat e;
    ballmat_init_copy(&e, &given->e);
    if (nominal)
        drop_data(&e);
    const enum inversion result = ballmat_init_inverse(e_inverse, &e);
    ballmat_clear(&e);
    if (result == INVERTED)
        given_system_remove_e(standard, e_inverse);
    return result;
}
