/* A climb from the likely frequencies finds a local maximum, which bounds the norm from below. A
 * level just above it is then shown to be crossed nowhere, or else its crossings give higher places
 * to climb from (Bruinsma and Steinbuch, Systems Control Lett. 14, 1990). */
#include "control/response/peak.h"

#include "arith/ball/precision.h"
#include "arith/number/number.h"
#include "base/memory.h"
#include "base/report.h"
#include "control/response/level.h"
#include "control/response/realisation.h"
#include "control/response/table.h"
#include "io/stream/put.h"

#include <stdlib.h>

enum {
    GUARD_BITS = 64,
    FIRST_POLES = 8,  /* the least stable, whose frequencies are tried first */
    MOST_STEPS = 200, /* of a climb */
    MOST_LEVELS = 64,
    MOST_WIDENING_BITS = 12,
    PATIENCE = 8, /* times the first precision, before a response is taken to vanish */
};

enum {
    BEST_OMEGA,
    BEST,
    OMEGA,
    VALUE,
    BELOW,
    ABOVE,
    MIRRORED,
    LEVEL,
    Z_REAL,
    Z_IMAGINARY,
    NUMBERS
};

struct search {
    const struct loop *loop;
    struct digits_goal goal;
    mpfr_prec_t bits;      /* of the result */
    mpfr_prec_t sharpness; /* see sharpness_bits */
    mpfr_prec_t fine_bits; /* of the values; the place of a maximum has fewer */
    struct poles poles;

    struct transfer transfer;
    struct ballmat feedthrough;
    struct mat numbers;
    struct radius radius; /* of the best value */
    struct mag spread;    /* about the width of its peak */
    struct mag error;     /* in the end, relative to it */
};

static mpfr_ptr number(const struct search *s, size_t k) {
    return s->numbers.m + k;
}

/* The largest singular value at ω, which is rounded so that it is exact as printed. */
static struct radius evaluate(mpfr_ptr value, mpfr_ptr omega, const struct search *s) {
    struct radius radius;
    const struct singular_value largest = {value, &radius};
    if (mpfr_inf_p(omega)) {
        singular_extremes(&largest, NULL, &s->feedthrough,
                          pruned_error_norm(&(struct pruned){s->feedthrough}), s->numbers.prec);
        return radius;
    }
    struct text word = {0};
    struct transfer_value g;
    number_print(&word, omega, (long)((double)s->fine_bits / BITS_PER_DIGIT));
    number_parse(omega, word.data);
    const struct complex_point point = realisation_point(number(s, Z_REAL), s->loop, word.data);
    const enum regularity result = transfer_init_value(&g, &s->transfer, &point);
    mpfr_set_zero(value, 1);
    radius = radius_if_unproved(result);
    if (result == REGULAR)
        transfer_value_extremes(&largest, NULL, &g, s->numbers.prec);
    transfer_value_clear(&g);
    text_clear(&word);
    return radius;
}

/* The same for the better of ±ω, whose sign it keeps. That makes any response even. */
static struct radius evaluate_both(mpfr_ptr value, mpfr_ptr omega, const struct search *s) {
    mpfr_abs(omega, omega, MPFR_RNDN);
    const struct radius radius = evaluate(value, omega, s);
    if (loop_width(s->loop) == 1)
        return radius;
    mpfr_ptr mirrored = number(s, MIRRORED);
    mpfr_neg(omega, omega, MPFR_RNDN);
    const struct radius other = evaluate(mirrored, omega, s);
    if (mpfr_lessequal_p(mirrored, value)) {
        mpfr_abs(omega, omega, MPFR_RNDN);
        return radius;
    }
    mpfr_set(value, mirrored, MPFR_RNDN);
    return other;
}

/* Keeps the frequency OMEGA if its value is the best so far. The response of a loop that steps is
 * periodic, so the frequency is first folded. */
static bool try_frequency(mpfr_ptr value, struct search *s) {
    mpfr_ptr omega = number(s, OMEGA);
    if (system_is_discrete(&s->loop->system)) {
        mpfr_set_inf(value, 1);
        axis_to_frequency(value, s->loop);
        mpfr_mul_2si(value, value, 1, MPFR_RNDN);
        mpfr_remainder(omega, omega, value, MPFR_RNDN);
    }
    const struct radius radius = evaluate_both(value, omega, s);
    mpfr_ptr margin = number(s, Z_REAL);
    mpfr_mul_2si(margin, number(s, BEST), -s->fine_bits, MPFR_RNDN);
    mpfr_add(margin, margin, number(s, BEST), MPFR_RNDN);
    if (!mpfr_nan_p(number(s, BEST)) && !mpfr_greater_p(value, margin))
        return false;
    mpfr_set(number(s, BEST_OMEGA), omega, MPFR_RNDN);
    mpfr_set(number(s, BEST), value, MPFR_RNDN);
    s->radius = radius;
    return true;
}

