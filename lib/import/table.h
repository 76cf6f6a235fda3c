/* Reads a matrix as people save it, exactly. vs-pack(1) lists the forms. */
#ifndef IMPORT_TABLE_H
#define IMPORT_TABLE_H

#include "number/decimals.h"

enum separator {
    SEPARATOR_AUTO,
    SEPARATOR_SEMICOLON,
    SEPARATOR_TAB,
    SEPARATOR_COMMA,
    SEPARATOR_SPACE, /* any run of spaces and tabs */
};

enum decimal_mark { DECIMAL_AUTO, DECIMAL_POINT, DECIMAL_COMMA };

/* What the user knows about a table. All zeros leaves everything to be found out. */
struct table_hints {
    enum separator separator;
    enum decimal_mark decimal;
    size_t first_line; /* where the numbers begin, counted from 1 */
};

/* `path` may be "-" for standard input. The matrix owns its words. What is skipped (a title, a
 * header, an index) goes to report_note. */
bool table_load(struct decimals *d, const char *path, struct table_hints hints, struct error *err);

/* The same from memory. `source` names it in messages. */
bool table_parse(struct decimals *d, const char *bytes, size_t length, const char *source,
                 struct table_hints hints, struct error *err);

/* The two without hints. */
bool table_read_file(struct decimals *d, const char *path, struct error *err);
bool table_read_bytes(struct decimals *d, const char *bytes, size_t length, const char *source,
                      struct error *err);

/* Whether an argument spells out a number or a matrix in brackets, rather than naming a file. */
bool table_is_literal(const char *argument);

#endif
