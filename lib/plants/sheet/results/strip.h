/* The width of the strip about the real γ axis in which the sheet is analytic, and the time at
 * which it closes. See Sulem, Sulem and Frisch, J. Comput. Phys. 50, 1983. */
#ifndef PLANTS_SHEET_RESULTS_STRIP_H
#define PLANTS_SHEET_RESULTS_STRIP_H

#include "plants/sheet/results/snapshot.h"

/* The value is NaN if it is not determined. */
struct fitted {
    double value, error;
};

/* ρ in a fit of C n^−β e^{−ρn} to the resolved spectrum. Its error is that which the error of X
 * causes in the fit. */
struct fitted strip_width(const struct snapshot *s);

/* When the width reaches zero, from its values at rising times on a grid of `modes` wavenumbers.
 * Its error includes that of the extrapolation, and of the fit as a measure of the true strip. */
struct fitted strip_closing_time(const double *times, const double *widths, size_t count,
                                 size_t modes);

#endif
