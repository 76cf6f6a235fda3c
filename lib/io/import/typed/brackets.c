/* Reads a matrix in brackets one token at a time, and refuses one that could be read two ways. */
#include "io/import/typed/brackets.h"

#include "base/bounds.h"
#include "io/import/text/formula.h"
#include "io/stream/header.h"

#include <ctype.h>
#include <string.h>

/* NumPy wraps what it prints at this column. */
enum { NUMPY_WIDTH = 75 };

struct brackets {
    struct builder *out;
    struct cursor *at;
    struct error *err;
    enum bracket_place place;
    char opening, closing;
    int depth;
    bool nested;       /* rows have brackets of their own */
    bool after_number; /* the last token was a number */
    bool after_comma;
    bool tight_comma, blank_gap; /* what has separated the numbers of this row */
    bool row_had_comma;          /* the last nested row had commas, and none has followed it yet */
    size_t word_length;          /* of the last number */
    size_t idle;                 /* the marks and lines since the last number */
    size_t column_height;        /* the rows before the first ";;", or 0 */
    size_t last_column_end;      /* the rows before the last one */
};

static const char ENDS_OF_CELL[] = " \t,;[]{}";

bool cursor_next_line(struct cursor *at, struct error *err) {
    if (!input_next(at->input, err))
        return false;
    if (!at->input->line)
        return FAIL_INPUT(err, "the input ends inside the matrix: it is truncated");
    at->c = at->input->line;
    at->end = at->c + strlen(at->c);
    return true;
}

bool brackets_open(const char *c) {
    if (*c != '[' && *c != '{')
        return false;
    const char *first = skip_blanks(c + 1), *closing = strchr(first, *c == '[' ? ']' : '}');
    const struct cell cell = {first, strcspn(first, ENDS_OF_CELL)};
    return cell_kind_of(cell) != CELL_WORD || !closing ||
           (!strchr(closing + 1, *closing) && strpbrk(first, "0123456789"));
}

static bool end_row(struct brackets *b) {
    if (b->tight_comma && b->blank_gap)
        return FAIL_INPUT(b->err, "the row could be read two ways, since both commas and spaces "
                                  "separate its numbers; in brackets, write decimal points");
    b->after_number = b->after_comma = b->tight_comma = b->blank_gap = false;
    return builder_end_row(b->out, b->err);
}

/* Whether the first row may instead be the start of a vector that NumPy wrapped. */
static bool looks_wrapped(const struct brackets *b) {
    const size_t length = strlen(b->at->input->line);
    return b->place == BRACKETS_ALONE && b->out->matrix.rows == 0 && b->blank_gap &&
           length < NUMPY_WIDTH && length + b->word_length + 2 >= NUMPY_WIDTH;
}

/* In MATLAB a line ends a row; in Python and Mathematica it does not. */
static bool rows_end_with_lines(const struct brackets *b) {
    return !b->nested && b->place != BRACKETS_IN_PYTHON && !(b->opening == '{' && b->after_comma);
}

static bool take_line_end(struct brackets *b) {
    b->row_had_comma = b->row_had_comma && b->depth == 2;
    if (!rows_end_with_lines(b))
        return cursor_next_line(b->at, b->err);
    if ((b->after_comma && b->place == BRACKETS_ALONE) || looks_wrapped(b))
        return FAIL_INPUT(b->err, "the line end could be read two ways; end a row with ';', or "
                                  "continue it with '...'");
    return end_row(b) && cursor_next_line(b->at, b->err);
}

static bool take_dots(struct brackets *b) {
    const char *rest = skip_blanks(b->at->c + strlen("..."));
    if (b->nested || b->place == BRACKETS_IN_PYTHON || (*rest && strchr(",]+-.0123456789", *rest)))
        return FAIL_INPUT(b->err, "'...' stands for entries that were left out; save the matrix "
                                  "with numpy.savetxt");
    return cursor_next_line(b->at, b->err);
}

/* Python and JSON keep long numbers as strings, and Python prints some inside the name of their
 * type. Returns the number within, or else the cell as it is. */
static struct cell unwrapped(struct cell cell) {
    static const char *const WRAPPERS[][2] = {
        {"\"", "\""},         {"'", "'"},           {"mpf('", "')"},    {"Decimal('", "')"},
        {"np.float64(", ")"}, {"np.float32(", ")"}, {"np.int64(", ")"}, {"np.complex128(", ")"},
    };
    for (size_t k = 0; k < sizeof WRAPPERS / sizeof *WRAPPERS; k++) {
        const size_t head = strlen(WRAPPERS[k][0]), tail = strlen(WRAPPERS[k][1]);
        if (cell.length > head + tail && starts_with(cell.text, WRAPPERS[k][0]) &&
            starts_with(cell.text + cell.length - tail, WRAPPERS[k][1]))
            return (struct cell){cell.text + head, cell.length - head - tail};
    }
    return cell;
}

/* NumPy pads a real part with blanks, as in [1. +2.j], where Octave would read two entries. */
static bool take_padding(struct cell *cell, const struct brackets *b) {
    const char *sign = skip_blanks(cell->text + cell->length), *end = formula_end(sign, b->at->end);
    struct complex_cell z;
    if ((*sign != '+' && *sign != '-') || end[-1] != 'j' || !cell_has(*cell, '.') ||
        !cell_is_complex(&z, (struct cell){cell->text, (size_t)(end - cell->text)}) ||
        !cell_has(z.imag, '.'))
        return true;
    cell->length = (size_t)(end - cell->text);
    return b->nested || b->place == BRACKETS_IN_PYTHON ||
           FAIL_INPUT(b->err,
                      "'%.*s' could be read two ways, as one number or two; put commas "
                      "between entries, and no blank within one",
                      CELL_SHOWN(*cell));
}

