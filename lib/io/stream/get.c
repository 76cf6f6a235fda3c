/* Finds where each word of a block belongs in its matrix, and looks blocks up for the tools. */
#include "io/stream/get.h"

#include "arith/number/number.h"
#include "base/memory.h"
#include "io/stream/accuracy.h"
#include "io/stream/conventions.h"
#include "io/stream/pair.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool block_has_numbers(const struct block *block) {
    return block->form != FORM_STRING && block->form != FORM_OTHER;
}

bool block_is_numeric(const struct block *block) {
    return block_has_numbers(block) && !block->is_complex;
}

bool block_is_complex(const struct block *block) {
    return block && block_has_numbers(block) && block->is_complex;
}

bool block_is_string(const struct block *block, const char *string) {
    return block && block->form == FORM_STRING && strlen(string) == block->cols &&
           starts_with(block->text.data + block->data, string);
}

static const char *next_word(const char *c) {
    while (*c == ' ' || *c == '\t' || *c == '\n')
        c++;
    return c;
}

const char *block_label(const struct block *block, size_t j, size_t *length) {
    const char *label = next_word(block->labels ? block->labels : "");
    for (; j > 0 && *label; j--)
        label = next_word(label + strcspn(label, " \t"));
    *length = strcspn(label, " \t");
    return label;
}

static size_t take_index(const char **c) {
    char *end;
    const size_t index = strtoul(*c, &end, 10) - 1;
    *c = end;
    return index;
}

/* Where the k-th entry of the text belongs. Moves `c` past any indices. */
static void locate(const struct block *b, size_t k, const char **c, size_t *i, size_t *j) {
    *i = *j = k;
    switch (b->form) {
    case FORM_BY_ROWS:
        *i = k / b->cols, *j = k % b->cols;
        break;
    case FORM_BY_COLUMNS:
        *i = k % b->rows, *j = k / b->rows;
        break;
    case FORM_SPARSE:
        *i = take_index(c), *j = take_index(c);
        break;
    case FORM_COLUMN_PERMUTATION:
        *i = take_index(c);
        break;
    case FORM_ROW_PERMUTATION:
        *j = take_index(c);
        break;
    default:
        break;
    }
}

/* Writes out base + k increment, which is exact for the 17 digits that Octave saves. */
static char *expand_range(const struct block *b) {
    /* A sum that cancels so far is the rounding of decimals to binary, and stands for 0. */
    enum { RANGE_BITS = 256, CANCELLED_BITS = 200 };
    MPFR_DECL_INIT(base, RANGE_BITS);
    MPFR_DECL_INIT(increment, RANGE_BITS);
    MPFR_DECL_INIT(value, RANGE_BITS);
    const char *word = next_word(b->text.data + b->data), *end;
    struct text words = {0};
    number_parse(base, word);
    for (int k = 0; k < 2; k++) {
        number_scan(word, &end);
        word = next_word(end);
    }
    number_parse(increment, word);
    text_putc(&words, ' ');
    for (size_t k = 0; k < b->cols; k++) {
        mpfr_mul_ui(value, increment, k, MPFR_RNDN);
        mpfr_add(value, value, base, MPFR_RNDN);
        if (mag_lt(mag_of(value), mag_mul_2exp(mag_of(base), -CANCELLED_BITS)))
            mpfr_set_zero(value, 1);
        number_print(&words, value, 45);
        text_putc(&words, ' ');
    }
    return words.data;
}

struct collection {
    const struct block *block;
    bool finite, zeros_count;
    struct error *err;
};

/* `end` receives the end of the word. */
static bool collect_word(struct decimals *d, size_t i, size_t j, const char *word, const char **end,
                         const struct collection *how) {
    const enum word_kind kind = number_scan(word, end);
    if (kind == WORD_NOT_FINITE && how->finite)
        return FAIL_INPUT(how->err, "%s(%zu,%zu) is %.*s, which is not a finite number",
                          how->block->name, i + 1, j + 1, (int)(*end - word), word);
    if (kind != WORD_ZERO || how->zeros_count)
        decimals_push(d, i, j, word);
    return true;
}

