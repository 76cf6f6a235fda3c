/* The estimator's matrices, and the readings of the sensors. */
#include "plants/sheet/loop/sensing.h"

#include "arith/ball/algebra.h"
#include "arith/ball/spectral_radius.h"
#include "plants/sheet/model/spillover.h"

/* L y, where y interleaves u = Re V and v = −Im V. */
static void init_correction(struct ballmat *correction, const struct ballmat *l,
                            const struct coordinates *c) {
    const size_t sensors = l->cols / 2;
    struct ballmat mapped, reading;
    ballmat_init(&reading, 2 * sensors, 2 * sensors, 2 * sensors, c->prec);
    for (size_t i = 0; i < 2 * sensors; i++)
        mpfr_set_si(ballmat_push(&reading, i, i / 2 + i % 2 * sensors, ZERO_RADIUS), i % 2 ? -1 : 1,
                    MPFR_RNDN);
    ballmat_finish(&reading);
    ballmat_init_mul(&mapped, &c->from_states, l);
    ballmat_init_mul(correction, &mapped, &reading);
    BALLMAT_CLEAR(&mapped, &reading);
}

/* The noise is constant over no more than this share of the estimator's shortest time scale. The
 * variance of the estimate's fastest mode then falls short of that under white noise by at most a
 * third of this share. That of the sheet, which is filtered once more, is off by its square. */
static const double NOISE_INTERVAL = 1.0 / 16;

/* The interval is a power of two, so that all designs see the same noise at their own resolutions.
 * It is found from the design alone, in one precision, so that no option of a run changes it. */
static int noise_level(const struct ballmat *a, const struct ballmat *l, const struct ballmat *h,
                       const struct sheet_system *system) {
    enum { RATE_PREC = 255, FINEST_LEVEL = 60 /* a run of any length is then refused */ };
    struct ballmat filter, rounded;
    ballmat_init_copy(&filter, a);
    ballmat_addmul(&filter, -1, l, h);
    ballmat_init_set(&rounded, &filter, RATE_PREC);
    rounded.rows = rounded.cols = PER_WAVENUMBER * system->design_modes; /* without the padding */
    const double rate = fmax(1, ballmat_spectral_radius(&rounded));
    BALLMAT_CLEAR(&filter, &rounded);
    return (int)fmin(ceil(log2(rate / NOISE_INTERVAL)), FINEST_LEVEL);
}

void sensing_init(struct sensing *sensing, struct estimator_matrices *rows,
                  const struct scenario *s, const struct coordinates *c) {
    struct ballmat a, l, h;
    *sensing = (struct sensing){0};
    *rows = (struct estimator_matrices){0};
    sheet_system_load(&a, &s->system.a, c->prec);
    sheet_system_load(&l, &s->system.l, c->prec);
    sheet_system_load(&h, &s->system.h, c->prec);
    coordinates_init_operator(&rows->from_estimate, c, &a, NULL);
    coordinates_init_operator(&rows->from_sheet, c, &l, &h);
    ballmat_add(&rows->from_estimate, -1, &rows->from_sheet);
    if (scenario_has_noise(s)) {
        ballmat_init_identity(&rows->from_noise, c->size, c->prec);
        ballmat_init_mul(&sensing->noise_gain, &c->from_states, &l);
        mpfr_t level;
        mpfr_init2(level, c->prec);
        number_parse(level, s->sensor_noise);
        ballmat_scale(&sensing->noise_gain, level);
        mpfr_clear(level);
        sensing->noise_level = noise_level(&a, &l, &h, &s->system);
    }
    if (!s->linear) { /* the true readings take the place of HX */
        ballmat_clear(&rows->from_sheet);
        ballmat_init_zero(&rows->from_sheet, c->size, c->size, c->prec);
        init_correction(&sensing->correction, &l, c);
        mat_init_decimals(&sensing->positions, &s->system.sensors, c->prec);
    } else if (sheet_system_is_finer(&s->system)) {
        BALLMAT_CLEAR(&h, &rows->from_sheet);
        spillover_load_h(&h, &s->system, c->prec);
        coordinates_init_operator(&rows->from_sheet, c, &l, &h);
    }
    BALLMAT_CLEAR(&a, &l, &h);
}

void sensing_clear(struct sensing *sensing) {
    BALLMAT_CLEAR(&sensing->correction, &sensing->noise_gain);
    mat_clear(&sensing->positions);
}

void sensing_terms_init(struct sensing_terms *t, const struct sensing *sensing,
                        struct induction *induction) {
    *t = (struct sensing_terms){0};
    if (sensing->correction.rows == 0)
        return;
    const mpfr_prec_t prec = induction->grid->prec;
    struct mat flat;
    ballmat_init_set(&t->correction, &sensing->correction, prec);
    induction_init_positions(&t->omega, induction, &sensing->positions);
    mat_init(&t->readings, 2, t->omega.cols, prec);
    mat_init(&t->flat_readings, 2, t->omega.cols, prec);
    mat_init(&flat, 1, fourier_size(induction->grid->points), prec);
    induction_set_sheet(induction, &flat);
    induction_at_sensors(&t->flat_readings, induction, &t->omega);
    mat_clear(&flat);
}

void sensing_terms_clear(struct sensing_terms *t) {
    ballmat_clear(&t->correction);
    MAT_CLEAR(&t->omega, &t->readings, &t->flat_readings);
}

void sensing_add_terms(struct mat *estimate_rate, struct sensing_terms *t,
                       const struct induction *induction) {
    induction_at_sensors(&t->readings, induction, &t->omega);
    mat_axpy(&t->readings, -1, &t->flat_readings);
    ballmat_apply(estimate_rate, &t->correction, &t->readings);
}
