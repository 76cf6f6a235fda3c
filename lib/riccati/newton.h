/* One try at one Riccati equation: a cheap start, refinement, and a proof. */
#ifndef RICCATI_NEWTON_H
#define RICCATI_NEWTON_H

#include "riccati/equation.h"

struct newton_goal {
    mpfr_prec_t start_prec; /* of the first solution and of the Lyapunov solver */
    mpfr_prec_t bits;       /* that P must have right, on the scale √(P_ii P_jj) */
    double depth;           /* further bits to look through before calling a P_ii zero */
};

enum newton_outcome {
    NEWTON_FAILED, /* from this start; there may be no solution */
    NEWTON_SHORT,  /* the equation must be formed at `needed_prec` */
    NEWTON_SOLVED,
};

/* The errors are log2 of relative ones. */
struct newton_result {
    enum newton_outcome outcome;
    mpfr_prec_t needed_prec;
    mpfr_prec_t cheap_prec; /* the highest at which anything but a product was computed */
    struct ballmat p;
    double residual, error;
    double data_error; /* an estimate of what the input's rounding does to P */
    bool fragile;      /* that rounding might leave no stabilizing solution at all */
};

/* Scales `e` in place. */
void newton_solve(struct newton_result *result, struct equation *e, struct newton_goal goal);

#endif
