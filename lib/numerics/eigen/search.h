/* The eigenvalues of a matrix to the digits asked for, with bounds, and with proofs for the parts
 * that are zero. */
#ifndef NUMERICS_EIGEN_SEARCH_H
#define NUMERICS_EIGEN_SEARCH_H

#include "numerics/eigen/poles.h"
#include "numerics/eigen/source.h"

/* A source for a rational matrix, which must outlive it. */
struct matrix_source rational_source(const struct ratmat *m);

struct poles_goal {
    mpfr_prec_t bits; /* of each eigenvalue and of its real part, as far as the rounding of the data
                         allows */
    mpfr_prec_t cap;  /* on the working precision; 0 for none */

    /* Only the eigenvalues that may be real and negative need those bits. Any other gets a disc
     * that is clear of that half axis. */
    bool negative_only;
};

/* The result is sorted, rightmost first. Clear it even after a failure. */
bool poles_init(struct poles *poles, struct matrix_source source, struct poles_goal goal,
                struct error *err);

#endif
