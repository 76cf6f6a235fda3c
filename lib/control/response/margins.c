/* Each margin is the least of some quantity over the crossings of crossings.h, and is enclosed in
 * an interval. Every disc that meets the negative axis may be a crossing, and counts for the lower
 * end. Only one that is proved to be a crossing counts for the upper end. */
#include "control/response/margins.h"

#include "arith/ball/precision.h"
#include "arith/number/number.h"
#include "base/report.h"
#include "control/response/crossings.h"
#include "control/response/phase.h"
#include "control/response/table.h"
#include "io/stream/accuracy.h"
#include "io/stream/get.h"
#include "io/stream/put.h"

enum { GUARD_BITS = 64, PATIENCE = 8 /* times the first precision */ };

/* The first two are found as the least T and the least −T, at the crossings of the real axis. */
enum margin { LOWER, UPPER, PHASE, DELAY, MARGINS };

static const char *const NAMES[] = {"lower factor", "upper factor", "phase margin",
                                    "margin of delay"};

struct search {
    const struct loop *loop;
    struct digits_goal goal;
    size_t first, count; /* the inputs */
    struct mat ends;     /* a row for each, with the two ends of each margin */
    struct mag error;
};

/* The work on one input. */
struct channel {
    const struct search *search;
    size_t input;
    struct transfer transfer;
    struct mat spare;
};

enum { Z_REAL, Z_IMAGINARY, T_REAL, T_IMAGINARY, ANGLE, OTHER, SPARE_NUMBERS };

static mpfr_ptr ends_of(const struct search *s, size_t input, enum margin which) {
    return mat_at(&s->ends, input - s->first, 2 * (size_t)which);
}

static struct mag few_roundings(mpfr_srcptr x) {
    return mag_mul_2exp(mag_of(x), 5 - (double)mpfr_get_prec(x));
}

static void admit(const struct channel *c, enum margin which, mpfr_srcptr value, struct mag error,
                  bool sure) {
    mpfr_ptr ends = ends_of(c->search, c->input, which), end = c->spare.m + Z_REAL;
    for (int side = 0; side <= sure; side++) {
        mag_to_mpfr(end, side ? 1 : -1, mag_with_margin(mag_add(error, few_roundings(value))));
        mpfr_add(end, end, value, MPFR_RNDN);
        if (!mpfr_number_p(end))
            mpfr_set_inf(end, side ? 1 : -1);
        mpfr_min(ends + side, ends + side, end, MPFR_RNDN);
    }
}

static void admit_real(const struct channel *c, struct mag error, bool sure) {
    mpfr_ptr t = c->spare.m + T_REAL;
    admit(c, LOWER, t, error, sure);
    mpfr_neg(t, t, MPFR_RNDN);
    admit(c, UPPER, t, error, sure);
}

/* The factor is k = exp(−iθ), with θ between 0 and 2π, and the delay that gives it is θ/ω. The
 * frequency ν is at Z_IMAGINARY, and has the error `shift`. */
static void admit_unit(const struct channel *c, struct mag error, struct mag shift, bool sure) {
    mpfr_ptr x = c->spare.m, t = x + T_REAL, angle = x + ANGLE, other = x + OTHER,
             nu = x + Z_IMAGINARY;
    mpfr_hypot(other, t, t + 1, MPFR_RNDN);
    const struct mag size = mag_of(other);
    mpfr_sqr(other, other, MPFR_RNDN);
    mpfr_add(other, other, t, MPFR_RNDN);
    mpfr_atan2(angle, t + 1, other, MPFR_RNDN);
    /* |1 + T| = |T| at a crossing, and each turns by at most asin(error/|T|). */
    const struct mag room = mag_sub_lower(size, mag_mul_2exp(error, 1));
    const struct mag turn = mag_add(
        mag_div(mag_scale(mag_add(error, few_roundings(t)), M_PI), room), few_roundings(angle));
    mpfr_abs(other, angle, MPFR_RNDN);
    to_degrees(other);
    admit(c, PHASE, other, mag_scale(turn, 180 / M_PI), sure);
    if (mpfr_sgn(angle) < 0) {
        mpfr_const_pi(other, MPFR_RNDN);
        mpfr_mul_2si(other, other, 1, MPFR_RNDN);
        mpfr_add(angle, angle, other, MPFR_RNDN);
    }
    const struct mag relative = mag_div(shift, mag_of(nu));
    const bool located = mag_lt(relative, MAG_ONE);
    if (mpfr_zero_p(nu)) /* the delay is least at the far end of the disc */
        mag_to_mpfr(nu, 1, mag_with_margin(shift));
    axis_to_frequency(nu, c->search->loop);
    mpfr_div(other, angle, nu, MPFR_RNDN);
    const struct mag moved = mag_add(mag_div(turn, mag_of(angle)), located ? relative : MAG_ZERO);
    const struct mag share = located ? mag_div(moved, mag_sub_lower(MAG_ONE, relative)) : moved;
    admit(c, DELAY, other, mag_mul(share, mag_of(other)), sure && located);
}

