/* A and BK cancel in places: with enough actuators, ẏ has no term in x at all. Such entries are
 * recognised here as vanishing within the rounding of K, and made exact zeros. That is what lets y
 * decay far below x in double precision. */
#include "sheet/run/loop.h"

#include "ball/algebra.h"
#include "base/memory.h"
#include "number/complex.h"
#include "number/number.h"
#include "sheet/model/places.h"

#include <stdlib.h>

/* The coordinates, and the pieces of the loop in them. */
struct pieces {
    const struct scenario *s;
    mpfr_prec_t prec;
    struct ballmat from_states, to_states;
    struct ballmat sheet, applied, designed; /* A or its like, and BK as it acts and as it should */
};

struct discretisation scenario_discretisation(const struct scenario *s) {
    return (struct discretisation){s->design.modes, s->quadrature, s->nyquist,
                                   design_blob(&s->design)};
}

/* out = T left right F, where `right` may be NULL. */
static void init_in_coordinates(struct ballmat *out, const struct pieces *p,
                                const struct ballmat *left, const struct ballmat *right) {
    struct ballmat first, second;
    ballmat_init_mul(&first, &p->from_states, left);
    if (right)
        ballmat_init_mul(&second, right, &p->to_states);
    ballmat_init_mul(out, &first, right ? &second : &p->to_states);
    ballmat_clear(&first);
    if (right)
        ballmat_clear(&second);
}

static void init_design_product(struct ballmat *out, const struct pieces *p,
                                const struct decimals *left, const struct decimals *right) {
    struct ballmat a, b = {0};
    design_load(&a, left, p->prec);
    if (right)
        design_load(&b, right, p->prec);
    init_in_coordinates(out, p, &a, right ? &b : NULL);
    BALLMAT_CLEAR(&a, &b);
}

static void init_quadrature_rates(struct ballmat *a, const struct pieces *p) {
    const size_t size = p->to_states.cols;
    ballmat_init(a, size, size, size, p->prec);
    for (size_t i = PER_MODE; i < size; i++) {
        const size_t partner = i % PER_MODE < Y_RE ? i + Y_RE : i - Y_RE;
        mpfr_ptr rate = ballmat_push(a, i, partner, ZERO_RADIUS);
        velocity_linear_rate(rate, scenario_discretisation(p->s), i / PER_MODE);
        mpfr_neg(rate, rate, MPFR_RNDN);
    }
    ballmat_finish(a);
}

static void init_start(struct loop *loop, const struct pieces *p) {
    const struct scenario *s = p->s;
    mat_init(&loop->start, 1, loop->size, p->prec);
    if (s->design.x0.rows > 0) {
        struct ballmat x0, mapped;
        design_load(&x0, &s->design.x0, p->prec);
        ballmat_init_mul(&mapped, &p->from_states, &x0);
        for (size_t i = 0; i < mapped.rows; i++)
            if (mapped.start[i] < mapped.start[i + 1])
                mat_set_mpfr(&loop->start, 0, i, ballmat_value(&mapped, mapped.start[i]));
        BALLMAT_CLEAR(&x0, &mapped);
        return;
    }
    /* ζ = amplitude (1 − i)/√2 × the mean of cos nγ */
    size_t count = 0;
    for (size_t n = 1; n <= s->design.modes; n++)
        count += s->wavenumbers[n];
    for (size_t n = 1; n <= s->design.modes; n++)
        if (s->wavenumbers[n]) {
            mpfr_ptr c = loop->start.m + PER_MODE * n;
            number_parse(c + X_RE, s->amplitude);
            mpfr_sqrt_ui(c + Y_RE, 8 * count * count, MPFR_RNDN);
            mpfr_div(c + X_RE, c + X_RE, c + Y_RE, MPFR_RNDN);
            mpfr_neg(c + Y_RE, c + X_RE, MPFR_RNDN);
        }
}

static bool place_actuators(struct loop *loop, const struct scenario *s, mpfr_prec_t prec,
                            struct error *err) {
    const struct decimals *designed = &s->design.actuators;
    if (s->positions.rows > 0 && s->positions.rows != designed->rows)
        return FAIL_INPUT(err, "the shapes do not fit: --positions has %zu actuators, the gain %zu",
                          s->positions.rows, designed->rows);
    mat_init_decimals(&loop->actuators, s->positions.rows ? &s->positions : designed, prec);
    places_disturb(&loop->actuators, s->misplacement, (uint64_t)s->seed);
    for (size_t k = 0; k < designed->rows; k++)
        if (mat_sign(&loop->actuators, k, 1) != (*decimals_word(designed, k, 1) == '-' ? -1 : 1))
            return FAIL_INPUT(err, "actuator %zu has been moved across the sheet", k + 1);
    return true;
}

