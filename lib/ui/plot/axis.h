/* Brings numbers of any size into the range of gnuplot's doubles. */
#ifndef UI_PLOT_AXIS_H
#define UI_PLOT_AXIS_H

#include "base/text.h"

#include <math.h>

/* The number ±10^power. The power is −INFINITY for zero, and NAN for an entry that is not finite.
 * It is a decimal logarithm because that is the coordinate on a logarithmic axis. */
struct value {
    bool negative;
    double power;
};

#define NO_VALUE ((struct value){false, NAN})

struct value value_of_word(const char *word);
struct value value_of_double(double x);
double value_to_double(struct value value);
struct value value_hypot(struct value a, struct value b);

/* The ends of an axis that the user has fixed. An end that is left free has the power NAN. */
struct limits {
    struct value low, high;
};

/* Parses "LOW:HIGH", where either may be left out. NULL leaves both free. */
bool limits_parse(struct limits *limits, const char *option, const char *text, struct error *err);

/* Start from axis_empty, set any limits, include all values, and only then ask for coordinates. */
struct axis {
    bool logarithmic;       /* of the values' sizes */
    struct value low, high; /* NAN while there are none */
    struct limits limits;
    bool whole;   /* it counts something, so its tics are whole numbers */
    bool degrees; /* its tics are multiples of 45, if it is long enough */
};

struct axis axis_empty(bool logarithmic);

void axis_include(struct axis *axis, struct value value);

/* Whether the value is not outside the limits. */
bool axis_admits(const struct axis *axis, struct value value);

/* Includes zero, and a little room so that no point lies on the frame. */
void axis_surround_origin(struct axis *axis);

/* Fails if the limits do not suit a logarithmic axis. */
bool axis_check(const struct axis *axis, const char *option, struct error *err);

/* The width over the height of a plot with the same scale on both axes. It is 0 if that would be
 * very flat or very narrow. */
double axes_aspect(const struct axis *x, const struct axis *y);

/* Returns the position of a value on the axis, or NAN if it has none, like zero on a logarithmic
 * axis. */
double axis_coordinate(const struct axis *axis, struct value value);

/* Appends the commands for range, tics and label. `name` is x, y or cb. The tics cut the range
 * into at most about `parts` parts. */
void axis_describe(struct text *script, const struct axis *axis, const char *name,
                   const char *label, double parts, bool as_text);

/* Returns the least step of the form 1, 2 or 5 times a power of ten that cuts `span` into at most
 * `parts` parts. */
double round_step(double span, double parts);

/* The k-th of `taken` indices spread evenly over 0 … count − 1. */
static inline size_t spread_evenly(size_t k, size_t taken, size_t count) {
    return taken > 1 ? k * (count - 1) / (taken - 1) : 0;
}

void sort_doubles(double *values, size_t count);

#endif
