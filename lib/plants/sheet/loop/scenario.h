/* A scenario: the sheet, its controller, and the options of one simulation. */
#ifndef PLANTS_SHEET_LOOP_SCENARIO_H
#define PLANTS_SHEET_LOOP_SCENARIO_H

#include "arith/ball/claim.h"
#include "arith/number/number.h"
#include "plants/sheet/model/sheet_system.h"
#include "plants/sheet/physics/velocity.h"

enum arithmetic { ARITH_AUTO, ARITH_DOUBLE, ARITH_MPFR };

/* An initial condition from a file of points, or from the end of an earlier run. */
struct given_state {
    struct mat state; /* of the loop, in MPFR; empty if none was given */
    bool from_points;
    bool began_with_points;          /* the earlier run did, or one before it */
    struct mag rounding;             /* of the points */
    struct input_digits digits;      /* of the earlier run */
    struct mat radius;               /* bounds on the errors that it left in `state` */
    struct estimate intensity_error; /* and that which it left in the intensities */
};

struct scenario {
    struct sheet_system system;
    bool linear;
    enum feedback feedback;
    enum actuation_law actuation;
    enum quadrature quadrature;
    enum nyquist nyquist;
    enum arithmetic arith;
    double t_start, time; /* when the run begins, and when it ends */
    double control_from, tolerance;
    const char *cutoff;  /* the level of Krasny's filter, or 0; a decimal word */
    bool accuracy_asked; /* the tolerance is the user's, not the default */
    long samples;

    /* The initial condition: `given`, or else the block x0, or else a sum of cosines. */
    struct given_state given;
    const char *amplitude;   /* a decimal word */
    const bool *wavenumbers; /* by wavenumber, whether it is excited */

    /* Where the actuators really stand, if not where they were designed to. */
    struct decimals positions;
    double misplacement;
    long seed; /* of the misplacement and of the noise */

    const bool *failed;       /* by actuator, whether it stays off; NULL if none does */
    const char *sensor_noise; /* the root of its spectral density in each reading; a decimal word */
    double period;            /* over which the control is held, or 0 if it is continuous */
};

static inline struct mag mag_of_word(const char *word) {
    MPFR_DECL_INIT(value, PREC_DOUBLE);
    number_parse(value, word);
    return mag_of(value);
}

static inline bool scenario_has_noise(const struct scenario *s) {
    return number_parts(s->sensor_noise).digits > 0;
}

static inline bool scenario_has_cutoff(const struct scenario *s) {
    return number_parts(s->cutoff).digits > 0;
}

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

/* The digits of the controller and of the initial condition. */
static inline struct input_digits scenario_input_digits(const struct scenario *s) {
    struct input_digits input = sheet_system_controller_digits(&s->system);
    input_digits_add(&input, &s->system.x0);
    if (s->given.digits.claimed > 0 && (!input.claimed || s->given.digits.carried < input.carried))
        input = s->given.digits;
    return input;
}

static inline struct discretisation scenario_discretisation(const struct scenario *s) {
    return (struct discretisation){s->system.modes, s->quadrature, s->nyquist};
}

static inline double scenario_sample_time(const struct scenario *s, size_t k) {
    return k == (size_t)s->samples
               ? s->time
               : s->t_start + (s->time - s->t_start) * (double)k / (double)s->samples;
}

#endif
