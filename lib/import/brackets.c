/* Reads a matrix in brackets one token at a time, and refuses one that could be read two ways. */
#include "import/brackets.h"

#include "base/bounds.h"

#include <ctype.h>
#include <string.h>

/* NumPy wraps what it prints at this column. */
enum { NUMPY_WIDTH = 75 };

struct brackets {
    struct builder *out;
    struct input *input;
    struct error *err;
    const char *c;
    int depth;
    bool nested;       /* rows have brackets of their own */
    bool call;         /* inside array(...) */
    bool bare;         /* no "A =" or call came before */
    bool after_number; /* the last token was a number */
    bool after_comma;
    bool tight_comma, blank_gap; /* what has separated the numbers of this row */
    size_t word_length;          /* of the last number */
    size_t idle;                 /* the marks and lines since the last number */
};

static const char *skip_blanks(const char *c) {
    return c + strspn(c, " \t");
}

static const char *skip_name(const char *c) {
    while (isalnum((unsigned char)*c) || *c == '_' || *c == '.')
        c++;
    return c;
}

/* Skips the opening of a call that leaves the numbers as they are, such as np.array(. A call such
 * as diag( or inv( is not skipped, so its argument is not taken for the matrix. */
static const char *skip_call(const char *c) {
    static const char *const CALLS[] = {"array", "asarray", "matrix", "mat", "tensor"};
    const char *end = skip_name(c), *name = end;
    while (name > c && name[-1] != '.')
        name--;
    for (size_t k = 0; *end == '(' && k < sizeof CALLS / sizeof *CALLS; k++)
        if (cell_is((struct cell){name, (size_t)(end - name)}, CALLS[k]))
            return skip_blanks(end + 1);
    return c;
}

const char *brackets_opening(const char *line) {
    const char *c = skip_blanks(line), *after_name = skip_blanks(skip_name(c));
    c = skip_call(*after_name == '=' ? skip_blanks(after_name + 1) : c);
    if (*c != '[')
        return NULL;
    const char *first = skip_blanks(c + 1); /* "[m] [s]" is a header */
    const struct cell cell = {first, strcspn(first, " \t,;[]")};
    return cell_kind_of(cell) != CELL_WORD || !strchr(first, ']') ||
                   (strchr(first, ']') == strrchr(first, ']') && strpbrk(first, "0123456789"))
               ? c
               : NULL;
}

/* Returns the line of the sample where the matrix opens, after any titles, or `sampled` if there is
 * none. */
static size_t opening_line(const struct input *input) {
    for (size_t k = 0; k < input->sampled; k++) {
        const char *line = skip_blanks(input->sample[k].text);
        if (brackets_opening(line))
            return k;
        if (cell_kind_of((struct cell){line, strcspn(line, " \t,;")}) != CELL_WORD)
            break;
    }
    return input->sampled;
}

bool brackets_detect(const struct input *input) {
    return opening_line(input) < input->sampled;
}

static bool end_row(struct brackets *b) {
    if (b->tight_comma && b->blank_gap)
        return FAIL_INPUT(b->err, "the row could be read two ways, since both commas and spaces "
                                  "separate its numbers; in brackets, write decimal points");
    b->after_number = b->after_comma = b->tight_comma = b->blank_gap = false;
    return builder_end_row(b->out, b->err);
}

static bool next_line(struct brackets *b) {
    if (!input_next(b->input, b->err))
        return false;
    b->c = b->input->line;
    return b->c || FAIL_INPUT(b->err, "the closing bracket is missing: the matrix is truncated");
}

/* Whether the first row may instead be the start of a vector that NumPy wrapped. */
static bool looks_wrapped(const struct brackets *b) {
    const size_t length = strlen(b->input->line);
    return b->bare && b->out->matrix.rows == 0 && b->blank_gap && length < NUMPY_WIDTH &&
           length + b->word_length + 2 >= NUMPY_WIDTH;
}

/* In MATLAB a line ends a row; in Python it does not. */
static bool take_line_end(struct brackets *b) {
    if (b->nested || b->call)
        return next_line(b);
    if ((b->after_comma && b->bare) || looks_wrapped(b))
        return FAIL_INPUT(b->err, "the line end could be read two ways; end a row with ';', or "
                                  "continue it with '...'");
    return end_row(b) && next_line(b);
}

static bool take_dots(struct brackets *b) {
    const char *rest = skip_blanks(b->c + strlen("..."));
    if (b->nested || b->call || (*rest && strchr(",]+-.0123456789", *rest)))
        return FAIL_INPUT(b->err, "'...' stands for entries that were left out; save the matrix "
                                  "with numpy.savetxt");
    return next_line(b);
}

