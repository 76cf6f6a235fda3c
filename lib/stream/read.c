/* Splits Octave's text format into blocks and checks them, without converting a number. */
#include "base/bounds.h"
#include "base/memory.h"
#include "number/number.h"
#include "stream/lines.h"
#include "stream/stream.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_NESTING = 32, MOST_COMMENT_BYTES = 1 << 24 };

struct reader {
    struct lines lines;
    struct text *text; /* receives each line of the block at hand */
    bool machine_made; /* so a last line without a line end was cut short */
    struct error *err;
};

static const char *skip_blanks(const char *c) {
    while (*c == ' ' || *c == '\t')
        c++;
    return c;
}

/* What follows the comment sign, or NULL if the line is no comment. */
static const char *comment_of(const char *line) {
    line = skip_blanks(line);
    return *line == '#' || *line == '%' ? skip_blanks(line + 1) : NULL;
}

/* The value in "# keyword: value", or NULL. */
static const char *value_of(const char *line, const char *keyword) {
    const char *comment = comment_of(line);
    const size_t length = strlen(keyword);
    if (!comment || strncmp(comment, keyword, length) != 0 || comment[length] != ':')
        return NULL;
    return skip_blanks(comment + length + 1);
}

static char *trimmed_copy(const char *value) {
    size_t length = strlen(value);
    while (length > 0 && (value[length - 1] == ' ' || value[length - 1] == '\t'))
        length--;
    return memory_strndup(value, length);
}

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool ends_with(const char *text, const char *suffix) {
    const size_t length = strlen(text), tail = strlen(suffix);
    return length >= tail && strcmp(text + length - tail, suffix) == 0;
}

static void keep_line(struct reader *r) {
    text_append(r->text, r->lines.line, r->lines.length);
    text_putc(r->text, '\n');
}

/* Moves to the next line of a block, and keeps it. */
static bool take_line(struct reader *r, bool blank_counts) {
    do {
        if (!lines_next(&r->lines, r->err))
            return false;
        if (!r->lines.line || (r->lines.unterminated && r->machine_made))
            return FAIL_INPUT(r->err, "the input ends inside the block: it is truncated");
    } while (!blank_counts && !*skip_blanks(r->lines.line));
    keep_line(r);
    return true;
}

/* Reads a whole number from 0 to `limit`, and moves `c` past it. */
static bool parse_count(const char **c, size_t *count, size_t limit, const char *what,
                        struct error *err) {
    const char *word = skip_blanks(*c);
    const size_t length = strspn(word, "0123456789");
    if (length == 0 || (word[length] && word[length] != ' ' && word[length] != '\t'))
        return FAIL_INPUT(err, "%s must be a whole number, not '%.40s'", what, word);
    const unsigned long long value = strtoull(word, NULL, 10);
    if (value > limit)
        return FAIL_INPUT(err, "%s is %.*s, past the limit of %zu", what,
                          (int)(length < 40 ? length : 40), word, limit);
    *count = (size_t)value;
    *c = word + length;
    return true;
}

static bool take_count(struct reader *r, const char *keyword, size_t limit, size_t *count) {
    if (!take_line(r, false))
        return false;
    const char *value = value_of(r->lines.line, keyword);
    if (!value)
        return FAIL_INPUT(r->err, "expected '# %s:', found '%.40s'", keyword, r->lines.line);
    return parse_count(&value, count, limit, keyword, r->err);
}

/* Whether the next line that is not blank is "# keyword:". It is not taken. */
static bool peek(struct reader *r, const char *keyword, bool *found) {
    do {
        if (!lines_next(&r->lines, r->err))
            return false;
    } while (r->lines.line && !*skip_blanks(r->lines.line));
    *found = r->lines.line && value_of(r->lines.line, keyword);
    lines_hold(&r->lines);
    return true;
}

static bool check_words(const char *c, size_t expected, struct error *err) {
    size_t count = 0;
    for (c = skip_blanks(c); *c; count++) {
        const char *end;
        const enum word_kind kind = number_scan(c, &end);
        if (kind > WORD_NOT_FINITE || end == c)
            return FAIL_INPUT(err, "'%.*s' %s", (int)(end - c < 40 ? end - c : 40), c,
                              number_complaint(kind));
        c = skip_blanks(end);
    }
    return count == expected || FAIL_INPUT(err, "expected %zu number%s on the line, found %zu",
                                           expected, expected == 1 ? "" : "s", count);
}