/* Moves a matrix on the sheet's coefficients to the component that the gain acts on. */
static void widen(struct ballmat *m, const struct loop *loop) {
    for (size_t k = 0; k < m->count; k++)
        m->col[k] += (uint32_t)(loop->size - loop->sheet_size);
    m->cols = loop->size;
}

/* As B does, the constraint takes each array's mean out of the intensities. */
static void remove_means(struct mat *k, const struct mat *places) {
    struct mat means;
    size_t counts[2] = {0, 0};
    mat_init(&means, 2, k->cols, k->prec);
    for (size_t i = 0; i < k->rows; i++)
        counts[place_is_above(places, i)]++;
    for (int subtract = 0; subtract <= 1; subtract++)
        for (size_t i = 0; i < k->rows; i++) {
            struct mat row = mat_row(k, i), mean = mat_row(&means, place_is_above(places, i));
            if (subtract)
                mat_axpy(&row, -1 / (double)counts[place_is_above(places, i)], &mean);
            else
                mat_axpy(&mean, 1, &row);
        }
    mat_clear(&means);
}

static void init_strengths(struct loop *loop, const struct pieces *p, const struct ballmat *k) {
    struct mat dense;
    struct ballmat scaled;
    mpfr_t divisor;
    mat_init_midpoints(&dense, k, p->prec);
    if (p->s->design.kind.constrained)
        remove_means(&dense, &loop->actuators);
    mpfr_init2(divisor, p->prec);
    set_turn(divisor, 2, 1);
    for (size_t e = 0; e < dense.rows * dense.cols; e++)
        mpfr_div(dense.m + e, dense.m + e, divisor, MPFR_RNDN);
    ballmat_init_dense(&scaled, &dense);
    ballmat_negate(&scaled);
    ballmat_init_mul(&loop->strengths, &scaled, &p->to_states);
    widen(&loop->strengths, loop);
    mpfr_clear(divisor);
    ballmat_clear(&scaled);
    mat_clear(&dense);
}

static void init_gain_sizes(struct loop *loop, const struct ballmat *k) {
    struct mag *by_state = k ? ballmat_column_sizes(k) : NULL;
    double *sizes = loop->gain_sizes = memory_alloc(loop->size, sizeof *sizes);
    const size_t first = loop->size - loop->sheet_size + PER_MODE;
    for (size_t i = 0; i < loop->size; i++)
        sizes[i] = -INFINITY;
    for (size_t j = 0; k && j < k->cols; j++)
        for (size_t part = 0; part < PER_MODE; part++) {
            double *size = &sizes[first + j - j % PER_WAVENUMBER + part];
            *size = fmax(*size, by_state[j].log2 + 1);
        }
    free(by_state);
}

static bool init_control(struct loop *loop, struct pieces *p, struct error *err) {
    const struct scenario *s = p->s;
    const bool misplaced = scenario_is_misplaced(s), exact = s->actuation == ACTUATION_EXACT;
    struct ballmat b, k;
    design_load(&b, &s->design.b, p->prec);
    design_load(&k, &s->design.k, p->prec);
    init_in_coordinates(&p->designed, p, &b, &k);
    init_gain_sizes(loop, &k);
    BALLMAT_CLEAR(&b, &k);
    if (misplaced || exact) {
        const double entries = (double)s->design.k.rows * (double)s->design.k.cols;
        if (!memory_check(8 * entries * mat_entry_bytes(p->prec), "the gain by actuator", err) ||
            !place_actuators(loop, s, p->prec, err))
            return false;
        design_load_actuator_gain(&k, &s->design, p->prec);
    }
    if (misplaced) {
        matrices_input(&loop->applied_b, s->design.modes, &loop->actuators, s->design.kind);
        init_in_coordinates(&p->applied, p, &loop->applied_b, &k);
    }
    if (exact)
        init_strengths(loop, p, &k);
    ballmat_clear(&k);
    return true;
}

