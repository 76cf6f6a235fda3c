/* Splits a line into cells, and recognises numbers in the notations that people use. */
#include "io/import/text/cells.h"

#include "base/bounds.h"
#include "base/memory.h"
#include "io/import/text/formula.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static const char *const DELIMITERS[] = {[SEPARATOR_SEMICOLON] = ";",
                                         [SEPARATOR_TAB] = "\t",
                                         [SEPARATOR_COMMA] = ",",
                                         [SEPARATOR_SPACE] = " \t"};

static struct cell trimmed(const char *first, const char *end) {
    while (first < end && isblank((unsigned char)*first))
        first++;
    while (first < end && isblank((unsigned char)end[-1]))
        end--;
    return (struct cell){first, (size_t)(end - first)};
}

/* Returns the quote that closes the one at `c`, or NULL. A doubled quote stands for itself. */
static const char *closing_quote(const char *c) {
    const char quote = *c;
    while ((c = strchr(c + 1, quote)) && c[1] == quote)
        c++;
    return c;
}

/* Programs print a complex number with blanks in it. Returns its end, or else `c`. */
static const char *past_imaginary_part(const char *first, const char *c) {
    const char *sign = c + strspn(c, " ");
    if (sign == c || (*sign != '+' && *sign != '-') || sign[1] != ' ')
        return c;
    const char *part = sign + 1 + strspn(sign + 1, " "), *end = part + strcspn(part, " \t");
    return cell_is_complex(&(struct complex_cell){0}, trimmed(first, end)) ? end : c;
}

/* Moves `c` to the delimiter after the cell. Quotes count only if they enclose all of it. */
static struct cell take_cell(const char **c, enum separator separator) {
    const char *first = *c + strspn(*c, separator == SEPARATOR_TAB ? " " : " \t");
    const char *close = *first == '"' || *first == '\'' ? closing_quote(first) : NULL;
    const char *rest = close ? close + 1 : first;
    *c = rest + strcspn(rest, DELIMITERS[separator]);
    if (separator == SEPARATOR_SPACE)
        *c = past_imaginary_part(first, *c);
    return close && trimmed(rest, *c).length == 0 ? trimmed(first + 1, close) : trimmed(first, *c);
}

void row_split(struct row *row, const char *line, enum separator separator) {
    row->line = line;
    row->count = row->total = 0;
    for (const char *c = line; row->total < 2 * (size_t)MAX_DIMENSION; c++) {
        if (row->total == row->capacity) {
            row->capacity = 2 * row->capacity + 16;
            row->cells = memory_resize(row->cells, row->capacity, sizeof *row->cells);
        }
        const struct cell cell = row->cells[row->total++] = take_cell(&c, separator);
        if (cell.length > 0)
            row->count = row->total;
        if (!*c)
            return;
    }
    row->count = row->total;
}

bool cell_is(struct cell cell, const char *text) {
    return cell.length == strlen(text) && strncasecmp(cell.text, text, cell.length) == 0;
}

bool cell_has(struct cell cell, char c) {
    return memchr(cell.text, c, cell.length) != NULL;
}

static const char *past_digits(const char *c, const char *end) {
    while (c < end && *c >= '0' && *c <= '9')
        c++;
    return c;
}

static const char *past_sign(const char *c, const char *end) {
    return c + (c < end && (*c == '+' || *c == '-'));
}

static const char *past_whole_part(const char *first, const char *end, struct notation notation) {
    const char *c = past_digits(first, end);
    if (!notation.grouped || c == first || c - first > 3 || *first == '0' || c == end)
        return c;
    const char mark = *c;
    while (mark != notation.decimal && strchr(".,' ", mark) && c < end && *c == mark &&
           past_digits(c + 1, end) == c + 4)
        c += 4;
    return c;
}

static bool is_exponent_letter(char c) {
    return c == 'e' || c == 'E' || c == 'd' || c == 'D';
}

bool cell_fits(struct cell cell, struct notation notation) {
    const char *end = cell.text + cell.length, *first = past_sign(cell.text, end);
    const char *c = past_whole_part(first, end, notation);
    bool digits = c > first;
    if (c < end && *c == notation.decimal) {
        const char *fraction = c + 1;
        c = past_digits(fraction, end);
        digits = c > fraction || (digits && notation.decimal == '.');
    }
    if (c < end && is_exponent_letter(*c)) {
        const char *exponent = past_sign(c + 1, end);
        c = past_digits(exponent, end);
        digits = digits && c > exponent;
    }
    return digits && c == end;
}

bool cell_is_whole(struct cell cell) {
    return cell.length > 0 &&
           past_digits(cell.text, cell.text + cell.length) == cell.text + cell.length;
}

bool cell_ends_in_point_zero(struct cell cell) {
    return cell.length > 2 && memcmp(cell.text + cell.length - 2, ".0", 2) == 0;
}

bool cell_is_date(struct cell cell) {
    const char *end = cell.text + cell.length, *first = past_digits(cell.text, end);
    if (first == cell.text || first == end || (*first != '-' && *first != '/'))
        return false;
    const char *second = past_digits(first + 1, end);
    const bool padded =
        (*cell.text == '0' && first - cell.text == 2) || (second - first == 3 && first[1] == '0');
    return second > first + 1 && (padded || (second < end && *second == *first));
}

