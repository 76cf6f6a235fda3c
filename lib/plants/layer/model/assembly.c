/* The entries of A, B, Q, H and W. Every field is its mean plus Σ 2 Re(fₙ e^{inx}). */
#include "plants/layer/model/assembly.h"

#include "arith/ball/algebra.h"
#include "arith/number/complex.h"
#include "arith/number/number.h"
#include "io/stream/put.h"

struct assembly {
    const struct layer *layer;
    const struct wave *waves;
    size_t count, block, states; /* the waves, the real states of each, and of all */
    mpfr_prec_t prec;
    struct digits digits;
    struct mat slots, sensors; /* x and y of each, the upper of a pair first */
};

/* Pushes entry (i, j) of the real form [re −im; im re] of a complex number. */
static void push_real_form(struct ballmat *s, size_t i, size_t j, mpfr_srcptr re, mpfr_srcptr im) {
    mpfr_srcptr value = i % 2 == j % 2 ? re : im;
    if (!mpfr_zero_p(value))
        mpfr_mul_si(ballmat_push(s, i, j, ZERO_RADIUS), value, i % 2 < j % 2 ? -1 : 1, MPFR_RNDN);
}

static void init_positions(struct mat *p, long pairs, const char *offset, const char *distance,
                           mpfr_prec_t prec) {
    mat_init(p, WALLS * (size_t)pairs, 2, prec);
    for (size_t k = 0; k < p->rows; k++) {
        mpfr_ptr x = mat_at(p, k, 0), y = mat_at(p, k, 1);
        number_parse(y, offset);
        mpfr_add_ui(y, y, k / WALLS, MPFR_RNDN);
        set_turn(x, 1, (unsigned long)pairs);
        mpfr_mul(x, x, y, MPFR_RNDN);
        number_parse(y, distance);
        mpfr_mul_si(y, y, k % WALLS == UPPER ? 1 : -1, MPFR_RNDN);
    }
}

/* Initialises e^{inx} for each position, as rows. A part that is only rounding is zero. */
static void init_phases(struct mat *phases, const struct mat *positions, double n) {
    enum { ANGLE_BITS = 44 }; /* of the largest nx, with some to spare */
    const struct mag noise = mag_2exp(ANGLE_BITS - (double)positions->prec);
    mat_init(phases, positions->rows, PARTS, positions->prec);
    for (size_t k = 0; k < positions->rows; k++) {
        mpfr_ptr z = mat_at(phases, k, 0);
        mpfr_mul_d(z + RE, mat_at(positions, k, 0), n, MPFR_RNDN);
        mpfr_sin_cos(z + IM, z + RE, z + RE, MPFR_RNDN);
        for (size_t part = 0; part < PARTS; part++)
            if (mag_lt(mag_of(z + part), noise))
                mpfr_set_zero(z + part, 1);
    }
}

/* z = the entry (i, j) of a complex matrix, times the phase. `z` has two spare numbers after it. */
static void turn(mpfr_ptr z, const struct mat m[PARTS], size_t i, size_t j, mpfr_srcptr phase) {
    mpfr_set(z + RE, mat_at(&m[RE], i, j), MPFR_RNDN);
    mpfr_set(z + IM, mat_at(&m[IM], i, j), MPFR_RNDN);
    complex_mul(z, z, phase, z + PARTS);
}

static void init_dynamics(struct ballmat *a, const struct assembly *x) {
    ballmat_init(a, x->states, x->states, x->states * x->block, x->prec);
    for (size_t i = 0; i < x->states; i++) {
        const struct wave *w = &x->waves[i / x->block];
        const size_t row = i % x->block;
        if (row >= x->block - (size_t)PARTS * WALLS) {
            mpfr_ptr rate = ballmat_push(a, i, i, ZERO_RADIUS);
            number_parse(rate, x->layer->lag);
            mpfr_si_div(rate, -1, rate, MPFR_RNDN);
            continue;
        }
        for (size_t col = 0; col < x->block; col++)
            push_real_form(a, i, i - row + col, mat_at(&w->a[RE], row / 2, col / 2),
                           mat_at(&w->a[IM], row / 2, col / 2));
    }
    ballmat_finish(a);
}

/* e^{−n²σ²/2}/(2πτ): the wave n of a slot, over the lag. */
static void set_slot_factor(mpfr_ptr factor, mpfr_ptr spare, const struct layer *layer, size_t n) {
    layer_slot_width(factor, layer);
    mpfr_mul_ui(factor, factor, n, MPFR_RNDN);
    mpfr_sqr(factor, factor, MPFR_RNDN);
    mpfr_div_si(factor, factor, -2, MPFR_RNDN);
    mpfr_exp(factor, factor, MPFR_RNDN);
    set_turn(spare, 1, 1);
    mpfr_div(factor, factor, spare, MPFR_RNDN);
    number_parse(spare, layer->lag);
    mpfr_div(factor, factor, spare, MPFR_RNDN);
}

/* A flux into the channel is a negative velocity on the upper wall. */
static void push_inputs(struct ballmat *b, const struct assembly *x, size_t n) {
    struct mat phases, t;
    init_phases(&phases, &x->slots, -(double)n);
    mat_init(&t, 1, 2 * (size_t)PARTS + 1, x->prec);
    mpfr_ptr factor = t.m, z = t.m + 1;
    set_slot_factor(factor, z, x->layer, n);
    for (size_t row = 0; row < (size_t)PARTS * WALLS; row++)
        for (size_t k = 0; k < b->cols; k++) {
            turn(z, x->waves[n - 1].walls, row / 2, k % WALLS, mat_at(&phases, k, 0));
            if (mpfr_zero_p(z + row % 2))
                continue;
            mpfr_ptr entry =
                ballmat_push(b, n * x->block - (size_t)PARTS * WALLS + row, k, ZERO_RADIUS);
            mpfr_mul(entry, z + row % 2, factor, MPFR_RNDN);
            mpfr_mul_si(entry, entry, k % WALLS == UPPER ? -1 : 1, MPFR_RNDN);
        }
    MAT_CLEAR(&phases, &t);
}

