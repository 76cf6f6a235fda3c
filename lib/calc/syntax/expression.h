/* The project's one expression language, as a tree. It has Octave's notation and precedence. */
#ifndef CALC_SYNTAX_EXPRESSION_H
#define CALC_SYNTAX_EXPRESSION_H

#include "base/error.h"

#include <stddef.h>

/* The limits that vs-calc(1) states. They keep every recursion over a tree shallow. */
enum {
    MAX_EXPRESSION_NESTING = 100,    /* parentheses, brackets and signs within each other */
    MAX_EXPRESSION_HEIGHT = 1000,    /* operations that are applied one after another */
    MAX_EXPRESSION_LENGTH = 1 << 24, /* bytes of text */
};

enum expression_kind {
    /* These have a `word`. That of a number has no sign, and is valid as in number.h. */
    EXPRESSION_NUMBER,
    EXPRESSION_IMAGINARY, /* 2i */
    EXPRESSION_NAME,
    EXPRESSION_STRING, /* "fro" */

    EXPRESSION_ALL,   /* a lone colon among indices */
    EXPRESSION_END,   /* the last index */
    EXPRESSION_APPLY, /* a function or a matrix, then its arguments or indices */

    EXPRESSION_NEGATE,
    EXPRESSION_ADJOINT,   /* ' */
    EXPRESSION_TRANSPOSE, /* .' */

    EXPRESSION_ADD,
    EXPRESSION_SUBTRACT,
    EXPRESSION_MULTIPLY,
    EXPRESSION_DIVIDE,
    EXPRESSION_LEFT_DIVIDE,
    EXPRESSION_POWER,
    EXPRESSION_MULTIPLY_ENTRIES,
    EXPRESSION_DIVIDE_ENTRIES,
    EXPRESSION_LEFT_DIVIDE_ENTRIES,
    EXPRESSION_POWER_ENTRIES,

    EXPRESSION_RANGE,  /* first and last, or first, step and last */
    EXPRESSION_BESIDE, /* [a, b] */
    EXPRESSION_ABOVE,  /* [a; b]; each part is an EXPRESSION_BESIDE */

    EXPRESSION_UNWANTED,   /* the ~ of [~, D] = eig(A) */
    EXPRESSION_ASSIGNMENT, /* the names, then the value */
    EXPRESSION_PROGRAM,    /* assignments */
};

/* A place in a text, which must outlive the tree. */
struct place {
    const char *text, *at;
};

struct expression {
    enum expression_kind kind;
    struct place place; /* of its operator, or else of its start */
    char *word;
    struct expression **parts;
    size_t count;
    int height;
};

/* These return NULL after an error, whose message shows the place. */
struct expression *expression_parse(const char *text, struct error *err);

/* Assignments, separated by semicolons, commas or line ends. */
struct expression *expression_parse_program(const char *text, struct error *err);

/* Whether the text begins as NAME = or [NAME, ...] = does. */
bool expression_is_assignment(const char *text);

/* For the parser. `expression_add` takes the part over. */
struct expression *expression_new(enum expression_kind kind, struct place place);
void expression_add(struct expression *e, struct expression *part);

void expression_free(struct expression *e); /* which may be NULL */

/* Appends to the message the line of the text, with a mark under the place. It returns false. */
bool error_point_at(struct error *err, struct place place);

#define FAIL_AT(err, place, ...)                                                                   \
    (error_set(err, STATUS_BAD_INPUT, __VA_ARGS__), error_point_at(err, place), false)

#endif
