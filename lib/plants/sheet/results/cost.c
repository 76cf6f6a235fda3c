/* Evaluates the rate of the cost at each sample, and integrates it from one jump of the control to
 * the next. */
#include "plants/sheet/results/cost.h"

#include "arith/ball/algebra.h"
#include "base/memory.h"
#include "base/report.h"
#include "control/system/system.h"
#include "io/stream/conventions.h"
#include "io/stream/put.h"
#include "numerics/ode/quadrature.h"
#include "plants/sheet/model/modal_basis.h"
#include "plants/sheet/results/diagnostics.h"
#include "sim/margins.h"

#include <stdlib.h>

/* Times have 15 digits. */
static const double SAME_TIME = 1e-13;

struct cost {
    const struct saved_run *run;
    struct ballmat q, r, s;                /* the last two by actuator, and empty without control */
    struct mat g;                          /* t and the intensities, by sample */
    struct mag of_state, of_weights, of_g; /* errors: relative, relative and absolute */
    double period;
    long scale; /* the rates are in units of 2 to this power */
};

static bool is_multiple_of_identity(const struct ballmat *m) {
    bool is = m->count == m->rows;
    for (size_t k = 0; is && k < m->count; k++)
        is = m->col[k] == k && mpfr_equal_p(ballmat_value(m, k), ballmat_value(m, 0));
    return is;
}

/* A weight is in the basis of the stream that it comes from. */
static bool is_modal(const struct saved_run *run, const char *name) {
    return name_is_listed(name, run->other_plant.lent.data) ? run->controller.to_actuators != NULL
                                                            : run->system.basis == BASIS_MODAL;
}

static bool weights_to_actuators(struct cost *c, struct error *err) {
    enum { COPIES = 8 };
    const bool turns_r = is_modal(c->run, "R") && !is_multiple_of_identity(&c->r);
    const bool turns_s = is_modal(c->run, "S") && c->s.count > 0;
    const double entries = (double)c->r.rows * (double)(turns_r * c->r.rows + turns_s * c->s.rows);
    if (!memory_check(COPIES * entries * mat_entry_bytes(c->g.prec), "R by actuator", err))
        return false;
    for (int side = 0; turns_r && side < 2; side++) {
        modal_columns_to_actuators(&c->r);
        ballmat_transpose(&c->r);
    }
    if (turns_s)
        modal_columns_to_actuators(&c->s);
    return true;
}

static bool load_weights(struct cost *c, const struct stream *design, struct error *err) {
    const bool controlled = c->run->controller.feedback != FEEDBACK_NONE;
    struct formulation form;
    struct linear_system system = {0};
    bool ok = formulation_read(&form, design, false, err);
    c->period = controlled && form.timing == TIMING_SAMPLED ? strtod(form.period, NULL) : 0;
    ok = ok &&
         system_read_as(&system, c->run->plant, false,
                        SYSTEM_A | SYSTEM_Q | (controlled ? SYSTEM_R_AND_S : SYSTEM_NO_B),
                        (struct formulation){.output_weight = form.output_weight}, err) &&
         system_load_q(&c->q, &system, c->g.prec, err) &&
         (!controlled ||
          (system_load_r(&c->r, &system, c->g.prec, err) &&
           system_load_s(&c->s, &system, c->g.prec, err) && weights_to_actuators(c, err)));
    const long digits = system_input_digits(&system).carried;
    c->of_weights = digits ? digits_error(digits) : MAG_ZERO;
    system_clear(&system);
    return ok;
}

/* Adds xᵀMy to the sum. Returns its error, if each entry of x is off by `of_x`. */
static struct mag add_form(mpfr_ptr sum, const struct mat *x, const struct ballmat *m,
                           const struct mat *y, struct mag of_x) {
    struct mat image;
    struct mag size = MAG_ZERO;
    mat_init(&image, 1, m->rows, y->prec);
    ballmat_apply(&image, m, y);
    for (size_t k = 0; k < m->rows; k++) {
        mpfr_fma(sum, x->m + k, image.m + k, sum, MPFR_RNDN);
        size = mag_add(size, mat_magnitude(&image, 0, k));
    }
    mat_clear(&image);
    return mag_mul(size, of_x);
}

/* The rate at sample i under the intensities of sample j, or under none if j is past the last. */
static struct mag set_rate(mpfr_ptr rate, const struct cost *c, size_t i, size_t j) {
    const struct mat x = mat_row(&c->run->x, i);
    const struct mag of_x =
        mag_mul(mat_weighted_max(&x, NULL), mag_add(c->of_state, c->of_weights));
    mpfr_set_zero(rate, 1);
    struct mag error = add_form(rate, &x, &c->q, &x, of_x);
    if (j >= c->g.rows || !saved_run_is_controlled(c->run, j))
        return mag_scale(error, 2);
    const struct mat g = mat_view(&c->g, j, 1, 1, c->r.rows);
    const struct mag of_g = mag_add(c->of_g, mag_mul(mat_weighted_max(&g, NULL), c->of_weights));
    const struct mag root = mag_sqrt(mag_of_double((double)g.cols));
    error = mag_add(error, add_form(rate, &g, &c->r, &g, of_g));
    error = mag_add(error, mag_mul(mag_mul(ballmat_norm(&c->r), root), mag_sqr(of_g)));
    for (int twice = 0; c->s.count > 0 && twice < 2; twice++)
        error = mag_add(error, add_form(rate, &x, &c->s, &g, of_x));
    return mag_scale(
        mag_add(error, mag_mul(mag_mul(ballmat_norm(&c->s), mat_norm(&x)), mag_mul(root, of_g))),
        2);
}

