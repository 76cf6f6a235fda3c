/* What the fuzz targets for vs-pack's readers share. */
#ifndef FUZZ_IMPORT_H
#define FUZZ_IMPORT_H

#include "fuzz.h"
#include "io/import/table.h"
#include "io/stream/put.h"

#include <ctype.h>

/* A few bytes such as ones(9999) make a matrix that is valid, and only slow. */
static inline bool asks_for_large_matrix(const uint8_t *data, size_t size) {
    enum { MOST_SIZE_DIGITS = 2 };
    bool filled = false;
    for (size_t k = 0, run = 0; k < size; k++) {
        filled = filled || data[k] == '(' || data[k] == ':' || data[k] == '^' ||
                 (data[k] == '[' && k > 0 && isalpha(data[k - 1]));
        run = isdigit(data[k]) ? run + 1 : 0;
        if (filled && run > MOST_SIZE_DIGITS)
            return true;
    }
    return false;
}

static inline size_t word_length(const char *word) {
    const char *end;
    number_scan(word, &end);
    return (size_t)(end - word);
}

static inline void check_same(const struct decimals *a, const struct decimals *b) {
    require(a->rows == b->rows && a->cols == b->cols && a->count == b->count, "a shape comes back");
    for (size_t k = 0; k < a->count; k++) {
        const char *word = a->entries[k].word;
        const char *other = decimals_word(b, a->entries[k].row, a->entries[k].col);
        const size_t length = word_length(word);
        require(length == word_length(other) && memcmp(word, other, length) == 0,
                "a word comes back");
    }
}

static inline void check_carried(const struct decimals *d) {
    struct stream first = {0}, second = {0};
    struct decimals back;
    struct error err;
    stream_put_decimals(&first, "A", d);
    round_trip(&second, &first);
    require(block_complex_decimals(&back, stream_peek(&second, "A"), true, &err),
            "the block comes back");
    if (!decimals_list_zero(d))
        check_same(d, &back);
    decimals_clear(&back);
    stream_clear(&first);
    stream_clear(&second);
}

static inline void check_table(const uint8_t *data, size_t size, struct import_hints hints) {
    enum { MOST_SIDE = 2000 }; /* printing more rows of zeros is only slow */
    struct decimals d;
    struct error err;
    hints.may_be_complex = true;
    if (!table_parse(&d, (const char *)data, size, "input", hints, &err))
        return;
    require_sound(&d);
    if (d.rows <= MOST_SIDE && d.cols <= MOST_SIDE)
        check_carried(&d);
    decimals_clear(&d);
}

#endif
