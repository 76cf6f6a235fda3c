#include "sheet/run/dynamics.h"

#include "base/random.h"

#include <stdlib.h>

/* The spectral radius of the square matrix made of the last columns, from the growth of its
 * powers. The first few are left out, since they show the scaling rather than the spectrum. */
static double spectral_radius(const struct ballmat *m) {
    enum { TRANSIENT = 8, COUNTED = 24 };
    struct mat x, image;
    uint64_t seed = 1;
    double growth = 0;
    mat_init(&x, 1, m->cols, m->values.prec);
    mat_init(&image, 1, m->rows, m->values.prec);
    struct mat tail = mat_view(&x, 0, m->cols - m->rows, 1, m->rows);
    for (size_t j = 0; j < x.cols; j++)
        mat_set_d(&x, 0, j, random_probe(&seed));
    for (int power = 0; power < TRANSIENT + COUNTED && isfinite(growth); power++) {
        mat_zero(&image);
        ballmat_apply(&image, m, &x);
        const double size = mat_weighted_max(&image, NULL).log2, shift = floor(size);
        growth = power < TRANSIENT && isfinite(size) ? shift - size : growth + shift;
        if (isfinite(size))
            mat_set_2exp(&tail, &image, -(long)shift);
    }
    growth += mat_weighted_max(&tail, NULL).log2;
    MAT_CLEAR(&x, &image);
    return isfinite(growth) ? exp2(growth / COUNTED) : 0;
}

void dynamics_set_control(struct dynamics *d, bool controlled) {
    const struct scenario *s = d->scenario;
    const char *blob = design_blob(&s->design);
    d->controlled = controlled;
    ballmat_clear(&d->linear);
    ballmat_init_set(&d->linear, controlled ? &d->loop->closed : &d->loop->open, d->prec);
    d->radius = fmax(0.5, spectral_radius(&d->linear));
    /* These two keep linear terms out of the matrix. */
    if (controlled && s->actuation == ACTUATION_EXACT)
        d->radius = fmax(d->radius, spectral_radius(&d->actuation));
    if (blob && !s->linear)
        d->radius =
            fmax(d->radius, fmin((double)s->design.modes / 2, 1 / fabs(strtod(blob, NULL))));
}

static void init_sensors(struct dynamics *d) {
    struct mat flat;
    ballmat_init_set(&d->correction, &d->loop->correction, d->prec);
    velocity_init_places(&d->sensors, &d->velocity, &d->loop->sensors);
    mat_init(&d->readings, 2, d->sensors.cols, d->prec);
    mat_init(&d->flat_readings, 2, d->sensors.cols, d->prec);
    mat_init(&flat, 1, d->loop->sheet_size, d->prec);
    velocity_place_sheet(&d->velocity, &flat);
    velocity_at(&d->flat_readings, &d->velocity, &d->sensors);
    mat_clear(&flat);
}

void dynamics_init(struct dynamics *d, const struct scenario *s, const struct loop *loop,
                   mpfr_prec_t prec) {
    *d = (struct dynamics){.scenario = s, .loop = loop, .prec = prec};
    ballmat_init_set(&d->actuation, &loop->actuation, prec);
    if (!s->linear)
        velocity_init(&d->velocity, scenario_discretisation(s), prec);
    if (loop->strengths.rows > 0) {
        ballmat_init_set(&d->strengths, &loop->strengths, prec);
        velocity_init_places(&d->actuators, &d->velocity, &loop->actuators);
        mat_init(&d->weights, 1, d->actuators.cols, prec);
    }
    if (loop->correction.rows > 0)
        init_sensors(d);
    dynamics_set_control(d, s->feedback != FEEDBACK_NONE && s->control_from <= 0);
}

void dynamics_clear(struct dynamics *d) {
    BALLMAT_CLEAR(&d->linear, &d->actuation, &d->strengths, &d->correction);
    MAT_CLEAR(&d->actuators, &d->sensors, &d->weights, &d->readings, &d->flat_readings);
    velocity_clear(&d->velocity);
}

bool dynamics_nonlinear(struct mat *rate, struct dynamics *d, const struct mat *state) {
    const size_t size = d->loop->sheet_size;
    const struct mat zeta = mat_view(state, 0, 0, 1, size);
    struct mat sheet_rate = mat_view(rate, 0, 0, 1, size);
    const bool acting = d->controlled && d->strengths.rows > 0, sensing = d->correction.rows > 0;
    mat_zero(rate);
    if (d->scenario->linear || mat_weighted_max(state, NULL).log2 == -INFINITY)
        return true;
    if (!velocity_add_self(&sheet_rate, &d->velocity, &zeta))
        return false;
    if (acting || sensing)
        velocity_place_sheet(&d->velocity, &zeta);
    if (acting) {
        mat_zero(&d->weights);
        ballmat_apply(&d->weights, &d->strengths, state);
        velocity_add_actuators(&sheet_rate, &d->velocity, &d->actuators, &d->weights,
                               d->scenario->design.kind.actuator == ACTUATOR_SOURCE);
    }
    if (sensing) {
        struct mat estimate_rate = mat_view(rate, 0, size, 1, size);
        velocity_at(&d->readings, &d->velocity, &d->sensors);
        mat_axpy(&d->readings, -1, &d->flat_readings);
        ballmat_apply(&estimate_rate, &d->correction, &d->readings);
    }
    return true;
}
