/* Evaluates the right-hand side of the loop, from the terms of the sheet, actuators and sensors. */
#include "plants/sheet/loop/dynamics.h"

#include "arith/ball/spectral_radius.h"

/* The growth rate of the longest wave, which sets the time scale where nothing is faster. */
static const double SLOWEST_RATE = 0.5;

/* The fastest growth in the linear part. It is that of the wavenumbers which the control does not
 * enter there, and each of those has dx/dt = −py and dy/dt = −qx. */
static double unchecked_growth(const struct dynamics *d) {
    const struct ballmat *open = &d->loop->open;
    const bool acts_linearly = d->controlled && (d->scenario->actuation == ACTUATION_LINEAR ||
                                                 scenario_matches_perfectly(d->scenario));
    double square = 0;
    for (size_t x = X_RE; x < d->loop->sheet_size; x += PER_MODE) {
        const size_t y = x + Y_RE, seen = layout_of(d->scenario).seen;
        const size_t p = ballmat_find(open, x, y), q = ballmat_find(open, y, x);
        const bool checked = acts_linearly && !mag_is_zero(d->loop->actuation.gain_sizes[seen + y]);
        if (!checked && p < open->count && q < open->count)
            square = fmax(square, mat_get_d(&open->values, 0, p) * mat_get_d(&open->values, 0, q));
    }
    return sqrt(square);
}

void dynamics_set_control(struct dynamics *d, bool controlled) {
    const struct scenario *s = d->scenario;
    d->controlled = controlled;
    ballmat_clear(&d->linear);
    ballmat_init_set(&d->linear, controlled ? &d->loop->closed : &d->loop->open, d->prec);
    d->unchecked_growth = unchecked_growth(d);
    d->fastest_rate = fmax(SLOWEST_RATE, d->live.rates ? d->live.rates[d->live.dormant]
                                                       : ballmat_spectral_radius(&d->linear));
    /* The actuators' terms and some physics have linear parts that are not in the matrix. */
    if (controlled && actuation_has_terms(&d->actuators))
        d->fastest_rate = fmax(d->fastest_rate, ballmat_spectral_radius(&d->actuation_velocity));
    if (!s->linear)
        d->fastest_rate =
            fmax(d->fastest_rate, physics_fastest_rate(&s->system.physics, s->system.modes));
}

void dynamics_init(struct dynamics *d, const struct scenario *s, const struct feedback_loop *loop,
                   struct run_precision precision) {
    const mpfr_prec_t prec = precision.state;
    *d = (struct dynamics){
        .scenario = s, .loop = loop, .prec = prec, .velocity_prec = precision.velocity};
    ballmat_init_set(&d->actuation_velocity, &loop->actuation.velocity, prec);
    if (!s->linear) {
        velocity_init(&d->velocity, &s->system.physics, scenario_discretisation(s),
                      d->velocity_prec);
        induction_init(&d->induction, &d->velocity.grid);
        actuation_terms_init(&d->actuators, &loop->actuation, s, &d->induction);
        sensing_terms_init(&d->sensors, &loop->sensing, &d->induction);
    }
    live_init(&d->live, s, loop, &d->velocity, prec);
    dynamics_set_control(d, s->feedback != FEEDBACK_NONE && s->control_from <= 0);
}

void dynamics_clear(struct dynamics *d) {
    BALLMAT_CLEAR(&d->linear, &d->actuation_velocity);
    actuation_terms_clear(&d->actuators);
    sensing_terms_clear(&d->sensors);
    live_clear(&d->live);
    induction_clear(&d->induction);
    velocity_clear(&d->velocity);
}

double dynamics_live_rate(const struct dynamics *d) {
    return live_has_dormant(&d->live) ? fmax(SLOWEST_RATE, d->live.rates[d->live.modes])
                                      : d->fastest_rate;
}

static bool evaluate(struct mat *rate, struct dynamics *d, const struct mat *state, bool nearby) {
    const size_t size = d->loop->sheet_size;
    const struct mat zeta = mat_view(state, 0, 0, 1, size);
    struct mat sheet_rate = mat_view(rate, 0, 0, 1, size);
    const bool acting = d->controlled && actuation_has_terms(&d->actuators);
    const bool sensing = sensing_has_terms(&d->sensors);
    mat_zero(rate);
    if (d->scenario->linear || mag_is_zero(mat_weighted_max(state, NULL)))
        return true;
    if (!(nearby ? live_add_nearby : live_add_nonlinear)(&sheet_rate, &d->live, &zeta))
        return false;
    if (acting || sensing)
        induction_set_sheet(&d->induction, &zeta);
    if (acting && !actuation_add_terms(&sheet_rate, &d->actuators, &d->induction, state))
        return false;
    if (sensing) {
        struct mat estimate_rate = mat_view(rate, 0, size, 1, size);
        sensing_add_terms(&estimate_rate, &d->sensors, &d->induction);
    }
    return true;
}

bool dynamics_nonlinear(struct mat *rate, struct dynamics *d, const struct mat *state) {
    return evaluate(rate, d, state, false);
}

bool dynamics_nearby(struct mat *rate, struct dynamics *d, const struct mat *state) {
    return evaluate(rate, d, state, true);
}