bool cell_is_fraction(struct cell cell) {
    const char *end = cell.text + cell.length, *slash = memchr(cell.text, '/', cell.length);
    if (!slash)
        return memmem(cell.text, cell.length, "*^", 2) &&
               formula_take_number(NULL, NULL, past_sign(cell.text, end), end) == end;
    const char *below = slash + 1 + (slash + 1 < end && slash[1] == '/');
    return cell_fits(trimmed(cell.text, slash), PLAIN_POINT) &&
           cell_fits(trimmed(below, end), PLAIN_POINT) && !cell_is_date(cell);
}

bool cell_is_complex(struct complex_cell *parts, struct cell cell) {
    if (cell.length > 2 && *cell.text == '(' && cell.text[cell.length - 1] == ')')
        cell = (struct cell){cell.text + 1, cell.length - 2};
    const char *end = cell.text + cell.length;
    const size_t unit = cell.length < 2              ? 0
                        : starts_with(end - 2, "im") ? 2
                                                     : end[-1] == 'i' || end[-1] == 'j';
    if (unit == 0)
        return false;
    const char *first = end -= unit; /* of the imaginary part, after its sign */
    while (first > cell.text && !((first[-1] == '+' || first[-1] == '-') &&
                                  (first - 1 == cell.text || !is_exponent_letter(first[-2]))))
        first--;
    const char *sign = first - (first > cell.text);
    *parts = (struct complex_cell){trimmed(cell.text, sign - (sign > cell.text && sign[-1] == '+')),
                                   trimmed(first, end), *sign == '-'};
    return cell_fits(parts->imag, PLAIN_POINT) && !isblank((unsigned char)end[-1]) &&
           (parts->real.length == 0 || cell_fits(parts->real, PLAIN_POINT));
}

void cell_spell(struct text *out, struct cell cell, struct notation notation) {
    char *word = text_reserve(out, cell.length);
    size_t length = 0;
    for (size_t k = *cell.text == '+'; k < cell.length; k++) {
        const char c = cell.text[k];
        if (c == notation.decimal)
            word[length++] = '.';
        else if (c == 'd' || c == 'D')
            word[length++] = 'e';
        else if (c != '.' && c != ',' && c != '\'' && c != ' ')
            word[length++] = c;
    }
    text_commit(out, length);
}

static bool stands_for_missing(struct cell cell) {
    static const char *const MISSING[] = {"nan",  "inf",  "infinity", "na",     "n/a",
                                          "<na>", "null", "none",     "?",      ".",
                                          "*",    "",     "...",      "missing"};
    const char *end = cell.text + cell.length;
    const struct cell bare = trimmed(past_sign(cell.text, end), end);
    for (size_t k = 0; k < sizeof MISSING / sizeof *MISSING; k++)
        if (cell_is(bare, MISSING[k]))
            return true;
    return *cell.text == '#' && cell.length > 1;
}

/* Whether a letter of any script begins at this byte of UTF-8. The signs of Latin-1 and the blocks
 * from U+2000 to U+2FFF, which hold punctuation and mathematical symbols, are not letters. */
static bool begins_letter(const unsigned char *c) {
    static const unsigned char MICRO = 0xB5, TIMES = 0x97, DIVISION = 0xB7;
    if (*c == 0xC2 || *c == 0xC3)
        return *c == 0xC2 ? c[1] == MICRO : c[1] != TIMES && c[1] != DIVISION;
    return isalpha(*c) || (*c > 0xC3 && *c != 0xE2);
}

/* Whether the cell looks like a mistyped number, or is a symbol such as ½ or ∞. A name such as x1
 * has a letter before its first digit, but a single letter before a decimal mark, as in O.5, is
 * taken for a slip. The characters that draw boxes are no symbols. */
static bool is_misspelt(struct cell cell) {
    size_t letters = 0;
    bool symbol = false;
    for (size_t k = 0; k < cell.length; k++) {
        const unsigned char *c = (const unsigned char *)cell.text + k;
        if (isdigit(*c))
            return letters == 0 || (letters == 1 && strchr(".,", cell.text[k - 1]));
        letters += begins_letter(c);
        symbol =
            symbol || (*c == 0xE2 && c[1] != 0x94 && c[1] != 0x95) || (*c == 0xC2 && c[1] >= 0xBC);
    }
    return symbol && letters == 0;
}

/* Whether the cell gives a shape, such as 3x3 or 3×3, as a title may. */
static bool is_shape(struct cell cell) {
    const char *end = cell.text + cell.length, *x = past_digits(cell.text, end);
    const int sign = end - x > 1 && *x == 'x'                       ? 1
                     : end - x > 2 && memcmp(x, "\xC3\x97", 2) == 0 ? 2
                                                                    : 0;
    return x > cell.text && *cell.text != '0' && sign > 0 && past_digits(x + sign, end) == end;
}

enum cell_kind cell_kind_of(struct cell cell) {
    if (cell.length == 0)
        return CELL_EMPTY;
    if (cell_fits(cell, GROUPED_POINT) || cell_fits(cell, GROUPED_COMMA) ||
        cell_is_fraction(cell) || cell_is_complex(&(struct complex_cell){0}, cell))
        return CELL_NUMBER;
    return (is_misspelt(cell) && !is_shape(cell)) || stands_for_missing(cell) ? CELL_DAMAGED
                                                                              : CELL_WORD;
}

struct census row_census(const struct row *row, size_t first) {
    struct census census = {0};
    for (size_t j = first; j < row->count; j++)
        census.of[cell_kind_of(row->cells[j])]++;
    return census;
}
