/* The one loop that raises the working precision. A computation says whether an attempt sufficed,
 * and if not, what precision it would like next; the loop keeps to the cap and words the failure.
 */
#ifndef ARITH_BALL_PRECISION_H
#define ARITH_BALL_PRECISION_H

#include "base/error.h"

#include <mpfr.h>

enum { HIGHEST_PREC = 1 << 21 }; /* bits; no search goes further */

enum attempt_outcome {
    ATTEMPT_DONE,
    ATTEMPT_SHORT,  /* more precision may help */
    ATTEMPT_FAILED, /* it cannot, and the error is set */
};

struct attempt {
    mpfr_prec_t prec;

    /* The precision to try after a short attempt; it starts as twice `prec`. It may equal `prec` if
     * the computation makes progress in some other way. */
    mpfr_prec_t next_prec;
    struct error *err;
};

typedef enum attempt_outcome attempt_function(void *context, struct attempt *attempt);

struct precision_plan {
    mpfr_prec_t first;
    mpfr_prec_t cap; /* 0 for HIGHEST_PREC */

    /* What follows "the precision cap of 100 digits was reached " in the message, such as "before
     * the eigenvalues settled". It is read only then, so an attempt may change it through its
     * context. */
    const char *unmet;
};

/* Makes attempts until one is not short. A request beyond the cap gets one last attempt at the cap
 * itself; after that the search fails with status 1. */
bool precision_search(const struct precision_plan *plan, attempt_function *attempt, void *context,
                      struct error *err);

/* For an attempt whose error is `missing_bits` too large, which may be INFINITY. The precision
 * grows by twice that, since a double root gains only half of the bits added, but by a factor
 * of 1.5 to 3. */
enum attempt_outcome attempt_short_by(struct attempt *attempt, double missing_bits);

#endif
