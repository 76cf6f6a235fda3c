/* The layout of each of Octave's types. A function named take_ reads lines, checks them, and
 * appends them to the text of the block. */
#include "io/stream/octave.h"

#include "arith/number/number.h"
#include "base/bounds.h"
#include "base/memory.h"
#include "io/stream/conventions.h"
#include "io/stream/header.h"
#include "io/stream/pair.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The limit on the depth of cells and structures, which are read by recursion, and on the number of
 * an array's dimensions. Real data stays far below it. */
enum { MAX_NESTING = 32 };

struct reader {
    struct lines *lines;
    struct text *text; /* the text of the outermost block, which receives each line */
    bool machine_made;
    struct error *err;
};

static bool ends_with(const char *text, const char *suffix) {
    const size_t length = strlen(text), tail = strlen(suffix);
    return length >= tail && strcmp(text + length - tail, suffix) == 0;
}

bool octave_type_is_object(const char *type) {
    return *type && name_is_listed(type, "class object onCleanup octave_java");
}

/* Moves to the next line and keeps it. Blank lines are skipped unless `blank_counts`. */
static bool take_line(struct reader *r, bool blank_counts) {
    do {
        if (!lines_next(r->lines, r->err))
            return false;
        if (!r->lines->line || (r->lines->unterminated && r->machine_made))
            return FAIL_INPUT(r->err, "the input ends inside the block: it is truncated");
    } while (!blank_counts && !*skip_blanks(r->lines->line));
    lines_append_to(r->text, r->lines);
    return true;
}

static bool take_count(struct reader *r, const char *keyword, size_t limit, size_t *count) {
    if (!take_line(r, false))
        return false;
    const char *value = header_value(r->lines->line, keyword);
    if (!value)
        return FAIL_INPUT(r->err, "expected '# %s:', found '%.40s'", keyword, r->lines->line);
    return header_parse_count(&value, count, limit, keyword, r->err);
}

/* Finds whether the next line that is not blank is "# keyword:", and leaves it to be read. */
static bool peek(struct reader *r, const char *keyword, bool *found) {
    do {
        if (!lines_next(r->lines, r->err))
            return false;
    } while (r->lines->line && !*skip_blanks(r->lines->line));
    *found = r->lines->line && header_value(r->lines->line, keyword);
    lines_hold(r->lines);
    return true;
}

static bool check_word(const char *c, const char **end, struct error *err) {
    const enum word_kind kind = number_scan(c, end);
    return (kind <= WORD_NOT_FINITE && *end > c) ||
           FAIL_INPUT(err, "'%.*s' %s", (int)(*end - c < 40 ? *end - c : 40), c,
                      number_complaint(kind));
}

static bool check_count(size_t count, size_t expected, struct error *err) {
    return count == expected || FAIL_INPUT(err, "expected %zu number%s on the line, found %zu",
                                           expected, expected == 1 ? "" : "s", count);
}

static bool check_words(const char *c, size_t expected, struct error *err) {
    size_t count = 0;
    for (; *(c = skip_blanks(c)); count++)
        if (!check_word(c, &c, err))
            return false;
    return check_count(count, expected, err);
}

static bool check_pairs(const char *line, size_t expected, struct error *err) {
    char *copy = memory_strndup(line, strlen(line));
    size_t count = 0;
    bool ok = true;
    for (char *c = copy; ok && *skip_blanks(c); count++) {
        const char *real, *imag, *end;
        ok = (c = pair_split(c, &real, &imag))
                 ? check_word(real, &end, err) && check_word(imag, &end, err)
                 : FAIL_INPUT(err, "'%.40s' is not a complex number such as (1,2)", real - 1);
    }
    free(copy);
    return ok && check_count(count, expected, err);
}

static bool check_index(const char **c, size_t limit, const char *what, struct error *err) {
    size_t index;
    return header_parse_count(c, &index, limit, what, err) &&
           (index > 0 || FAIL_INPUT(err, "%s is 0, but they count from 1", what));
}

