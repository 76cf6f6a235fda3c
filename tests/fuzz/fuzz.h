/* What the fuzz targets share. */
#ifndef FUZZ_FUZZ_H
#define FUZZ_FUZZ_H

#include "arith/number/number.h"
#include "base/parallel.h"
#include "io/stream/get.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool holds, const char *what) {
    if (holds)
        return;
    fprintf(stderr, "does not hold: %s\n", what);
    abort();
}

static inline void prepare(void) {
    parallel_prepare_thread();
    parallel_set_threads(1);
}

/* Every entry lies inside the matrix, in order, and is a number that is not zero, unless it is
 * rounded. */
static inline void require_sound(const struct decimals *d) {
    MPFR_DECL_INIT(value, 24);
    for (size_t k = 0; k < d->count; k++) {
        const struct decimal *entry = &d->entries[k];
        const char *end;
        require(entry->row < d->rows && entry->col < d->cols, "an entry lies inside");
        require(decimals_word(d, entry->row, entry->col) == entry->word, "an entry can be found");
        if (d->digits && number_scan(entry->word, &end) == WORD_ZERO)
            continue;
        require(number_scan(entry->word, &end) == WORD_NUMBER, "an entry is a number");
        number_parse(value, entry->word);
        require(mpfr_regular_p(value), "an entry is finite and not zero");
    }
}

static inline bool read_bytes(struct stream *stream, const void *data, size_t size) {
    struct text copy = {0};
    struct error err;
    text_append(&copy, data, size);
    FILE *file = fmemopen(copy.data, size, "rb");
    const bool ok = file && stream_read(stream, file, "input", &err);
    if (file)
        fclose(file);
    text_clear(&copy);
    return ok;
}

/* Writes `from`, and reads that into `to`. */
static inline void round_trip(struct stream *to, const struct stream *from) {
    char *bytes;
    size_t size;
    struct error err;
    FILE *file = open_memstream(&bytes, &size);
    require(file && stream_write(from, file, &err) && fclose(file) == 0, "a stream is written");
    require(read_bytes(to, bytes, size), "what was written can be read");
    free(bytes);
}

#endif
