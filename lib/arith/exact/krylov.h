/* The uncontrollable part of an exact system, with a proof. */
#ifndef ARITH_EXACT_KRYLOV_H
#define ARITH_EXACT_KRYLOV_H

#include "arith/exact/rational.h"

/* Sets `quotient` to the transpose of the map that A induces modulo the span of B, AB, A²B, … Its
 * order is the deficiency of the controllability rank, and its eigenvalues are the uncontrollable
 * ones. Returns false, with `quotient` empty, if the numbers are too long for exact arithmetic. */
bool krylov_init_quotient(struct ratmat *quotient, const struct ratmat *a, const struct ratmat *b);

/* Whether a square matrix is proved to be singular, which is the case A = 0 of that. */
bool krylov_is_singular(const struct ratmat *m);

#endif
