/* Parses matrices of decimal text, and gives each entry the radius that its digits imply. */
#include "arith/ball/load.h"

#include "arith/ball/claim.h"
#include "arith/ball/partition.h"
#include "arith/number/number.h"
#include "base/memory.h"
#include "base/parallel.h"

#include <stdlib.h>

struct mag *ballmat_local_scales(const struct ballmat *s, enum local_scale scale) {
    struct mag *scales = memory_alloc(s->count, sizeof *scales);
    struct mag *columns =
        scale == SCALE_COLUMN ? ballmat_column_sizes(s) : memory_alloc(s->cols, sizeof *columns);
    for (size_t j = 0; scale == SCALE_DIAGONAL && j < s->cols; j++)
        columns[j] = ballmat_entry_size(s, j, j);
    for (size_t i = 0; i < s->rows; i++) {
        struct mag row = MAG_ZERO;
        for (size_t k = s->start[i]; k < s->start[i + 1]; k++) {
            scales[k] = mag_of(ballmat_value(s, k));
            mag_raise(&row, scales[k]);
        }
        const struct mag diagonal =
            scale == SCALE_DIAGONAL ? ballmat_entry_size(s, i, i) : MAG_ZERO;
        for (size_t k = s->start[i]; scale != SCALE_ENTRY && k < s->start[i + 1]; k++)
            scales[k] = scale == SCALE_ROW ? row
                        : scale == SCALE_COLUMN
                            ? columns[s->col[k]]
                            : mag_max(scales[k], mag_sqrt(mag_mul(diagonal, columns[s->col[k]])));
    }
    free(columns);
    return scales;
}

struct mag *ballmat_reference_scales(const struct ballmat *s, enum local_scale scale) {
    struct mag *scales = ballmat_local_scales(s, scale), largest = MAG_ZERO;
    for (size_t k = 0; k < s->count; k++)
        mag_raise(&largest, scales[k]);
    for (size_t k = 0; k < s->count; k++)
        scales[k] = mag_is_zero(scales[k]) ? largest : scales[k];
    return scales;
}

bool decimals_take_as_doubles(struct decimals *d) {
    enum { DIGITS_OF_A_DOUBLE = 16 }; /* an error of 5e−16, which is two to four last bits */
    if (!decimals_look_like_doubles(d))
        return false;
    d->digits = DIGITS_OF_A_DOUBLE;
    d->scale = SCALE_ENTRY;
    return true;
}

size_t decimals_largest_block(const struct decimals *const *matrices, size_t count, size_t order) {
    struct partition parts;
    partition_init(&parts, order);
    for (size_t m = 0; m < count; m++)
        for (size_t k = 0; k < matrices[m]->count; k++)
            partition_join(&parts, matrices[m]->entries[k].row, matrices[m]->entries[k].col);
    partition_finish(&parts);
    const size_t largest = partition_largest(&parts);
    partition_clear(&parts);
    return largest;
}

enum { PARSE_NS = 100 }; /* the rough time to parse one entry, for parallel_for */

/* One of `balls` and `dense` receives the entries, and the other is NULL. */
struct parsing {
    const struct decimals *from;
    struct ballmat *balls;
    struct mat *dense;
};

static void parse_entry(void *context, size_t k) {
    const struct parsing *work = context;
    const struct decimal *entry = &work->from->entries[k];
    if (work->dense) {
        number_parse(mat_at(work->dense, entry->row, entry->col), entry->word);
        return;
    }
    mpfr_ptr value = ballmat_value(work->balls, k);
    number_parse(value, entry->word);
    if (!mpfr_zero_p(value))
        work->balls->radius[k].rounding =
            mag_2exp((double)(mpfr_get_exp(value) - mpfr_get_prec(value)));
}

void ballmat_init_decimals(struct ballmat *s, const struct decimals *from, mpfr_prec_t prec) {
    ballmat_init(s, from->rows, from->cols, from->count, prec);
    for (size_t k = 0; k < from->count; k++)
        ballmat_push(s, from->entries[k].row, from->entries[k].col, ZERO_RADIUS);
    ballmat_finish(s);
    parallel_for(from->count, PARSE_NS * (double)from->count, parse_entry,
                 &(struct parsing){from, s, NULL});
    for (size_t k = 0; from->errors && k < s->count; k++)
        s->radius[k].data = from->errors[k];
    if (from->digits == 0 || from->errors)
        return;
    const struct mag relative = digits_error(from->digits + from->guard);
    struct mag *scales = ballmat_reference_scales(s, from->scale);
    for (size_t k = 0; k < s->count; k++) {
        struct mag radius = mag_mul(scales[k], relative);
        if (from->row_errors) {
            const struct mag bound =
                mag_mul(from->row_errors[from->entries[k].row], from->col_errors[s->col[k]]);
            radius = mag_is_zero(scales[k]) ? bound : mag_min(radius, bound);
        }
        s->radius[k].data = radius;
    }
    free(scales);
}

void mat_init_decimals(struct mat *a, const struct decimals *from, mpfr_prec_t prec) {
    mat_init(a, from->rows, from->cols, prec);
    parallel_for(from->count, PARSE_NS * (double)from->count, parse_entry,
                 &(struct parsing){from, NULL, a});
}

void ballmat_init_rational(struct ballmat *s, const struct ratmat *from, mpfr_prec_t prec) {
    size_t count = 0;
    mpfr_t power;
    for (size_t k = 0; k < from->rows * from->cols; k++)
        count += mpq_sgn(from->entries + k) != 0;
    mpfr_init2(power, prec);
    mpfr_set_si(power, from->exponent, MPFR_RNDN);
    mpfr_exp10(power, power, MPFR_RNDN);
    ballmat_init(s, from->rows, from->cols, count, prec);
    for (size_t k = 0; k < from->rows * from->cols; k++)
        if (mpq_sgn(from->entries + k) != 0) {
            mpfr_ptr value = ballmat_push(s, k / from->cols, k % from->cols, ZERO_RADIUS);
            mpfr_mul_q(value, power, from->entries + k, MPFR_RNDN);
            s->radius[s->count - 1].rounding = mag_mul_2exp(mag_of(value), 1 - (double)prec);
        }
    ballmat_finish(s);
    mpfr_clear(power);
}
