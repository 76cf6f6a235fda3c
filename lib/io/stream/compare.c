/* Measures the difference between two blocks entry by entry, from their decimal text, and relative
 * to the scales that vs-cmp(1) describes. */
#include "io/stream/compare.h"

#include "arith/number/number.h"
#include "io/stream/conventions.h"
#include "io/stream/get.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The bits used for a scale, and the guard bits for a difference. Both end up as a magnitude, which
 * holds no more than a double. */
enum { SCALE_PRECISION = 64 };

/* One of the two matrices, with an entry wherever either has one. */
struct side {
    struct decimals words;
    struct mag *scales; /* for each entry */
    struct mag largest;
};

static bool is_finite(const char *word) {
    const char *end;
    return number_scan(word, &end) != WORD_NOT_FINITE;
}

static uint64_t place_of(const struct decimals *d, size_t k) {
    return k < d->count ? (uint64_t)d->entries[k].row << 32 | d->entries[k].col : UINT64_MAX;
}

/* The columns first … end − 1. */
struct columns {
    size_t first, end;
    bool of_real_form;
};

/* Lists the entries of `own` in these columns, with a zero wherever only `other` has an entry. */
static void merge_patterns(struct decimals *merged, const struct decimals *own,
                           const struct decimals *other, struct columns columns) {
    *merged = (struct decimals){.rows = own->rows, .cols = own->cols};
    for (size_t k = 0, m = 0; k < own->count || m < other->count;) {
        const uint64_t here = place_of(own, k), there = place_of(other, m);
        const struct decimal *entry = here <= there ? &own->entries[k] : &other->entries[m];
        if (entry->col >= columns.first && entry->col < columns.end)
            decimals_push(merged, entry->row, entry->col, here <= there ? entry->word : "0");
        k += here <= there;
        m += there <= here;
    }
}

static bool diagonal_is_zero(const struct ballmat *s, size_t i) {
    const size_t k = i < s->rows && i < s->cols ? ballmat_find(s, i, i) : s->count;
    return k == s->count || mpfr_zero_p(ballmat_value(s, k));
}

/* In a real form, neither part of an entry has a smaller scale than the other part. */
static void join_parts(struct side *side, const struct ballmat *values) {
    for (size_t k = 0; k < side->words.count; k++) {
        const struct decimal *entry = &side->words.entries[k];
        const size_t other = (entry->row + values->rows / 2) % values->rows;
        mag_raise(&side->scales[k], ballmat_entry_size(values, other, entry->col));
    }
}

static void side_init(struct side *side, const struct decimals *own, const struct decimals *other,
                      struct columns columns, enum local_scale scale) {
    struct ballmat values;
    merge_patterns(&side->words, own, other, columns);
    const struct decimal *entries = side->words.entries;
    side->largest = MAG_ZERO;
    ballmat_init(&values, own->rows, own->cols, side->words.count, SCALE_PRECISION);
    for (size_t k = 0; k < side->words.count; k++) {
        mpfr_ptr value = ballmat_push(&values, entries[k].row, entries[k].col, ZERO_RADIUS);
        number_parse(value, is_finite(entries[k].word) ? entries[k].word : "0");
        side->largest = mag_max(side->largest, mag_of(value));
    }
    ballmat_finish(&values);
    side->scales = ballmat_local_scales(&values, scale);
    if (columns.of_real_form)
        join_parts(side, &values);
    for (size_t k = 0; scale == SCALE_DIAGONAL && k < side->words.count; k++)
        if (diagonal_is_zero(&values, entries[k].row) || diagonal_is_zero(&values, entries[k].col))
            side->scales[k] = MAG_ZERO;
    ballmat_clear(&values);
}

static void side_clear(struct side *side) {
    decimals_clear(&side->words);
    free(side->scales);
}

static bool same_value(struct word_parts a, struct word_parts b) {
    if (a.digits == 0 || a.digits != b.digits)
        return a.digits == b.digits;
    for (const char *x = a.first, *y = b.first; x < a.last; x++, y++) {
        x += *x == '.';
        y += *y == '.';
        if (*x != *y)
            return false;
    }
    return a.negative == b.negative && a.exponent == b.exponent;
}

/* Tells apart the words that are not finite: it returns the sign of an infinity, and 0 for NaN and
 * NA. */
static int infinite_sign(const char *word) {
    return strncasecmp(word + (*word == '-' || *word == '+'), "inf", 3) != 0 ? 0
           : *word == '-'                                                    ? -1
                                                                             : 1;
}

/* Returns |a − b|. Two different words of n digits differ by at least 10^−n of their size, so n
 * digits and some guard bits resolve the difference. */
static struct mag distance(const char *a, const char *b) {
    if (!is_finite(a) || !is_finite(b))
        return is_finite(a) || is_finite(b) || infinite_sign(a) != infinite_sign(b) ? MAG_INFINITE
                                                                                    : MAG_ZERO;
    const struct word_parts first = number_parts(a), second = number_parts(b);
    if (same_value(first, second))
        return MAG_ZERO;
    const size_t digits = first.digits > second.digits ? first.digits : second.digits;
    const mpfr_prec_t prec = bits_for_digits((long)digits) + SCALE_PRECISION;
    struct scratch x, y;
    number_parse(scratch_init(&x, prec), a);
    number_parse(scratch_init(&y, prec), b);
    mpfr_sub(x.x, x.x, y.x, MPFR_RNDN);
    const struct mag difference = mag_of(x.x);
    scratch_clear(&x);
    scratch_clear(&y);
    return difference;
}

