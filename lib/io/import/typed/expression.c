/* Reads one statement by recursive descent:
 *
 *     statement = [name "="] product [";"]
 *     product   = {sign | scalar "*"} operand {"'" | "*" scalar | "/" scalar}
 *     operand   = brackets | function "(" arguments ")" | "(" product ")" | scalar
 *
 * Every scalar multiplies the one matrix, so all of them go into the builder's factor. */
#include "io/import/typed/expression.h"

#include "base/bounds.h"
#include "base/memory.h"
#include "io/import/text/headings.h"
#include "io/import/typed/brackets.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NESTING = 16 };

enum function_kind { NO_FUNCTION, SAME_ARRAY, IDENTITY, ZEROS, ONES, DIAGONAL };

/* The start of a call, up to and with its opening parenthesis. */
struct call {
    enum function_kind kind;
    bool of_python; /* np.eye( */
    char closing;   /* Mathematica's arguments stand in square brackets */
    const char *arguments;
};

struct expression {
    struct builder *out;
    struct cursor at;
    const char *start; /* of the statement, while the cursor is on its first line */
    int depth;
    bool in_python;
    struct error *err;
};

static const char *skip_name(const char *c) {
    while (isalnum((unsigned char)*c) || *c == '_' || *c == '.')
        c++;
    return c;
}

static struct call call_at(const char *c) {
    static const struct {
        const char *name;
        enum function_kind kind;
    } FUNCTIONS[] = {
        {"array(", SAME_ARRAY},
        {"asarray(", SAME_ARRAY},
        {"matrix(", SAME_ARRAY},
        {"mat(", SAME_ARRAY},
        {"tensor(", SAME_ARRAY},
        {"eye(", IDENTITY},
        {"speye(", IDENTITY},
        {"identity(", IDENTITY},
        {"IdentityMatrix[", IDENTITY},
        {"zeros(", ZEROS},
        {"ones(", ONES},
        {"diag(", DIAGONAL},
        {"diagm(", DIAGONAL},
        {"DiagonalMatrix[", DIAGONAL},
        {"Diagonal(", DIAGONAL},
    };
    const char *end = skip_name(c), *name = end;
    while (name > c && name[-1] != '.')
        name--;
    const bool qualified = name > c, opens = *end == '(' || *end == '[';
    for (size_t k = 0;
         opens && isalpha((unsigned char)*c) && k < sizeof FUNCTIONS / sizeof *FUNCTIONS; k++)
        if (cell_is((struct cell){name, (size_t)(end - name) + 1}, FUNCTIONS[k].name))
            return (struct call){FUNCTIONS[k].kind, qualified || FUNCTIONS[k].kind == SAME_ARRAY,
                                 *end == '(' ? ')' : ']', skip_blanks(end + 1)};
    return (struct call){NO_FUNCTION};
}

/* Julia may put the type of the entries before the bracket. */
static const char *skip_julia_type(const char *c) {
    static const char *const TYPES[] = {"Float64[", "Float32[", "BigFloat[", "Int[",
                                        "Int64[",   "Int32[",   "Bool[",     "Rational{Int64}[",
                                        "Real[",    "Any["};
    for (size_t k = 0; k < sizeof TYPES / sizeof *TYPES; k++)
        if (starts_with(c, TYPES[k]))
            return c + strlen(TYPES[k]) - 1;
    return c;
}

/* Skips "A =", R's "A <-", or the "Out[1]=" of a notebook. */
static const char *skip_assignment(const char *c) {
    const char *after = skip_name(c);
    if (starts_with(c, "Out[")) {
        after += 1 + strspn(after + 1, "0123456789");
        return starts_with(after, "]=") || starts_with(after, "]:") ? skip_blanks(after + 2) : c;
    }
    after = skip_blanks(after);
    return *after == '='              ? skip_blanks(after + 1)
           : starts_with(after, "<-") ? skip_blanks(after + 2)
                                      : c;
}

/* Returns what follows the sign of a product after a scalar, or NULL if there is none. Mathematica
 * needs no sign. */
static const char *past_times(const char *c) {
    c = skip_blanks(c);
    if (*c == '{' || call_at(c).closing == ']')
        return c;
    return starts_with(c, ".*") ? c + 2 : *c == '*' ? c + 1 : NULL;
}