/* A formula may have spaces around its operators, as in [1 / 3, 2]. */
static bool take_number(struct brackets *b) {
    struct cell cell = {b->at->c, (size_t)(formula_end(b->at->c, b->at->end) - b->at->c)};
    struct notation notation = TYPED;
    notation.braces = b->opening == '{';
    if (!take_padding(&cell, b))
        return false;
    if (cell.length == 0)
        return FAIL_INPUT(b->err, "the brackets and braces do not match");
    if (b->nested && b->depth == 1)
        return FAIL_INPUT(b->err, "'%.*s' stands outside the rows' brackets", CELL_SHOWN(cell));
    b->blank_gap = b->blank_gap || b->after_number;
    b->after_number = true;
    b->after_comma = false;
    b->word_length = cell.length;
    b->idle = 0;
    b->at->c += cell.length;
    return builder_add(b->out, unwrapped(cell), notation, b->err);
}

/* In Julia, ";;" ends a column, and at the end of a line it continues a row. In MATLAB it just ends
 * a row, which is the only reading left when the rows are wider than one. */
static bool take_semicolons(struct brackets *b) {
    const size_t count = strspn(b->at->c, ";");
    const struct decimals *m = &b->out->matrix;
    b->at->c += count;
    b->row_had_comma = false;
    if (b->depth > 1)
        return FAIL_INPUT(b->err, "a ';' stands inside a row");
    if (count > 2)
        return FAIL_INPUT(b->err, "';;;' begins a third dimension, but a matrix has two");
    if (!end_row(b))
        return false;
    if (count == 1 || m->rows == 0)
        return true;
    if (m->cols > 1)
        return *skip_blanks(b->at->c) ||
               FAIL_INPUT(b->err, "';;' at a line end could be read two ways; end a row with ';', "
                                  "or continue it with '...'");
    b->column_height = b->column_height ? b->column_height : m->rows;
    if (m->rows - b->last_column_end != b->column_height)
        return FAIL_INPUT(b->err,
                          "the matrix is ragged: the columns between ';;' differ in length");
    b->last_column_end = m->rows;
    return true;
}

/* Cuts the one long column that has been read at each ";;". */
static bool split_columns(const struct brackets *b) {
    struct decimals *m = &b->out->matrix;
    const size_t rows = m->rows, height = b->column_height, last = rows - b->last_column_end;
    if (last != 0 && last != height)
        return FAIL_INPUT(b->err,
                          "the matrix is ragged: the columns between ';;' differ in length");
    for (struct decimals *part = m; part; part = part->imag)
        for (struct decimal *e = part->entries; part->count && e < part->entries + part->count; e++)
            *e = (struct decimal){(uint32_t)(e->row % height), (uint32_t)(e->row / height)};
    b->out->matrix.cols = rows / height;
    b->out->matrix.rows = height;
    return true;
}

static bool take_comma(struct brackets *b) {
    if (!b->after_number && !(b->nested && b->depth == 1))
        return FAIL_INPUT(b->err, "there is a hole: column %zu is empty", b->out->filled + 1);
    b->tight_comma = b->tight_comma || (b->after_number && isdigit((unsigned char)b->at->c[1]));
    b->row_had_comma = b->nested && b->depth == 2;
    b->after_number = false;
    b->after_comma = true;
    b->at->c++;
    return true;
}

static bool open_row(struct brackets *b) {
    if (b->depth == 2 || (!b->nested && b->out->cells > 0))
        return FAIL_INPUT(b->err, "the brackets nest in a way that is not a matrix of rows");
    if (b->row_had_comma)
        return FAIL_INPUT(b->err,
                          "the lists could be read two ways, as Julia's columns or as rows; "
                          "put commas between rows");
    b->nested = true;
    b->depth++;
    b->at->c++;
    return true;
}

static bool close_bracket(struct brackets *b) {
    if (b->depth-- == 2 && b->out->filled == 0)
        return FAIL_INPUT(b->err, "the table is ragged: a row is empty");
    b->at->c++;
    return end_row(b);
}

static bool take_token(struct brackets *b) {
    if (++b->idle > MAX_DIMENSION)
        return FAIL_INPUT(b->err, "there are no numbers within the limit of %d marks",
                          MAX_DIMENSION);
    b->at->c = skip_blanks(b->at->c);
    if (*b->at->c == b->opening)
        return open_row(b);
    if (*b->at->c == b->closing)
        return close_bracket(b);
    switch (*b->at->c) {
    case '%':
        return b->after_number && !isalpha((unsigned char)*skip_blanks(b->at->c + 1))
                   ? take_number(b)
                   : take_line_end(b);
    case '\0':
        return take_line_end(b);
    case ',':
        return take_comma(b);
    case ';':
        return take_semicolons(b);
    default:
        return starts_with(b->at->c, "...") ? take_dots(b) : take_number(b);
    }
}

bool brackets_read(struct builder *out, struct cursor *at, enum bracket_place place,
                   struct error *err) {
    struct brackets b = {out, at, err, place, *at->c, *at->c == '[' ? ']' : '}', .depth = 1};
    at->c++;
    while (b.depth > 0)
        if (!take_token(&b))
            return false;
    return b.column_height == 0 || split_columns(&b);
}
