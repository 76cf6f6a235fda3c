/* Hashes the sign, exponent and significant digits of each nonzero entry, straight from its text.
 * Streams store fingerprints, so any change to the result would make every saved stream stale. */
#include "provenance/fingerprint.h"

#include "base/random.h"
#include "number/number.h"
#include "stream/get.h"

#include <ctype.h>
#include <endian.h>
#include <string.h>

/* One step of the generator is a bijection in which every bit affects every other. */
static uint64_t mix(uint64_t hash, uint64_t value) {
    uint64_t state = hash ^ value;
    return random_next(&state);
}

static uint64_t mix_bytes(uint64_t hash, const char *bytes, size_t length) {
    uint64_t chunk;
    hash = mix(hash, length);
    for (; length >= sizeof chunk; bytes += sizeof chunk, length -= sizeof chunk) {
        memcpy(&chunk, bytes, sizeof chunk);
        hash = mix(hash, le64toh(chunk));
    }
    for (chunk = 0; length > 0; length--)
        chunk = chunk << 8 | (unsigned char)*bytes++;
    return mix(hash, chunk);
}

/* The first digit is taken apart from the rest, which in our own output then follow the point in
 * one piece. In any other word they are first joined up in `scratch`. */
static uint64_t mix_word(uint64_t hash, const char *word, struct text *scratch) {
    const char *unsigned_word = word + (*word == '-' || *word == '+');
    if (isalpha((unsigned char)*unsigned_word))
        return mix(hash, tolower((unsigned char)*unsigned_word) == 'n' ? 0 : 1 + (*word == '-'));
    const struct word_parts parts = number_parts(word);
    const char *rest = parts.first + 1 + (parts.first[1] == '.');
    const size_t count = parts.digits - 1;
    if (count > 0 && (size_t)(parts.last - rest) > count) {
        const char *point = strchr(rest, '.');
        scratch->length = 0;
        text_append(scratch, rest, (size_t)(point - rest));
        text_append(scratch, point + 1, (size_t)(parts.last - point - 1));
        rest = scratch->data;
    }
    const uint64_t head =
        (uint64_t)parts.exponent << 9 | (uint64_t)parts.negative << 8 | (unsigned char)*parts.first;
    return mix_bytes(mix(hash, head), rest, count);
}

static uint64_t hash_block(const struct block *block) {
    struct decimals values;
    struct error err;
    if (block->form == FORM_STRING)
        return mix_bytes(0, block->text.data + block->data, block->cols);
    if (!block_decimals(&values, block, false, &err)) /* no tool computes from such a block */
        return 0;
    struct text scratch = {0};
    uint64_t hash = mix(mix(1, values.rows), values.cols);
    for (size_t k = 0; k < values.count; k++) {
        const struct decimal *entry = &values.entries[k];
        hash = mix_word(mix(hash, (uint64_t)entry->row << 32 | entry->col), entry->word, &scratch);
    }
    text_clear(&scratch);
    decimals_clear(&values);
    return hash;
}

uint64_t fingerprint_of(const struct stream *stream, const struct block *block) {
    struct block *kept = &stream->blocks[block - stream->blocks];
    if (!kept->fingerprint)
        kept->fingerprint = hash_block(block) >> (64 - 4 * FINGERPRINT_LENGTH) | 1;
    return kept->fingerprint;
}
