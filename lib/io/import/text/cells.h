/* Cuts a line into cells, and tells what a cell holds. */
#ifndef IO_IMPORT_TEXT_CELLS_H
#define IO_IMPORT_TEXT_CELLS_H

#include "base/text.h"
#include "io/import/text/hints.h"

/* Part of a line, without the blanks and quotes around it. */
struct cell {
    const char *text;
    size_t length;
};

/* The arguments for "%.*s" in a message. */
#define CELL_SHOWN(cell) (int)((cell).length < 40 ? (cell).length : 40), (cell).text

/* The cells of one line. Initialise it with {0}, reuse it for any number of lines, and free `cells`
 * at the end. */
struct row {
    const char *line;
    struct cell *cells;
    size_t count; /* up to the last cell that is not empty */
    size_t total; /* with the empty ones after it */
    size_t capacity;
};

/* Splits a line into cells, which point into it. It stops at twice MAX_DIMENSION cells, since such
 * a row will be refused anyway. */
void row_split(struct row *row, const char *line, enum separator separator);

struct notation {
    char decimal;
    bool grouped; /* thousands may be set off by the other mark, an apostrophe or a space */
    bool braces;  /* it is Mathematica's */
    bool typed;   /* a cell may be a formula, such as 2*10^-3, and not just a fraction */
};

#define PLAIN_POINT ((struct notation){'.', false})
#define TYPED ((struct notation){'.', .typed = true})
#define PLAIN_COMMA ((struct notation){',', false})
#define GROUPED_POINT ((struct notation){'.', true})
#define GROUPED_COMMA ((struct notation){',', true})

/* Whether the cell is this text, in upper or lower case. */
bool cell_is(struct cell cell, const char *text);
bool cell_has(struct cell cell, char c);

/* Whether the cell is a number in this notation. */
bool cell_fits(struct cell cell, struct notation notation);

bool cell_is_whole(struct cell cell); /* nothing but digits */
bool cell_ends_in_point_zero(struct cell cell);

/* Whether the cell is 1/3, Julia's 1//3 or Mathematica's 1.5*^3. Other formulas mean something else
 * in a table: (3) is negative in accounts, and 2*3 is two threes in Fortran's output. */
bool cell_is_fraction(struct cell cell);

/* Whether it begins like 2024-01-31, 1/31/2024 or 01/02. */
bool cell_is_date(struct cell cell);

/* Whether the cell is a complex number, such as 1.5 - 2i, (1+2j) or 3im. If so, `parts` receives
 * the real part, which may be empty, and the imaginary one without its sign. */
struct complex_cell {
    struct cell real, imag;
    bool negative;
};

bool cell_is_complex(struct complex_cell *parts, struct cell cell);

/* Appends a cell that fits the notation, rewritten in the plain form that number_scan reads. */
void cell_spell(struct text *out, struct cell cell, struct notation notation);

enum cell_kind {
    CELL_EMPTY,
    CELL_NUMBER,  /* in some notation */
    CELL_DAMAGED, /* meant as a number or in place of one: 1.2.3, O.5, NaN */
    CELL_WORD,
    CELL_KINDS,
};

enum cell_kind cell_kind_of(struct cell cell);

/* How many cells there are of each kind, from the cell `first` on. */
struct census {
    size_t of[CELL_KINDS];
};

struct census row_census(const struct row *row, size_t first);

#endif
