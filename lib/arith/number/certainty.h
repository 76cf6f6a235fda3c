/* The two kinds of knowledge about the size of an error. They are types of their own, so that the
 * compiler refuses an estimate where a proof is promised. */
#ifndef ARITH_NUMBER_CERTAINTY_H
#define ARITH_NUMBER_CERTAINTY_H

#include "arith/number/mag.h"

/* The error is at most this, for every input within its rounding. All remainders are counted, and
 * so is our own arithmetic. */
struct bound {
    struct mag at_most;
};

/* The error is believed to be no more than this, from a linearisation, a random probe or the
 * comparison of two resolutions. Whoever makes one checks that its method applies. */
struct estimate {
    struct mag about;
};

static inline struct estimate estimate_max(struct estimate a, struct estimate b) {
    return (struct estimate){mag_max(a.about, b.about)};
}

#endif