static bool check_index(const char **c, size_t limit, const char *what, struct error *err) {
    size_t index;
    return parse_count(c, &index, limit, what, err) &&
           (index > 0 || FAIL_INPUT(err, "%s is 0, but they count from 1", what));
}

static bool check_data_line(const struct block *b, const char *c, size_t words, struct error *err) {
    if (comment_of(c))
        return FAIL_INPUT(err, "it has fewer rows than its header says: it is truncated");
    if (strstr(b->type, "complex"))
        return true;
    if (b->form == FORM_ROW_PERMUTATION || b->form == FORM_COLUMN_PERMUTATION)
        return check_index(&c, b->rows, "an index", err) && check_words(c, 0, err);
    if (b->form == FORM_SPARSE && (!check_index(&c, b->rows, "a row index", err) ||
                                   !check_index(&c, b->cols, "a column index", err)))
        return false;
    return check_words(c, words, err);
}

static bool take_data(struct reader *r, struct block *b, size_t lines, size_t words) {
    b->data = r->text->length;
    b->lines = lines;
    for (size_t k = 0; k < lines && words > 0; k++)
        if (!take_line(r, false) || !check_data_line(b, r->lines.line, words, r->err))
            return false;
    return true;
}

/* Either "# rows:" and "# columns:", or "# ndims:" and a line of sizes. In the second case the
 * entries follow one to a line, and `cols` is the product of all sizes but the first. */
static bool take_shape(struct reader *r, struct block *b) {
    bool listed;
    size_t ndims;
    if (!peek(r, "ndims", &listed))
        return false;
    if (!listed)
        return take_count(r, "rows", MAX_DIMENSION, &b->rows) &&
               take_count(r, "columns", MAX_DIMENSION, &b->cols);
    if (!take_count(r, "ndims", MAX_NESTING, &ndims) || !take_line(r, false))
        return false;
    const char *c = r->lines.line;
    b->form = ndims == 2 ? FORM_BY_COLUMNS : FORM_OTHER;
    for (size_t k = 0; k < ndims; k++) {
        size_t size;
        if (!parse_count(&c, &size, MAX_DIMENSION, "a dimension", r->err))
            return false;
        *(k == 0 ? &b->rows : &b->cols) *= size;
        if (b->cols > MAX_DIMENSION)
            return FAIL_INPUT(r->err, "the array is past the limit of %d columns", MAX_DIMENSION);
    }
    return true;
}

static bool take_matrix(struct reader *r, struct block *b) {
    if (!take_shape(r, b))
        return false;
    return b->form == FORM_BY_ROWS ? take_data(r, b, b->rows, b->cols)
                                   : take_data(r, b, b->rows * b->cols, 1);
}

static bool take_diagonal(struct reader *r, struct block *b) {
    if (!take_shape(r, b))
        return false;
    b->form = FORM_DIAGONAL;
    return take_data(r, b, b->rows < b->cols ? b->rows : b->cols, 1);
}

static bool take_sparse(struct reader *r, struct block *b) {
    size_t count;
    if (!take_count(r, "nnz", (size_t)MAX_DIMENSION * MAX_DIMENSION, &count) || !take_shape(r, b))
        return false;
    b->form = FORM_SPARSE;
    return take_data(r, b, count, 1);
}

static bool take_permutation(struct reader *r, struct block *b) {
    if (!take_count(r, "size", MAX_DIMENSION, &b->rows) || !take_line(r, false))
        return false;
    const char *orient = value_of(r->lines.line, "orient");
    if (!orient)
        return FAIL_INPUT(r->err, "expected '# orient:'");
    b->cols = b->rows;
    b->form = *orient == 'c' ? FORM_COLUMN_PERMUTATION : FORM_ROW_PERMUTATION;
    return take_data(r, b, b->rows, 1);
}

/* Octave allows the last element to overshoot the limit by a rounding error. */
static bool take_range(struct reader *r, struct block *b) {
    b->form = FORM_RANGE;
    if (!take_line(r, false) || !take_data(r, b, 1, 3))
        return false;
    char *c = r->lines.line;
    const double base = strtod(c, &c), limit = strtod(c, &c), increment = strtod(c, &c);
    const double slack = 0x1p-50 * fmax(fabs(base), fabs(limit)) / fabs(increment);
    const double count =
        increment == 0 ? 0 : floor((limit - base) / increment + fmin(slack, 0.25)) + 1;
    if (!isfinite(base + limit + increment) || !(count <= MAX_DIMENSION))
        return FAIL_INPUT(r->err, "the range is past the limit of %d columns", MAX_DIMENSION);
    b->cols = count > 0 ? (size_t)count : 0;
    return true;
}

