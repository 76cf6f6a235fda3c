/* The stabilizing solution of a Riccati equation, or the reason why there is none. One solver
 * serves continuous and discrete equations, and with G = 0 those of Lyapunov and Stein. */
#ifndef CONTROL_RICCATI_SOLVE_H
#define CONTROL_RICCATI_SOLVE_H

#include "control/riccati/equation/equation.h"

/* Forms an equation at `prec`, with radii. The solver clears it, whatever the outcome. */
typedef enum attempt_outcome equation_former(struct equation *e, const void *context,
                                             mpfr_prec_t prec, struct error *err);

/* Either the equation of `system`, or one of the caller's own. */
struct riccati_problem {
    const struct linear_system *system;

    equation_former *form;
    const void *context;
    double span_bits; /* the largest decimals_span_bits of its data */

    /* Unless it is NULL, this is called once if the solver meets trouble. It fails if it finds a
     * reason why there is no solution. */
    bool (*examine)(const void *context, struct error *err);
};

/* The errors are relative to √(P_ii P_jj), and the worst over the blocks. */
struct riccati_solution {
    struct ballmat p; /* with radii for all its errors; an entry that is not stored is zero */
    struct mag residual;
    struct mag error;      /* a bound, for the numbers as given */
    struct mag data_error; /* a bound on what their rounding adds */
    size_t blocks;
    mpfr_prec_t start_prec; /* the highest that any block needed */
};

/* Computes the digits that the goal carries. `most_digits` caps the working precision, and 0
 * chooses a generous cap.
 *
 * If the goal passes on guard digits of an exact problem, it is raised as far as the conditioning
 * suggests. Under `most_digits` it is lowered instead, if only its guard digits are out of reach.
 */
bool riccati_solve(struct riccati_solution *solution, const struct riccati_problem *problem,
                   struct digits_goal *goal, long most_digits, struct error *err);

#endif
