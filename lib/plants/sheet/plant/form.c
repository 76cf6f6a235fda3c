/* The matrices and the start of the sheet, on its Fourier coefficients. */
#include "arith/ball/algebra.h"
#include "base/memory.h"
#include "plants/sheet/model/coordinates.h"
#include "plants/sheet/model/modal_basis.h"
#include "plants/sheet/model/positions.h"
#include "plants/sheet/physics/velocity.h"
#include "plants/sheet/plant/sheet.h"

void sheet_init_actuators(struct mat *positions, const struct sheet *s, mpfr_prec_t prec) {
    mat_init_decimals(positions, s->how.positions.rows ? &s->how.positions : &s->system.actuators,
                      prec);
    positions_disturb(positions, s->how.misplacement, (uint64_t)s->how.seed);
}

void sheet_init_b(struct ballmat *b, const struct sheet *s, mpfr_prec_t prec) {
    if (sheet_is_misplaced(s)) {
        struct mat positions;
        sheet_init_actuators(&positions, s, prec);
        matrices_input(b, s->system.modes, &positions, s->system.kind);
        mat_clear(&positions);
        return;
    }
    spillover_load_b(b, &s->system, prec);
    if (s->plant.by_actuator && s->system.basis == BASIS_MODAL)
        modal_columns_to_actuators(b);
}

/* Krasny's filter (J. Fluid Mech. 167, 1986) keeps rounding errors from growing in the high
 * wavenumbers. It removes each at which √(|x̂ₙ|² + |ŷₙ|²) is below the cutoff. */
bool sheet_filter(struct mat *row, const struct plant *plant, size_t stride) {
    bool changed = false;
    for (size_t first = PER_MODE; first < plant->size; first += PER_MODE) {
        const struct mat mode = mat_view(row, 0, first, 1, PER_MODE);
        if (!mag_lt(mat_norm(&mode), ((const struct sheet *)plant)->cutoff))
            continue;
        for (size_t k = first; k < row->cols; k += stride) {
            struct mat removed = mat_view(row, 0, k, 1, PER_MODE);
            changed = changed || !mag_is_zero(mat_weighted_max(&removed, NULL));
            mat_zero(&removed);
        }
    }
    return changed;
}

static void start_from_states(struct plant_model *m, const struct decimals *x0,
                              const struct coordinates *c) {
    struct ballmat x;
    ballmat_init_decimals(&x, x0, c->prec);
    ballmat_mul_left(&x, &c->from_states);
    for (size_t i = 0; i < x.rows; i++)
        if (x.start[i] < x.start[i + 1]) {
            mat_set_mpfr(&m->start, 0, i, ballmat_value(&x, x.start[i]));
            mag_to_mpfr(m->start_radius.m + i, 1, x.radius[x.start[i]].data);
        }
    ballmat_clear(&x);
}

/* ζ = amplitude (1 − i)/√2 × the mean of cos nγ over the chosen wavenumbers. */
static void start_from_cosines(struct mat *start, const struct sheet *s) {
    size_t count = 0;
    for (size_t n = 1; n <= s->system.modes; n++)
        count += s->how.wavenumbers[n];
    for (size_t n = 1; n <= s->system.modes; n++)
        if (s->how.wavenumbers[n]) {
            mpfr_ptr c = start->m + PER_MODE * n;
            number_parse(c + X_RE, s->how.amplitude);
            mpfr_sqrt_ui(c + Y_RE, 8 * count * count, MPFR_RNDN);
            mpfr_div(c + X_RE, c + X_RE, c + Y_RE, MPFR_RNDN);
            mpfr_neg(c + Y_RE, c + X_RE, MPFR_RNDN);
        }
}

/* Each wavenumber has dx/dt = −py and dy/dt = −qx. */
static double *growth_rates(const struct ballmat *a) {
    double *growth = memory_alloc(a->rows, sizeof *growth);
    for (size_t x = X_RE; x < a->rows; x += PER_MODE) {
        const size_t y = x + Y_RE, p = ballmat_find(a, x, y), q = ballmat_find(a, y, x);
        if (p < a->count && q < a->count)
            growth[y] = sqrt(fmax(0, mat_get_d(&a->values, 0, p) * mat_get_d(&a->values, 0, q)));
    }
    return growth;
}

void sheet_form(struct plant_model *m, const struct plant *plant, mpfr_prec_t prec) {
    const struct sheet *s = (const struct sheet *)plant;
    const size_t modes = s->system.modes;
    struct coordinates c;
    coordinates_init(&c, modes, PER_WAVENUMBER * modes, prec);
    if (s->how.linear) {
        spillover_load_a(&m->a, &s->system, prec);
        ballmat_mul_left(&m->a, &c.from_states);
        ballmat_mul_right(&m->a, &c.to_states);
    } else {
        velocity_init_linear(&m->a, &s->system.physics, sheet_discretisation(s), prec);
    }
    m->growth = growth_rates(&m->a);
    if (s->design_states > 0) {
        sheet_init_b(&m->b, s, prec);
        ballmat_mul_left(&m->b, &c.from_states);
    }
    if (s->how.linear && s->system.h.cols > 0) {
        spillover_load_h(&m->h, &s->system, prec);
        ballmat_mul_right(&m->h, &c.to_states);
    }

    if (s->points.cols > 0)
        mat_set(&m->start, &s->points);
    else if (s->system.x0.rows > 0)
        start_from_states(m, &s->system.x0, &c);
    else
        start_from_cosines(&m->start, s);
    if (plant->filter_interval > 0)
        sheet_filter(&m->start, plant, plant->size);

    if (s->design_states > 0 && s->design_states != c.to_states.rows) {
        coordinates_clear(&c);
        coordinates_init(&c, coordinates_modes(plant->view_size), s->design_states, prec);
    }
    m->to_states = c.to_states, m->from_states = c.from_states;
}
