/* Builds, sorts and searches matrices of decimal text. */
#include "arith/number/decimals.h"

#include "arith/number/number.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

void decimals_clear(struct decimals *d) {
    if (d->imag)
        decimals_clear(d->imag);
    free(d->imag);
    free(d->entries);
    free(d->storage);
    free(d->row_errors);
    free(d->col_errors);
    free(d->errors);
    *d = (struct decimals){0};
}

void decimals_push(struct decimals *d, size_t row, size_t col, const char *word) {
    if (d->count == d->capacity) {
        d->capacity = 2 * d->capacity + 16;
        d->entries = memory_resize(d->entries, d->capacity, sizeof *d->entries);
    }
    d->entries[d->count++] = (struct decimal){(uint32_t)row, (uint32_t)col, word};
}

void decimals_take_words(struct decimals *d, struct text *words) {
    const char *word = d->storage = words->data;
    for (size_t k = 0; k < d->count; k++, word += strlen(word) + 1)
        d->entries[k].word = word;
    *words = (struct text){0};
}

void decimals_limit_digits(struct decimals *d, long digits) {
    if (digits && (!d->digits || digits < d->digits))
        d->digits = digits;
}

static int compare_places(const void *left, const void *right) {
    const struct decimal *a = left, *b = right;
    if (a->row != b->row)
        return a->row > b->row ? 1 : -1;
    return (a->col > b->col) - (a->col < b->col);
}

static const struct decimal *first_out_of_order(const struct decimals *d) {
    for (size_t k = 1; k < d->count; k++)
        if (compare_places(&d->entries[k - 1], &d->entries[k]) >= 0)
            return &d->entries[k];
    return NULL;
}

const struct decimal *decimals_sort(struct decimals *d) {
    if (!first_out_of_order(d))
        return NULL;
    qsort(d->entries, d->count, sizeof *d->entries, compare_places);
    return first_out_of_order(d);
}

const struct decimal *decimals_finish(struct decimals *d, struct text words[2]) {
    decimals_take_words(d, &words[0]);
    if (d->imag)
        decimals_take_words(d->imag, &words[1]);
    const struct decimal *twice = decimals_sort(d);
    return twice || !d->imag ? twice : decimals_sort(d->imag);
}

void decimals_transpose(struct decimals *d) {
    const size_t rows = d->rows;
    d->rows = d->cols;
    d->cols = rows;
    struct mag *const row_errors = d->row_errors;
    d->row_errors = d->col_errors;
    d->col_errors = row_errors;
    for (size_t k = 0; k < d->count; k++)
        d->entries[k] = (struct decimal){d->entries[k].col, d->entries[k].row, d->entries[k].word};
    if (d->scale == SCALE_ROW || d->scale == SCALE_COLUMN)
        d->scale = d->scale == SCALE_ROW ? SCALE_COLUMN : SCALE_ROW;
    decimals_sort(d);
    if (d->imag)
        decimals_transpose(d->imag);
}

struct decimals *decimals_imag(struct decimals *d) {
    if (!d->imag)
        d->imag = memory_alloc(1, sizeof *d->imag);
    return d->imag;
}

static size_t count_zeros(const struct decimals *d) {
    size_t zeros = d->imag ? count_zeros(d->imag) : 0;
    for (size_t k = 0; k < d->count; k++)
        zeros += number_parts(d->entries[k].word).digits == 0;
    return zeros;
}

bool decimals_vanish(const struct decimals *d) {
    const size_t listed = d->count + (d->imag ? d->imag->count : 0);
    return listed > 0 && count_zeros(d) == listed;
}

bool decimals_list_zero(const struct decimals *d) {
    return count_zeros(d) > 0;
}