/* The characters are counted, since they may be anything: line ends, or "# end". */
static bool take_characters(struct reader *r, size_t length) {
    size_t taken = 0;
    do {
        if (!take_line(r, true))
            return false;
        taken += r->lines.length + 1;
    } while (taken < length);
    return taken <= length + 1 || FAIL_INPUT(r->err, "the string is longer than its header says");
}

static bool take_string(struct reader *r, struct block *b) {
    bool array;
    if (!peek(r, "ndims", &array))
        return false;
    if (array) {
        const bool shaped = take_shape(r, b);
        b->form = FORM_OTHER;
        return shaped && (b->rows * b->cols == 0 || take_characters(r, b->rows * b->cols));
    }
    if (!take_count(r, "elements", MAX_DIMENSION, &b->rows))
        return false;
    b->form = b->rows <= 1 ? FORM_STRING : FORM_OTHER;
    b->cols = 0;
    for (size_t k = 0; k < b->rows; k++) {
        if (!take_count(r, "length", MAX_DIMENSION, &b->cols))
            return false;
        b->data = r->text->length;
        if (!take_characters(r, b->cols))
            return false;
    }
    return true;
}

static bool take_value(struct reader *r, struct block *b, int depth);

/* The members of a cell or a structure look like blocks, and must not be taken for any. */
static bool take_members(struct reader *r, size_t count, int depth) {
    bool ok = depth < MAX_NESTING || FAIL_INPUT(r->err, "cells or structures nest too deeply");
    for (size_t k = 0; ok && k < count; k++) {
        struct block member = {0};
        ok = take_line(r, false) &&
             (value_of(r->lines.line, "name") || FAIL_INPUT(r->err, "expected '# name:'")) &&
             take_value(r, &member, depth + 1);
        free(member.type);
        text_putc(r->text, '\n');
    }
    return ok;
}

/* Some comments, a name or "@<anonymous>" and a formula, and perhaps the variables it captured. */
static bool take_function(struct reader *r, int depth) {
    bool captures;
    size_t count = 0;
    do {
        if (!take_line(r, false))
            return false;
    } while (comment_of(r->lines.line));
    if (!starts_with(r->lines.line, "@<anonymous>"))
        return true;
    return take_line(r, false) && peek(r, "length", &captures) &&
           (!captures || take_count(r, "length", MAX_DIMENSION, &count)) &&
           take_members(r, count, depth);
}

static bool take_container(struct reader *r, struct block *b, int depth) {
    size_t fields;
    if (strcmp(b->type, "function handle") == 0)
        return take_function(r, depth);
    if (strcmp(b->type, "cell") == 0)
        return take_shape(r, b) && take_members(r, b->rows * b->cols, depth);
    if (ends_with(b->type, "struct"))
        return take_shape(r, b) && take_count(r, "length", MAX_DIMENSION, &fields) &&
               take_members(r, fields, depth);
    return FAIL_INPUT(r->err, "the type '%.40s' is not known; save it as a matrix", b->type);
}

/* From "# type:" to the end of the block. */
static bool take_value(struct reader *r, struct block *b, int depth) {
    if (!take_line(r, false))
        return false;
    const char *type = value_of(r->lines.line, "type");
    if (!type)
        return FAIL_INPUT(r->err, "expected '# type:', found '%.40s'", r->lines.line);
    type = b->type = trimmed_copy(starts_with(type, "global ") ? type + strlen("global ") : type);
    b->rows = b->cols = 1;
    b->form = FORM_BY_ROWS;
    if (ends_with(type, "scalar") || strcmp(type, "bool") == 0)
        return take_data(r, b, 1, 1);
    if (ends_with(type, "string"))
        return take_string(r, b);
    if (ends_with(type, "range"))
        return take_range(r, b);
    if (starts_with(type, "sparse "))
        return take_sparse(r, b);
    if (ends_with(type, "diagonal matrix"))
        return take_diagonal(r, b);
    if (strcmp(type, "permutation matrix") == 0)
        return take_permutation(r, b);
    if (ends_with(type, "matrix"))
        return take_matrix(r, b);
    const bool ok = take_container(r, b, depth);
    b->form = FORM_OTHER;
    return ok;
}

