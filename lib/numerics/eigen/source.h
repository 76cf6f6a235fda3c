/* A matrix whose eigenvalues are sought. */
#ifndef NUMERICS_EIGEN_SOURCE_H
#define NUMERICS_EIGEN_SOURCE_H

#include "numerics/eigen/enclosure.h"

/* It can be formed at any precision. */
struct matrix_source {
    const void *context;

    /* Initialises `m`, which is {0}. */
    bool (*load)(struct factored *m, const void *context, mpfr_prec_t prec, struct error *err);

    /* The diagonal block on these indices, for the numbers as they are written. It is
     * called from any thread, and only for blocks without radii of the data. It is NULL if the
     * entries are not rational. */
    void (*exact)(struct ratmat *m, const void *context, struct selection indices);
};

#endif