static void try_start(struct search *s, struct mag spread) {
    if (try_frequency(number(s, VALUE), s))
        s->spread = spread;
}

static void try_beside(mpfr_ptr value, struct search *s, mpfr_srcptr centre, double factor,
                       struct mag spread) {
    mag_to_mpfr(number(s, OMEGA), 1, spread);
    mpfr_mul_d(number(s, OMEGA), number(s, OMEGA), factor, MPFR_RNDN);
    mpfr_add(number(s, OMEGA), number(s, OMEGA), centre, MPFR_RNDN);
    try_frequency(value, s);
}

/* One step along the parabola through three values. Returns the spread for the next. */
static struct mag climb_step(struct search *s, struct mag spread) {
    mpfr_ptr below = number(s, BELOW), above = number(s, ABOVE), omega = number(s, OMEGA);
    mpfr_t centre, curvature;
    mpfr_inits2(s->numbers.prec, centre, curvature, (mpfr_ptr)0);
    mpfr_set(centre, number(s, BEST_OMEGA), MPFR_RNDN);
    mpfr_mul_2si(curvature, number(s, BEST), 1, MPFR_RNDN);
    try_beside(below, s, centre, -1, spread);
    try_beside(above, s, centre, 1, spread);
    struct mag next = mag_mul_2exp(spread, 1);
    if (mpfr_equal_p(centre, number(s, BEST_OMEGA))) {
        mpfr_sub(curvature, curvature, below, MPFR_RNDN);
        mpfr_sub(curvature, curvature, above, MPFR_RNDN);
        mpfr_sub(above, above, below, MPFR_RNDN);
        mpfr_div(above, above, curvature, MPFR_RNDN);
        mag_to_mpfr(omega, 1, spread);
        mpfr_mul(above, above, omega, MPFR_RNDN);
        mpfr_mul_2si(above, above, -1, MPFR_RNDN);
        const double bend_bits = mag_bits_over(mag_of(number(s, BEST)), mag_of(curvature));
        next = MAG_ZERO; /* the top is flat as far as the values show */
        if (mpfr_sgn(curvature) > 0 && bend_bits < (double)s->fine_bits - GUARD_BITS / 8.0) {
            next = mag_max(mag_of(above), mag_mul_2exp(spread, -fmax(4, bend_bits / 2)));
            mpfr_add(omega, centre, above, MPFR_RNDN);
            try_frequency(number(s, VALUE), s);
        }
    }
    mpfr_clears(centre, curvature, (mpfr_ptr)0);
    return next;
}

static void climb(struct search *s) {
    struct mag spread = s->spread;
    for (int k = 0; k < MOST_STEPS && mag_is_regular(spread) && !mpfr_inf_p(number(s, BEST_OMEGA));
         k++)
        spread = climb_step(s, spread);
}

/* The ends of the axis, and the frequencies of the least stable poles. */
static void try_first_starts(struct search *s) {
    const struct mat *poles = &s->poles.values;
    mpfr_ptr omega = number(s, OMEGA), value = number(s, VALUE);
    const bool discrete = system_is_discrete(&s->loop->system);
    mpfr_set_ui(omega, 1, MPFR_RNDN);
    axis_to_frequency(omega, s->loop);
    const struct mag unit = mag_of(omega); /* a quarter of a turn in each step */
    const struct mag first = discrete ? mag_mul_2exp(unit, -4) : mat_magnitude(poles, 0, 0);
    mpfr_set_nan(number(s, BEST));
    mpfr_set_zero(omega, 1);
    try_start(s, first);
    mpfr_set_inf(omega, 1);
    axis_to_frequency(omega, s->loop);
    try_start(s, first);
    mag_to_mpfr(omega, M_SQRT2, first);
    try_start(s, mag_mul_2exp(first, -1));
    for (size_t k = 0, tried = 0; k < poles->rows && tried < FIRST_POLES; k++) {
        if (mat_sign(poles, k, 1) <= 0)
            continue;
        struct mag spread = mat_magnitude(poles, k, 0);
        mpfr_set(omega, mat_at(poles, k, 1), MPFR_RNDN);
        if (discrete) {
            mpfr_hypot(value, mat_at(poles, k, 0), omega, MPFR_RNDN);
            mpfr_ui_sub(value, 1, value, MPFR_RNDN);
            spread = mag_mul(mag_of(value), unit);
            mpfr_atan2(omega, omega, mat_at(poles, k, 0), MPFR_RNDN);
            mpfr_mul_2si(omega, omega, -1, MPFR_RNDN);
            mpfr_tan(omega, omega, MPFR_RNDN);
            axis_to_frequency(omega, s->loop);
        }
        try_start(s, spread);
        tried++;
    }
}

