/* The stabilizing solution of a Riccati equation, or the reason why there is none. One solver
 * serves continuous and discrete equations, and with G = 0 those of Lyapunov and Stein. */
#ifndef CONTROL_RICCATI_SOLVE_H
#define CONTROL_RICCATI_SOLVE_H

#include "arith/ball/order.h"
#include "control/riccati/equation/equation.h"

/* Either the equation of `system`, or one of the caller's own. */
struct riccati_problem {
    const struct linear_system *system;

    /* The solver clears `given`, even after a failure. */
    bool (*load)(struct given_system *given, const void *context, mpfr_prec_t prec,
                 struct error *err);
    const void *context;
    double span_bits; /* the largest decimals_span_bits of its data */

    /* Unless it is NULL, this is called once if the solver meets trouble. It fails if it finds a
     * reason why there is no solution. */
    bool (*examine)(const void *context, struct error *err);

    bool for_gain; /* Look for the bracket that serves the gain best, whatever P needs. */
};

bool riccati_problem_load(struct given_system *given, const struct riccati_problem *problem,
                          mpfr_prec_t prec, struct error *err);

/* Refuses a system whose coupled states would not fit in memory, before any work on them. */
bool riccati_check_size(const struct linear_system *system, struct error *err);

/* The errors are relative to √(P_ii P_jj), and the worst over the blocks. */
struct riccati_solution {
    struct ballmat p; /* with radii for all its errors; an entry that is not stored is zero */
    struct mag residual;
    struct mag error;      /* a bound, for the numbers as given */
    struct mag data_error; /* a bound on what their rounding adds */
    size_t blocks;
    mpfr_prec_t start_prec;        /* the highest that any block needed */
    struct mag amplification;      /* see newton.h */
    struct order_interval bracket; /* which holds P for all data within the rounding, or is empty */
};

void riccati_solution_clear(struct riccati_solution *solution);

/* Computes the digits that the goal carries. `most_digits` caps the working precision, and 0
 * chooses a generous cap.
 *
 * If the goal passes on guard digits of an exact problem, it is raised as far as the conditioning
 * suggests. Under `most_digits` it is lowered instead, if only its guard digits are out of reach.
 * Clear the solution even after a failure. */
bool riccati_solve(struct riccati_solution *solution, const struct riccati_problem *problem,
                   struct digits_goal *goal, long most_digits, struct error *err);

#endif