/* Skips the signs, scalars and parentheses that may stand before the operand. */
static const char *skip_to_operand(const char *c, const char *end) {
    for (int k = 0; k < MOST_NESTING; k++) {
        const char *scalar = formula_end(c = skip_blanks(c), end);
        const char *next = scalar > c ? past_times(scalar) : *c && strchr("+-(", *c) ? c + 1 : NULL;
        if (!next)
            break;
        c = next;
    }
    return c;
}

bool expression_opens(const char *line) {
    const char *first = skip_blanks(line), *end = first + strlen(first);
    const char *c = skip_to_operand(skip_assignment(first), end);
    const struct call call = call_at(c);
    if (call.kind != NO_FUNCTION) /* "eye(mm)" is a header */
        return !isalpha((unsigned char)*call.arguments) || call_at(call.arguments).kind;
    if (starts_with(c, "..."))
        return c > first;
    return brackets_open(skip_julia_type(c)) || (!*c && memchr(first, '*', (size_t)(end - first)));
}

static bool is_lone_scalar(const char *line) {
    const char *first = skip_blanks(line), *c = skip_assignment(first), *end = c + strlen(c);
    const char *scalar = formula_end(c, end);
    const struct cell cell = {c, (size_t)(scalar - c)};
    return scalar > c && !scalar[strspn(scalar, " \t;")] && (c > first || strpbrk(c, "*/^`")) &&
           (c > first || !cell_is_date(cell));
}

/* Returns the line of the sample where the statement begins, or `sampled` if there is none. */
static size_t opening_line(const struct input *input) {
    for (size_t k = 0; k < input->sampled; k++) {
        const char *line = input->sample[k].text;
        if (expression_opens(line) ||
            (k + 1 == input->sampled && (k == 0 || strchr(line, '=')) && is_lone_scalar(line)))
            return k;
        if (!line_begins_with_word(line))
            break;
    }
    return input->sampled;
}

bool expression_detect(const struct input *input) {
    return opening_line(input) < input->sampled;
}

static bool fail_unread(const struct expression *e, const char *expected) {
    return FAIL_INPUT(e->err, "expected %s, found %s%.40s%s; " ONLY_SIMPLE_EXPRESSIONS, expected,
                      *e->at.c ? "'" : "", *e->at.c ? e->at.c : "the end of the line",
                      *e->at.c ? "'" : "");
}

/* Skips blanks, and line ends that "..." continues. With `unfinished`, any line end is skipped. */
static bool skip_space(struct expression *e, bool unfinished) {
    for (int k = 0; k < MOST_NESTING; k++) {
        e->at.c = skip_blanks(e->at.c);
        if (!starts_with(e->at.c, "...") && (*e->at.c || !unfinished))
            break;
        e->start = NULL;
        if (!cursor_next_line(&e->at, e->err))
            return false;
    }
    return true;
}

static bool take_mark(struct expression *e, char mark) {
    if (!skip_space(e, true))
        return false;
    if (*e->at.c != mark)
        return fail_unread(e, (const char[]){'\'', mark, '\'', '\0'});
    e->at.c++;
    return true;
}

/* Skips named arguments such as ", shape=(2, 2), dtype=float64)", which may take a few lines. */
static bool close_call(struct expression *e, struct call call) {
    enum { LONGEST = 200 }; /* characters, which is ample for those arguments */
    if (!skip_space(e, true))
        return false;
    if (!call.of_python || call.kind == DIAGONAL || *e->at.c != ',')
        return take_mark(e, call.closing);
    e->at.c++;
    if (!skip_space(e, true))
        return false;
    if (!isalpha((unsigned char)*e->at.c) ||
        (call.kind != SAME_ARRAY && !starts_with(e->at.c, "dtype")))
        return fail_unread(e, "')'");
    int open = 1;
    for (size_t k = 0; k < LONGEST && *e->at.c != '['; k++) {
        if (!skip_space(e, true))
            return false;
        open += (*e->at.c == '(') - (*e->at.c == ')');
        e->at.c += *e->at.c != '\0';
        if (open == 0)
            return true;
    }
    return fail_unread(e, "')' after the matrix");
}

