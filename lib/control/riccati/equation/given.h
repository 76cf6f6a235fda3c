/* A system in balls, as close to the blocks of the stream as it can be: E has not been removed, so
 * the errors of its matrices are still independent. */
#ifndef CONTROL_RICCATI_EQUATION_GIVEN_H
#define CONTROL_RICCATI_EQUATION_GIVEN_H

#include "arith/ball/algebra.h"
#include "control/system/system.h"

/* It is safe to clear one that is {0}. */
struct given_system {
    struct weighted_system m;
    struct ballmat e; /* empty for the identity */
    bool discrete;

    /* Unless it is empty, the input is u = −Kx and not the best one. The equation is then that of
     * Lyapunov or Stein for the cost of this gain. */
    struct ballmat k;
};

/* A sampled system has no E, and its states are Ex. Clear it even after a failure. */
bool given_system_load(struct given_system *given, const struct linear_system *p, mpfr_prec_t prec,
                       struct error *err);
void given_system_clear(struct given_system *given);

/* Takes z = Ex for the states. */
void given_system_remove_e(struct given_system *given, const struct ballmat *e_inverse);

/* A copy in those states, and E⁻¹. With `nominal`, it is that of
 * the numbers as they are written. Clear both even after a failure. */
enum inversion given_system_init_standard(struct given_system *standard, struct ballmat *e_inverse,
                                          const struct given_system *given, bool nominal);

/* Applies the gain of a system without E, if it has one. That leaves it no inputs, with A − BK for
 * A and Q − SK − KᵀSᵀ + KᵀRK for Q. */
void given_system_close(struct given_system *given);

/* Takes the numbers as they are written. A rounded zero keeps a radius of the size of our own
 * rounding, so that it still counts as a coupling. */
void weighted_system_drop_data(struct weighted_system *m);

#endif