/* Evaluates T within `shift` of iν, and returns its error. */
static struct mag evaluate(const struct channel *c, struct radius shift) {
    mpfr_ptr x = c->spare.m;
    struct transfer_value g;
    mpfr_set_zero(x + Z_REAL, 1);
    const enum regularity result =
        transfer_init_value(&g, &c->transfer, &(struct complex_point){x + Z_REAL, shift});
    const struct radius radius =
        result == REGULAR ? transfer_value_entry(x + T_REAL, &g) : radius_if_unproved(result);
    transfer_value_clear(&g);
    return radius_total(radius);
}

/* At ν + offset, the function that vanishes at a crossing: Im T, or Re T + 1/2. It is left at
 * OTHER, and its error is returned. */
static struct mag evaluate_gap(const struct channel *c, enum crossing_kind kind, int side,
                               struct mag offset) {
    mpfr_ptr x = c->spare.m;
    mpfr_set(x + ANGLE, x + Z_IMAGINARY, MPFR_RNDN);
    mag_to_mpfr(x + OTHER, side, offset);
    mpfr_add(x + Z_IMAGINARY, x + Z_IMAGINARY, x + OTHER, MPFR_RNDN);
    const struct mag error = evaluate(c, ZERO_RADIUS);
    mpfr_set(x + Z_IMAGINARY, x + ANGLE, MPFR_RNDN);
    mpfr_add_d(x + OTHER, x + (kind == REAL_FACTOR ? T_IMAGINARY : T_REAL),
               kind == REAL_FACTOR ? 0 : 0.5, MPFR_RNDN);
    return mag_with_margin(error);
}

/* A disc of F² can be far wider than its one crossing moves. A change of sign closer in proves
 * that. Returns the better bound on the error of ν. */
static struct mag narrow(const struct channel *c, enum crossing_kind kind, struct mag shift) {
    enum { MARGIN_BITS = 2 };
    mpfr_srcptr gap = c->spare.m + OTHER;
    const struct mag error = evaluate_gap(c, kind, 0, MAG_ZERO),
                     height = mag_add(error, mag_of(gap));
    evaluate_gap(c, kind, 1, shift);
    const struct mag closer =
        mag_mul_2exp(mag_mul(shift, mag_div(height, mag_of(gap))), MARGIN_BITS);
    int product = mag_lt(mag_mul_2exp(closer, 1), shift);
    for (int side = -1; product && side <= 1; side += 2) {
        const struct mag noise = evaluate_gap(c, kind, side, closer);
        product *= mag_lt(noise, mag_of(gap)) ? mpfr_sgn(gap) : 0;
    }
    return product < 0 ? mag_add(mag_with_margin(closer), few_roundings(c->spare.m + Z_IMAGINARY))
                       : shift;
}

static bool is_isolated(const struct poles *squares, size_t k) {
    for (size_t j = 0; j < poles_count(squares); j++)
        if (j != k && poles_overlap(squares, k, squares, j))
            return false;
    return true;
}

static void try_disc(const struct channel *c, enum crossing_kind kind, const struct poles *squares,
                     size_t k) {
    const struct mag radius = mag_with_margin(pole_error(squares, k));
    const struct mag size = mat_magnitude(&squares->values, k, 0);
    if (mag_lt(radius, mat_magnitude(&squares->values, k, 1)) ||
        (mat_sign(&squares->values, k, 0) > 0 && mag_lt(radius, size)))
        return;
    mpfr_ptr nu = c->spare.m + Z_IMAGINARY;
    const bool apart = mag_lt(mag_mul_2exp(radius, 1), size);
    mpfr_set_zero(nu, 1);
    if (apart) {
        mpfr_neg(nu, mat_at(&squares->values, k, 0), MPFR_RNDN);
        mpfr_sqrt(nu, nu, MPFR_RNDN);
    }
    /* |√a − √b| = |a − b|/(√a + √b), where b is at least a/2. */
    struct mag shift = apart
                           ? mag_add(mag_div(mag_scale(radius, 0.6), mag_of(nu)), few_roundings(nu))
                           : mag_sqrt(mag_add(size, radius));
    const bool sure = apart && (squares->bounds[k].real || mat_sign(&squares->values, k, 1) == 0) &&
                      is_isolated(squares, k);
    if (sure && c->search->goal.input.claimed)
        shift = narrow(c, kind, shift);
    const struct mag error = evaluate(c, (struct radius){shift, MAG_ZERO});
    if (kind == REAL_FACTOR)
        admit_real(c, error, sure);
    else
        admit_unit(c, error, shift, sure);
}

