/* A scenario: the sheet, its controller, and the options of one simulation. */
#ifndef SHEET_RUN_SCENARIO_H
#define SHEET_RUN_SCENARIO_H

#include "sheet/model/sheet_system.h"
#include "sheet/physics/velocity.h"

enum arithmetic { ARITH_AUTO, ARITH_DOUBLE, ARITH_MPFR };

struct scenario {
    struct sheet_system system;
    bool linear;
    enum feedback feedback;
    enum actuation_law actuation;
    enum quadrature quadrature;
    enum nyquist nyquist;
    enum arithmetic arith;
    double time, control_from, tolerance;
    long samples;

    /* The initial condition, unless the system has a block x0. */
    const char *amplitude;   /* a decimal word */
    const bool *wavenumbers; /* by wavenumber, whether it is excited */

    /* Where the actuators really stand, if not where they were designed to. */
    struct decimals positions;
    double misplacement;
    long seed; /* of the misplacement and of the noise */

    const bool *failed;  /* by actuator, whether it stays off; NULL if none does */
    double sensor_noise; /* the square root of its spectral density in each reading */
    double period;       /* over which the control is held, or 0 if it is continuous */
};

static inline bool scenario_is_misplaced(const struct scenario *s) {
    return s->positions.rows > 0 || s->misplacement > 0;
}

static inline bool scenario_has_faulty_actuators(const struct scenario *s) {
    return scenario_is_misplaced(s) || s->failed;
}

/* Whether matched actuation knows the present shape and the actuators as they are, so that the
 * wavenumbers of the design get exactly the velocity −BKX. */
static inline bool scenario_matches_perfectly(const struct scenario *s) {
    return s->actuation == ACTUATION_MATCHED && s->feedback == FEEDBACK_STATE && s->period == 0 &&
           !scenario_has_faulty_actuators(s);
}

static inline struct discretisation scenario_discretisation(const struct scenario *s) {
    return (struct discretisation){s->system.modes, s->quadrature, s->nyquist};
}

static inline double scenario_sample_time(const struct scenario *s, size_t k) {
    return k == (size_t)s->samples ? s->time : s->time * (double)k / (double)s->samples;
}

#endif