static double scaled_rate(double *error, const struct cost *c, size_t i, size_t j) {
    mpfr_t rate;
    mpfr_init2(rate, c->g.prec);
    *error = mag_to_double(mag_mul_2exp(set_rate(rate, c, i, j), (double)-c->scale));
    mpfr_mul_2si(rate, rate, -c->scale, MPFR_RNDN);
    const double value = mpfr_get_d(rate, MPFR_RNDN);
    mpfr_clear(rate);
    return value;
}

/* Whether the control is switched on at t, or takes a new sample. */
static bool jumps_at(const struct cost *c, double t) {
    const double since = t - c->run->controller.control_from;
    return c->run->controller.feedback != FEEDBACK_NONE && since >= -SAME_TIME * t &&
           fabs(c->period > 0 ? remainder(since, c->period) : since) <= SAME_TIME * t;
}

struct integral {
    double total, of_samples, of_run; /* the last two are its errors */
};

/* Samples that are too sparse to see the periods of a held control might look smooth, so they are
 * trusted only two at a time. */
static struct integral integrate(struct mat *table, const struct cost *c) {
    const size_t count = table->rows;
    double *t = memory_alloc(4 * count, sizeof *t), *f = t + count, *errors = f + count,
           *parts = errors + count;
    struct integral sum = {0};
    for (size_t i = 0; i < count; i++)
        t[i] = mat_get_d(&c->run->t, i, 0);
    for (size_t first = 0, last; first + 1 < count; first = last) {
        const bool blind = c->period > 0 && c->period < (1 - SAME_TIME) * (t[1] - t[0]);
        for (last = first + 1; last + 1 < count && !blind && !jumps_at(c, t[last]);)
            last++;
        for (size_t i = first; i <= last; i++) {
            const bool before_jump = i == last && !blind && jumps_at(c, t[i]);
            f[i] = scaled_rate(&errors[i], c, i, !before_jump ? i : c->period > 0 ? i - 1 : count);
        }
        const struct estimate error =
            quadrature_of_samples(parts + first, t + first, f + first, last + 1 - first);
        sum.of_samples += MARGIN * mag_to_double(error.about);
        for (size_t i = first; i < last; i++) {
            sum.total += parts[i];
            sum.of_run += (t[i + 1] - t[i]) * fmax(errors[i], errors[i + 1]);
            mat_set_d(table, i + 1, 1, sum.total);
            mpfr_mul_2si(mat_at(table, i + 1, 1), mat_at(table, i + 1, 1), c->scale, MPFR_RNDN);
        }
    }
    free(t);
    return sum;
}

static bool put_table(struct stream *stream, const struct cost *c, struct error *err) {
    struct mat table;
    struct digits digits;
    mat_init(&table, c->g.rows, 2, c->g.prec);
    for (size_t i = 0; i < table.rows; i++)
        mpfr_set(mat_at(&table, i, 0), mat_at(&c->g, i, 0), MPFR_RNDN);
    const struct integral sum = integrate(&table, c);
    const double absolute = sum.of_samples + sum.of_run;
    const struct estimate error = {mag_of_double(absolute == 0 ? 0 : absolute / sum.total)};
    const char *cure = sum.of_samples < sum.of_run ? "--arith mpfr or more --digits"
                       : c->period > 0 ? "more --samples, a whole number of them to each period"
                                       : "more --samples";
    struct saved_run unasked = *c->run;
    unasked.goal.asked = false;
    const bool ok =
        saved_run_claim_derived(&digits, &unasked, "run_cost", error, err) ||
        FAIL_NO(err, "the trajectory is too coarse for its cost; rerun vs-simulate with %s", cure);
    if (ok && digits.right + (c->run->goal.asked ? 0 : GUARD_DIGITS) < c->run->goal.wanted)
        report_note(
            "the trajectory gives only %ld digit%s of its cost; for more, rerun vs-simulate "
            "with %s",
            digits.right, digits.right == 1 ? "" : "s", cure);
    snprintf(digits.cure, CURE_SIZE, "vs-simulate %s", cure);
    if (ok)
        stream_put_table(stream, "run_cost", &table, digits, "t cost");
    mat_clear(&table);
    return ok;
}

bool run_cost_put(struct stream *stream, const struct saved_run *run, struct error *err) {
    struct cost c = {.run = run, .of_state = saved_run_entry_error(run).about};
    const struct estimate relative = diagnostics_intensities(&c.g, run);
    const struct mat g = mat_view(&c.g, 0, 1, c.g.rows, c.g.cols - 1);
    c.of_g = mag_mul(samples_largest(&g), mag_max(relative.about, c.of_state));
    c.scale = mag_exponent(mag_sqr(samples_largest(&run->x)));
    const bool ok = load_weights(&c, stream, err) && put_table(stream, &c, err);
    BALLMAT_CLEAR(&c.q, &c.r, &c.s);
    mat_clear(&c.g);
    return ok;
}