/* k = 1 + 1/T turns the least T and the least −T into the factors. */
static void finish(const struct channel *c) {
    mpfr_ptr lower = ends_of(c->search, c->input, LOWER),
             upper = ends_of(c->search, c->input, UPPER);
    mpfr_swap(lower, lower + 1);
    for (size_t side = 0; side < 2; side++) {
        const mpfr_rnd_t outwards = side ? MPFR_RNDU : MPFR_RNDD;
        mpfr_ui_div(lower + side, 1, lower + side, outwards);
        mpfr_add_ui(lower + side, lower + side, 1, outwards);
        mpfr_abs(upper + side, upper + side, MPFR_RNDN);
        mpfr_ui_div(upper + side, 1, upper + side, outwards);
        mpfr_add_ui(upper + side, upper + side, 1, outwards);
    }
}

static bool find_margins(const struct channel *c, const struct ballmat *at_infinity,
                         struct error *err) {
    mpfr_ptr x = c->spare.m;
    bool ok = true;
    for (size_t side = 0; side < 2; side++) {
        mpfr_set_si(ends_of(c->search, c->input, LOWER) + side, -1, MPFR_RNDN);
        mpfr_set_inf(ends_of(c->search, c->input, PHASE) + side, 1);
        mpfr_set_inf(ends_of(c->search, c->input, DELAY) + side, 1);
    }
    admit_real(c, evaluate(c, ZERO_RADIUS), true);
    if (at_infinity->count > 0) {
        mpfr_set(x + T_REAL, ballmat_value(at_infinity, 0), MPFR_RNDN);
        admit_real(c, radius_total(*at_infinity->radius), true);
    }
    for (enum crossing_kind kind = REAL_FACTOR; ok && kind <= UNIT_FACTOR; kind++) {
        struct poles squares;
        ok = crossings_init(&squares, c->search->loop, c->input, kind,
                            c->spare.prec - GUARD_BITS * 3 / 4, err);
        for (size_t k = 0; k < poles_count(&squares); k++)
            try_disc(c, kind, &squares, k);
        poles_clear(&squares);
    }
    finish(c);
    return ok;
}

/* The relative error of the end that is written, which is the one on the safe side. A lower factor
 * that may be 0 is written so, and measured against 1. A margin that may be unlimited is only a
 * bound. */
static struct mag error_of(mpfr_srcptr ends, enum margin which) {
    if (mpfr_sgn(ends) <= 0)
        return which == LOWER ? mag_of(ends + 1) : MAG_INFINITE;
    if (mpfr_inf_p(ends + 1))
        return MAG_ZERO;
    struct scratch scratch;
    mpfr_ptr width = scratch_init(&scratch, mpfr_get_prec(ends));
    mpfr_sub(width, ends + 1, ends, MPFR_RNDU);
    const struct mag error = mag_div(mag_of(width), mag_of(ends));
    scratch_clear(&scratch);
    return error;
}

static bool is_unlimited(const struct search *s, mpfr_srcptr ends) {
    return mpfr_inf_p(ends + 1) && mag_lt(mag_10exp((double)s->goal.wanted), mag_of(ends));
}

