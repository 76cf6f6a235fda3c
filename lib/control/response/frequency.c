/* Chooses the frequencies, and takes the singular values of the transfer matrix at each. */
#include "control/response/frequency.h"

#include "arith/number/number.h"
#include "base/bounds.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/report.h"
#include "control/response/optimal.h"
#include "control/response/realisation.h"
#include "control/response/singular.h"
#include "control/response/table.h"

#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_SAMPLES = 100,
    /* The frequencies between the ends are rounded to this many digits, or more in a narrow range,
     * so that they are exact as they are printed. */
    FREQUENCY_DIGITS = 15,
    TOLERATED_LOSS_BITS = 6, /* beyond this the design is asked for its bound */
    STEP_DIGITS = 3,         /* the fewest to which the gap between two frequencies is kept */
};

static const double HIGHEST_FREQUENCY = 1e300;

struct sweep {
    struct loop loop;
    struct text *words; /* the frequencies */
    struct linear_system design;
    bool optimal; /* the design gives a second bound: see optimal.h */
    struct digits_goal goal;
};

/* The real matrix with [re −im; im re] for each entry, which has each singular value twice. */
static void init_real_form(struct ballmat *form, const struct transfer_value *g) {
    const struct ballmat *parts[] = {&g->real.kept, &g->imaginary}, *m = parts[0];
    ballmat_init(form, 2 * m->rows, 2 * m->cols, 4 * m->count, m->values.prec);
    for (size_t i = 0; i < form->rows; i++)
        for (size_t k = m->start[i / 2]; k < m->start[i / 2 + 1]; k++)
            for (size_t j = 0; j < 2; j++)
                mpfr_mul_si(ballmat_push(form, i, 2 * (size_t)m->col[k] + j, ZERO_RADIUS),
                            ballmat_value(parts[i % 2 != j], k), i % 2 < j ? -1 : 1, MPFR_RNDN);
    ballmat_finish(form);
}

struct evaluation {
    struct ballmat *values;
    const struct sweep *sweep;
    mpfr_prec_t bits;
    bool single; /* only one singular value is not zero */
    const struct transfer *transfer;
};

static struct singular_value table_entry(const struct ballmat *values, size_t k) {
    return (struct singular_value){ballmat_value(values, k), &values->radius[k]};
}

static void evaluate_row(void *context, size_t row) {
    const struct evaluation *e = context;
    struct singular_value extremes[2];
    struct transfer_value g;
    struct mat z;
    report_progress("frequency %zu of %zu", row + 1, e->values->rows);
    mat_init(&z, 1, 2, e->values->values.prec);
    const struct complex_point point =
        realisation_point(z.m, &e->sweep->loop, e->sweep->words[row].data);
    const enum regularity result = transfer_init_value(&g, e->transfer, &point);
    for (size_t k = 0; k < 2; k++) {
        extremes[k] = table_entry(e->values, 2 * row + k);
        *(result == UNPROVED_WITHIN_DATA ? &extremes[k].radius->data
                                         : &extremes[k].radius->rounding) = MAG_INFINITE;
    }
    if (result == REGULAR) {
        struct ballmat form;
        init_real_form(&form, &g);
        singular_extremes(&extremes[0], e->single ? NULL : &extremes[1], &form,
                          radius_add(pruned_error_norm(&g.real), g.slack), e->bits);
        if (e->single) {
            mpfr_set(extremes[1].value, extremes[0].value, MPFR_RNDN);
            *extremes[1].radius = *extremes[0].radius;
        }
        ballmat_clear(&form);
    }
    transfer_value_clear(&g);
    mat_clear(&z);
}

static bool evaluate(struct evaluation e, const struct descriptor *system, struct error *err) {
    struct transfer transfer;
    const bool ok = transfer_init(&transfer, system, err);
    e.transfer = &transfer;
    if (ok)
        parallel_for(e.values->rows, INFINITY, evaluate_row, &e);
    transfer_clear(&transfer);
    return ok;
}

static void tighten(struct evaluation e, const struct ballmat *matrices) {
    const struct ballmat *values = e.values;
    struct optimal_response optimal;
    struct ballmat squares;
    table_init_values(&squares, values->rows, values->cols, values->values.prec);
    optimal_response_init(&optimal, &e.sweep->design, matrices);
    e.values = &squares;
    const bool ok = evaluate(e, &optimal.system, &(struct error){0});
    for (size_t k = 0; ok && k < squares.count; k++) {
        const struct singular_value s = table_entry(values, k), square = table_entry(&squares, k);
        optimal_response_tighten(&s, &square, &optimal);
    }
    optimal_response_clear(&optimal);
    ballmat_clear(&squares);
}

static bool compute(struct ballmat *values, const struct ballmat *matrices,
                    const struct table *table, mpfr_prec_t bits, struct error *err) {
    const struct sweep *sweep = table->context;
    const bool single = matrices[LOOP_D].rows == 1 || matrices[LOOP_D].cols == 1;
    const struct evaluation e = {values, sweep, bits, single};
    struct descriptor system;
    table_init_values(values, table->keys->rows, table->cols, matrices->values.prec);
    if (!realisation_init(&system, &sweep->loop, matrices, true))
        return FAIL_NO(err, "the period is too long for this A: its exponential is out of range");
    const bool ok = evaluate(e, &system, err);
    descriptor_clear(&system);
    if (ok && sweep->optimal &&
        table_loosest_row(values, &sweep->goal, TOLERATED_LOSS_BITS) < values->rows)
        tighten(e, matrices);
    return ok;
}

