/* What other programs write for the functions that make a matrix, and around a statement. */
#ifndef IO_IMPORT_TYPED_DIALECT_H
#define IO_IMPORT_TYPED_DIALECT_H

#include <stdbool.h>

/* The start of a call, up to and with its opening parenthesis. */
struct foreign_call {
    const char *function; /* in the expression language: "" to change nothing, NULL if it is none */
    bool of_python;       /* np.eye( */
    char closing;         /* Mathematica's arguments stand in square brackets */
    const char *arguments;
};

struct foreign_call dialect_call(const char *c);

/* Julia may put the type of the entries before the bracket. */
const char *dialect_skip_type(const char *c);

/* Skips "A =", R's "A <-", or the "Out[1]=" of a notebook. */
const char *dialect_skip_assignment(const char *c);

#endif
