/* Reads the comments on a block's accuracy. result.c and put.c write them. */
#include "io/stream/accuracy.h"

#include "base/bounds.h"
#include "base/memory.h"
#include "io/stream/conventions.h"
#include "io/stream/header.h"

#include <stdlib.h>

static bool ends_line(const char *c) {
    return *skip_blanks(c) == '\n';
}

static bool comment_is(const struct block *block, const char *keyword, const char *expected) {
    const char *value = block_comment(block, keyword);
    return value && starts_with(value, expected) && ends_line(value + strlen(expected));
}

bool block_is_estimated(const struct block *block) {
    return block->digits && comment_is(block, "accuracy", ACCURACY_ESTIMATED);
}

bool block_has_rounded_zeros(const struct block *block) {
    return block->digits && (comment_is(block, "zeros", ZEROS_ROUNDED) ||
                             comment_is(block, "zeros", ZEROS_ROUNDED_WHERE_LISTED));
}

static long read_guard(const struct block *block) {
    const char *value = block_comment(block, "guard");
    char *end;
    if (!value)
        return 0;
    const long guard = strtol(value, &end, 10);
    return end > value && ends_line(end) && guard > 0 && guard <= MAX_WORD ? guard : 0;
}

/* A block without the comment was made by an earlier release, or by the user. */
static void read_cure(char *cure, const struct block *block) {
    const char *value = block_comment(block, "more-digits"), *maker = convention_maker(block->name);
    if (value)
        snprintf(cure, CURE_SIZE, "%.*s", (int)strcspn(value, "\n"), value);
    else if (maker && !strstr(maker, "vs-pack") && !starts_with(maker, "vs-model"))
        snprintf(cure, CURE_SIZE, "%s --digits, here and earlier in the pipe", maker);
}

/* A list of `count` decimal logarithms, or NULL. */
static struct mag *read_factors(const struct block *block, const char *keyword, size_t count) {
    const char *c = block_comment(block, keyword);
    if (!c)
        return NULL;
    struct mag *factors = memory_alloc(count, sizeof *factors);
    size_t found = 0;
    for (char *end; found < count && !ends_line(c); c = end) {
        const double exponent = strtod(c, &end);
        if (end == c || !(exponent == -INFINITY || fabs(exponent) <= 4.0 * MAX_EXPONENT))
            break;
        factors[found++] = mag_10exp(exponent);
    }
    if (found == count && ends_line(c))
        return factors;
    free(factors);
    return NULL;
}

static void read_envelope(struct decimals *d, const struct block *block) {
    d->row_errors = read_factors(block, "error-rows", d->rows);
    d->col_errors = d->row_errors ? read_factors(block, "error-columns", d->cols) : NULL;
    if (!d->col_errors) {
        free(d->row_errors);
        d->row_errors = NULL;
    }
}

/* Gives the entries that a sparse block leaves out a word, so that they get a radius. */
static bool list_every_zero(struct decimals *d, size_t rows, size_t cols, const char *name,
                            struct error *err) {
    enum { BYTES_PER_BALL = 100 }; /* at the lowest precision */
    if (!memory_check(BYTES_PER_BALL * (double)rows * (double)cols, name, err))
        return false;
    struct decimal *listed = d->entries;
    const size_t count = d->count;
    d->entries = NULL;
    d->count = d->capacity = 0;
    for (size_t i = 0, k = 0; i < rows; i++)
        for (size_t j = 0; j < cols; j++)
            decimals_push(d, i, j,
                          k < count && listed[k].row == i && listed[k].col == j ? listed[k++].word
                                                                                : "0");
    free(listed);
    return !d->imag || list_every_zero(d->imag, rows, cols, name, err);
}

bool accuracy_read(struct decimals *d, const struct block *block, struct error *err) {
    if (block->digits == 0)
        return true;
    d->guard = read_guard(block);
    d->estimated = block_is_estimated(block);
    read_cure(d->cure, block);
    read_envelope(d, block);
    return !comment_is(block, "zeros", ZEROS_ROUNDED) ||
           list_every_zero(d, d->rows, d->cols, block->name, err);
}
