/* What the rounding of the input, and the neglect of couplings that vanish within their radii, can
 * do to the solution of a Riccati equation. */
#ifndef CONTROL_RICCATI_SOLVER_SENSITIVITY_H
#define CONTROL_RICCATI_SOLVER_SENSITIVITY_H

#include "control/riccati/solver/newton.h"

/* An equation whose blocks have all been solved. */
struct solved_equation {
    const struct equation *equation;
    const struct linear_system *system; /* that the equation was formed from, or NULL */
    const struct partition *parts;
    const struct newton_result *blocks;
    const struct ballmat *p; /* their solutions, put together */
    bool nominal;            /* The equation has no radii for the rounding of the system. */
};

enum footing {
    FIRM,
    FRAGILE, /* the rounding might leave the block no stabilizing solution at all */
    LOST,    /* the same, and it leaves no digit either, so that the errors are infinite */
};

struct sensitivity {
    struct mag *factors;   /* by state: |δP_ij| ≤ factors[i] factors[j] */
    enum footing *footing; /* by block */
    struct mag error;      /* the largest |δP_ij| / √|P_ii P_jj| that this allows */
    bool hampered; /* Entries that were taken as zero count with the radii of the equation. */
};

/* If a first, cheap bound on the error exceeds `enough`, a sharper one is tried. */
void sensitivity_init(struct sensitivity *s, const struct solved_equation *solved,
                      struct mag enough);
void sensitivity_clear(struct sensitivity *s);

#endif
