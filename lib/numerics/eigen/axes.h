/* Proves that eigenvalues are real, imaginary or zero, which no disc can show by itself. */
#ifndef NUMERICS_EIGEN_AXES_H
#define NUMERICS_EIGEN_AXES_H

#include "numerics/eigen/poles.h"
#include "numerics/eigen/source.h"

/* One strongly connected block of a source. */
struct axes_question {
    const struct ballmat *block;
    struct matrix_source source;
    struct selection indices;
    int attempt; /* each attempt guesses with another prime */
};

/* Marks those of the block's poles that are proved to lie on an axis, and puts them on it. Returns
 * false if the block is exact and smaller discs are needed to decide for all of them. */
bool axes_settle(struct poles *poles, const struct axes_question *question);

#endif
