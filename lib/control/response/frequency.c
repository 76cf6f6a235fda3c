/* The transfer matrix is G = C M⁻¹ B + D, with M = zJ − A and z = iω or e^{iωh}. Complex matrices
 * are held in real form, with [re −im; im re] for each entry, which has the same singular values.
 *
 * X ≈ M⁻¹B and Y ≈ CM⁻¹ are found in plain arithmetic. Then G − (CX + D) = Y(B − MX) to first
 * order, and ball arithmetic on that one product bounds the effect of every error, without
 * overstating it however ill-conditioned M is. */
#include "control/response/frequency.h"

#include "arith/ball/algebra.h"
#include "arith/ball/exponential.h"
#include "arith/number/number.h"
#include "base/bounds.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/report.h"
#include "control/response/inputs.h"
#include "control/response/resolvent.h"
#include "control/response/singular.h"
#include "control/response/table.h"

#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_SAMPLES = 100,
    /* The frequencies between the ends are rounded to this many digits, so that they are exact as
     * they are printed. */
    FREQUENCY_DIGITS = 15,
    GRID_PREC = 128,
    KEY_GUARD_BITS = 64,
};

static const double HIGHEST_FREQUENCY = 1e300;

struct sweep {
    struct loop loop;
    struct text *words; /* the frequencies */
};

/* In real form. J is the identity on the first `states` indices, and zero on any others. */
struct realisation {
    struct pruned a; /* negated */
    struct ballmat b, c, d;
    struct ballmat slack; /* of the rotation of the inputs: see inputs.h */
    size_t states;
};

/* m = m ⊗ I₂ */
static void make_real_form(struct ballmat *m) {
    struct ballmat form;
    ballmat_init(&form, 2 * m->rows, 2 * m->cols, 2 * m->count, m->values.prec);
    for (size_t i = 0; i < 2 * m->rows; i++)
        for (size_t k = m->start[i / 2]; k < m->start[i / 2 + 1]; k++)
            ballmat_push_value(&form, i, 2 * (size_t)m->col[k] + i % 2, ballmat_value(m, k),
                               m->radius[k]);
    ballmat_finish(&form);
    ballmat_replace(m, &form);
}

static void make_pruned_real_form(struct pruned *m) {
    const size_t order = 2 * m->kept.rows;
    make_real_form(&m->kept);
    if (!m->row)
        return;
    m->row = memory_resize(m->row, order, sizeof *m->row);
    m->col = memory_resize(m->col, order, sizeof *m->col);
    for (size_t i = order; i-- > 0;) {
        m->row[i] = m->row[i / 2];
        m->col[i] = m->col[i / 2];
    }
}

/* Keeps u as an unknown, with the equation 0 = r − Kx − u. A sparse A then stays sparse. */
static void init_bordered(struct realisation *r, const struct ballmat *plant) {
    const size_t n = plant[LOOP_B].rows, m = plant[LOOP_B].cols;
    const mpfr_prec_t prec = plant[LOOP_A].values.prec;
    struct ballmat minus_k, identity, zero, no_rows, no_columns;
    ballmat_init_copy(&minus_k, &plant[LOOP_K]);
    ballmat_negate(&minus_k);
    ballmat_init_identity(&identity, m, prec);
    ballmat_init_zero(&zero, n, m, prec);
    ballmat_init_zero(&no_rows, 0, n, prec);
    ballmat_init_zero(&no_columns, n + m, 0, prec);
    ballmat_init_quadrants(&r->b, &zero, &no_columns, &identity, &no_columns);
    ballmat_negate(&identity);
    ballmat_init_quadrants(&r->a.kept, &plant[LOOP_A], &plant[LOOP_B], &minus_k, &identity);
    ballmat_init_quadrants(&r->c, &plant[LOOP_C], &plant[LOOP_D], &no_rows, &no_rows);
    ballmat_init_zero(&r->d, r->c.rows, m, prec);
    BALLMAT_CLEAR(&minus_k, &identity, &zero, &no_rows, &no_columns);
}

static void init_closed(struct realisation *r, const struct ballmat *plant) {
    struct ballmat closed;
    loop_init_closed(&closed, plant);
    pruned_init(&r->a, &closed);
    ballmat_init_copy(&r->b, &plant[LOOP_B]);
    ballmat_init_copy(&r->c, &plant[LOOP_C]);
    ballmat_addmul(&r->c, -1, &plant[LOOP_D], &plant[LOOP_K]);
    ballmat_init_copy(&r->d, &plant[LOOP_D]);
}

