/* Dense rational matrices on GMP's mpq numbers. */
#include "arith/exact/rational.h"

#include "arith/number/number.h"
#include "base/memory.h"

#include <limits.h>
#include <stdlib.h>

size_t selection_find(struct selection selection, size_t index) {
    size_t low = 0, high = selection.count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (selection_at(selection, middle) < index)
            low = middle + 1;
        else
            high = middle;
    }
    return low < selection.count && selection_at(selection, low) == index ? low : selection.count;
}

void ratmat_init(struct ratmat *a, size_t rows, size_t cols) {
    *a = (struct ratmat){rows, cols, memory_resize(NULL, rows * cols, sizeof(mpq_t))};
    for (size_t k = 0; k < rows * cols; k++)
        mpq_init(a->entries + k);
}

void ratmat_clear(struct ratmat *a) {
    for (size_t k = 0; k < a->rows * a->cols; k++)
        mpq_clear(a->entries + k);
    free(a->entries);
    *a = (struct ratmat){0};
}

void ratmat_clear_all(struct ratmat *const *list) {
    for (; *list; list++)
        ratmat_clear(*list);
}

/* x = the word over 10^exponent, which must be a whole number. */
static void set_word(mpz_ptr x, const char *word, long exponent) {
    const struct word_parts parts = number_parts(word);
    char *digits = memory_alloc(parts.digits + 1, 1), *end = digits;
    for (const char *c = parts.first; c < parts.last; c++)
        if (*c != '.')
            *end++ = *c;
    mpz_t significand;
    mpz_init_set_str(significand, digits, 10);
    mpz_ui_pow_ui(x, 10, (unsigned long)(parts.exponent - exponent));
    mpz_mul(x, x, significand);
    if (parts.negative)
        mpz_neg(x, x);
    mpz_clear(significand);
    free(digits);
}