static bool take_size(struct expression *e, size_t *size) {
    char *end;
    if (!isdigit((unsigned char)*e->at.c))
        return fail_unread(e, "a size, as a whole number");
    *size = strtoul(e->at.c, &end, 10);
    e->at.c = skip_blanks(end);
    return (*size >= 1 && *size <= MAX_DIMENSION) ||
           FAIL_INPUT(e->err, "a size must be from 1 to the limit of %d", MAX_DIMENSION);
}

/* The sizes are written as (2, 3), ([2 3]) or ((2, 3)). A single size gives a square, except that
 * NumPy's zeros and ones then give a vector. */
static bool take_sizes(struct expression *e, struct call call, size_t *rows, size_t *cols) {
    const char inner = (char)(*e->at.c == '(' ? ')' : *e->at.c == '[' ? ']' : '\0');
    e->at.c = skip_blanks(e->at.c + (inner != '\0'));
    if (!take_size(e, rows))
        return false;
    *cols = *rows;
    const char *second = skip_blanks(e->at.c + (*e->at.c == ','));
    if (isdigit((unsigned char)*second) || (inner && *second == inner))
        e->at.c = second;
    if (isdigit((unsigned char)*second)) {
        if (!take_size(e, cols))
            return false;
    } else if (call.of_python && call.kind != IDENTITY) {
        *rows = 1;
    }
    return !inner || take_mark(e, inner);
}

static bool take_filled(struct expression *e, struct call call) {
    enum { BYTES_PER_ENTRY = 2 * sizeof(struct decimal) };
    static const struct cell ONE = {"1", 1};
    size_t rows, cols;
    if (!take_sizes(e, call, &rows, &cols))
        return false;
    const size_t count = call.kind == ONES    ? rows * cols
                         : call.kind == ZEROS ? 0
                         : rows < cols        ? rows
                                              : cols;
    if (count > MAX_TABLE_CELLS)
        return FAIL_INPUT(e->err, "the matrix is past the limit of %d numbers", MAX_TABLE_CELLS);
    bool ok = memory_check(BYTES_PER_ENTRY * (double)count, "the matrix", e->err);
    for (size_t k = 0; ok && k < count; k++)
        ok = builder_put(e->out, call.kind == ONES ? k / cols : k, k % cols, ONE, PLAIN_POINT,
                         false, e->err);
    e->out->matrix.rows = rows;
    e->out->matrix.cols = cols;
    return ok;
}

static bool take_product(struct expression *e);

/* Of a matrix, diag would give a vector. Of a number, it gives that number in MATLAB and an
 * identity matrix in R. */
static bool take_diagonal(struct expression *e) {
    struct decimals *m = &e->out->matrix;
    const bool listed = *e->at.c == '[' || *e->at.c == '{';
    if (!take_product(e))
        return false;
    if ((m->rows != 1 && m->cols != 1) || (m->rows == m->cols && !listed))
        return FAIL_INPUT(e->err, "diag takes a vector in brackets, as in diag([1 2 3])");
    for (size_t k = 0; k < m->count; k++)
        m->entries[k].row = m->entries[k].col = m->entries[k].row + m->entries[k].col;
    m->rows = m->cols = m->rows * m->cols;
    return true;
}

static bool take_call(struct expression *e, struct call call) {
    const bool was_in_python = e->in_python;
    e->at.c = call.arguments;
    e->in_python = was_in_python || call.of_python;
    const bool ok = call.kind == SAME_ARRAY ? take_product(e)
                    : call.kind == DIAGONAL ? take_diagonal(e)
                                            : take_filled(e, call);
    e->in_python = was_in_python;
    return ok && close_call(e, call);
}

static bool take_operand(struct expression *e) {
    const struct call call = call_at(e->at.c);
    const char *scalar = formula_end(e->at.c, e->at.end);
    if (scalar > e->at.c) {
        const struct cell cell = {e->at.c, (size_t)(scalar - e->at.c)};
        e->at.c = scalar;
        return builder_add(e->out, cell, TYPED, e->err) && builder_end_row(e->out, e->err);
    }
    if (call.kind != NO_FUNCTION)
        return take_call(e, call);
    if (*e->at.c == '(') {
        e->at.c++;
        return take_product(e) && take_mark(e, ')');
    }
    e->at.c = skip_julia_type(e->at.c);
    if (*e->at.c != '[' && *e->at.c != '{')
        return fail_unread(e, "a matrix");
    const enum bracket_place place = e->in_python          ? BRACKETS_IN_PYTHON
                                     : e->at.c == e->start ? BRACKETS_ALONE
                                                           : BRACKETS_IN_STATEMENT;
    return brackets_read(e->out, &e->at, place, e->err);
}