static int compare_numbers(const void *a, const void *b) {
    return mpfr_cmp(*(const mpfr_srcptr *)a, *(const mpfr_srcptr *)b);
}

/* Tries the frequencies between the eigenvalues that may be imaginary. Returns the bits by which
 * the widest disc overreaches the axis, which is negative if none does. */
static double try_crossings(struct search *s, const struct poles *eigenvalues) {
    const struct mat *values = &eigenvalues->values;
    mpfr_srcptr *crossings = memory_alloc(values->rows, sizeof(mpfr_srcptr));
    mpfr_ptr omega = number(s, OMEGA), before = number(s, BELOW), now = number(s, ABOVE);
    double excess = values->rows ? -1 : 0;
    size_t count = 0;
    for (size_t k = 0; k < values->rows; k++) {
        const struct mag error = mag_with_margin(pole_error(eigenvalues, k));
        if (mag_lt(error, mat_magnitude(values, k, 0)))
            continue;
        excess = fmax(excess, fmax(0, mag_bits_over(error, mat_magnitude(values, k, 0))));
        if (mat_sign(values, k, 1) > 0)
            crossings[count++] = mat_at(values, k, 1);
    }
    qsort((void *)crossings, count, sizeof(mpfr_srcptr), compare_numbers);
    mpfr_set_zero(before, 1);
    for (size_t k = 0; k < count; k++) {
        mpfr_set(now, crossings[k], MPFR_RNDN);
        axis_to_frequency(now, s->loop);
        mpfr_sub(omega, now, before, MPFR_RNDN);
        const struct mag spread = mag_mul_2exp(
            mag_max(mag_of(omega), mag_mul_2exp(mag_of(now), -(double)s->bits / 4)), -2);
        mpfr_add(omega, now, before, MPFR_RNDN);
        mpfr_mul_2si(omega, omega, -1, MPFR_RNDN);
        try_start(s, spread);
        /* A level just above the value at infinity is crossed again only very far out. */
        mpfr_mul_2si(omega, before, 1, MPFR_RNDN);
        if (k > 0 && mag_lt(mag_of(omega), spread))
            try_start(s, mag_mul_2exp(mag_of(before), -1));
        mpfr_set(before, now, MPFR_RNDN);
    }
    free((void *)crossings);
    return excess;
}

/* Sets the error, which stays infinite if no level up to twice the best value is proved too high.
 */
static bool bound_above(struct search *s, struct error *err) {
    mpfr_ptr best = number(s, BEST), level = number(s, LEVEL);
    struct mag share = mag_2exp(-(double)s->bits);
    mpfr_prec_t resolved = s->bits / 2 + s->sharpness + GUARD_BITS / 4;
    for (int k = 0; k < MOST_LEVELS; k++) {
        const struct mag before = mag_of(best);
        mag_raise(&share, mag_div(mag_mul_2exp(radius_total(s->radius), 1), before));
        if (!mag_lt(share, MAG_ONE))
            return true;
        report_progress("level %d of the peak", k + 1);
        mag_to_mpfr(level, 1, mag_mul(share, before));
        mpfr_add(level, level, best, MPFR_RNDN);
        struct poles eigenvalues;
        const bool ok = level_init_eigenvalues(&eigenvalues, s->loop, level, resolved, err);
        const double excess = ok ? try_crossings(s, &eigenvalues) : 0;
        poles_clear(&eigenvalues);
        if (!ok || excess < 0) {
            s->error = share;
            return ok;
        }
        climb(s);
        if (mpfr_greaterequal_p(best, level))
            continue;
        if (!s->goal.input.claimed && resolved < PATIENCE * (s->bits + s->sharpness))
            resolved *= 2;
        else
            share = mag_mul_2exp(share, fmin(2 + excess, MOST_WIDENING_BITS));
    }
    return true;
}

static void forget_attempt(struct search *s) {
    transfer_clear(&s->transfer);
    s->transfer = (struct transfer){0};
    ballmat_clear(&s->feedthrough);
    mat_clear(&s->numbers);
}