/* A precision that holds both ends of the range, and tells the frequencies between them apart. */
static mpfr_prec_t grid_prec(const struct frequency_range *range) {
    enum { SPARE_BITS = 128 };
    const size_t longest =
        range->low.length > range->high.length ? range->low.length : range->high.length;
    return bits_for_digits((long)longest) + SPARE_BITS;
}

static bool parse_end(mpfr_ptr value, const char *word, struct error *err) {
    const char *end;
    const enum word_kind kind = number_scan(word, &end);
    if (kind > WORD_NUMBER || *end)
        return FAIL_INPUT(err, "--frequencies: '%.40s' %s", word, number_complaint(kind));
    number_parse(value, word);
    return (mpfr_sgn(value) >= 0 && mpfr_cmp_d(value, HIGHEST_FREQUENCY) <= 0) ||
           FAIL_INPUT(err, "--frequencies: %.40s is out of range: it must be from 0 to %g", word,
                      HIGHEST_FREQUENCY);
}

bool frequency_range_init(struct frequency_range *range, const char *text, struct error *err) {
    const char *colon = strchr(text, ':');
    struct mat ends;
    *range = (struct frequency_range){0};
    if (!colon)
        return FAIL_INPUT(err, "--frequencies takes LOW:HIGH, such as 0.01:100, not '%.40s'", text);
    text_append(&range->low, text, (size_t)(colon - text));
    text_puts(&range->high, colon + 1);
    mat_init(&ends, 1, 2, grid_prec(range));
    const bool ok = parse_end(ends.m, text_string(&range->low), err) &&
                    parse_end(ends.m + 1, text_string(&range->high), err) &&
                    (mpfr_lessequal_p(ends.m, ends.m + 1) ||
                     FAIL_INPUT(err, "--frequencies: LOW is above HIGH in '%.40s'", text));
    mat_clear(&ends);
    return ok;
}

void frequency_range_clear(struct frequency_range *range) {
    text_clear(&range->low);
    text_clear(&range->high);
}

/* Equal ratios, or equal steps if the range starts at 0. Returns the number of frequencies. */
static size_t init_grid(struct text **words, const struct frequency_range *range, size_t samples) {
    mpfr_t low, high, omega;
    mpfr_inits2(grid_prec(range), low, high, omega, (mpfr_ptr)0);
    number_parse(low, range->low.data);
    number_parse(high, range->high.data);
    const size_t last = mpfr_equal_p(low, high) ? 0 : samples;
    mpfr_sub(omega, high, low, MPFR_RNDN);
    const double gap_bits = mag_bits_over(mag_scale(mag_of(high), (double)last), mag_of(omega));
    const long digits = lround(fmax(FREQUENCY_DIGITS, gap_bits / BITS_PER_DIGIT + STEP_DIGITS));
    *words = memory_alloc(last + 1, sizeof **words);
    text_puts(&(*words)[0], range->low.data);
    if (last > 0)
        text_puts(&(*words)[last], range->high.data);
    if (!mpfr_zero_p(low))
        mpfr_div(high, high, low, MPFR_RNDN);
    for (size_t k = 1; k < last; k++) {
        mpfr_set_ui(omega, k, MPFR_RNDN);
        mpfr_div_ui(omega, omega, last, MPFR_RNDN);
        if (!mpfr_zero_p(low))
            mpfr_pow(omega, high, omega, MPFR_RNDN);
        mpfr_mul(omega, omega, mpfr_zero_p(low) ? high : low, MPFR_RNDN);
        number_print(&(*words)[k], omega, digits);
    }
    mpfr_clears(low, high, omega, (mpfr_ptr)0);
    return last + 1;
}

static bool put_sweep(struct stream *stream, struct sweep *sweep, size_t count,
                      mpfr_prec_t key_prec, long digits, struct error *err) {
    struct mat omegas;
    struct input_digits input = loop_input_digits(&sweep->loop);
    sweep->optimal = optimal_response_read(&sweep->design, &sweep->loop, stream);
    if (sweep->optimal) {
        input = system_input_digits(&sweep->design);
        input_digits_add(&input, &sweep->loop.c);
        input_digits_add(&input, &sweep->loop.d);
    }
    sweep->goal = table_goal(input, digits);
    mat_init(&omegas, count, 1, key_prec);
    for (size_t k = 0; k < count; k++)
        number_parse(mat_at(&omegas, k, 0), sweep->words[k].data);
    const struct table table = {
        "frequency",        "omega largest smallest", &omegas, 2, compute, sweep,
        .may_vanish = true, .may_be_infinite = true};
    const bool ok = table_put(stream, &table, &sweep->loop, &sweep->goal, err);
    system_clear(&sweep->design);
    mat_clear(&omegas);
    return ok;
}

bool frequency_put(struct stream *stream, const struct frequency_range *range, long samples,
                   long digits, bool discrete, struct error *err) {
    struct sweep sweep;
    const size_t count =
        init_grid(&sweep.words, range, samples ? (size_t)samples : DEFAULT_SAMPLES);
    const unsigned parts = LOOP_INPUTS | LOOP_OUTPUTS;
    const bool ok =
        loop_read(&sweep.loop, &(struct loop_source){stream, stream, {.discrete = discrete}}, parts,
                  err) &&
        (system_inputs(&sweep.loop.system) > 0 ||
         FAIL_INPUT(err, "the shapes do not fit: B is empty")) &&
        put_sweep(stream, &sweep, count, grid_prec(range), digits, err);
    for (size_t k = 0; k < count; k++)
        text_clear(&sweep.words[k]);
    free(sweep.words);
    loop_clear(&sweep.loop);
    return ok;
}