/* Replaces A and B in a shallow copy of the matrices by those of `sampled`. */
static bool sample_plant(struct ballmat *plant, struct weighted_system *sampled,
                         const char *period) {
    const size_t n = plant[LOOP_B].rows, m = plant[LOOP_B].cols;
    const mpfr_prec_t prec = plant[LOOP_A].values.prec;
    struct weighted_system continuous = {plant[LOOP_A], plant[LOOP_B]};
    struct scratch scratch;
    mpfr_ptr h = scratch_init(&scratch, prec);
    number_parse(h, period);
    ballmat_init_zero(&continuous.q, n, n, prec);
    ballmat_init_zero(&continuous.r, m, m, prec);
    ballmat_init_zero(&continuous.s, n, m, prec);
    const bool ok = weighted_system_sample(sampled, &continuous, h);
    plant[LOOP_A] = sampled->a;
    plant[LOOP_B] = sampled->b;
    BALLMAT_CLEAR(&continuous.q, &continuous.r, &continuous.s);
    scratch_clear(&scratch);
    return ok;
}

static bool realisation_init(struct realisation *r, const struct ballmat *matrices,
                             const struct formulation *f) {
    struct ballmat plant[LOOP_MATRICES];
    struct weighted_system sampled = {0};
    memcpy(plant, matrices, sizeof plant);
    *r = (struct realisation){.states = 2 * plant[LOOP_A].rows};
    if (f->timing == TIMING_SAMPLED && !sample_plant(plant, &sampled, f->period))
        return false;
    /* A border pays if it is thin. */
    const bool bordered = plant[LOOP_K].count > 0 && 4 * plant[LOOP_K].rows <= plant[LOOP_K].cols;
    (bordered ? init_bordered : init_closed)(r, plant);
    weighted_system_clear(&sampled);
    if (r->d.count == 0 && !bordered)
        inputs_rotate(&r->b, &r->slack);
    else
        ballmat_init_zero(&r->slack, r->b.rows, 1, r->b.values.prec);
    ballmat_negate(&r->a.kept);
    make_pruned_real_form(&r->a);
    make_real_form(&r->b);
    make_real_form(&r->c);
    make_real_form(&r->d);
    make_real_form(&r->slack);
    return true;
}

static void realisation_clear(struct realisation *r) {
    pruned_clear(&r->a);
    BALLMAT_CLEAR(&r->b, &r->c, &r->d, &r->slack);
}

/* zJ */
static void init_shift(struct ballmat *shift, const struct realisation *r, const char *omega,
                       const struct formulation *f) {
    const mpfr_prec_t prec = r->c.values.prec;
    const bool continuous = f->timing == TIMING_CONTINUOUS;
    mpfr_t re, im;
    mpfr_inits2(prec, re, im, (mpfr_ptr)0);
    number_parse(im, omega);
    number_parse(re, f->timing == TIMING_SAMPLED ? f->period : "1");
    mpfr_mul(im, im, re, MPFR_RNDN);
    const struct mag size = continuous ? mag_of(im) : mag_add(mag_of(im), MAG_ONE);
    const struct radius radius = {MAG_ZERO, mag_mul_2exp(size, 3 - (double)prec)};
    if (!continuous)
        mpfr_sin_cos(im, re, im, MPFR_RNDN);
    ballmat_init(shift, r->a.kept.rows, r->a.kept.cols, 2 * r->states, prec);
    for (size_t i = 0; i < r->states; i++)
        for (size_t j = i - i % 2; j <= (i | 1); j++)
            if (i != j)
                mpfr_mul_si(ballmat_push(shift, i, j, radius), im, i < j ? -1 : 1, MPFR_RNDN);
            else if (!continuous)
                ballmat_push_value(shift, i, j, re, radius);
    ballmat_finish(shift);
    mpfr_clears(re, im, (mpfr_ptr)0);
}

/* Turns the values of a ball matrix into errors, with a margin for the higher orders. */
static void count_as_error(struct ballmat *m) {
    for (size_t k = 0; k < m->count; k++) {
        const struct mag size = mag_mul_2exp(mag_of(ballmat_value(m, k)), 1);
        m->radius[k].rounding = mag_add(m->radius[k].rounding, size);
        mpfr_set_zero(ballmat_value(m, k), 1);
    }
}

/* The rotation of the inputs adds an error whose norm is at most `slack`. */
static bool init_transfer(struct pruned *g, struct radius *slack, const struct realisation *r,
                          const struct ballmat *shift) {
    struct pruned m = {.row = r->a.row, .col = r->a.col}, x = {0}, y = {0};
    ballmat_init_add(&m.kept, &r->a.kept, 1, shift);
    const bool regular = resolvent_init_solutions(&x.kept, &y.kept, &m.kept, &r->b, &r->c);
    if (regular) {
        pruned_init_mul(g, &m, &x);
        ballmat_add(&g->kept, -1, &r->b);
        count_as_error(&g->kept);
        pruned_mul_left(g, &y);
        ballmat_addmul(&g->kept, 1, &r->c, &x.kept);
        ballmat_add(&g->kept, 1, &r->d);
        ballmat_mul_right(&y.kept, &r->slack);
        *slack = pruned_error_norm(&y);
    }
    BALLMAT_CLEAR(&m.kept, &x.kept, &y.kept);
    return regular;
}

