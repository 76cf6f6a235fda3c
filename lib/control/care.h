/* The stabilizing solution of AᵀP + PA − (PB + S) R⁻¹ (BᵀP + Sᵀ) + Q = 0, or why there is none. */
#ifndef CONTROL_CARE_H
#define CONTROL_CARE_H

#include "control/problem.h"

/* The errors are log2 of relative ones, the worst over the blocks. */
struct care_solution {
    struct sparse p;
    double residual;
    double error;      /* a bound, for the numbers as given */
    double data_error; /* an estimate of what their rounding adds */
    size_t blocks;
    mpfr_prec_t start_prec; /* the highest that any block needed */
};

/* `most_digits` caps the working precision; 0 chooses a generous cap. */
bool care_solve(struct care_solution *solution, const struct problem *problem, long digits,
                long most_digits, struct error *err);

#endif