/* Takes the signs and scalars before the operand, and counts them. */
static bool take_prefixes(struct expression *e, int *count) {
    static const char MINUS_ONE[] = "-1";
    for (; *count < MOST_NESTING; ++*count) {
        if (!skip_space(e, true))
            return false;
        const char *c = e->at.c, *scalar = formula_end(c, e->at.end);
        const char *next = scalar > c ? past_times(scalar) : *c == '-' || *c == '+' ? c + 1 : NULL;
        if (!next)
            break;
        if (scalar > c
                ? !builder_scale(e->out, c, scalar, false, e->err)
                : *c == '-' && !builder_scale(e->out, MINUS_ONE, MINUS_ONE + 2, false, e->err))
            return false;
        e->at.c = next;
    }
    return true;
}

/* Takes the transposes and scalars after the operand, and counts the scalars. */
static bool take_suffixes(struct expression *e, int *count) {
    while (*count < MOST_NESTING && skip_space(e, false)) {
        const char *c = e->at.c + (*e->at.c == '.');
        if (*c == '\'' || (*c == 'T' && c > e->at.c)) {
            e->out->transposed = !e->out->transposed;
            e->at.c = c + 1;
            continue;
        }
        if ((*c != '*' && *c != '/') || starts_with(c, "//"))
            return true;
        const bool divide = *c == '/';
        e->at.c = c + 1;
        if (!skip_space(e, true))
            return false;
        c = e->at.c;
        e->at.c = formula_factor_end(c, e->at.end);
        if (e->at.c == c)
            return fail_unread(e, "a number");
        if (!builder_scale(e->out, c, e->at.c, divide, e->err))
            return false;
        ++*count;
    }
    return *count >= MOST_NESTING;
}

static bool take_product(struct expression *e) {
    int scalars = 0;
    if (++e->depth > MOST_NESTING)
        return FAIL_INPUT(e->err, "the parentheses nest too deeply");
    if (!take_prefixes(e, &scalars))
        return false;
    const bool python_list = e->in_python && *e->at.c == '[';
    if (!take_operand(e) || !take_suffixes(e, &scalars))
        return false;
    e->depth--;
    return !python_list || scalars == 0 ||
           FAIL_INPUT(e->err, "in Python, a number times a list repeats it; write the list out");
}

static bool take_ending(struct expression *e) {
    const char *rest = e->at.c;
    if (starts_with(rest, "//") && starts_with(skip_blanks(rest + 2), "MatrixForm"))
        rest = skip_name(skip_blanks(rest + 2));
    rest += strspn(rest, " \t,;");
    if (!*rest || *rest == '%' || *rest == '#') {
        if (!input_next(e->at.input, e->err))
            return false;
        rest = e->at.input->line;
    }
    return !rest ||
           FAIL_INPUT(e->err, "'%.40s' follows the matrix; " ONLY_SIMPLE_EXPRESSIONS, rest);
}

/* A statement before the matrix may define or change it, so it is not taken for a title. */
static bool skip_titles(struct input *input, struct error *err) {
    for (size_t k = 0, titles = opening_line(input); k < titles; k++) {
        const char *line = skip_blanks(input->sample[k].text), *value = skip_assignment(line);
        if ((value > line && *value) || !line_is_title(line)) {
            input->number = input->sample[k].number;
            return FAIL_INPUT(
                err, "'%.40s' stands before the matrix and may hold data; " ONLY_SIMPLE_EXPRESSIONS,
                line);
        }
        input_skip(input, HEADING_TITLE);
    }
    return true;
}

bool expression_read(struct builder *out, struct input *input, struct error *err) {
    struct expression e = {.out = out, .at = {.input = input}, .err = err};
    if (!skip_titles(input, err) || !cursor_next_line(&e.at, err))
        return false;
    e.start = skip_blanks(e.at.c);
    e.at.c = skip_assignment(e.start);
    return take_product(&e) && take_ending(&e);
}
