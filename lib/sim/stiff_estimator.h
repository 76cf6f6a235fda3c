/* The estimator's own matrix A − LH, in dense decoupled blocks of doubles, for a stepper that
 * treats it implicitly. The estimator of a stiff design is as stiff as the design. */
#ifndef SIM_STIFF_ESTIMATOR_H
#define SIM_STIFF_ESTIMATOR_H

#include "arith/ball/partition.h"

/* With no estimator it has no blocks, and its functions do nothing. */
struct stiff_estimator {
    struct partition parts;
    struct mat *blocks, *factors;
    int *pivots;
    double *gathered;
};

/* LAPACK must have been loaded. */
void stiff_estimator_init(struct stiff_estimator *e, const struct ballmat *matrix);
void stiff_estimator_clear(struct stiff_estimator *e);

/* As in additive.h, on the estimate alone. */
void stiff_estimator_apply(double *image, const struct stiff_estimator *e, const double *x);
bool stiff_estimator_factor(struct stiff_estimator *e, double h);
void stiff_estimator_solve(double *x, const struct stiff_estimator *e);

#endif
