/* A variable in a file that holds several by name, as a reader offers it to its caller. */
#ifndef IO_BINARY_VARIABLE_H
#define IO_BINARY_VARIABLE_H

#include "arith/number/decimals.h"

struct variable {
    const char *name; /* "plant.A" for a field of a structure */

    /* NULL for a matrix of numbers, real or complex. Otherwise what it is: "text", "empty". */
    const char *instead;

    /* Reads the numbers of a matrix, which the caller may choose not to do. */
    bool (*read)(struct decimals *d, const struct variable *variable, struct error *err);
    const void *source; /* for `read` */
};

/* The variable is valid only during the call. A failure ends the reading of the file. */
typedef bool variable_visitor(void *context, const struct variable *variable, struct error *err);

#endif
