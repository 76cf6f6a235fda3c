/* Exact counts of the eigenvalues of a rational matrix. Together with numerical enclosures they
 * prove that an eigenvalue is zero, real or imaginary, which no finite precision can show alone. */
#ifndef ARITH_EXACT_SPECTRUM_H
#define ARITH_EXACT_SPECTRUM_H

#include "arith/exact/rational.h"

struct spectrum_counts {
    size_t zeros;    /* the algebraic multiplicity of the eigenvalue 0 */
    size_t distinct; /* how many different eigenvalues there are besides */
    size_t mirrored; /* how many of those have their negative among them too */
};

/* The counts modulo the first usable prime after *prime, which is left there (0 is the start). They
 * are the true ones unless that prime is unlucky. This takes time in n³. */
struct spectrum_counts spectrum_guess(const struct ratmat *a, uint64_t *prime);

/* The true counts. This takes time in n⁴ times the length of the entries.
 * Returns false if the numbers are too long. */
bool spectrum_prove(struct spectrum_counts *counts, const struct ratmat *a);

#endif
