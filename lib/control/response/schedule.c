/* Times are placed in exact arithmetic, so a row at a sampling instant is never taken for one just
 * before it, where the input is still the old one. */
#include "control/response/schedule.h"

#include "arith/exact/rational.h"
#include "arith/number/number.h"
#include "base/bounds.h"

static const char DEFAULT_TIME[] = "10";
enum { DEFAULT_SAMPLES = 100, SPARE_BITS = 16 };
static const double MOST_STEPS = 1e15;

/* ratio = time / step */
static bool divide_words(mpq_ptr ratio, const char *time, const char *step, struct error *err) {
    struct decimals words = {.rows = 1, .cols = 2};
    struct ratmat exact;
    decimals_push(&words, 0, 0, time);
    decimals_push(&words, 0, 1, step);
    ratmat_init_decimals(&exact, &words, selection_all(1), selection_all(2));
    if (!exact.too_wide)
        mpq_div(ratio, ratmat_at(&exact, 0, 0), ratmat_at(&exact, 0, 1));
    const bool fits = !exact.too_wide && mpq_cmp_ui(ratio, (unsigned long)MOST_STEPS, 1) <= 0;
    ratmat_clear(&exact);
    decimals_clear(&words);
    return fits ||
           FAIL_INPUT(err, "--time %.40s is out of range: the limit is %g steps of the loop", time,
                      MOST_STEPS);
}

/* A discrete or sampled loop has a row for every step, unless the user chooses otherwise. */
static bool count_steps(struct schedule *s, const char *time, size_t samples, struct error *err) {
    const bool discrete = s->timing == TIMING_DISCRETE;
    if (discrete && !time)
        mpq_set_ui(s->stride, samples ? samples : DEFAULT_SAMPLES, 1);
    else if (!divide_words(s->stride, time ? time : DEFAULT_TIME, s->span, err))
        return false;
    if (discrete && mpz_cmp_ui(mpq_denref(s->stride), 1) != 0)
        return FAIL_INPUT(err,
                          "the design is discrete, so --time counts steps, and %.40s is not a "
                          "whole number",
                          time);
    mpq_t rest;
    mpq_init(rest);
    const uint64_t steps = schedule_steps(rest, s, 1);
    mpq_clear(rest);
    if (steps > 0 && (samples == 0 || (discrete && samples > steps))) {
        s->rows = steps + 1;
        mpq_set_ui(s->stride, 1, 1);
        return steps <= MAX_SAMPLES ||
               FAIL_INPUT(err, "a row for each of %llu steps is too many; give --samples",
                          (unsigned long long)steps);
    }
    mpz_mul_ui(mpq_denref(s->stride), mpq_denref(s->stride), s->rows - 1);
    mpq_canonicalize(s->stride);
    return true;
}

bool schedule_init(struct schedule *s, const struct formulation *f, const char *time,
                   size_t samples, struct error *err) {
    *s = (struct schedule){.timing = f->timing, .rows = (samples ? samples : DEFAULT_SAMPLES) + 1};
    mpq_init(s->stride);
    if (f->timing != TIMING_CONTINUOUS) {
        s->span = f->timing == TIMING_SAMPLED ? f->period : "1";
        s->steps_per_span = 1;
        return count_steps(s, time, samples, err);
    }
    s->span = time ? time : DEFAULT_TIME;
    s->steps_per_span = s->rows - 1;
    mpq_set_ui(s->stride, 1, 1);
    return true;
}

void schedule_clear(struct schedule *s) {
    mpq_clear(s->stride);
}

uint64_t schedule_steps(mpq_ptr fraction, const struct schedule *s, size_t k) {
    mpz_t whole;
    mpz_init(whole);
    mpz_mul_ui(whole, mpq_numref(s->stride), k);
    mpz_fdiv_qr(whole, mpq_numref(fraction), whole, mpq_denref(s->stride));
    mpq_set_den(fraction, mpq_denref(s->stride));
    mpq_canonicalize(fraction);
    uint64_t steps = mpz_get_ui(whole);
    mpz_clear(whole);
    if (s->timing == TIMING_DISCRETE) {
        steps += mpq_cmp_ui(fraction, 1, 2) >= 0;
        mpq_set_ui(fraction, 0, 1);
    }
    return steps;
}

void schedule_duration(mpfr_ptr t, const struct schedule *s, mpq_srcptr steps) {
    struct scratch scratch;
    mpfr_ptr span = scratch_init(&scratch, mpfr_get_prec(t) + SPARE_BITS);
    number_parse(span, s->span);
    mpfr_div_ui(span, span, s->steps_per_span, MPFR_RNDN);
    mpfr_mul_q(t, span, steps, MPFR_RNDN);
    scratch_clear(&scratch);
}

void schedule_init_times(struct mat *times, const struct schedule *s, mpfr_prec_t prec) {
    mpq_t steps;
    mpq_init(steps);
    mat_init(times, s->rows, 1, prec);
    for (size_t k = 0; k < s->rows; k++) {
        const uint64_t whole = schedule_steps(steps, s, k);
        mpz_addmul_ui(mpq_numref(steps), mpq_denref(steps), whole);
        schedule_duration(mat_at(times, k, 0), s, steps);
    }
    mpq_clear(steps);
}
