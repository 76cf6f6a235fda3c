/* The sheet at one sample of a saved run, in double, with bounds on its errors. */
#ifndef PLANTS_SHEET_RESULTS_SNAPSHOT_H
#define PLANTS_SHEET_RESULTS_SNAPSHOT_H

#include "plants/sheet/results/saved_run.h"

enum { OF_X, OF_Y, COORDINATES };
enum { DERIVATIVES = 3 }; /* of ζ whose errors are bounded, counting ζ itself */

/* A sheet so flat that double could not hold the squares of its coefficients is magnified by
 * 2^shift. It is then still so flat that only the lowest order in ζ counts. All but `mean` refer to
 * the magnified sheet. */
struct snapshot {
    size_t modes;
    long shift;
    struct mat zeta; /* the Fourier coefficients, with a mean of zero */
    struct mat mean; /* its x and y, in MPFR */

    /* The error of a coefficient of x and of y, and the largest errors along the sheet in their
     * derivatives by γ. */
    double noise[COORDINATES], error[COORDINATES][DERIVATIVES];
};

/* `from_states` is the map of coordinates.h. */
void snapshot_init(struct snapshot *s, const struct saved_run *run,
                   const struct ballmat *from_states, size_t sample);
void snapshot_clear(struct snapshot *s);

/* |x̂ₙ| or |ŷₙ| */
double snapshot_amplitude(const struct snapshot *s, size_t coordinate, size_t n);

#endif