void decimals_init_pattern(struct decimals *pattern, const struct decimals *d) {
    const size_t others = d->imag ? d->imag->count : 0;
    *pattern = (struct decimals){.rows = d->rows, .cols = d->cols};
    for (size_t k = 0, m = 0; k < d->count || m < others;) {
        const int order = m == others     ? -1
                          : k == d->count ? 1
                                          : compare_places(&d->entries[k], &d->imag->entries[m]);
        const struct decimal *entry = order <= 0 ? &d->entries[k] : &d->imag->entries[m];
        decimals_push(pattern, entry->row, entry->col, order <= 0 ? entry->word : "0");
        k += order <= 0;
        m += order >= 0;
    }
}

static void append_word(struct text *words, const char *word, bool negate) {
    if (negate && *word != '-')
        text_putc(words, '-');
    word += negate && (*word == '-' || *word == '+');
    text_append(words, word, strcspn(word, " \t\r\n\f\v"));
    text_putc(words, '\0');
}

void decimals_own_words(struct decimals *d) {
    struct text words = {0};
    for (size_t k = 0; k < d->count; k++)
        append_word(&words, d->entries[k].word, false);
    if (d->imag)
        decimals_own_words(d->imag);
    free(d->storage);
    decimals_take_words(d, &words);
}

static struct mag *twice_over(const struct mag *factors, size_t count) {
    struct mag *both = factors ? memory_alloc(2 * count, sizeof *both) : NULL;
    for (size_t k = 0; both && k < count; k++)
        both[k] = both[count + k] = factors[k];
    return both;
}

void decimals_init_real_form(struct decimals *form, const struct decimals *d) {
    struct text words = {0};
    *form = (struct decimals){.rows = 2 * d->rows,
                              .cols = 2 * d->cols,
                              .digits = d->digits,
                              .scale = d->scale,
                              .guard = d->guard,
                              .row_errors = twice_over(d->row_errors, d->rows),
                              .col_errors = twice_over(d->col_errors, d->cols),
                              .estimated = d->estimated};
    memcpy(form->cure, d->cure, CURE_SIZE);
    for (size_t quarter = 0; quarter < 4; quarter++) {
        const size_t down = quarter / 2, right = quarter % 2;
        const struct decimals *part = down == right ? d : d->imag;
        for (size_t k = 0; part && k < part->count; k++) {
            const struct decimal *e = &part->entries[k];
            decimals_push(form, e->row + down * d->rows, e->col + right * d->cols, NULL);
            append_word(&words, e->word, right > down);
        }
    }
    decimals_take_words(form, &words);
    decimals_sort(form);
}

void decimals_to_real_form(struct decimals *d) {
    struct decimals form;
    decimals_init_real_form(&form, d);
    decimals_clear(d);
    *d = form;
}

const char *decimals_word(const struct decimals *d, size_t i, size_t j) {
    const struct decimal key = {(uint32_t)i, (uint32_t)j, NULL};
    const struct decimal *found =
        d->count ? bsearch(&key, d->entries, d->count, sizeof key, compare_places) : NULL;
    return found ? found->word : "0";
}

bool decimals_look_like_doubles(const struct decimals *d) {
    enum { FEWEST = 15, MOST = 19 }; /* Octave's "format long", and NumPy's savetxt */
    size_t longest = 0;
    for (size_t k = 0; d->digits == 0 && k < d->count && longest <= MOST; k++) {
        const size_t digits = number_parts(d->entries[k].word).digits;
        longest = digits > longest ? digits : longest;
    }
    return longest >= FEWEST && longest <= MOST;
}

double decimals_span_bits(const struct decimals *d) {
    long lowest = 0, highest = 0;
    for (size_t k = 0; d->digits == 0 && k < d->count; k++) {
        const struct word_parts parts = number_parts(d->entries[k].word);
        const long top = parts.exponent + (long)parts.digits;
        lowest = parts.exponent < lowest ? parts.exponent : lowest;
        highest = top > highest ? top : highest;
    }
    return (double)(highest - lowest) * BITS_PER_DIGIT;
}
