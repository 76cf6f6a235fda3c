/* The search for a working precision that suffices. */
#include "arith/ball/precision.h"

#include "arith/number/mag.h"

enum { SPARE_BITS = 16 }; /* so that a near miss does not cost a further attempt */

bool precision_search(const struct precision_plan *plan, attempt_function *attempt, void *context,
                      struct error *err) {
    const mpfr_prec_t cap = plan->cap ? plan->cap : HIGHEST_PREC;
    for (mpfr_prec_t prec = plan->first, tried = 0; prec <= cap || tried < cap;) {
        tried = prec < cap ? prec : cap;
        struct attempt current = {tried, 2 * tried, err};
        const enum attempt_outcome outcome = attempt(context, &current);
        if (outcome != ATTEMPT_SHORT)
            return outcome == ATTEMPT_DONE;
        prec = current.next_prec;
    }
    return FAIL_NO(err, "the precision cap of %.0f digits was reached %s",
                   floor((double)cap / BITS_PER_DIGIT), plan->unmet);
}

enum attempt_outcome attempt_short_by(struct attempt *attempt, double missing_bits) {
    const double prec = (double)attempt->prec;
    attempt->next_prec =
        (mpfr_prec_t)(prec + fmin(fmax(2 * missing_bits + SPARE_BITS, prec / 2), 2 * prec));
    return ATTEMPT_SHORT;
}