static bool take_number(struct brackets *b) {
    struct cell cell = {b->c, strcspn(b->c, " \t,;[]")};
    if (cell.length > 3 && memcmp(cell.text + cell.length - 3, "...", 3) == 0)
        cell.length -= 3;
    if (b->nested && b->depth == 1)
        return FAIL_INPUT(b->err, "'%.*s' stands outside the rows' brackets", CELL_SHOWN(cell));
    b->blank_gap = b->blank_gap || b->after_number;
    b->after_number = true;
    b->after_comma = false;
    b->word_length = cell.length;
    b->idle = 0;
    b->c += cell.length;
    return builder_add(b->out, cell, PLAIN_POINT, b->err);
}

static bool take_comma(struct brackets *b) {
    if (!b->after_number && !(b->nested && b->depth == 1))
        return FAIL_INPUT(b->err, "there is a hole: column %zu is empty", b->out->filled + 1);
    b->tight_comma = b->tight_comma || (b->after_number && isdigit((unsigned char)b->c[1]));
    b->after_number = false;
    b->after_comma = true;
    b->c++;
    return true;
}

static bool open_row(struct brackets *b) {
    if (b->depth == 2 || (!b->nested && b->out->cells > 0))
        return FAIL_INPUT(b->err, "the brackets nest in a way that is not a matrix of rows");
    b->nested = true;
    b->depth++;
    b->c++;
    return true;
}

static bool close_bracket(struct brackets *b) {
    if (b->depth-- == 2 && b->out->filled == 0)
        return FAIL_INPUT(b->err, "the table is ragged: a row is empty");
    b->c++;
    return end_row(b);
}

static bool take_token(struct brackets *b) {
    if (++b->idle > MAX_DIMENSION)
        return FAIL_INPUT(b->err, "there are no numbers within the limit of %d marks",
                          MAX_DIMENSION);
    b->c = skip_blanks(b->c);
    switch (*b->c) {
    case '%':
        return b->after_number && !isalpha((unsigned char)*skip_blanks(b->c + 1))
                   ? take_number(b)
                   : take_line_end(b);
    case '\0':
        return take_line_end(b);
    case ',':
        return take_comma(b);
    case ';':
        b->c++;
        return b->depth == 1 ? end_row(b) : FAIL_INPUT(b->err, "a ';' stands inside a row");
    case '[':
        return open_row(b);
    case ']':
        return close_bracket(b);
    default:
        return strncmp(b->c, "...", 3) == 0 ? take_dots(b) : take_number(b);
    }
}

/* Skips the rest of array(..., shape=(2, 2), dtype=float64), which may run over a few lines. */
static bool close_call(struct brackets *b) {
    enum { LONGEST = 200 }; /* characters, which is ample for those arguments */
    int open = 1;
    for (size_t k = 0; k < LONGEST && *b->c != '['; k++) {
        if (!*b->c && !next_line(b))
            return false;
        open += (*b->c == '(') - (*b->c == ')');
        b->c++;
        if (open == 0)
            return true;
    }
    return FAIL_INPUT(b->err, "expected ')' after the matrix");
}

static bool take_ending(struct brackets *b) {
    if (b->call && !close_call(b))
        return false;
    const size_t mark = *b->c == '\''                                      ? 1
                        : *b->c == '.' && b->c[1] && strchr("'T", b->c[1]) ? 2
                                                                           : 0;
    b->out->transposed = mark > 0;
    const char *rest = b->c + mark + strspn(b->c + mark, " \t,;");
    if (!*rest || *rest == '%' || *rest == '#') {
        if (!input_next(b->input, b->err))
            return false;
        rest = b->input->line;
    }
    return !rest || FAIL_INPUT(b->err, "'%.40s' follows the matrix; a file holds only one", rest);
}

bool brackets_read(struct builder *out, struct input *input, struct error *err) {
    struct brackets b = {.out = out, .input = input, .err = err, .depth = 1};
    const size_t titles = opening_line(input);
    for (size_t k = 0; k < titles; k++)
        input_skip(input, "a title");
    if (!next_line(&b))
        return false;
    const char *bracket = brackets_opening(b.c);
    b.call = memchr(b.c, '(', (size_t)(bracket - b.c)) != NULL;
    b.bare = bracket == skip_blanks(b.c);
    b.c = bracket + 1;
    while (b.depth > 0)
        if (!take_token(&b))
            return false;
    return take_ending(&b);
}
