/* The frequencies at which a response is recorded. */
#ifndef CONTROL_RESPONSE_GRID_H
#define CONTROL_RESPONSE_GRID_H

#include "arith/dense/mat.h"
#include "base/error.h"
#include "base/text.h"

/* Two words, with low ≤ high. */
struct frequency_range {
    struct text low, high;
};

/* Parses LOW:HIGH. Clear it even after a failure. */
bool frequency_range_init(struct frequency_range *range, const char *text, struct error *err);
void frequency_range_clear(struct frequency_range *range);

struct frequency_grid {
    struct text *words; /* they are exact */
    struct mat omegas;  /* the same as a column, at a precision that prints them so */
};

/* `samples` is the number after the first, or 0 for the default. */
void frequency_grid_init(struct frequency_grid *grid, const struct frequency_range *range,
                         long samples);
void frequency_grid_clear(struct frequency_grid *grid);

#endif
