/* Krasny's filter (J. Fluid Mech. 167, 1986), which keeps rounding errors in the high wavenumbers
 * from growing by setting those wavenumbers to zero while they are small. */
#ifndef PLANTS_SHEET_LOOP_CUTOFF_H
#define PLANTS_SHEET_LOOP_CUTOFF_H

#include "plants/sheet/loop/scenario.h"

/* Removes each wavenumber of the sheet at which √(|x̂ₙ|² + |ŷₙ|²) is below the scenario's cutoff.
 * `row` holds the state of the loop, and may go on with errors of it, which lose the same
 * wavenumbers. Returns whether anything changed. */
bool cutoff_apply(struct mat *row, const struct scenario *s);

/* The time from one application of the filter to the next, or 0 if it is off. It does not depend on
 * the time steps, so that a filtered run converges as they shrink. */
double cutoff_interval(const struct scenario *s);

#endif
