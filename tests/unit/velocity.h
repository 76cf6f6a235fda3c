#ifndef TESTS_VELOCITY_H
#define TESTS_VELOCITY_H

#include "sheet/physics/velocity.h"
#include "unit.h"

/* The whole of conj(V): velocity_add_self, and the linear term that it leaves out. */
static inline void set_own_rate(struct mat *rate, struct velocity *v, const struct mat *zeta) {
    struct mat own, term;
    mat_init(&own, 1, zeta->cols, zeta->prec);
    mat_init(&term, 1, 2, rate->prec);
    assert_true(velocity_add_self(&own, v, zeta));
    mat_set(rate, &own);
    for (size_t k = 0; k < rate->cols; k++) {
        velocity_linear_rate(term.m, v->how, k / PER_MODE);
        mat_get_mpfr(term.m + 1, zeta, 0, k ^ Y_RE);
        mpfr_mul(term.m, term.m, term.m + 1, MPFR_RNDN);
        mpfr_sub(rate->m + k, rate->m + k, term.m, MPFR_RNDN);
    }
    MAT_CLEAR(&own, &term);
}

#endif
