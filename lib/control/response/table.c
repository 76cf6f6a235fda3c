/* Chooses the precision of a table, and writes it. */
#include "control/response/table.h"

#include "arith/ball/precision.h"
#include "arith/number/number.h"
#include "base/bounds.h"
#include "base/memory.h"
#include "base/report.h"
#include "io/stream/conventions.h"
#include "io/stream/result.h"

#include <stdlib.h>

enum {
    FIRST_GUARD_BITS = 64, /* enough for the products of a moderate problem */
    ITERATION_GUARD_BITS = 24,
    ITERATION_SHARE = 8, /* an iteration gets one in this many of any further bits */
    /* A row that may be zero or infinite is taken for that when this many times the first precision
     * has not resolved it. For a zero, its error must be negligible too. */
    PATIENCE = 8,
    SENSITIVE_BITS = 48, /* a change of the last bits of a double is well below this */
    BYTES_PER_RADIUS_AND_TEXT = 200,
};

struct search {
    const struct table *table;
    const struct loop *loop;
    struct digits_goal goal;
    mpfr_prec_t first_prec;
    bool sensitive; /* at the first precision, our own rounding was magnified enough for doubles to
                       matter */
    struct ballmat matrices[LOOP_MATRICES], values;
};

void table_init_values(struct ballmat *values, size_t rows, size_t cols, mpfr_prec_t prec) {
    ballmat_init(values, rows, cols, rows * cols, prec);
    for (size_t k = 0; k < rows * cols; k++)
        ballmat_push(values, k / cols, k % cols, ZERO_RADIUS);
    ballmat_finish(values);
}

bool table_overflow(const struct table *table, struct error *err) {
    return FAIL_NO(err, "%s goes beyond the exponents that a stream can hold; use a shorter --time",
                   table->name);
}

/* The largest value and radii in a row or a column. */
struct extent {
    struct mag size;
    struct radius radius;
};

static struct extent extent_of(const struct ballmat *values, size_t first, size_t step,
                               size_t count) {
    struct extent e = {MAG_ZERO, ZERO_RADIUS};
    for (size_t k = first; k < first + step * count; k += step) {
        mag_raise(&e.size, mag_of(ballmat_value(values, k)));
        mag_raise(&e.radius.data, values->radius[k].data);
        mag_raise(&e.radius.rounding, values->radius[k].rounding);
    }
    return e;
}

static struct extent row_extent(const struct ballmat *values, size_t i) {
    return extent_of(values, i * values->cols, 1, values->cols);
}

static bool is_hidden_by(struct extent e, struct mag radius) {
    return !mag_is_zero(radius) && mag_le(e.size, mag_mul_2exp(radius, 1));
}

/* Whether our rounding hides the values, so that more precision may reveal them. */
static bool is_unresolved(struct extent e) {
    return is_hidden_by(e, e.radius.rounding);
}

/* The bits by which our rounding is too large: it is to be below the goal, or below what the data
 * leave uncertain anyway. */
static double excess_bits(struct extent e, mpfr_prec_t bits) {
    enum { BELOW_DATA_BITS = 4 };
    const struct mag allowed =
        mag_max(mag_mul_2exp(e.size, -(double)bits), mag_mul_2exp(e.radius.data, -BELOW_DATA_BITS));
    return mag_le(e.radius.rounding, allowed) ? 0 : mag_bits_over(e.radius.rounding, allowed);
}

/* The bits between the largest and the smallest entries of the matrices. */
static double spread_bits(const struct ballmat *matrices) {
    struct mag largest = MAG_ONE, smallest = MAG_ONE;
    for (const struct ballmat *m = matrices; m < matrices + LOOP_MATRICES; m++)
        for (size_t k = 0; k < m->count; k++)
            if (mpfr_regular_p(ballmat_value(m, k))) {
                largest = mag_max(largest, mag_of(ballmat_value(m, k)));
                smallest = mag_min(smallest, mag_of(ballmat_value(m, k)));
            }
    return mag_bits_over(largest, smallest);
}

/* The largest value in the rows that are resolved, or `fallback` if they have none. */
static struct mag largest_resolved(const struct ballmat *values, struct mag fallback) {
    struct mag largest = MAG_ZERO;
    for (size_t i = 0; i < values->rows; i++)
        if (!is_unresolved(row_extent(values, i)))
            mag_raise(&largest, row_extent(values, i).size);
    return mag_is_zero(largest) ? fallback : largest;
}

/* Digits are claimed relative to each row, and those of a row of zeros relative to the table. So
 * that the units of a state do not matter, each column is computed to as many digits of its own
 * size. One that stays hidden at a precision that spans all the units is zero, as far as we can
 * tell. */
