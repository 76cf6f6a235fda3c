/* Looks for the reason why a Riccati equation has no stabilizing solution. Finding one is a
 * failure, with status 1 and that reason. */
#ifndef RICCATI_DIAGNOSE_H
#define RICCATI_DIAGNOSE_H

#include "riccati/equation.h"

struct diagnosis {
    const struct linear_system *problem;
    double span_bits; /* system_span_bits */
    mpfr_prec_t cap;
    bool whole_examined, some_off_axis;
};

/* An unstable mode out of reach of the control, or an exact zero eigenvalue of the Hamiltonian. */
bool diagnose_whole(struct diagnosis *d, struct error *err);

/* Eigenvalues of one block's Hamiltonian on the imaginary axis. The search goes deeper with `bits`.
 * *off_axis is set if there are certainly none. */
bool diagnose_block(bool *off_axis, struct diagnosis *d, const struct partition *parts, size_t k,
                    mpfr_prec_t bits, struct error *err);

#endif
