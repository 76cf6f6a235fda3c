/* The stabilizing solution of AᵀP + PA − (PB + S) R⁻¹ (BᵀP + Sᵀ) + Q = 0, or why there is none. */
#ifndef RICCATI_CARE_H
#define RICCATI_CARE_H

#include "system/system.h"

/* The errors are relative, and the worst over the blocks. */
struct care_solution {
    struct ballmat p;
    struct mag residual;
    struct mag error;      /* a bound, for the numbers as given */
    struct mag data_error; /* an estimate of what their rounding adds */
    size_t blocks;
    mpfr_prec_t start_prec; /* the highest that any block needed */
};

/* `most_digits` caps the working precision; 0 chooses a generous cap. */
bool care_solve(struct care_solution *solution, const struct linear_system *problem, long digits,
                long most_digits, struct error *err);

#endif
