/* What to simulate. */
#ifndef SHEET_RUN_SCENARIO_H
#define SHEET_RUN_SCENARIO_H

#include "sheet/model/design.h"
#include "sheet/physics/velocity.h"

enum { ARITH_AUTO, ARITH_DOUBLE, ARITH_MPFR };
enum { ACTUATION_LINEAR, ACTUATION_EXACT };

struct scenario {
    struct design design;
    bool linear;
    int feedback, actuation, quadrature, nyquist, arith;
    const char *amplitude;   /* a decimal word */
    const bool *wavenumbers; /* those of the start, unless the design has x0 */
    double time, control_from, tolerance;
    long samples;

    /* Where the actuators really stand, if not where they were designed to. */
    struct decimals positions;
    double misplacement;
    long seed;
};

static inline bool scenario_is_misplaced(const struct scenario *s) {
    return s->positions.rows > 0 || s->misplacement > 0;
}

#endif
