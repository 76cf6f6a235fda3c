/* Hashes the place, sign, exponent and significant digits of each nonzero entry, and adds up the
 * results so that the order of the entries does not matter. A trajectory may have millions, so they
 * are taken straight from the text, which the reader has checked, and eight digits at a time.
 * Streams store fingerprints: any change to the result would make every saved stream stale. */
#include "io/provenance/fingerprint.h"

#include "base/random.h"
#include "io/stream/get.h"

#include <endian.h>
#include <string.h>

enum { CHUNK = sizeof(uint64_t) };

static inline uint64_t chunk_at(const char *bytes) {
    uint64_t chunk;
    memcpy(&chunk, bytes, CHUNK);
    return le64toh(chunk);
}

/* Both steps are bijections, so a change in one value always changes the hash. */
static inline uint64_t mix(uint64_t hash, uint64_t value) {
    hash = (hash ^ value) * 0xbf58476d1ce4e5b9U;
    return hash ^ hash >> 32;
}

/* The last chunk overlaps the one before it. */
static inline uint64_t mix_bytes(uint64_t hash, const char *bytes, size_t length) {
    uint64_t tail = 0;
    hash = mix(hash, length);
    for (size_t k = 0; k + CHUNK < length; k += CHUNK)
        hash = mix(hash, chunk_at(bytes + k));
    for (size_t k = 0; length < CHUNK && k < length; k++)
        tail = tail << 8 | (unsigned char)bytes[k];
    return mix(hash, length < CHUNK ? tail : chunk_at(bytes + length - CHUNK));
}

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

struct scan {
    const char *at;
    const char *end; /* a chunk may be read only if it lies before this; NULL if none may */
    struct text joined;
    uint64_t sum;
};

/* Among the characters of a valid number and the blanks after it, only digits begin with 0011. */
static inline const char *skip_digits(const char *c, const char *end) {
    for (; end && end - c >= CHUNK; c += CHUNK) {
        const uint64_t others = (chunk_at(c) ^ 0x3030303030303030U) & 0xf0f0f0f0f0f0f0f0U;
        if (others)
            return c + __builtin_ctzll(others) / 8;
    }
    while (is_digit(*c))
        c++;
    return c;
}

static inline void skip_space(struct scan *s) {
    while (*s->at && (unsigned char)*s->at <= ' ')
        s->at++;
}

/* An index or an exponent, both of which are within their limits. */
static inline long take_integer(struct scan *s) {
    const bool negative = *s->at == '-';
    long value = 0;
    for (s->at += negative || *s->at == '+'; is_digit(*s->at); s->at++)
        value = 10 * value + (*s->at - '0');
    return negative ? -value : value;
}

/* The first digit is taken apart from the rest, which in our own output then follow the point in
 * one piece. In any other word they are first joined up. */
static inline uint64_t mix_digits(uint64_t hash, struct scan *s, const char *first,
                                  const char *point, const char *last) {
    const char *rest = first + 1 + (first + 1 == point && point < last);
    hash = mix(hash, (unsigned char)*first);
    if (point < rest || point >= last)
        return mix_bytes(hash, rest, (size_t)(last - rest));
    s->joined.length = 0;
    text_append(&s->joined, rest, (size_t)(point - rest));
    text_append(&s->joined, point + 1, (size_t)(last - point - 1));
    return mix_bytes(hash, s->joined.data, s->joined.length);
}

/* Adds the next word as entry (i, j), and moves past it. */
static inline void add_word(struct scan *s, uint64_t i, uint64_t j) {
    skip_space(s);
    const bool negative = *s->at == '-';
    const char *first = s->at + (negative || *s->at == '+'), *point = skip_digits(first, s->end);
    const char *last = *point == '.' ? skip_digits(point + 1, s->end) : point;
    uint64_t hash = mix(1, i << 32 | j);
    long exponent = 0;
    s->at = last;
    if (last == first) { /* Inf, NaN or NA */
        s->sum += mix(hash, *first == 'n' || *first == 'N' ? 0 : 1 + (uint64_t)negative);
        s->at += strcspn(s->at, " \t\n");
        return;
    }
    if (*last == 'e' || *last == 'E') {
        s->at++;
        exponent = take_integer(s);
    }
    while (first < last && (*first == '0' || *first == '.'))
        first++;
    if (first == last)
        return;
    while (last[-1] == '0' || last[-1] == '.')
        last--;
    exponent += point - first + (point < first); /* of 0.d₁d₂… */
    hash = mix_digits(mix(hash, (uint64_t)exponent << 1 | negative), s, first, point, last);
    s->sum += random_next(&hash);
}

static void add_list(struct scan *s, const struct decimals *list, uint64_t first_column) {
    s->end = NULL;
    for (size_t k = 0; list && k < list->count; k++) {
        s->at = list->entries[k].word;
        add_word(s, list->entries[k].row, first_column + list->entries[k].col);
    }
}

/* The two real forms that our tools write are read in place, and the rarer ones through a list. */
static void add_entries(struct scan *s, const struct block *block) {
    struct decimals values;
    struct error err;
    if (block->form == FORM_BY_ROWS && !block->is_complex) {
        for (size_t i = 0; i < block->rows; i++)
            for (size_t j = 0; j < block->cols; j++)
                add_word(s, i, j);
    } else if (block->form == FORM_SPARSE && !block->is_complex) {
        for (size_t k = 0; k < block->lines; k++) {
            uint64_t place[2];
            for (size_t m = 0; m < 2; m++) {
                skip_space(s);
                place[m] = (uint64_t)take_integer(s) - 1;
            }
            add_word(s, place[0], place[1]);
        }
    } else if (block_complex_decimals(&values, block, false, &err)) { /* no tool uses any other */
        add_list(s, &values, 0);
        add_list(s, values.imag, block->cols);
        decimals_clear(&values);
    }
}

static uint64_t hash_block(const struct block *block) {
    struct scan s = {block->text.data + block->data, block->text.data + block->text.length};
    if (block->form == FORM_STRING)
        s.sum = mix_bytes(0, s.at, block->cols);
    else
        add_entries(&s, block);
    text_clear(&s.joined);
    uint64_t hash = mix(mix(s.sum, block->rows), block->cols);
    return random_next(&hash);
}

uint64_t fingerprint_of(const struct stream *stream, const struct block *block) {
    struct block *kept = &stream->blocks[block - stream->blocks];
    if (!kept->fingerprint)
        kept->fingerprint = hash_block(block) >> (64 - 4 * FINGERPRINT_LENGTH) | 1;
    return kept->fingerprint;
}
