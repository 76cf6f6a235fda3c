/* The discrete system that a sampled design is made for. */
#ifndef CONTROL_SYSTEM_SAMPLING_H
#define CONTROL_SYSTEM_SAMPLING_H

#include "arith/ball/sampled.h"

/* Replaces a continuous system by its sampled form, for a period h that is a word (see number.h).
 * Matrices other than A may be left empty, and count as zero. False if exp(hA) is out of range.
 *
 * A controller holds its input over each period, and pays the same total cost. For an estimator,
 * `dual` is set: the process noise builds up over each period, and the outputs are read at its end,
 * with the covariance V/h that white noise has when it is averaged over h (Franklin, Powell and
 * Workman, Digital Control of Dynamic Systems, 3rd ed., section 9.4). */
bool sampling_apply(struct weighted_system *m, const char *period, bool dual);

/* The same for a controller, with smaller radii if the plant was given with an E. That is empty if
 * it was not. */
bool sampling_apply_given(struct weighted_system *m, const struct implicit_plant *given,
                          const char *period);

#endif