/* The text at `c` of a complex block must be the storage of `d`. */
static bool collect_entry(struct decimals *d, size_t k, const char **c,
                          const struct collection *how) {
    const struct block *b = how->block;
    const char *real = "1", *imag, *end;
    size_t i, j;
    locate(b, k, c, &i, &j);
    if (b->form == FORM_ROW_PERMUTATION || b->form == FORM_COLUMN_PERMUTATION)
        return collect_word(d, i, j, real, &end, how);
    if (!b->is_complex)
        return collect_word(d, i, j, next_word(*c), c, how);
    *c = pair_split(d->storage + (*c - d->storage), &real, &imag);
    return collect_word(d, i, j, real, &end, how) && collect_word(d->imag, i, j, imag, &end, how);
}

static bool collect(struct decimals *d, const struct block *b, const char *c, bool finite,
                    struct error *err) {
    const size_t count = b->form == FORM_BY_ROWS ? b->rows * b->cols : b->lines;
    const struct collection how = {b, finite, finite && block_has_rounded_zeros(b), err};
    for (size_t k = 0; k < count; k++)
        if (!collect_entry(d, k, &c, &how))
            return false;
    const struct decimal *twice = decimals_sort(d);
    twice = twice || !d->imag ? twice : decimals_sort(d->imag);
    return !twice ||
           FAIL_INPUT(err, "%s(%u,%u) is given twice", b->name, twice->row + 1, twice->col + 1);
}

bool block_complex_decimals(struct decimals *d, const struct block *block, bool finite,
                            struct error *err) {
    *d = (struct decimals){.rows = block->rows,
                           .cols = block->cols,
                           .digits = block->digits,
                           .scale = convention_scale(block->name)};
    if (!block_has_numbers(block))
        return FAIL_INPUT(err, "block %s (%s) is not a real two-dimensional matrix", block->name,
                          block->type);
    const char *words = block->text.data + block->data;
    struct block listed = *block;
    if (block->form == FORM_RANGE) {
        words = d->storage = expand_range(block);
        listed.form = FORM_BY_ROWS;
    } else if (block->is_complex) {
        words = d->storage = memory_strndup(words, block->text.length - block->data);
        decimals_imag(d);
    }
    if (collect(d, &listed, words, finite, err) && (!finite || accuracy_read(d, block, err)))
        return true;
    decimals_clear(d);
    return false;
}

bool block_decimals(struct decimals *d, const struct block *block, bool finite, struct error *err) {
    *d = (struct decimals){0};
    return block_is_complex(block)
               ? FAIL_INPUT(err, "block %s is complex, but a real matrix is needed here",
                            block->name)
               : block_complex_decimals(d, block, finite, err);
}

/* Appends the pipeline that makes a block, from the first step that the stream lacks. */
static void append_makers(struct text *advice, const struct stream *stream, const char *name) {
    const char *needed = convention_prerequisite(name);
    if (needed && !stream_peek(stream, needed)) {
        append_makers(advice, stream, needed);
        text_puts(advice, " | ");
    }
    text_puts(advice, convention_maker(name));
}

static void append_advice(struct text *advice, const struct stream *stream, const char *name) {
    if (convention_maker(name)) {
        text_puts(advice, "; ");
        append_makers(advice, stream, name);
        text_puts(advice, " makes one");
        return;
    }
    for (size_t k = 0; k < stream->count && advice->length == 0; k++)
        if (strcasecmp(stream->blocks[k].name, name) == 0)
            text_printf(advice, "; did you mean %s?", stream->blocks[k].name);
}

