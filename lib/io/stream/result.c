/* Turns the radii of a ball matrix into the label and the comments of a block. */
#include "io/stream/result.h"

#include "arith/ball/envelope.h"
#include "arith/number/number.h"
#include "base/memory.h"
#include "base/report.h"
#include "io/stream/accuracy.h"
#include "io/stream/conventions.h"
#include "io/stream/put.h"

#include <stdlib.h>

/* An envelope makes two long comments, so it is written only if it saves this factor somewhere. */
static const double WORTH_AN_ENVELOPE = 1000;

enum { KEY_GUARD_BITS = 8 }; /* the last bits of a key, which are not printed */

/* Less than twice its error leaves no digit. */
static bool has_no_digit(struct mag size, struct mag error) {
    return mag_le(size, mag_mul_2exp(error, 1));
}

/* Sets to zero what is the noise of our arithmetic, and what is noise that sets its own scale. */
static void drop_noise(struct ballmat *m, enum local_scale scale) {
    struct mag *scales = ballmat_local_scales(m, scale);
    for (size_t k = 0; k < m->count; k++) {
        struct radius *radius = &m->radius[k];
        const struct mag size = mag_of(ballmat_value(m, k));
        struct mag *grows = has_no_digit(size, radius->rounding)             ? &radius->rounding
                            : has_no_digit(scales[k], radius_total(*radius)) ? &radius->data
                                                                             : NULL;
        if (grows && !mag_is_zero(size)) {
            *grows = mag_add(*grows, size);
            mpfr_set_zero(ballmat_value(m, k), 1);
        }
    }
    free(scales);
}

/* Logarithms to one decimal, rounded up. */
static void add_factors(struct stream *stream, const char *name, const char *keyword,
                        const struct mag *factors, size_t count) {
    struct text list = {0};
    for (size_t k = 0; k < count; k++)
        if (mag_is_zero(factors[k]))
            text_puts(&list, k ? " -Inf" : "-Inf");
        else
            text_printf(&list, k ? " %.1f" : "%.1f",
                        ceil(10 * factors[k].log2 / BITS_PER_DIGIT) / 10 + 0.0);
    stream_add_comment(stream, name, keyword, text_string(&list));
    text_clear(&list);
}

/* Whether `errors` stay far below what the label lets a reader assume, at some entry. */
static bool label_overstates(const struct ballmat *m, const struct mag *row, const struct mag *col,
                             const struct mag *scales, struct mag assumed) {
    for (size_t i = 0; i < m->rows; i++)
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++)
            if (mag_lt(mag_scale(mag_mul(row[i], col[m->col[k]]), WORTH_AN_ENVELOPE),
                       mag_mul(scales[k], assumed)))
                return true;
    return false;
}

/* A dense block does not tell its rounded zeros from the exact ones, but the envelope can, if they
 * fill a row or a column. */
static bool has_exact_line(const struct mag *factors, size_t count) {
    for (size_t k = 0; k < count; k++)
        if (mag_is_zero(factors[k]))
            return true;
    return false;
}

/* The two halves of a real form share their factors. */
static void join_halves(struct mag *factors, size_t count) {
    for (size_t k = 0; k < count / 2; k++)
        factors[k] = factors[count / 2 + k] = mag_max(factors[k], factors[count / 2 + k]);
}

static void add_envelope(struct stream *stream, const char *name, const struct ballmat *m,
                         struct mag *errors, const struct mag *scales, struct digits claim,
                         bool needed) {
    struct mag *row = memory_alloc(m->rows + m->cols, sizeof *row), *col = row + m->rows;
    for (size_t k = 0; k < m->count; k++)
        errors[k] =
            mag_add(errors[k], mag_mul(mag_of(ballmat_value(m, k)), digits_error(claim.written)));
    envelope_fit(row, col, m, errors);
    const size_t parts = stream_peek(stream, name)->is_complex ? 2 : 1;
    if (parts == 2) {
        join_halves(row, m->rows);
        join_halves(col, m->cols);
    }
    if (needed || label_overstates(m, row, col, scales, digits_error(claim.right + claim.guard)) ||
        (block_has_rounded_zeros(stream_peek(stream, name)) &&
         has_exact_line(row, m->rows + m->cols))) {
        add_factors(stream, name, "error-columns", col, m->cols / parts);
        add_factors(stream, name, "error-rows", row, m->rows / parts);
    }
    free(row);
}

