/* What the user can say about a table, where its text alone would leave a doubt. */
#ifndef IO_IMPORT_TEXT_HINTS_H
#define IO_IMPORT_TEXT_HINTS_H

#include <stdbool.h>
#include <stddef.h>

enum separator {
    SEPARATOR_AUTO,
    SEPARATOR_SEMICOLON,
    SEPARATOR_TAB,
    SEPARATOR_COMMA,
    SEPARATOR_SPACE, /* any run of spaces and tabs */
};

enum decimal_mark { DECIMAL_AUTO, DECIMAL_POINT, DECIMAL_COMMA };

enum presence { PRESENCE_AUTO, PRESENT, ABSENT };

/* A field that is left at zero is found out from the table itself. */
struct import_hints {
    enum separator separator;
    enum decimal_mark decimal;
    size_t first_line; /* the first that is read, counted from 1 */
    enum presence header, index;
    long digits; /* to which the numbers are right */
    bool may_be_complex;
    bool is_typed; /* on the command line, so that it is a number or an expression */

    /* The variable to take from a file that holds several, unless the path names one. */
    const char *variable;

    /* The names of the columns, ended by NULL. If a header has them in another order, the columns
     * are put in this one. */
    const char *const *columns;
};

#define NO_HINTS ((struct import_hints){0})

#endif