static enum attempt_outcome attempt_margins(void *context, struct attempt *attempt) {
    struct search *s = context;
    struct descriptor whole;
    bool ok = axis_system_init(&whole, s->loop, ROUND_THE_LOOP, attempt->prec, attempt->err);
    bool settled = true;
    mat_clear(&s->ends);
    mat_init(&s->ends, s->count, 2 * (size_t)MARGINS, attempt->prec);
    s->error = MAG_ZERO;
    for (size_t i = s->first; ok && i < s->first + s->count; i++) {
        struct channel c = {s, i};
        struct descriptor one = {whole.a, whole.e};
        char stage[CURE_SIZE];
        snprintf(stage, sizeof stage, "input %zu of %zu", i + 1, whole.b.cols);
        report_stage(stage);
        ballmat_init_window(&one.b, &whole.b, 0, i, whole.b.rows, 1);
        ballmat_init_window(&one.c, &whole.c, i, 0, 1, whole.c.cols);
        ballmat_init_window(&one.d, &whole.d, i, i, 1, 1);
        mat_init(&c.spare, 1, SPARE_NUMBERS, attempt->prec);
        ok = transfer_init(&c.transfer, &one, attempt->err) &&
             find_margins(&c, &one.d, attempt->err);
        for (enum margin which = LOWER; ok && which < MARGINS; which++) {
            mpfr_srcptr ends = ends_of(s, i, which);
            mag_raise(&s->error, error_of(ends, which));
            settled = settled && (which == PHASE || !mpfr_inf_p(ends + 1) || is_unlimited(s, ends));
        }
        transfer_clear(&c.transfer);
        mat_clear(&c.spare);
        BALLMAT_CLEAR(&one.b, &one.c, &one.d);
    }
    report_stage(NULL);
    descriptor_clear(&whole);
    const mpfr_prec_t bits = digits_goal_bits(&s->goal);
    if (!ok)
        return ATTEMPT_FAILED;
    settled = settled && mag_le(s->error, mag_2exp(-(double)bits));
    return settled || s->goal.input.claimed || 2 * attempt->prec > PATIENCE * (bits + GUARD_BITS)
               ? ATTEMPT_DONE
               : ATTEMPT_SHORT;
}

struct printing {
    const struct search *search;
    long digits;
};

static void print_row(struct text *out, const void *context, size_t row) {
    const struct printing *p = context;
    const size_t i = p->search->first + row;
    text_printf(out, "%zu", i + 1);
    for (enum margin which = LOWER; which < MARGINS; which++) {
        mpfr_srcptr ends = ends_of(p->search, i, which);
        text_putc(out, ' ');
        if (is_unlimited(p->search, ends))
            text_puts(out, "Inf");
        else if (mpfr_sgn(ends) <= 0)
            text_putc(out, '0');
        else
            number_print(out, ends + (which == LOWER), p->digits);
    }
}

/* Says which entries are only bounds, and whether a zero is rounded. */
static void add_remarks(struct stream *stream, const struct search *s) {
    bool rounded_zeros = false;
    for (size_t i = s->first; i < s->first + s->count; i++)
        for (enum margin which = LOWER; which < MARGINS; which++) {
            mpfr_srcptr ends = ends_of(s, i, which);
            rounded_zeros = rounded_zeros || (mpfr_zero_p(ends) && !mpfr_zero_p(ends + 1));
            if (mpfr_inf_p(ends + 1) && !is_unlimited(s, ends))
                report_note("the %s of input %zu is at least as written; we could not tell whether "
                            "the loop reaches that limit",
                            NAMES[which], i + 1);
        }
    if (rounded_zeros)
        stream_add_comment(stream, "margins", "zeros", ZEROS_ROUNDED);
}

bool margins_put(struct stream *stream, const struct response_request *request, struct error *err) {
    struct loop loop = {0};
    struct search s = {&loop};
    struct poles poles = {0};
    struct digits claim;
    bool ok = stream_require(request->source->design, "K", err) &&
              request_read_loop(&loop, request, LOOP_INPUTS, err) &&
              (loop_width(&loop) == 1 ||
               FAIL_INPUT(err, "--margins needs a real system, and this one is complex")) &&
              axis_check_stable(&poles, &loop, "margins", err);
    s.first = request->input ? (size_t)request->input - 1 : 0;
    s.count = request->input ? 1 : loop.layout.commands;
    s.goal = table_goal(loop_input_digits(&loop), request->digits);
    const struct precision_plan plan = {digits_goal_bits(&s.goal) + GUARD_BITS, 0,
                                        "before the margins were resolved"};
    ok = ok && precision_search(&plan, attempt_margins, &s, err) &&
         digits_claim(&claim, "margins", &s.goal, (struct bound){s.error}, err);
    if (ok) {
        stream_put_rows(stream, "margins", s.ends.rows, 1 + MARGINS, claim,
                        "input lower upper phase delay", print_row,
                        &(struct printing){&s, claim.written});
        add_remarks(stream, &s);
    }
    mat_clear(&s.ends);
    poles_clear(&poles);
    loop_clear(&loop);
    return ok;
}
