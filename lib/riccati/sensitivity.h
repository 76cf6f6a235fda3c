/* What the rounding of the input does to the solution of a Riccati equation. */
#ifndef RICCATI_SENSITIVITY_H
#define RICCATI_SENSITIVITY_H

#include "riccati/certificate.h"
#include "riccati/equation.h"

struct sensitivity {
    struct mag error; /* an estimate of the largest |δP_ij| / √|P_ii P_jj|; zero for exact data */
    bool fragile;     /* the rounding might leave no stabilizing solution at all */
};

/* `p` solves `e`, and `certificate` is that of its closed loop. A diagonal entry of P that does not
 * exceed `negligible` may be zero, so the norm of P stands in for it, or 1 if that is larger. */
struct sensitivity sensitivity_estimate(const struct equation *e, const struct mat *p,
                                        const struct certificate *certificate,
                                        struct mag negligible);

#endif
