/* The initial condition: a given state, the block x0, or else a sum of cosines. The estimate
 * starts from zero, unless a run is resumed. */
#include "plants/sheet/loop/initial.h"

#include "arith/ball/algebra.h"
#include "arith/number/number.h"
#include "plants/sheet/loop/cutoff.h"

static void set_from_states(struct mat *state, const struct decimals *x0,
                            const struct coordinates *c) {
    struct ballmat given, mapped;
    sheet_system_load(&given, x0, c->prec);
    ballmat_init_mul(&mapped, &c->from_states, &given);
    for (size_t i = 0; i < mapped.rows; i++)
        if (mapped.start[i] < mapped.start[i + 1])
            mat_set_mpfr(state, 0, i, ballmat_value(&mapped, mapped.start[i]));
    BALLMAT_CLEAR(&given, &mapped);
}

/* ζ = amplitude (1 − i)/√2 × the mean of cos nγ over the chosen wavenumbers. */
static void set_cosines(struct mat *state, const struct scenario *s) {
    size_t count = 0;
    for (size_t n = 1; n <= s->system.modes; n++)
        count += s->wavenumbers[n];
    for (size_t n = 1; n <= s->system.modes; n++)
        if (s->wavenumbers[n]) {
            mpfr_ptr c = state->m + PER_MODE * n;
            number_parse(c + X_RE, s->amplitude);
            mpfr_sqrt_ui(c + Y_RE, 8 * count * count, MPFR_RNDN);
            mpfr_div(c + X_RE, c + X_RE, c + Y_RE, MPFR_RNDN);
            mpfr_neg(c + Y_RE, c + X_RE, MPFR_RNDN);
        }
}

void initial_set_state(struct mat *state, const struct scenario *s, const struct coordinates *c) {
    if (s->given.state.cols > 0)
        mat_set(state, &s->given.state);
    else if (s->system.x0.rows > 0)
        set_from_states(state, &s->system.x0, c);
    else
        set_cosines(state, s);
    cutoff_apply(state, s);
}
