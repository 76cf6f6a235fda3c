/* A fingerprint depends on every value and on nothing else. */
#include "unit.h"

#include "io/provenance/fingerprint.h"

#include <string.h>

enum { ORDER = 3, ENTRIES = ORDER * ORDER, MOST_DIGITS = 40, TRIALS = 2000 };

/* The number ±digits × 10^exponent, which is zero if it has no digits. */
struct entry {
    bool negative;
    char digits[MOST_DIGITS + 1];
    long exponent;
};

static struct entry random_entry(uint64_t *seed) {
    struct entry e = {random_between(seed, 0, 1), "", random_between(seed, -9, 9)};
    const long count = random_between(seed, 0, 3) ? random_between(seed, 1, MOST_DIGITS) : 0;
    for (long k = 0; k < count; k++)
        e.digits[k] = (char)('0' + random_between(seed, k == 0, 9));
    return e;
}

/* Pads the digits with zeros on both sides, and puts the point anywhere among them. */
static void spell(struct text *out, const struct entry *e, uint64_t *seed) {
    char padded[MOST_DIGITS + 24];
    const int before = (int)random_between(seed, !*e->digits, 10);
    const int after = (int)random_between(seed, 0, 10);
    const int length =
        snprintf(padded, sizeof padded, "%.*d%s%.*d", before, 0, e->digits, after, 0);
    const int point = (int)random_between(seed, 0, length);
    const long exponent = e->exponent - after + length - point;
    text_printf(out, "%s%.*s%s%s",
                e->negative                  ? "-"
                : random_between(seed, 0, 1) ? "+"
                                             : "",
                point, padded, point < length || random_between(seed, 0, 1) ? "." : "",
                padded + point);
    if (exponent != 0)
        text_printf(out, random_between(seed, 0, 1) ? "e%ld" : "E%+03ld", exponent);
}

/* Saves the matrix by rows, as a sparse matrix or by columns, and reads it back. */
static uint64_t fingerprint_saved(const struct entry *entries, uint64_t *seed) {
    static const char *const HEADERS[] = {"matrix\n# rows: 3\n# columns: 3",
                                          "sparse matrix\n# nnz: 9\n# rows: 3\n# columns: 3",
                                          "matrix\n# ndims: 2\n3 3"};
    const long form = random_between(seed, 0, 2);
    struct text text = {0};
    text_printf(&text, "# name: M\n# type: %s\n", HEADERS[form]);
    for (size_t k = 0; k < ENTRIES; k++) {
        if (form == 1)
            text_printf(&text, "%zu %zu ", k % ORDER + 1, k / ORDER + 1);
        spell(&text, &entries[form == 0 ? k : k % ORDER * ORDER + k / ORDER], seed);
        text_puts(&text, form == 0 && k % ORDER < ORDER - 1 ? " \t" : "\n");
    }
    struct stream stream = {0};
    struct error err;
    FILE *file = fmemopen(text.data, text.length, "r");
    assert_true(stream_read(&stream, file, "the test", &err));
    const uint64_t fingerprint = fingerprint_of(&stream, stream.blocks);
    fclose(file);
    stream_clear(&stream);
    text_clear(&text);
    return fingerprint;
}

static void change(struct entry *e, uint64_t *seed) {
    const long count = (long)strlen(e->digits), kind = random_between(seed, 0, 2);
    char *digit = &e->digits[count ? random_between(seed, 0, count - 1) : 0];
    if (count == 0 || kind == 0)
        *digit = *digit == '7' ? '8' : '7';
    else if (kind == 1)
        e->negative = !e->negative;
    else
        e->exponent++;
}

TEST(only_values_count) {
    uint64_t seed = 1;
    for (int trial = 0; trial < TRIALS; trial++) {
        struct entry entries[ENTRIES];
        for (size_t k = 0; k < ENTRIES; k++)
            entries[k] = random_entry(&seed);
        const uint64_t original = fingerprint_saved(entries, &seed);
        assert_int_equal(fingerprint_saved(entries, &seed), original);
        change(&entries[random_between(&seed, 0, ENTRIES - 1)], &seed);
        assert_int_not_equal(fingerprint_saved(entries, &seed), original);
    }
}

RUN_TESTS(cmocka_unit_test(only_values_count))