static bool take_block(struct reader *r, struct stream *stream, struct block *b, const char *name) {
    b->name = trimmed_copy(name);
    if (!stream_name_is_valid(b->name))
        return FAIL_INPUT(r->err, "'%.40s' cannot be the name of a block", b->name);
    if (stream->count >= MAX_BLOCKS)
        return FAIL_INPUT(r->err, "there are more blocks than the limit of %d", MAX_BLOCKS);
    keep_line(r);
    if (!take_value(r, b, 0)) {
        error_prefix(r->err, "block %s", b->name);
        return false;
    }
    if (strstr(b->type, "complex"))
        b->form = FORM_OTHER;
    stream_adopt(stream, b);
    return true;
}

/* A comment between blocks belongs to the next one. */
static bool take_comment(struct reader *r, struct block *next) {
    const char *digits = value_of(r->lines.line, "digits");
    const char *labels = value_of(r->lines.line, "labels");
    size_t count = 0;
    if (digits) {
        if (!parse_count(&digits, &count, 4 * (size_t)MAX_DIGITS, "digits", r->err))
            return false;
        if (count == 0)
            return FAIL_INPUT(r->err, "digits must be at least 1");
        next->digits = (long)count;
    } else if (labels) {
        free(next->labels);
        next->labels = trimmed_copy(labels);
    }
    keep_line(r);
    return true;
}

static bool is_trailer(const char *comment) {
    return starts_with(comment, "end") && !*skip_blanks(comment + strlen("end"));
}

static bool truncated(struct error *err) {
    return FAIL_INPUT(err, "the stream is truncated: it has no '# end'; an earlier tool may have "
                           "failed");
}

/* One line outside any block. `open` is true between a banner and its trailer. */
static bool take_outer_line(struct reader *r, struct stream *stream, struct block *next,
                            bool *open) {
    const char *line = r->lines.line, *comment = comment_of(line), *value;
    if (!comment)
        return !*skip_blanks(line) ||
               FAIL_INPUT(r->err,
                          "'%.40s' belongs to no block; vs-pack makes a stream from a plain table",
                          line);
    if ((value = value_of(line, "name")))
        return take_block(r, stream, next, value);
    if (starts_with(comment, "vs-stream")) {
        const char *version = skip_blanks(comment + strlen("vs-stream"));
        if (*open)
            return truncated(r->err);
        if (version[0] != '1' || *skip_blanks(version + 1))
            return FAIL_INPUT(r->err, "this release reads version 1 of the format, not '%.20s'",
                              version);
        *open = r->machine_made = true;
    } else if (is_trailer(comment)) {
        *open = r->machine_made = false;
        block_clear(next);
    } else if (starts_with(comment, "Created by Octave")) {
        r->machine_made = true;
    } else if ((value = value_of(line, "history"))) {
        stream_add_history(stream, value);
    } else if (!take_comment(r, next)) {
        return false;
    }
    return next->text.length + stream->history.length < MOST_COMMENT_BYTES ||
           FAIL_INPUT(r->err, "the comments are past the limit of %d bytes", MOST_COMMENT_BYTES);
}

bool stream_read(struct stream *stream, FILE *file, const char *source, struct error *err) {
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    struct block next = {0};
    struct reader r = {.lines = {.file = file}, .text = &next.text, .err = err};
    bool ok, open = false, empty = true;
    while ((ok = lines_next(&r.lines, err)) && r.lines.line) {
        if (starts_with(r.lines.line, byte_order_mark)) {
            r.lines.line += strlen(byte_order_mark);
            r.lines.length -= strlen(byte_order_mark);
        }
        empty = empty && !value_of(r.lines.line, "name");
        if (!(ok = take_outer_line(&r, stream, &next, &open)))
            break;
    }
    if (!ok) {
        error_prefix(err, "%s:%zu", source, r.lines.number);
    } else if (open || empty) {
        ok = open ? truncated(err)
                  : FAIL_INPUT(err, "the input is empty; an earlier tool may have failed");
        error_prefix(err, "%s", source);
    }
    block_clear(&next);
    lines_clear(&r.lines);
    return ok;
}