static double missing_bits(const struct search *s, mpfr_prec_t prec) {
    const struct ballmat *values = &s->values;
    const mpfr_prec_t bits = digits_goal_bits(&s->goal);
    const bool patient = prec < PATIENCE * s->first_prec || !s->table->may_vanish;
    const double spread = spread_bits(s->matrices);
    const double unspanned_bits = (double)(s->first_prec - prec) + spread;
    const struct mag largest = largest_resolved(values, mag_2exp(-spread));
    double missing = 0;
    for (size_t i = 0; i < values->rows; i++) {
        const struct extent e = row_extent(values, i);
        if (patient || !is_unresolved(e))
            missing = fmax(missing, excess_bits(e, bits));
        else if (!s->table->may_be_infinite)
            missing = fmax(missing, excess_bits((struct extent){largest, e.radius}, bits));
    }
    for (size_t j = 0; j < values->cols; j++) {
        const struct extent e = extent_of(values, j, values->cols, values->rows);
        const double excess = excess_bits(e, bits);
        missing = fmax(missing, is_unresolved(e) ? fmin(excess, unspanned_bits) : excess);
    }
    return missing;
}

static void forget_attempt(struct search *s) {
    for (size_t k = 0; k < LOOP_MATRICES; k++)
        ballmat_clear(&s->matrices[k]);
    ballmat_clear(&s->values);
}

/* Rounds to zero the entries that are too small for a stream. False if a whole row is, or if an
 * entry is too large. */
static bool fit_range(struct ballmat *values) {
    const struct mag least = mag_10exp(1 - MAX_EXPONENT), most = mag_10exp(MAX_EXPONENT - 1);
    for (size_t i = 0; i < values->rows; i++) {
        const struct extent e = row_extent(values, i);
        const struct mag bound = mag_add(e.size, radius_total(e.radius));
        if (mag_lt(most, e.size) || (mag_is_regular(bound) && mag_lt(bound, mag_sqrt(least))))
            return false;
    }
    for (size_t k = 0; k < values->count; k++)
        if (mpfr_regular_p(ballmat_value(values, k)) &&
            mag_lt(mag_of(ballmat_value(values, k)), least)) {
            values->radius[k].data = mag_add(values->radius[k].data, least);
            mpfr_set_zero(ballmat_value(values, k), 1);
        }
    return true;
}

static enum attempt_outcome attempt_table(void *context, struct attempt *attempt) {
    struct search *s = context;
    const double entries = (double)s->table->keys->rows * (double)s->table->cols;
    forget_attempt(s);
    if (!memory_check(entries * (2 * mat_entry_bytes(attempt->prec) + BYTES_PER_RADIUS_AND_TEXT),
                      s->table->name, attempt->err))
        return ATTEMPT_FAILED;
    loop_load(s->matrices, s->loop, attempt->prec);
    const mpfr_prec_t bits = digits_goal_bits(&s->goal) + ITERATION_GUARD_BITS +
                             (attempt->prec - s->first_prec) / ITERATION_SHARE;
    if (!s->table->compute(&s->values, s->matrices, s->table, bits, attempt->err) ||
        !(fit_range(&s->values) || table_overflow(s->table, attempt->err)))
        return ATTEMPT_FAILED;
    for (size_t i = 0; attempt->prec == s->first_prec && i < s->values.rows; i++) {
        const struct extent e = row_extent(&s->values, i);
        s->sensitive = s->sensitive || excess_bits(e, attempt->prec - SENSITIVE_BITS) > 0;
    }
    const double missing = missing_bits(s, attempt->prec);
    return missing > 0 ? attempt_short_by(attempt, missing) : ATTEMPT_DONE;
}

size_t table_loosest_row(const struct ballmat *values, const struct digits_goal *goal,
                         double loss_bits) {
    size_t loosest = values->rows;
    if (goal->input.carried == 0 || isinf(loss_bits))
        return loosest;
    struct mag worst = mag_max(
        mag_min(mag_mul_2exp(digits_error(goal->input.carried), loss_bits), digits_error(1)),
        digits_error(goal->wanted));
    for (size_t i = 0; i < values->rows; i++) {
        const struct extent e = row_extent(values, i);
        if (mag_lt(worst, mag_div(e.radius.data, e.size))) {
            worst = mag_div(e.radius.data, e.size);
            loosest = i;
        }
    }
    return loosest;
}

/* Lists the rows to write. A row that no precision has resolved is zero if its error is negligible
 * beside the other rows, and otherwise lies at a pole. One that the rounding of the input hides is
 * left out too. */
static size_t choose_rows(size_t *rows, const struct search *s) {
    const struct mag negligible =
        mag_mul(largest_resolved(&s->values, MAG_ONE), digits_error(s->goal.carried));
    size_t count = 0;
    for (size_t i = 0; i < s->values.rows; i++) {
        const struct extent e = row_extent(&s->values, i);
        if (s->table->may_be_infinite && is_unresolved(e) && mag_lt(negligible, e.radius.rounding))
            report_note("%s has no row at %.10g, which cannot be told from a pole of the loop",
                        s->table->name, mat_get_d(s->table->keys, i, 0));
        else if (s->table->may_be_infinite && is_hidden_by(e, e.radius.data))
            report_note("%s has no row at %.10g, where the rounding of the input leaves no digit",
                        s->table->name, mat_get_d(s->table->keys, i, 0));
        else
            rows[count++] = i;
    }
    return count;
}