/* Returns the scale for entry k. Where a local scale is zero, the least rounding noise would be an
 * infinite error, so the block's largest entry is used instead. */
static struct mag scale_at(const struct side *a, const struct side *b, size_t k,
                           enum compare_scale scale) {
    const bool vanishes = mag_is_zero(a->scales[k]) || mag_is_zero(b->scales[k]);
    return scale == COMPARE_LARGEST || (scale == COMPARE_LOCAL && vanishes)
               ? mag_max(a->largest, b->largest)
               : mag_max(a->scales[k], b->scales[k]);
}

/* The largest D, or else 0, for which a relative error is at most 5·10^−D. That bound is the most
 * by which rounding to D significant digits can change a number. */
static long digits_of_agreement(struct mag error) {
    static const double SLACK = 1e-9; /* so that an error right on the bound passes */
    return (long)fmax(0, mag_bits_over(mag_of_double(5), error) / BITS_PER_DIGIT + SLACK);
}

/* The entry that agrees least so far. */
struct worst {
    struct mag error;
    size_t row, col;
};

static void compare_sides(struct worst *worst, const struct side *a, const struct side *b,
                          enum compare_scale scale) {
    for (size_t k = 0; k < a->words.count; k++) {
        const struct decimal *entry = &a->words.entries[k];
        const struct mag apart = distance(entry->word, b->words.entries[k].word);
        const struct mag error =
            mag_is_regular(apart) ? mag_div(apart, scale_at(a, b, k, scale)) : apart;
        if (!mag_le(error, worst->error))
            *worst = (struct worst){error, entry->row, entry->col};
    }
}

/* Compares some columns as if the others were zero. */
static void compare_columns(struct worst *worst, const struct decimals *a, const struct decimals *b,
                            struct columns columns, enum compare_scale scale) {
    struct side first, second;
    side_init(&first, a, b, columns, scale == COMPARE_LOCAL ? a->scale : SCALE_ENTRY);
    side_init(&second, b, a, columns, scale == COMPARE_LOCAL ? a->scale : SCALE_ENTRY);
    compare_sides(worst, &first, &second, scale);
    side_clear(&first);
    side_clear(&second);
}

static struct comparison conclude(struct worst worst) {
    return mag_is_zero(worst.error)
               ? (struct comparison){LIKE_EQUAL}
               : (struct comparison){LIKE_NEAR, digits_of_agreement(worst.error), worst.row,
                                     worst.col};
}

/* Each key column is compared apart from all others, except that the two parts of a complex number
 * stay together. */
static struct comparison compare_decimals(const struct decimals *a, const struct decimals *b,
                                          size_t keys, bool complex_key, enum compare_scale scale) {
    struct worst worst = {MAG_ZERO};
    const size_t width = complex_key ? keys : 1;
    for (size_t j = 0; j < keys; j += width)
        compare_columns(&worst, a, b, (struct columns){j, j + width}, scale);
    compare_columns(&worst, a, b, (struct columns){keys, a->cols}, scale);
    return conclude(worst);
}

static struct comparison compare_complex(struct decimals *a, struct decimals *b,
                                         enum compare_scale scale) {
    struct worst worst = {MAG_ZERO};
    const size_t rows = a->rows, cols = a->cols;
    decimals_to_real_form(a);
    decimals_to_real_form(b);
    compare_columns(&worst, a, b, (struct columns){0, a->cols, true}, scale);
    worst.row -= worst.row < rows ? 0 : rows;
    worst.col -= worst.col < cols ? 0 : cols;
    return conclude(worst);
}

static bool same_text(const struct block *a, const struct block *b) {
    if (a->form != b->form || a->cols != b->cols)
        return false;
    if (a->form == FORM_STRING)
        return memcmp(a->text.data + a->data, b->text.data + b->data, a->cols) == 0;
    return strcmp(strstr(a->text.data, "type:"), strstr(b->text.data, "type:")) == 0;
}

bool compare_blocks(struct comparison *result, const struct block *a, const struct block *b,
                    enum compare_scale scale, struct error *err) {
    if (!block_has_numbers(a) || !block_has_numbers(b)) {
        *result = (struct comparison){same_text(a, b) ? LIKE_EQUAL : LIKE_NOT};
        return true;
    }
    struct decimals first = {0}, second = {0};
    const size_t keys = convention_keys(a->name, a->labels ? a->labels : b->labels);
    const bool complex_key = strcmp(a->name, "authority") == 0;
    const bool ok = block_complex_decimals(&first, a, false, err) &&
                    block_complex_decimals(&second, b, false, err);
    if (ok)
        *result = a->rows != b->rows || a->cols != b->cols ? (struct comparison){LIKE_SHAPES}
                  : a->is_complex || b->is_complex
                      ? compare_complex(&first, &second, scale)
                      : compare_decimals(&first, &second, keys, complex_key, scale);
    decimals_clear(&first);
    decimals_clear(&second);
    return ok;
}

long compare_claimed_digits(const struct block *a, const struct block *b) {
    return a->digits == 0 || (b->digits != 0 && b->digits < a->digits) ? b->digits : a->digits;
}

bool compare_is_diagnostic(const char *name) {
    const char *ending = strrchr(name, '_');
    return convention_is_diagnostic(name) ||
           name_is_listed(name, "steps bits arith care_blocks care_start_digits "
                                "filter_blocks filter_start_digits") ||
           (ending && name_is_listed(ending, "_error _residual"));
}
