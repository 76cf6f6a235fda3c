#ifndef TESTS_VELOCITY_H
#define TESTS_VELOCITY_H

#include "plants/sheet/physics/velocity.h"
#include "unit.h"

static const struct physics SHARP = {.count = 1, .terms = {{&PHYSICS_SHARP, NULL}}};

/* The whole of dζ/dt: velocity_add_nonlinear, and the linear part that it leaves out. */
static inline void set_own_rate(struct mat *rate, struct velocity *v, const struct mat *zeta) {
    struct mat own, precise;
    struct ballmat linear;
    mat_init(&own, 1, zeta->cols, zeta->prec);
    mat_init_set(&precise, zeta, rate->prec);
    assert_true(velocity_add_nonlinear(&own, v, zeta));
    mat_set(rate, &own);
    velocity_init_linear(&linear, &v->physics, v->grid.how, rate->prec);
    ballmat_apply(rate, &linear, &precise);
    ballmat_clear(&linear);
    MAT_CLEAR(&own, &precise);
}

#endif