static bool check_data_line(const struct block *b, const char *c, size_t words, struct error *err) {
    if (header_comment(c))
        return FAIL_INPUT(err, "it has fewer rows than its header says: it is truncated");
    if (b->form == FORM_ROW_PERMUTATION || b->form == FORM_COLUMN_PERMUTATION)
        return check_index(&c, b->rows, "an index", err) && check_words(c, 0, err);
    if (b->form == FORM_SPARSE && (!check_index(&c, b->rows, "a row index", err) ||
                                   !check_index(&c, b->cols, "a column index", err)))
        return false;
    return (b->is_complex ? check_pairs : check_words)(c, words, err);
}

static bool take_data(struct reader *r, struct block *b, size_t lines, size_t words) {
    b->data = r->text->length;
    b->lines = lines;
    for (size_t k = 0; k < lines && words > 0; k++)
        if (!take_line(r, false) || !check_data_line(b, r->lines->line, words, r->err))
            return false;
    return true;
}

/* A shape is either "# rows:" and "# columns:", or "# ndims:" and a line of sizes. In the second
 * case the entries follow one to a line, and `cols` is the product of all sizes but the first. */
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
    const char *c = r->lines->line;
    b->form = ndims == 2 ? FORM_BY_COLUMNS : FORM_OTHER;
    for (size_t k = 0; k < ndims; k++) {
        size_t size;
        if (!header_parse_count(&c, &size, MAX_DIMENSION, "a dimension", r->err))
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
    const char *orient = header_value(r->lines->line, "orient");
    if (!orient)
        return FAIL_INPUT(r->err, "expected '# orient:'");
    b->cols = b->rows;
    b->form = *orient == 'c' ? FORM_COLUMN_PERMUTATION : FORM_ROW_PERMUTATION;
    return take_data(r, b, b->rows, 1);
}

/* A range is saved as its base, limit and increment. Octave lets the last element overshoot the
 * limit by a rounding error, so the count of elements allows for that. If the increment is zero,
 * the comment above the numbers says that the length stands in place of the limit. */
static bool take_range(struct reader *r, struct block *b) {
    static const double ROUNDING = 0x1p-50; /* relative: four units in the last place of a double */
    static const double MOST_SLACK = 0.25;  /* in increments, so that no whole element is added */
    b->form = FORM_RANGE;
    if (!take_line(r, false))
        return false;
    const bool constant = strstr(r->lines->line, "length") != NULL;
    if (!take_data(r, b, 1, 3))
        return false;
    char *c = r->lines->line;
    const double base = strtod(c, &c), limit = strtod(c, &c), increment = strtod(c, &c);
    const double slack = ROUNDING * fmax(fabs(base), fabs(limit)) / fabs(increment);
    const double count = increment != 0
                             ? floor((limit - base) / increment + fmin(slack, MOST_SLACK)) + 1
                         : constant ? limit
                                    : 0;
    if (!isfinite(base + limit + increment) || !(count <= MAX_DIMENSION))
        return FAIL_INPUT(r->err, "the range is past the limit of %d columns", MAX_DIMENSION);
    b->cols = count > 0 ? (size_t)count : 0;
    return true;
}

