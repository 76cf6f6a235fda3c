/* Looks for the reason why a Riccati equation has no stabilizing solution. Finding one is a
 * failure, with status 1 and that reason. A reason is given only if it is proved; if the rounding
 * of the input leaves it open, the failure says so. */
#ifndef CONTROL_RICCATI_EQUATION_DIAGNOSE_H
#define CONTROL_RICCATI_EQUATION_DIAGNOSE_H

#include "control/riccati/equation/equation.h"

struct diagnosis {
    const struct linear_system *problem;
    mpfr_prec_t cap;
    bool plant_examined, pencil_examined, hamiltonian_examined;
    bool off_axis; /* the Hamiltonian is proved to have no eigenvalue on the imaginary axis */
};

/* Looks for an uncontrollable eigenvalue that does not decay. */
bool diagnose_plant(struct diagnosis *d, struct error *err);

/* Looks for the reason why the equation of a discrete system could not be formed. */
bool diagnose_pencil(struct diagnosis *d, struct error *err);

/* Looks for eigenvalues of the Hamiltonian on the imaginary axis. With `last_resort`, one that the
 * rounding of the input may put there is reason enough. */
bool diagnose_hamiltonian(struct diagnosis *d, bool last_resort, struct error *err);

#endif