/* L y, where y interleaves u = Re V and v = −Im V. */
static void init_correction(struct loop *loop, const struct pieces *p) {
    const size_t sensors = p->s->design.sensors.rows;
    struct ballmat l, mapped, reading;
    ballmat_init(&reading, 2 * sensors, 2 * sensors, 2 * sensors, p->prec);
    for (size_t i = 0; i < 2 * sensors; i++)
        mpfr_set_si(ballmat_push(&reading, i, i / 2 + i % 2 * sensors, ZERO_RADIUS), i % 2 ? -1 : 1,
                    MPFR_RNDN);
    ballmat_finish(&reading);
    design_load(&l, &p->s->design.l, p->prec);
    ballmat_init_mul(&mapped, &p->from_states, &l);
    ballmat_init_mul(&loop->correction, &mapped, &reading);
    mat_init_decimals(&loop->sensors, &p->s->design.sensors, p->prec);
    BALLMAT_CLEAR(&l, &mapped, &reading);
}

/* [A −BK; LH A−BK−LH]. In a nonlinear run the true reading stands in for the lower left block. */
static void assemble_with_estimator(struct loop *loop, const struct pieces *p,
                                    const struct ballmat *acting) {
    const struct design *d = &p->s->design;
    struct ballmat zero, estimator, innovation, negated;
    ballmat_init_zero(&zero, loop->sheet_size, loop->sheet_size, p->prec);
    init_design_product(&estimator, p, &d->a, NULL);
    init_design_product(&innovation, p, &d->l, &d->h);
    ballmat_add(&estimator, -1, &innovation);
    const struct ballmat *reading = p->s->linear ? &innovation : &zero;
    ballmat_init_quadrants(&loop->open, &p->sheet, &zero, reading, &estimator);
    ballmat_add(&estimator, -1, &p->designed);
    ballmat_init_add(&negated, &zero, -1, acting);
    ballmat_init_quadrants(&loop->closed, &p->sheet, &negated, reading, &estimator);
    BALLMAT_CLEAR(&zero, &estimator, &innovation, &negated);
    if (!p->s->linear)
        init_correction(loop, p);
}

static void assemble(struct loop *loop, struct pieces *p) {
    struct ballmat *applied = scenario_is_misplaced(p->s) ? &p->applied : &p->designed, zero;
    ballmat_init_zero(&zero, loop->sheet_size, loop->sheet_size, p->prec);
    const struct ballmat *acting = p->s->actuation == ACTUATION_EXACT ? &zero : applied;
    if (p->s->feedback == FEEDBACK_OUTPUT) {
        assemble_with_estimator(loop, p, acting);
    } else {
        ballmat_init_add(&loop->closed, &p->sheet, -1, acting);
        ballmat_replace(&loop->open, &p->sheet);
    }
    ballmat_replace(&loop->actuation, applied);
    widen(&loop->actuation, loop);
    ballmat_zero_vanishing(&loop->open);
    ballmat_zero_vanishing(&loop->closed);
    ballmat_zero_vanishing(&loop->actuation);
    ballmat_clear(&zero);
}

bool loop_init(struct loop *loop, const struct scenario *s, mpfr_prec_t prec, struct error *err) {
    const size_t modes = s->design.modes, size = fourier_size(2 * modes + 2);
    struct pieces p = {.s = s, .prec = prec};
    *loop = (struct loop){size, s->feedback == FEEDBACK_OUTPUT ? 2 * size : size};
    coordinates_from_states(&p.from_states, modes, prec);
    coordinates_to_states(&p.to_states, modes, prec);
    init_start(loop, &p);
    if (s->linear)
        init_design_product(&p.sheet, &p, &s->design.a, NULL);
    else
        init_quadrature_rates(&p.sheet, &p);
    bool ok = true;
    if (s->feedback == FEEDBACK_NONE) {
        ballmat_init_zero(&p.designed, size, size, prec);
        init_gain_sizes(loop, NULL);
    } else {
        ok = init_control(loop, &p, err);
    }
    if (ok)
        assemble(loop, &p);
    BALLMAT_CLEAR(&p.from_states, &p.to_states, &p.sheet, &p.applied, &p.designed);
    return ok;
}

void loop_clear(struct loop *loop) {
    BALLMAT_CLEAR(&loop->open, &loop->closed, &loop->actuation, &loop->strengths, &loop->correction,
                  &loop->applied_b);
    MAT_CLEAR(&loop->start, &loop->actuators, &loop->sensors);
    free(loop->gain_sizes);
    *loop = (struct loop){0};
}
