/* An implicit-explicit Runge-Kutta method of order 4, in double. It is for an equation whose rate
 * includes a stiff linear term Jy, where systems with I − hJ are cheap to solve. */
#ifndef NUMERICS_ODE_ADDITIVE_H
#define NUMERICS_ODE_ADDITIVE_H

#include "numerics/ode/stepper.h"

/* Any J keeps the order, as long as the three functions agree on it. They act on rows like y. */
struct stiff_part {
    void *context;
    void (*apply)(double *image, void *context, const double *y); /* image = Jy */
    bool (*factor)(void *context, double h); /* false if I − hJ is singular */
    void (*solve)(double *y, void *context); /* y = (I − hJ)⁻¹y */
};

/* Of the accepted steps. */
struct step_record {
    double longest;
    double error_ratios; /* their sum */
};

struct additive_plan {
    struct stiff_part stiff;
    double first_step, longest_step;

    /* The estimate of the error is far too large in the stiff components, and counts there with
     * this weight. With none, an instability in them would go unnoticed. */
    double stiff_weight;

    struct step_record *record; /* which the stepper keeps up to date */
};

/* The problem gives the whole rate, Jy included. The limits of stability and accuracy that the
 * stepper reports are infinite: its error control finds both. */
struct stepper *additive_create(struct ode_problem problem, const struct mat *initial,
                                const struct additive_plan *plan);

#endif
