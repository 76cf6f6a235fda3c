/* Whether eigenvalues decay: in the open left half plane, or in discrete time inside the unit
 * circle. */
#ifndef NUMERICS_EIGEN_STABILITY_H
#define NUMERICS_EIGEN_STABILITY_H

#include "numerics/eigen/search.h"

/* In rising order of concern. The first and the last are proved. */
enum stability { STABLE, STABILITY_UNKNOWN, NOT_STABLE };

enum stability pole_stability(const struct poles *poles, size_t k, bool discrete);

/* The worst of them. *which becomes the first pole that has it, unless there are no poles. */
enum stability poles_stability(size_t *which, const struct poles *poles, bool discrete);

struct stability_verdict {
    enum stability stability;
    struct text
        pole; /* the one that decides it, unless the matrix is STABLE; the caller clears it */
};

/* For an exact matrix the verdict is never STABILITY_UNKNOWN, even with eigenvalues on the unit
 * circle, unless its numbers are too long for exact arithmetic. */
bool stability_decide(struct stability_verdict *verdict, struct matrix_source source, bool discrete,
                      struct error *err);

#endif