static void note_vanishing(const char *name, struct mag error) {
    MPFR_DECL_INIT(bound, 64);
    struct text word = {0};
    mag_to_mpfr(bound, 2, error); /* so that one digit of it is still a bound */
    number_print(&word, bound, 1);
    report_note("%s cannot be told from zero: no entry exceeds %s", name, word.data);
    text_clear(&word);
}

/* What is written in front of a result that is a table, and above it. */
struct heading {
    const struct mat *keys;
    const char *labels;
};

struct table_rows {
    const struct mat *keys, *values;
    long digits;
};

static void print_table_row(struct text *out, const void *context, size_t i) {
    const struct table_rows *rows = context;
    const double key_bits = (double)(rows->keys->prec - KEY_GUARD_BITS);
    mat_print_row(out, rows->keys, i, (long)(key_bits / BITS_PER_DIGIT));
    text_putc(out, ' ');
    mat_print_row(out, rows->values, i, rows->digits);
}

static void put_table(struct stream *stream, const char *name, const struct ballmat *result,
                      struct digits claim, const struct heading *heading) {
    struct mat values;
    bool rounded_zeros = false;
    mat_init_midpoints(&values, result, result->values.prec);
    for (size_t k = 0; k < result->count; k++)
        rounded_zeros = rounded_zeros || (mpfr_zero_p(ballmat_value(result, k)) &&
                                          !mag_is_zero(radius_total(result->radius[k])));
    stream_put_rows(stream, name, values.rows, heading->keys->cols + values.cols, claim,
                    heading->labels, print_table_row,
                    &(struct table_rows){heading->keys, &values, claim.written});
    if (rounded_zeros)
        stream_add_comment(stream, name, "zeros", ZEROS_ROUNDED);
    mat_clear(&values);
}

static bool put_result(struct stream *stream, const char *name, struct ballmat *result,
                       bool is_complex, const struct heading *heading,
                       const struct digits_goal *goal, struct error *err) {
    const enum local_scale scale = convention_scale(name);
    drop_noise(result, scale);
    struct mag *scales = ballmat_reference_scales(result, scale);
    struct mag *errors = memory_alloc(result->count, sizeof *errors);
    struct mag worst = MAG_ZERO, unscaled = MAG_ZERO; /* the latter only if all entries are zero */
    for (size_t k = 0; k < result->count; k++) {
        errors[k] = radius_total(result->radius[k]);
        if (mag_is_zero(scales[k]) && mag_is_finite(errors[k]))
            mag_raise(&unscaled, errors[k]);
        else
            mag_raise(&worst, mag_div(errors[k], scales[k]));
    }
    struct digits claim;
    const bool ok = digits_claim(&claim, name, goal, (struct bound){worst}, err);
    if (ok && heading) {
        put_table(stream, name, result, claim, heading);
    } else if (ok) {
        (is_complex ? stream_put_complex_ballmat : stream_put_ballmat)(stream, name, result, claim);
        add_envelope(stream, name, result, errors, scales, claim, !mag_is_zero(unscaled));
    }
    if (ok && !mag_is_zero(unscaled))
        note_vanishing(name, unscaled);
    free(scales);
    free(errors);
    return ok;
}

bool stream_put_result(struct stream *stream, const char *name, struct ballmat *result,
                       const struct digits_goal *goal, struct error *err) {
    return put_result(stream, name, result, false, NULL, goal, err);
}

bool stream_put_complex_result(struct stream *stream, const char *name,
                               const struct ballmat *real_form, const struct digits_goal *goal,
                               struct error *err) {
    const size_t rows = real_form->rows / 2, cols = real_form->cols / 2;
    struct ballmat x, y, minus_y, form;
    ballmat_init_window(&x, real_form, 0, 0, rows, cols);
    ballmat_init_window(&y, real_form, rows, 0, rows, cols);
    ballmat_init_copy(&minus_y, &y);
    ballmat_negate(&minus_y);
    ballmat_init_quadrants(&form, &x, &minus_y, &y, &x);
    bool is_complex = false;
    for (size_t k = 0; k < y.count; k++)
        is_complex = is_complex || !mag_is_zero(ballmat_upper_bound(&y, k));
    const bool ok = put_result(stream, name, is_complex ? &form : &x, is_complex, NULL, goal, err);
    BALLMAT_CLEAR(&x, &y, &minus_y, &form);
    return ok;
}

bool stream_put_result_table(struct stream *stream, const char *name, const struct mat *keys,
                             struct ballmat *result, const char *labels,
                             const struct digits_goal *goal, struct error *err) {
    return put_result(stream, name, result, false, &(struct heading){keys, labels}, goal, err);
}
