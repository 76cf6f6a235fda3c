/* One attempt at one Riccati equation: a cheap start, refinement, and a proof. */
#ifndef RICCATI_NEWTON_H
#define RICCATI_NEWTON_H

#include "riccati/sensitivity.h"

struct newton_goal {
    mpfr_prec_t start_prec; /* of the first solution and of the Lyapunov solver */
    mpfr_prec_t bits;       /* that P must have right, on the scale √(P_ii P_jj) */
    double zero_test_bits;  /* the further bits that must vanish before a P_ii is called zero */
};

enum newton_outcome {
    NEWTON_FAILED, /* from this start; there may be no solution */
    NEWTON_SHORT,  /* the equation must be formed again, at `needed_prec` */
    NEWTON_SOLVED,
};

struct newton_result {
    enum newton_outcome outcome;
    mpfr_prec_t needed_prec;
    /* The rest is set only for NEWTON_SOLVED. */
    mpfr_prec_t cheap_prec; /* the highest at which anything but a product was computed */
    struct ballmat p;
    struct mag residual; /* relative to the terms of the equation */
    struct mag error;    /* a relative bound, for the data as given */
    struct sensitivity sensitivity;
};

/* Scales `e` in place. */
void newton_solve(struct newton_result *result, struct equation *e, struct newton_goal goal);

#endif
