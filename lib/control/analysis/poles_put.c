/* The digits of an eigenvalue are relative to the larger of its two parts. */
#include "control/analysis/poles_put.h"

#include "arith/number/number.h"
#include "base/bounds.h"
#include "base/report.h"
#include "io/stream/accuracy.h"
#include "io/stream/put.h"

#include <stdio.h>

/* A discrete pole passes for 0 only if it is known to this many digits beside the unit circle. */
enum { ORIGIN_DIGITS = 3 };

static struct mag scale_of(const struct poles *poles, size_t k) {
    return mag_max(mat_magnitude(&poles->values, k, 0), mat_magnitude(&poles->values, k, 1));
}

static bool is_unresolved(const struct poles *poles, size_t k) {
    const struct mag error = pole_error(poles, k);
    return !mag_is_zero(error) && mag_le(mag_mul(scale_of(poles, k), digits_error(1)), error);
}

/* Fails, or writes the note, for `count` unresolved eigenvalues whose moduli are at most `bound`.
 */
static bool tell_unresolved(size_t count, struct mag bound, const char *name,
                            const struct digits_goal *goal, enum unresolved_poles unresolved,
                            struct error *err) {
    MPFR_DECL_INIT(number, 64);
    struct text text = {0};
    mag_to_mpfr(number, 2, bound); /* so that one digit of it is still a bound */
    text_printf(&text, "leaves no digit of %zu eigenvalue%s of %s certain, beyond a modulus below ",
                count, count == 1 ? "" : "s", name);
    number_print(&text, number, 1);
    if (unresolved == UNRESOLVED_FAIL)
        digits_out_of_reach(&goal->input, text.data, err);
    else
        report_note("rounding %s; %s written as %s", text.data, count == 1 ? "it is" : "they are",
                    unresolved == UNRESOLVED_NAN ? "NaN" : "a rounded 0");
    text_clear(&text);
    return unresolved != UNRESOLVED_FAIL;
}

bool poles_table_init(struct poles_table *table, size_t cols, const struct poles *poles,
                      const char *name, const struct digits_goal *goal,
                      enum unresolved_poles unresolved, struct error *err) {
    const size_t n = poles_count(poles);
    struct mag bound = MAG_ZERO, largest = MAG_ZERO;
    size_t count = 0;
    *table = (struct poles_table){.error = MAG_ZERO};
    mat_init(&table->values, n, cols, digits_goal_bits(goal) + 64);
    for (size_t k = 0; k < n; k++) {
        const struct pole *pole = &poles->bounds[k];
        const struct mag error = pole_error(poles, k);
        mpfr_ptr row = mat_at(&table->values, k, 0);
        if (is_unresolved(poles, k)) {
            count++;
            mag_raise(&bound, mag_add(error, mag_mul_2exp(scale_of(poles, k), 0.5)));
            continue;
        }
        mpfr_set(row, mat_at(&poles->values, k, 0), MPFR_RNDN);
        mpfr_set(row + 1, mat_at(&poles->values, k, 1), MPFR_RNDN);
        mag_raise(&largest, scale_of(poles, k));
        if (!mag_is_zero(error))
            mag_raise(&table->error, mag_div(error, scale_of(poles, k)));
        table->rounded_zeros |=
            (mpfr_zero_p(row) && !pole->imaginary) || (mpfr_zero_p(row + 1) && !pole->real);
    }
    if (count == 0)
        return true;
    const bool vague = mag_lt(digits_error(ORIGIN_DIGITS), bound);
    if (unresolved == UNRESOLVED_IN_DISC && vague)
        unresolved = UNRESOLVED_FAIL;
    if (unresolved == UNRESOLVED_IN_DISC_OR_NAN)
        unresolved = !vague ? UNRESOLVED_IN_DISC : count < n ? UNRESOLVED_NAN : UNRESOLVED_FAIL;
    if (unresolved == UNRESOLVED_IN_DISC) {
        mag_raise(&table->error, mag_is_zero(largest) ? bound : mag_div(bound, largest));
        table->rounded_zeros = true;
    }
    for (size_t k = 0; k < n && unresolved == UNRESOLVED_NAN; k++)
        for (size_t j = 0; j < cols && is_unresolved(poles, k); j++)
            mpfr_set_nan(mat_at(&table->values, k, j));
    return tell_unresolved(count, bound, name, goal, unresolved, err);
}

bool poles_table_put(struct stream *stream, const char *name, const char *labels,
                     const struct poles_table *table, const struct digits_goal *goal,
                     struct error *err) {
    struct digits claim;
    if (!(table->estimated
              ? digits_estimate(&claim, name, goal, (struct estimate){table->error}, err)
              : digits_claim(&claim, name, goal, (struct bound){table->error}, err)))
        return false;
    stream_put_table(stream, name, &table->values, claim, labels);
    if (table->rounded_zeros)
        stream_add_comment(stream, name, "zeros", ZEROS_ROUNDED);
    return true;
}

bool poles_put(struct stream *stream, const char *name, const struct poles *poles,
               const struct digits_goal *goal, enum unresolved_poles unresolved,
               struct error *err) {
    struct poles_table table;
    const bool ok = poles_table_init(&table, 2, poles, name, goal, unresolved, err) &&
                    poles_table_put(stream, name, "Re Im", &table, goal, err);
    mat_clear(&table.values);
    return ok;
}
