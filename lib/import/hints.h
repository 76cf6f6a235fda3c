/* What the user can say about a table, where its text alone would leave a doubt. */
#ifndef IMPORT_HINTS_H
#define IMPORT_HINTS_H

#include <stddef.h>

enum separator {
    SEPARATOR_AUTO,
    SEPARATOR_SEMICOLON,
    SEPARATOR_TAB,
    SEPARATOR_COMMA,
    SEPARATOR_SPACE, /* any run of spaces and tabs */
};

enum decimal_mark { DECIMAL_AUTO, DECIMAL_POINT, DECIMAL_COMMA };

/* A field that is left at zero is found out from the table itself. */
struct import_hints {
    enum separator separator;
    enum decimal_mark decimal;
    size_t first_line; /* where the numbers begin, counted from 1 */
};

#define NO_HINTS ((struct import_hints){0})

#endif
