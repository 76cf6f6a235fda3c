/* One attempt at one Riccati equation: a cheap start, refinement, and a proof. */
#ifndef RICCATI_SOLVER_NEWTON_H
#define RICCATI_SOLVER_NEWTON_H

#include "riccati/equation/equation.h"
#include "riccati/lyapunov/certificate.h"

struct newton_goal {
    mpfr_prec_t start_prec; /* of the first solution and of the Lyapunov solver */
    mpfr_prec_t bits;       /* that P must have right, on the scale √(P_ii P_jj) */
    double zero_test_bits;  /* the further bits that must vanish before a P_ii is called zero */

    /* An ill-conditioned P loses digits in whatever is computed from it. If this is not zero,
     * `bits` grows by that multiple of the bits of its condition number, beyond a moderate one. */
    double condition_share;
};

enum newton_outcome {
    NEWTON_FAILED, /* from this start; there may be no solution */
    NEWTON_SHORT,  /* the equation must be formed again, at `needed_prec` */
    NEWTON_SOLVED,
};

/* What it takes to solve further Lyapunov equations in the closed loop, in the scaled states. */
struct scaled_loop {
    long *scale; /* from equation_scale */
    struct mat closed;
    struct certificate certificate;
    struct equation_norms norms;
    struct mag p_norm;
};

struct newton_result {
    enum newton_outcome outcome;
    mpfr_prec_t needed_prec;
    /* The rest is set only for NEWTON_SOLVED. */
    mpfr_prec_t cheap_prec; /* the highest at which anything but a product was computed */
    mpfr_prec_t bits;       /* those of the goal, with what conditioning added */
    struct ballmat p;       /* with the radii of our errors, for the data as given */
    struct mag residual;    /* relative to the terms of the equation */
    struct mag error;       /* a relative bound on those errors */
    struct scaled_loop loop;
};

/* Scales `e` in place. It is safe to clear a result that was initialised with {0}. */
void newton_solve(struct newton_result *result, struct equation *e, struct newton_goal goal);
void newton_result_clear(struct newton_result *result);

#endif
