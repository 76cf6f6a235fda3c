/* K = R⁻¹(BᵀP + Sᵀ) */
#ifndef CONTROL_GAIN_H
#define CONTROL_GAIN_H

#include "control/problem.h"

/* Each column of K is right to `digits` digits for the numbers as given. `data_error` is log2 of
 * the relative error that their rounding adds. */
bool gain_compute(struct sparse *k, double *data_error, const struct problem *problem,
                  const struct decimals *p, long digits, struct error *err);

#endif
