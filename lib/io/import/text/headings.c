/* A line is skipped only on evidence that it holds no data. In doubt it is left to the reader,
 * which refuses it and names the option that would skip it. */
#include "io/import/text/headings.h"

#include "io/stream/header.h"

#include <ctype.h>
#include <stdint.h>
#include <stdlib.h>
#include <strings.h>

bool line_begins_with_word(const char *line) {
    line = skip_blanks(line);
    return cell_kind_of((struct cell){line, strcspn(line, " \t,;")}) == CELL_WORD;
}

static size_t count_lower_case(const char *c) {
    return strspn(c, "abcdefghijklmnopqrstuvwxyz");
}

bool row_is_prose(const struct row *row) {
    for (size_t j = 0; j < row->count; j++)
        if (cell_is(row->cells[j], "matrix") || cell_is(row->cells[j], "vector"))
            return true;
    const char *first = row->cells[0].text;
    return row->count > 1 && isupper((unsigned char)*first) && count_lower_case(first + 1) >= 1 &&
           !(isupper((unsigned char)*row->cells[1].text) && row->cells[1].length > 1);
}

/* Whether a word stands for a value: TRUE, pi/2, sqrt(2), -k/m. */
static bool is_symbolic_value(struct cell cell) {
    static const char *const CONSTANTS[] = {"true", "false", "pi", "np.pi", "\xCF\x80", "eps"};
    static const char *const FUNCTIONS[] = {"sqrt", "np.sqrt", "exp", "log", "sin", "cos", "tan"};
    const size_t run = strcspn(cell.text, "([/*^");
    const struct cell name = {cell.text, run < cell.length ? run : cell.length};
    if (*cell.text == '-' && isalpha((unsigned char)cell.text[1]))
        return true;
    for (size_t k = 0; k < sizeof CONSTANTS / sizeof *CONSTANTS; k++)
        if (cell_is(name, CONSTANTS[k]))
            return true;
    for (size_t k = 0; run + 1 < cell.length && k < sizeof FUNCTIONS / sizeof *FUNCTIONS; k++)
        if (cell_is(name, FUNCTIONS[k]))
            return strchr("0123456789.-", cell.text[run + 1]) ||
                   starts_with(cell.text + run + 1, "pi");
    return false;
}

static bool has_only_values(const struct row *row) {
    for (size_t j = 0; j < row->count; j++)
        if (cell_kind_of(row->cells[j]) == CELL_WORD && !is_symbolic_value(row->cells[j]))
            return false;
    return true;
}

/* Whether the line says that the numbers are to be multiplied: "A = 1e3 *", "scale factor 0.5",
 * "stiffness (x 1000)". */
static bool gives_factor(const char *line) {
    static const char *const WORDS[] = {"factor", "scale", "multipl", "divided", "times "};
    static const char *const SIGNS[] = {"*", "\xC3\x97", " x", "(x"};
    static const char *const POWERS[] = {"1e", "1E", "1.0e", "1.0E", "10^", "100", "0.0"};
    size_t end = strlen(line);
    while (end > 0 && strchr(" \t.,;", line[end - 1]))
        end--;
    if (end > 1 && line[end - 1] == '*' && *skip_blanks(line) != '*' && line[end - 2] != '*')
        return true;
    for (size_t k = 0; k < sizeof WORDS / sizeof *WORDS; k++) {
        const char *word = strcasestr(line, WORDS[k]);
        if (word && (word == line || !isalpha((unsigned char)word[-1])) &&
            strpbrk(word, "0123456789"))
            return true;
    }
    for (size_t k = 0; k < sizeof SIGNS / sizeof *SIGNS; k++) {
        const char *sign = strstr(line, SIGNS[k]), *before = sign;
        while (sign && before > line && before[-1] == ' ')
            before--;
        if (!sign || (before > line && isdigit((unsigned char)before[-1]))) /* a shape */
            continue;
        for (size_t p = 0; p < sizeof POWERS / sizeof *POWERS; p++)
            if (starts_with(skip_blanks(sign + strlen(SIGNS[k])), POWERS[p]))
                return true;
    }
    return false;
}

/* The most numbers that stand side by side, or with only the rules of a typeset table between. */
static size_t longest_run(const struct row *row) {
    size_t longest = 0, run = 0;
    for (size_t j = 0; j < row->count; j++) {
        struct cell cell = row->cells[j];
        if (cell_is(cell, "|") || cell_is(cell, "&"))
            continue;
        cell.length -= cell.length > 1 && strchr(",;", cell.text[cell.length - 1]);
        run = cell_kind_of(cell) == CELL_NUMBER ? run + 1 : 0;
        longest = run > longest ? run : longest;
    }
    return longest;
}

/* Above a single column, a title may have a number among its words, begin with a shape such as
 * "3 x 1", or end in a whole number. */
