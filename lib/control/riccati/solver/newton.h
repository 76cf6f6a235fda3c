/* One attempt at one Riccati equation: a cheap start, refinement, and a proof. */
#ifndef CONTROL_RICCATI_SOLVER_NEWTON_H
#define CONTROL_RICCATI_SOLVER_NEWTON_H

#include "control/riccati/equation/equation.h"
#include "control/riccati/lyapunov/certificate.h"

struct newton_goal {
    mpfr_prec_t start_prec; /* of the first solution and of the Lyapunov solver */
    mpfr_prec_t bits;       /* that P must have right, on the scale √(P_ii P_jj) */
    double zero_test_bits;  /* the further bits that must vanish before a P_ii is called zero */

    /* An ill-conditioned P loses digits in whatever is computed from it. If this is not zero,
     * `bits` grows by that multiple of the bits of its condition number, beyond a moderate one. */
    double condition_share;

    bool may_exchange; /* The outcome may be NEWTON_LARGE. */

    /* For an equation that is scaled already: P is refined until its error, in norm, is about what
     * the rounding of the equation leaves. `bits` is then only the precision of the result. */
    bool to_rounding_level;
};

/* The bits of a goal, for a closed loop whose condition number has `condition_bits`. */
mpfr_prec_t newton_goal_bits(const struct newton_goal *goal, double condition_bits);

/* P is handed over with these bits beyond the goal, so that it is rounded only when printed. */
enum { NEWTON_RESULT_GUARD_BITS = 32 };

enum newton_outcome {
    NEWTON_FAILED, /* from this start; there may be no solution */
    NEWTON_SHORT,  /* the equation must be formed again, at `needed_prec` */
    NEWTON_LARGE,  /* P is too large for this start, if it exists: see exchange.h */
    NEWTON_SOLVED,
};

/* What it takes to solve further Lyapunov equations in the closed loop, in the scaled states. */
struct scaled_loop {
    long *scale; /* from equation_scale */
    struct mat closed;
    struct certificate certificate;
    struct mag p_norm, g_norm; /* bounds, for the exact solution of the numbers as given */
    struct mag closed_error;   /* and on the distance of `closed` from its closed loop */
};

struct newton_result {
    enum newton_outcome outcome;
    mpfr_prec_t needed_prec;
    struct mat unfinished; /* for NEWTON_SHORT: the scaled P, from which to go on */
    bool *exchanged;       /* for NEWTON_LARGE: the states to exchange with their costates */

    /* The rest is set only for NEWTON_SOLVED, but those two outcomes keep some of `loop` too. */
    mpfr_prec_t cheap_prec;   /* the highest at which anything but a product was computed */
    mpfr_prec_t bits;         /* those of the goal, with what conditioning added */
    struct ballmat p;         /* with the radii of our errors, for the data as given */
    struct mag residual;      /* relative to the terms of the equation */
    struct mag error;         /* a relative bound on those errors */
    struct mag amplification; /* roughly, the most by which P magnifies errors of the equation */
    struct scaled_loop loop;
};

/* Scales `e` in place. `result` is {0} at first, and then that of the last attempt at the equation.
 * It is safe to clear one that is {0}. */
void newton_solve(struct newton_result *result, struct equation *e, struct newton_goal goal);
void newton_result_clear(struct newton_result *result);

#endif