/* Fails if errors hide a row that cannot be zero, or the whole table, which then has no scale for
 * its zeros. Rows that may be infinite are judged by choose_rows. */
static bool check_hidden_rows(const struct search *s, struct error *err) {
    char consequence[MAX_NAME];
    for (size_t i = 0; !s->table->may_vanish && i < s->values.rows; i++) {
        const struct extent e = row_extent(&s->values, i);
        if (is_hidden_by(e, radius_total(e.radius))) {
            snprintf(consequence, sizeof consequence, "leaves no digit of %s certain at t = %.6g",
                     s->table->name, mat_get_d(s->table->keys, i, 0));
            return digits_out_of_reach(&s->goal.input, consequence, err);
        }
    }
    const struct extent whole = extent_of(&s->values, 0, 1, s->values.count);
    if (s->table->may_be_infinite || !is_hidden_by(whole, radius_total(whole.radius)))
        return true;
    if (mag_lt(whole.radius.data, whole.radius.rounding))
        return FAIL_NO(err, "%s cannot be told from zero, even at %ld bits", s->table->name,
                       s->values.values.prec);
    snprintf(consequence, sizeof consequence, "leaves no digit of %s certain", s->table->name);
    return digits_out_of_reach(&s->goal.input, consequence, err);
}

static bool put_rows(struct stream *stream, const struct search *s, struct error *err) {
    size_t *rows = memory_alloc(s->values.rows, sizeof *rows);
    const size_t count = choose_rows(rows, s);
    struct ballmat values;
    struct mat keys;
    ballmat_init_selection(&values, &s->values, (struct selection){rows, count},
                           selection_all(s->values.cols));
    mat_init(&keys, count, 1, s->table->keys->prec);
    for (size_t i = 0; i < count; i++)
        mat_set_mpfr(&keys, i, 0, mat_at(s->table->keys, rows[i], 0));
    const struct table *t = s->table;
    const bool ok =
        (count > 0 || FAIL_NO(err, "no row of %s is left", t->name)) &&
        stream_put_result_table(stream, t->name, &keys, &values, t->labels, &s->goal, err) &&
        (!t->derive || t->derive(stream, &keys, &values, &s->goal, err));
    ballmat_clear(&values);
    mat_clear(&keys);
    free(rows);
    return ok;
}

/* Computes the table again for input that looks like doubles, as if their last bits were rounded.
 */
static void check_doubles(const struct search *s) {
    struct loop loop;
    if (!s->sensitive || !loop_as_doubles(&loop, s->loop))
        return;
    struct search rounded = {s->table, &loop, s->goal, s->first_prec};
    struct attempt attempt = {s->values.values.prec, .err = &(struct error){0}};
    const bool ran = attempt_table(&rounded, &attempt) != ATTEMPT_FAILED;
    for (size_t i = 0; ran && i < s->values.rows; i++) {
        const struct extent e = row_extent(&s->values, i), wider = row_extent(&rounded.values, i);
        if (!is_hidden_by(e, radius_total(e.radius)) && is_hidden_by(e, wider.radius.data)) {
            char consequence[MAX_NAME];
            snprintf(consequence, sizeof consequence, "no digit of %s at %.10g would be certain",
                     s->table->name, mat_get_d(s->table->keys, i, 0));
            system_warn_of_doubles(consequence);
            break;
        }
    }
    forget_attempt(&rounded);
}

struct digits_goal table_goal(struct input_digits input, long asked) {
    /* No later tool computes from a table, so it need not keep all the digits of a long input. */
    input.claimed = input.claimed < DEFAULT_DIGITS ? input.claimed : DEFAULT_DIGITS;
    return digits_goal("vs-response", asked, input);
}

bool table_put(struct stream *stream, const struct table *table, const struct loop *loop,
               const struct digits_goal *goal, struct error *err) {
    struct search s = {table, loop, *goal};
    s.first_prec = digits_goal_bits(&s.goal) + FIRST_GUARD_BITS;
    const struct precision_plan plan = {s.first_prec, 0, "before the response was resolved"};
    const bool ok = precision_search(&plan, attempt_table, &s, err) && check_hidden_rows(&s, err) &&
                    put_rows(stream, &s, err);
    /* In time, wrapping would hide which tables are worth the second run. */
    if (ok && table->may_be_infinite)
        check_doubles(&s);
    forget_attempt(&s);
    return ok;
}

void table_copy_entry(struct ballmat *table, size_t row, size_t col, const struct ballmat *from,
                      size_t k) {
    mpfr_set(ballmat_value(table, row * table->cols + col), ballmat_value(from, k), MPFR_RNDN);
    table->radius[row * table->cols + col] = from->radius[k];
}