const struct block *stream_require(const struct stream *stream, const char *name,
                                   struct error *err) {
    enum { LIST_WIDTH = 100 };
    const struct block *block = stream_find(stream, name);
    if (block)
        return block;
    struct text present = {0}, advice = {0};
    size_t k = 0;
    for (; k < stream->count && present.length < LIST_WIDTH; k++)
        text_printf(&present, "%s%s", k ? ", " : "", stream->blocks[k].name);
    if (k < stream->count)
        text_printf(&present, " and %zu more, which vs-show lists", stream->count - k);
    append_advice(&advice, stream, name);
    error_set(err, STATUS_BAD_INPUT, "no block %.255s in the input (it has %s)%s", name,
              text_string(&present), text_string(&advice));
    text_clear(&present);
    text_clear(&advice);
    return NULL;
}

static const struct block *require_for_use(struct decimals *d, const struct stream *stream,
                                           const char *name, struct error *err) {
    const struct block *block = stream_require(stream, name, err);
    *d = (struct decimals){0};
    if (block)
        stream_use(stream, block);
    return block;
}

bool stream_get(struct decimals *d, const struct stream *stream, const char *name,
                struct error *err) {
    const struct block *block = require_for_use(d, stream, name, err);
    return block && block_decimals(d, block, true, err);
}

/* Clears `d` if it fails. */
static bool check_shape(struct decimals *d, const char *name, size_t rows, size_t cols,
                        const char *reason, struct error *err) {
    if ((rows == ANY_SIZE || d->rows == rows) && (cols == ANY_SIZE || d->cols == cols))
        return true;
    const bool turned = d->rows * d->cols > 0 && (rows == ANY_SIZE || d->cols == rows) &&
                        (cols == ANY_SIZE || d->rows == cols);
    struct text wanted = {0};
    if (rows == ANY_SIZE || cols == ANY_SIZE)
        text_printf(&wanted, "have %zu %s", rows == ANY_SIZE ? cols : rows,
                    rows == ANY_SIZE ? "columns" : "rows");
    else
        text_printf(&wanted, "be %zu x %zu", rows, cols);
    error_set(err, STATUS_BAD_INPUT, "the shapes do not fit: %s is %zu x %zu, but must %s %s%s",
              name, d->rows, d->cols, wanted.data, reason,
              turned ? "; its transpose would fit" : "");
    text_clear(&wanted);
    decimals_clear(d);
    return false;
}

bool stream_get_shaped(struct decimals *d, const struct stream *stream, const char *name,
                       size_t rows, size_t cols, const char *reason, struct error *err) {
    return stream_get(d, stream, name, err) && check_shape(d, name, rows, cols, reason, err);
}

bool stream_get_real_form(struct decimals *d, const struct stream *stream, const char *name,
                          size_t rows, size_t cols, const char *reason, struct error *err) {
    const struct block *block = require_for_use(d, stream, name, err);
    if (!block || !block_complex_decimals(d, block, true, err) ||
        !check_shape(d, name, rows, cols, reason, err))
        return false;
    decimals_to_real_form(d);
    return true;
}

bool stream_get_square(struct decimals *d, const struct stream *stream, const char *name,
                       struct error *err) {
    if (!stream_get(d, stream, name, err))
        return false;
    if (d->rows == d->cols && d->rows > 0)
        return true;
    error_set(err, STATUS_BAD_INPUT,
              "the shapes do not fit: %s is %zu x %zu, but must be square and not empty", name,
              d->rows, d->cols);
    decimals_clear(d);
    return false;
}

bool stream_get_double(double *value, const struct stream *stream, const char *name,
                       struct error *err) {
    struct decimals d;
    if (!stream_find(stream, name))
        return true;
    if (!stream_get_shaped(&d, stream, name, 1, 1, "(a scalar)", err))
        return false;
    *value = strtod(decimals_word(&d, 0, 0), NULL);
    decimals_clear(&d);
    return true;
}

bool stream_get_choice(int *choice, const struct stream *stream, const char *name,
                       const char *const *choices, struct error *err) {
    const struct block *block = stream_find(stream, name);
    if (!block)
        return true;
    stream_use(stream, block);
    for (int k = 0; choices[k]; k++)
        if (block_is_string(block, choices[k])) {
            *choice = k;
            return true;
        }
    return FAIL_INPUT(err, "block %s must be a string such as '%s' or '%s'", name, choices[0],
                      choices[1]);
}