struct evaluation {
    struct ballmat *values;
    const struct sweep *sweep;
    const struct realisation *realisation;
    mpfr_prec_t bits;
};

static void evaluate_row(void *context, size_t row) {
    const struct evaluation *e = context;
    struct singular_value extremes[2];
    struct ballmat shift;
    struct pruned g = {0};
    struct radius slack;
    report_progress("frequency %zu of %zu", row + 1, e->values->rows);
    for (size_t k = 0; k < 2; k++) {
        extremes[k].value = ballmat_value(e->values, 2 * row + k);
        extremes[k].radius = &e->values->radius[2 * row + k];
        extremes[k].radius->rounding = MAG_INFINITE;
    }
    init_shift(&shift, e->realisation, e->sweep->words[row].data, &e->sweep->loop.formulation);
    if (init_transfer(&g, &slack, e->realisation, &shift)) {
        singular_extremes(&extremes[0], &extremes[1], &g, e->bits);
        for (size_t k = 0; k < 2; k++)
            *extremes[k].radius = radius_add(*extremes[k].radius, slack);
    }
    pruned_clear(&g);
    ballmat_clear(&shift);
}

static bool compute(struct ballmat *values, const struct ballmat *matrices,
                    const struct table *table, mpfr_prec_t bits) {
    const struct sweep *sweep = table->context;
    struct realisation r;
    table_init_values(values, table->keys->rows, table->cols, matrices->values.prec);
    const bool ok = realisation_init(&r, matrices, &sweep->loop.formulation);
    if (ok)
        parallel_for(values->rows, INFINITY, evaluate_row,
                     &(struct evaluation){values, sweep, &r, bits});
    realisation_clear(&r);
    return ok;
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
    MPFR_DECL_INIT(low, GRID_PREC);
    MPFR_DECL_INIT(high, GRID_PREC);
    const char *colon = strchr(text, ':');
    *range = (struct frequency_range){0};
    if (!colon)
        return FAIL_INPUT(err, "--frequencies takes LOW:HIGH, such as 0.01:100, not '%.40s'", text);
    text_append(&range->low, text, (size_t)(colon - text));
    text_puts(&range->high, colon + 1);
    return parse_end(low, text_string(&range->low), err) &&
           parse_end(high, text_string(&range->high), err) &&
           (mpfr_lessequal_p(low, high) ||
            FAIL_INPUT(err, "--frequencies: LOW is above HIGH in '%.40s'", text));
}

void frequency_range_clear(struct frequency_range *range) {
    text_clear(&range->low);
    text_clear(&range->high);
}

/* Equal ratios, or equal steps if the range starts at 0. Returns the number of frequencies. */
static size_t init_grid(struct text **words, const struct frequency_range *range, size_t samples) {
    MPFR_DECL_INIT(low, GRID_PREC);
    MPFR_DECL_INIT(high, GRID_PREC);
    MPFR_DECL_INIT(omega, GRID_PREC);
    number_parse(low, range->low.data);
    number_parse(high, range->high.data);
    const size_t last = mpfr_equal_p(low, high) ? 0 : samples;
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
        number_print(&(*words)[k], omega, FREQUENCY_DIGITS);
    }
    return last + 1;
}

static bool put_sweep(struct stream *stream, const struct sweep *sweep, size_t count, long digits,
                      struct error *err) {
    const struct digits_goal goal = table_goal(&sweep->loop, digits);
    struct mat omegas;
    mat_init(&omegas, count, 1, digits_goal_bits(&goal) + KEY_GUARD_BITS);
    for (size_t k = 0; k < count; k++)
        number_parse(mat_at(&omegas, k, 0), sweep->words[k].data);
    const struct table table = {
        "frequency",        "omega largest smallest", &omegas, 2, compute, sweep,
        .may_vanish = true, .may_be_infinite = true};
    const bool ok = table_put(stream, &table, &sweep->loop, digits, err);
    mat_clear(&omegas);
    return ok;
}

bool frequency_put(struct stream *stream, const struct frequency_range *range, long samples,
                   long digits, bool discrete, struct error *err) {
    struct sweep sweep;
    const size_t count =
        init_grid(&sweep.words, range, samples ? (size_t)samples : DEFAULT_SAMPLES);
    const unsigned parts = LOOP_INPUTS | LOOP_OUTPUTS | (discrete ? LOOP_DISCRETE : 0);
    const bool ok = loop_read(&sweep.loop, stream, parts, err) &&
                    (system_inputs(&sweep.loop.plant) > 0 ||
                     FAIL_INPUT(err, "the shapes do not fit: B is empty")) &&
                    put_sweep(stream, &sweep, count, digits, err);
    for (size_t k = 0; k < count; k++)
        text_clear(&sweep.words[k]);
    free(sweep.words);
    loop_clear(&sweep.loop);
    return ok;
}