static enum attempt_outcome attempt_peak(void *context, struct attempt *attempt) {
    struct search *s = context;
    struct ballmat matrices[LOOP_MATRICES];
    struct descriptor system;
    forget_attempt(s);
    mat_init(&s->numbers, 1, NUMBERS, attempt->prec);
    loop_load(matrices, s->loop, attempt->prec);
    ballmat_replace(&s->feedthrough, &matrices[LOOP_D]);
    ballmat_init_copy(&matrices[LOOP_D], &s->feedthrough);
    const bool ok = realisation_init(&system, s->loop, matrices, true, attempt->err) &&
                    transfer_init(&s->transfer, &system, attempt->err);
    descriptor_clear(&system);
    for (size_t k = 0; k < LOOP_MATRICES; k++)
        ballmat_clear(&matrices[k]);
    if (!ok)
        return ATTEMPT_FAILED;
    try_first_starts(s);
    const struct mag size = mag_of(number(s, BEST));
    if (mag_le(size, s->radius.rounding) &&
        (mag_is_zero(s->radius.rounding) || attempt->prec > PATIENCE * s->fine_bits)) {
        error_set(attempt->err, STATUS_NO,
                  "the frequency response cannot be told from zero, so it has no peak");
        return ATTEMPT_FAILED;
    }
    const double missing =
        mag_bits_over(s->radius.rounding, size) + (double)s->fine_bits - GUARD_BITS / 8.0;
    if (missing > 0 &&
        mag_lt(mag_mul_2exp(s->radius.data, -(double)s->fine_bits), s->radius.rounding))
        return attempt_short_by(attempt, missing);
    climb(s);
    return bound_above(s, attempt->err) ? ATTEMPT_DONE : ATTEMPT_FAILED;
}

struct row {
    const struct search *search;
    long digits;
};

static void print_row(struct text *out, const void *context, size_t i) {
    const struct row *row = context;
    mpfr_srcptr omega = number(row->search, BEST_OMEGA);
    (void)i;
    if (mpfr_inf_p(omega))
        text_puts(out, "Inf");
    else
        number_print(out, omega, (long)((double)row->search->fine_bits / BITS_PER_DIGIT));
    text_putc(out, ' ');
    number_print(out, number(row->search, BEST), row->digits);
}

/* How much narrower the sharpest resonance is than its frequency, which is held to so many more. */
static mpfr_prec_t sharpness_bits(const struct poles *poles, bool discrete) {
    struct scratch scratch;
    mpfr_ptr width = scratch_init(&scratch, poles->values.prec);
    double bits = 0;
    for (size_t k = 0; k < poles->values.rows; k++) {
        mpfr_srcptr real = mat_at(&poles->values, k, 0), imaginary = mat_at(&poles->values, k, 1);
        mpfr_set(width, real, MPFR_RNDN);
        if (discrete) {
            mpfr_hypot(width, real, imaginary, MPFR_RNDN);
            mpfr_ui_sub(width, 1, width, MPFR_RNDN);
        }
        if (mpfr_regular_p(imaginary) && mpfr_regular_p(width))
            bits = fmax(bits, mag_bits_over(mag_of(imaginary), mag_of(width)));
    }
    scratch_clear(&scratch);
    return (mpfr_prec_t)bits;
}

bool peak_put(struct stream *stream, const struct response_request *request, struct error *err) {
    struct loop loop;
    struct search s = {&loop, .error = MAG_INFINITE};
    struct digits claim;
    bool ok = request_read_loop(&loop, request, LOOP_INPUTS | LOOP_OUTPUTS, err) &&
              axis_check_stable(&s.poles, &loop, "H-infinity norm", err);
    s.goal = table_goal(loop_input_digits(&loop), request->digits);
    s.bits = digits_goal_bits(&s.goal);
    s.sharpness = ok ? sharpness_bits(&s.poles, system_is_discrete(&loop.system)) : 0;
    s.fine_bits = 2 * s.bits + s.sharpness + GUARD_BITS / 4;
    const struct precision_plan plan = {s.fine_bits + GUARD_BITS / 2, 0,
                                        "before the peak was resolved"};
    ok = ok && precision_search(&plan, attempt_peak, &s, err) &&
         (mag_is_finite(s.error) || s.goal.input.claimed ||
          FAIL_NO(err, "could not prove a bound on the peak")) &&
         digits_claim(&claim, "peak", &s.goal, (struct bound){s.error}, err);
    if (ok)
        stream_put_rows(stream, "peak", 1, 2, claim, "omega norm", print_row,
                        &(struct row){&s, claim.written});
    forget_attempt(&s);
    poles_clear(&s.poles);
    loop_clear(&loop);
    return ok;
}
