/* A quantity on a rectangular grid that is evenly spaced. */
#ifndef UI_PLOT_FIELD_H
#define UI_PLOT_FIELD_H

#include "ui/plot/times.h"

/* `count` points from `low` to `high`, both included. */
struct grid_line {
    double low, high;
    size_t count;
};

static inline double grid_step(struct grid_line line) {
    return (line.high - line.low) / (double)(line.count - 1);
}

/* Free `values`, which go along x first. */
struct field {
    struct grid_line x, y;
    bool periodic; /* in x, with the next period starting one step after x.high */
    double *values;
};

/* Reads one column of a table that begins with t, x and y. The rows of that instant may come in any
 * order, but must fill a grid. The field is periodic if that spans 2π. */
bool field_read(struct field *field, const struct drawing *d, struct instant at, size_t column,
                struct error *err);

/* Interpolates by cubics. The new grid must lie within the old one, or its periods. */
void field_resample(struct field *out, const struct field *field, struct grid_line x,
                    struct grid_line y);

/* The largest size of a value, leaving out this share of the lines at the top and at the bottom. */
double field_largest(const struct field *field, double margin);

/* Appends the line on which the field has this level, as rows of x, y, dx and dy. */
void field_put_contour(struct text *out, const struct field *field, double level);

#endif