/* The end of a string is found by counting, since it may hold line ends, or even "# end". */
static bool take_characters(struct reader *r, size_t length) {
    size_t taken = 0;
    do {
        if (!take_line(r, true))
            return false;
        taken += r->lines->length + 1;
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

static bool take_member_name(struct reader *r) {
    return take_line(r, false) &&
           (header_value(r->lines->line, "name") || FAIL_INPUT(r->err, "expected '# name:'"));
}

/* The members of a cell or a structure look like blocks, but stay inside the block that holds them.
 */
static bool take_members(struct reader *r, size_t count, int depth) {
    bool ok = depth < MAX_NESTING || FAIL_INPUT(r->err, "cells or structures nest too deeply");
    for (size_t k = 0; ok && k < count; k++) {
        struct block member = {0};
        ok = take_member_name(r) && take_value(r, &member, depth + 1);
        free(member.type);
        text_putc(r->text, '\n');
    }
    return ok;
}

/* The result of `find` is saved as a wrapper around an ordinary matrix. */
static bool take_lazy_index(struct reader *r, struct block *b, int depth) {
    if (depth >= MAX_NESTING)
        return FAIL_INPUT(r->err, "cells or structures nest too deeply");
    free(b->type);
    b->type = NULL;
    return take_member_name(r) && take_value(r, b, depth + 1);
}

/* A function handle is some comments and then either a name, or "@<anonymous>" followed by a
 * formula and any variables that it captured. */
static bool take_function(struct reader *r, int depth) {
    bool captures;
    size_t count = 0;
    do {
        if (!take_line(r, false))
            return false;
    } while (header_comment(r->lines->line));
    if (!starts_with(r->lines->line, "@<anonymous>"))
        return true;
    return take_line(r, false) && peek(r, "length", &captures) &&
           (!captures || take_count(r, "length", MAX_DIMENSION, &count)) &&
           take_members(r, count, depth);
}

/* An object of a class, such as a state-space model, is the class's name and then its fields. */
static bool take_object(struct reader *r, int depth) {
    size_t fields;
    return take_line(r, false) &&
           (header_value(r->lines->line, "classname") ||
            FAIL_INPUT(r->err, "expected '# classname:'")) &&
           take_count(r, "length", MAX_DIMENSION, &fields) && take_members(r, fields, depth);
}

/* An inline function of Octave 5 has a line for each argument, its name and its formula. */
static bool take_inline_function(struct reader *r) {
    size_t arguments = 0;
    bool ok = take_count(r, "nargs", MAX_DIMENSION, &arguments);
    for (size_t k = 0; ok && k < arguments + 2; k++)
        ok = take_line(r, true);
    return ok;
}

static bool take_container(struct reader *r, struct block *b, int depth) {
    size_t fields;
    if (strcmp(b->type, "function handle") == 0)
        return take_function(r, depth);
    if (strcmp(b->type, "inline function") == 0)
        return take_inline_function(r);
    if (strcmp(b->type, "class") == 0)
        return take_object(r, depth);
    if (octave_type_is_object(b->type)) /* of the others, Octave saves only the type */
        return true;
    if (strcmp(b->type, "cell") == 0)
        return take_shape(r, b) && take_members(r, b->rows * b->cols, depth);
    if (ends_with(b->type, "struct"))
        return take_shape(r, b) && take_count(r, "length", MAX_DIMENSION, &fields) &&
               take_members(r, fields, depth);
    return FAIL_INPUT(r->err, "the type '%.40s' is not known; save it as a matrix", b->type);
}

/* Reads from "# type:" to the end of the value, which lies inside `depth` containers. */
static bool take_value(struct reader *r, struct block *b, int depth) {
    if (!take_line(r, false))
        return false;
    const char *type = header_value(r->lines->line, "type");
    if (!type)
        return FAIL_INPUT(r->err, "expected '# type:', found '%.40s'", r->lines->line);
    type = b->type =
        header_copy_value(starts_with(type, "global ") ? type + strlen("global ") : type);
    b->rows = b->cols = 1;
    b->form = FORM_BY_ROWS;
    b->is_complex = strstr(type, "complex") &&
                    (ends_with(type, "scalar") ||
                     (ends_with(type, "matrix") && !ends_with(type, "permutation matrix")));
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
    if (strcmp(type, "lazy_index") == 0)
        return take_lazy_index(r, b, depth);
    const bool ok = take_container(r, b, depth);
    b->form = FORM_OTHER;
    return ok;
}

bool octave_read_value(struct block *block, struct lines *lines, bool machine_made,
                       struct error *err) {
    struct reader r = {lines, &block->text, machine_made, err};
    return take_value(&r, block, 0);
}
