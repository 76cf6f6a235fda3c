/* Whatever the table reader accepts is a sound matrix, which a stream carries digit for digit. */
#include "import/table.h"

#include "fuzz.h"
#include "stream/put.h"

static size_t word_length(const char *word) {
    const char *end;
    number_scan(word, &end);
    return (size_t)(end - word);
}

static void check_same(const struct decimals *a, const struct decimals *b) {
    require(a->rows == b->rows && a->cols == b->cols && a->count == b->count, "a shape comes back");
    for (size_t k = 0; k < a->count; k++) {
        const char *word = a->entries[k].word;
        const char *other = decimals_word(b, a->entries[k].row, a->entries[k].col);
        const size_t length = word_length(word);
        require(length == word_length(other) && memcmp(word, other, length) == 0,
                "a word comes back");
    }
}

static void check_carried(const struct decimals *d) {
    struct stream first = {0}, second = {0};
    struct decimals back;
    struct error err;
    stream_put_decimals(&first, "A", d);
    round_trip(&second, &first);
    require(stream_get(&back, &second, "A", &err), "the block comes back");
    check_same(d, &back);
    decimals_clear(&back);
    stream_clear(&first);
    stream_clear(&second);
}

static void check(const uint8_t *data, size_t size, struct import_hints hints) {
    enum { MOST_SIDE = 2000 }; /* printing more rows of zeros is only slow */
    struct decimals d;
    struct error err;
    if (!table_parse(&d, (const char *)data, size, "input", hints, &err))
        return;
    require_sound(&d);
    if (d.rows <= MOST_SIDE && d.cols <= MOST_SIDE)
        check_carried(&d);
    decimals_clear(&d);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    prepare();
    check(data, size, NO_HINTS);
    check(data, size,
          (struct import_hints){.separator = (enum separator)(size % 5),
                                .decimal = (enum decimal_mark)(size % 3),
                                .first_line = size % 7 == 0 ? 2 : 0});
    return 0;
}