/* The index of the first entry in row i or after it. */
static size_t row_start(const struct decimals *d, size_t i) {
    size_t low = 0, high = d->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (d->entries[middle].row < i)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void ratmat_init_decimals(struct ratmat *a, const struct decimals *from, struct selection rows,
                          struct selection cols) {
    const char **words = memory_alloc(rows.count * cols.count, sizeof *words);
    long lowest = LONG_MAX, highest = LONG_MIN;
    for (size_t i = 0; i < rows.count; i++) {
        const size_t row = selection_at(rows, i);
        for (size_t k = row_start(from, row); k < from->count && from->entries[k].row == row; k++) {
            const size_t j = selection_find(cols, from->entries[k].col);
            const struct word_parts parts = number_parts(from->entries[k].word);
            if (j == cols.count || parts.digits == 0)
                continue;
            words[i * cols.count + j] = from->entries[k].word;
            lowest = parts.exponent < lowest ? parts.exponent : lowest;
            highest = parts.exponent > highest ? parts.exponent : highest;
        }
    }
    ratmat_init(a, rows.count, cols.count);
    if (lowest <= highest) {
        a->exponent = lowest;
        a->too_wide = highest - lowest > MOST_EXACT_DECADES;
    }
    for (size_t k = 0; !a->too_wide && k < rows.count * cols.count; k++)
        if (words[k])
            set_word(mpq_numref(a->entries + k), words[k], lowest);
    free(words);
}

static void init_like(struct ratmat *a, size_t rows, size_t cols, const struct ratmat *from) {
    ratmat_init(a, rows, cols);
    a->exponent = from->exponent;
    a->too_wide = from->too_wide;
}

void ratmat_init_selection(struct ratmat *a, const struct ratmat *from, struct selection rows,
                           struct selection cols) {
    init_like(a, rows.count, cols.count, from);
    for (size_t i = 0; i < a->rows; i++)
        for (size_t j = 0; j < a->cols; j++)
            mpq_set(ratmat_at(a, i, j),
                    ratmat_at(from, selection_at(rows, i), selection_at(cols, j)));
}

void ratmat_init_transpose(struct ratmat *a, const struct ratmat *from) {
    init_like(a, from->cols, from->rows, from);
    for (size_t i = 0; i < a->rows; i++)
        for (size_t j = 0; j < a->cols; j++)
            mpq_set(ratmat_at(a, i, j), ratmat_at(from, j, i));
}

static bool is_integer(mpq_srcptr x) {
    return mpz_cmp_ui(mpq_denref(x), 1) == 0;
}

/* y[k] += factor x[k] */
static void add_multiple(mpq_ptr y, mpq_srcptr factor, mpq_srcptr x, size_t count) {
    if (mpq_sgn(factor) == 0)
        return;
    mpq_t term;
    mpq_init(term);
    for (size_t k = 0; k < count; k++) {
        if (mpq_sgn(x + k) == 0)
            continue;
        if (is_integer(factor) && is_integer(x + k) && is_integer(y + k)) {
            mpz_addmul(mpq_numref(y + k), mpq_numref(factor), mpq_numref(x + k));
        } else {
            mpq_mul(term, factor, x + k);
            mpq_add(y + k, y + k, term);
        }
    }
    mpq_clear(term);
}

void ratmat_init_mul(struct ratmat *c, const struct ratmat *a, const struct ratmat *b) {
    ratmat_init(c, a->rows, b->cols);
    c->exponent = a->exponent + b->exponent;
    c->too_wide = a->too_wide || b->too_wide;
    for (size_t i = 0; i < a->rows; i++)
        for (size_t k = 0; k < a->cols; k++)
            add_multiple(ratmat_at(c, i, 0), ratmat_at(a, i, k), ratmat_at(b, k, 0), b->cols);
}

bool ratmat_is_zero(const struct ratmat *a) {
    for (size_t k = 0; k < a->rows * a->cols; k++)
        if (mpq_sgn(a->entries + k) != 0)
            return false;
    return !a->too_wide;
}

static void scale(mpq_ptr x, mpq_srcptr factor, size_t count) {
    for (size_t k = 0; k < count; k++)
        if (mpq_sgn(x + k) != 0)
            mpq_mul(x + k, x + k, factor);
}

void ratmat_add_at(struct ratmat *a, size_t row, size_t col, int sign, const struct ratmat *b) {
    if (ratmat_is_zero(b))
        return;
    if (ratmat_is_zero(a))
        a->exponent = b->exponent;
    a->too_wide =
        a->too_wide || b->too_wide || labs(a->exponent - b->exponent) > MOST_EXACT_DECADES;
    if (a->too_wide)
        return;
    mpq_t factor;
    mpq_init(factor);
    if (a->exponent > b->exponent) {
        mpz_ui_pow_ui(mpq_numref(factor), 10, (unsigned long)(a->exponent - b->exponent));
        scale(a->entries, factor, a->rows * a->cols);
        a->exponent = b->exponent;
    }
    mpz_ui_pow_ui(mpq_numref(factor), 10, (unsigned long)(b->exponent - a->exponent));
    mpz_mul_si(mpq_numref(factor), mpq_numref(factor), sign);
    for (size_t i = 0; i < b->rows; i++)
        add_multiple(ratmat_at(a, row + i, col), factor, ratmat_at(b, i, 0), b->cols);
    mpq_clear(factor);
}

void ratmat_addmul(struct ratmat *a, int sign, const struct ratmat *b, const struct ratmat *c) {
    struct ratmat product;
    ratmat_init_mul(&product, b, c);
    ratmat_add_at(a, 0, 0, sign, &product);
    ratmat_clear(&product);
}

void ratmat_symmetrise(struct ratmat *a) {
    for (size_t i = 0; i < a->rows; i++)
        for (size_t j = 0; j < i; j++) {
            mpq_ptr lower = ratmat_at(a, i, j), upper = ratmat_at(a, j, i);
            mpq_add(lower, lower, upper);
            mpq_div_2exp(lower, lower, 1);
            mpq_set(upper, lower);
        }
}

static void swap_rows(struct ratmat *a, size_t i, size_t k) {
    for (size_t j = 0; i != k && j < a->cols; j++)
        mpq_swap(ratmat_at(a, i, j), ratmat_at(a, k, j));
}

/* One step of Gauss-Jordan elimination. Returns false if column k has no pivot. */
static bool eliminate_column(struct ratmat *a, struct ratmat *b, size_t k, mpq_ptr factor) {
    size_t pivot = k;
    while (pivot < a->rows && mpq_sgn(ratmat_at(a, pivot, k)) == 0)
        pivot++;
    if (pivot == a->rows)
        return false;
    swap_rows(a, k, pivot);
    swap_rows(b, k, pivot);
    mpq_inv(factor, ratmat_at(a, k, k));
    scale(ratmat_at(a, k, 0), factor, a->cols);
    scale(ratmat_at(b, k, 0), factor, b->cols);
    for (size_t i = 0; i < a->rows; i++) {
        if (i == k)
            continue;
        mpq_neg(factor, ratmat_at(a, i, k));
        add_multiple(ratmat_at(a, i, k), factor, ratmat_at(a, k, k), a->cols - k);
        add_multiple(ratmat_at(b, i, 0), factor, ratmat_at(b, k, 0), b->cols);
    }
    return true;
}

bool ratmat_solve(struct ratmat *a, struct ratmat *b) {
    bool regular = true;
    mpq_t factor;
    mpq_init(factor);
    b->exponent -= a->exponent;
    b->too_wide = b->too_wide || a->too_wide;
    for (size_t k = 0; regular && !b->too_wide && k < a->rows; k++)
        regular = eliminate_column(a, b, k, factor);
    mpq_clear(factor);
    return regular;
}
