/* Brings numbers of any size into the range of gnuplot's doubles. */
#ifndef PLOT_AXIS_H
#define PLOT_AXIS_H

#include "base/text.h"

/* The number ±10^power. The power is −INFINITY for zero, and NAN for an entry that is not finite.
 * It is a decimal logarithm because that is the coordinate on a logarithmic axis. */
struct value {
    bool negative;
    double power;
};

struct value value_of_word(const char *word);

/* Start from axis_empty, include all values, and only then ask for coordinates. */
struct axis {
    bool logarithmic;       /* of the values' sizes */
    struct value low, high; /* NAN while there are none */
};

struct axis axis_empty(bool logarithmic);
void axis_include(struct axis *axis, struct value value);

/* Returns the position of a value on the axis, or NAN if it has none, like zero on a logarithmic
 * axis. */
double axis_coordinate(const struct axis *axis, struct value value);

/* Appends the commands for range, tics and label. `name` is x, y or cb. */
void axis_describe(struct text *script, const struct axis *axis, const char *name,
                   const char *label, bool as_text);

#endif