static bool holds_lone_entry(const struct row *row) {
    const struct cell last = row->cells[row->count - 1], before = row->cells[row->count - 2];
    if (cell_kind_of(row->cells[0]) == CELL_NUMBER)
        return row->count < 3 || !cell_is_whole(row->cells[0]) || !cell_is(row->cells[2], "1");
    if (cell_kind_of(last) == CELL_NUMBER)
        return !row_is_prose(row) || !cell_is_whole(last) || cell_has(before, '=') ||
               cell_has(before, ':');
    return false;
}

/* Whether a row of the table may stand on the line beside a label or a remark, as in "A = 1 2" and
 * "1 2 first row". */
static bool holds_row(const struct row *row, size_t width) {
    if (width == 0 || row->count <= width)
        return false;
    return width > 1 ? longest_run(row) >= width : holds_lone_entry(row);
}

bool row_is_heading(const struct row *row, const char *line, enum separator separator,
                    size_t width) {
    const struct census census = row_census(row, 0);
    const size_t words = census.of[CELL_WORD], numbers = census.of[CELL_NUMBER];
    const size_t others = numbers + census.of[CELL_DAMAGED];
    const bool names_columns = row->count == width && width > 1 && others == 0;
    if (has_only_values(row) || (!names_columns && gives_factor(line)) || holds_row(row, width))
        return false;
    if (others == 0 || (numbers == 0 && words > others))
        return true;
    if (row->count == width)
        return separator == SEPARATOR_SPACE && words >= 2 * others &&
               (row_is_prose(row) || cell_is(row->cells[1], "="));
    return words > others || (words == others && words > 1) ||
           (cell_kind_of(row->cells[0]) == CELL_WORD && numbers < width);
}

bool line_is_title(const char *line) {
    enum { NARROWEST_ROW = 2 };
    struct row row = {0};
    row_split(&row, line, SEPARATOR_SPACE);
    const bool title = row_is_heading(&row, line, SEPARATOR_SPACE, NARROWEST_ROW);
    free(row.cells);
    return title;
}

/* Whether the name is a word of the cell, as y is in "Y (m)", "y_pos", "yPos" and "ycoord". */
static bool cell_has_name(struct cell cell, const char *name) {
    const size_t length = strlen(name);
    for (size_t k = 0; k + length <= cell.length && !strchr("([", cell.text[k]); k++) {
        const unsigned char *c = (const unsigned char *)cell.text + k, *after = c + length;
        if (strncasecmp((const char *)c, name, length) == 0 &&
            (k == 0 || !isalpha(c[-1]) || (islower(c[-1]) && isupper(*c))) &&
            (!isalpha(*after) || (isupper(*after) && islower(after[-1])) ||
             strncasecmp((const char *)after, "pos", 3) == 0 ||
             strncasecmp((const char *)after, "coord", 5) == 0))
            return true;
    }
    return false;
}

/* Returns the position of the one name that the cell has, or SIZE_MAX. */
static size_t name_in(struct cell cell, const char *const *names) {
    size_t found = SIZE_MAX, count = 0;
    for (size_t n = 0; names[n]; n++)
        if (cell_has_name(cell, names[n]))
            found = n, count++;
    return count == 1 ? found : SIZE_MAX;
}

bool line_names_columns(size_t place[MOST_NAMED_COLUMNS], const char *line,
                        const char *const *names, bool surely) {
    size_t wanted = 0, count = 0, found[MOST_NAMED_COLUMNS], unnamed = SIZE_MAX;
    unsigned seen = 0;
    struct row row = {0};
    while (names[wanted])
        wanted++;
    row_split(&row, line,
              strchr(line, ';')    ? SEPARATOR_SEMICOLON
              : strchr(line, '\t') ? SEPARATOR_TAB
              : strchr(line, ',')  ? SEPARATOR_COMMA
                                   : SEPARATOR_SPACE);
    bool ok = wanted <= MOST_NAMED_COLUMNS;
    for (size_t j = 0; ok && j < row.count; j++) {
        const struct cell cell = row.cells[j];
        if (cell.length == 0 || strchr("([", *cell.text) || cell_is(cell, "Unnamed: 0"))
            continue; /* above an index, or a unit */
        const size_t n = name_in(cell, names);
        ok = count < wanted && (n == SIZE_MAX ? surely && unnamed == SIZE_MAX : !(seen >> n & 1));
        if (ok && n == SIZE_MAX)
            unnamed = count++;
        else if (ok)
            seen |= 1U << (found[count++] = n);
    }
    free(row.cells);
    if (!ok || count != wanted)
        return false;
    for (size_t n = 0; unnamed != SIZE_MAX && n < wanted; n++)
        if (!(seen >> n & 1))
            found[unnamed] = n;
    memcpy(place, found, wanted * sizeof *found);
    return true;
}