/* Taking out each wall's mean leaves a wave as it is, or else cancels it entirely. */
static void init_input(struct ballmat *b, const struct assembly *x) {
    ballmat_init(b, x->states, x->slots.rows, x->count * PARTS * WALLS * x->slots.rows, x->prec);
    for (size_t n = 1; n <= x->count; n++)
        if (n % (size_t)x->layer->pairs != 0)
            push_inputs(b, x, n);
    ballmat_finish(b);
}

static void init_weight(struct ballmat *q, const struct assembly *x) {
    ballmat_init(q, x->states, x->states, x->states, x->prec);
    for (size_t i = 0; i < x->states; i++) {
        mpfr_srcptr weight = x->waves[i / x->block].weights.m + i % x->block / 2;
        if (!mpfr_zero_p(weight))
            ballmat_push_value(q, i, i, weight, ZERO_RADIUS);
    }
    ballmat_finish(q);
}

static void init_output(struct ballmat *h, const struct assembly *x) {
    const size_t outputs = 2 * x->sensors.rows;
    struct mat phases = {0}, z;
    mat_init(&z, 1, 2 * (size_t)PARTS, x->prec);
    ballmat_init(h, x->states, outputs, x->states * outputs, x->prec);
    for (size_t i = 0; i < x->states; i++) {
        const size_t wave = i / x->block;
        if (i % x->block == 0) {
            mat_clear(&phases);
            init_phases(&phases, &x->sensors, (double)(wave + 1));
        }
        for (size_t k = 0; k < outputs; k++) {
            turn(z.m, x->waves[wave].readings, k % READINGS, i % x->block / 2,
                 mat_at(&phases, k / 2, 0));
            if (!mpfr_zero_p(z.m + i % 2))
                mpfr_mul_si(ballmat_push(h, i, k, ZERO_RADIUS), z.m + i % 2, i % 2 ? -2 : 2,
                            MPFR_RNDN);
        }
    }
    ballmat_finish(h);
    ballmat_transpose(h);
    MAT_CLEAR(&phases, &z);
}

/* Noise that is far below the last digit of the largest is not resolved, and is a rounded zero. */
static void init_noise(struct ballmat *w, const struct assembly *x) {
    const size_t shapes = x->waves->noise.cols;
    struct ballmat g, transposed;
    ballmat_init(&g, x->states, x->count * PARTS * shapes, x->states * shapes, x->prec);
    for (size_t i = 0; i < x->states; i++) {
        const struct mat *noise = &x->waves[i / x->block].noise;
        const struct mag level = mag_mul(mat_norm(noise), mag_10exp(-(double)x->digits.written));
        for (size_t k = 0; k < shapes; k++) {
            mpfr_srcptr value = mat_at(noise, i % x->block / 2, k);
            const size_t col = (i / x->block * shapes + k) * PARTS + i % 2;
            if (mag_lt(level, mag_of(value)))
                ballmat_push_value(&g, i, col, value, ZERO_RADIUS);
            else if (!mpfr_zero_p(value))
                mpfr_set_zero(ballmat_push(&g, i, col, (struct radius){MAG_ZERO, level}), 1);
        }
    }
    ballmat_finish(&g);
    ballmat_init_transpose(&transposed, &g);
    ballmat_init_mul(w, &g, &transposed);
    BALLMAT_CLEAR(&g, &transposed);
}

typedef void matrix_maker(struct ballmat *m, const struct assembly *x);

static void put_matrix(struct stream *stream, const char *name, matrix_maker *init,
                       const struct assembly *x, bool exact) {
    struct ballmat m;
    init(&m, x);
    stream_put_ballmat(stream, name, &m, exact ? (struct digits){0, 1} : x->digits);
    ballmat_clear(&m);
}

static void put_multiple_of_identity(struct stream *stream, const char *name, size_t order,
                                     const char *word) {
    struct decimals d = {.rows = order, .cols = order};
    for (size_t k = 0; k < order; k++)
        decimals_push(&d, k, k, word);
    stream_put_decimals(stream, name, &d);
    decimals_clear(&d);
}

void assembly_put(struct stream *stream, const struct layer *layer, const struct wave *waves,
                  struct digits digits) {
    const size_t count = (size_t)layer->waves, states = layer_states(layer);
    const bool viscous = layer->design == DESIGN_VISCOUS;
    struct assembly x = {layer, waves, count, states / count, states, waves->noise.prec, digits};
    init_positions(&x.slots, layer->pairs, layer->offset, layer->distance, x.prec);
    init_positions(&x.sensors, layer->sensors, "0", layer->sensor_distance, x.prec);
    stream_put_table(stream, "actuators", &x.slots, digits, "x y");
    put_matrix(stream, "A", init_dynamics, &x, false);
    put_matrix(stream, "B", init_input, &x, false);
    put_matrix(stream, "Q", init_weight, &x, viscous);
    put_multiple_of_identity(stream, "R", x.slots.rows, layer->cost);
    if (layer->sensors > 0) {
        stream_put_table(stream, "sensors", &x.sensors, digits, "x y");
        put_matrix(stream, "H", init_output, &x, false);
        put_matrix(stream, "W", init_noise, &x, !viscous);
        put_multiple_of_identity(stream, "V", 2 * x.sensors.rows, "1");
    }
    MAT_CLEAR(&x.slots, &x.sensors);
}
