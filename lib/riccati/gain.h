/* K = R⁻¹(BᵀP + Sᵀ) */
#ifndef RICCATI_GAIN_H
#define RICCATI_GAIN_H

#include "system/system.h"

/* Each column of K is right to `digits` digits for the numbers as given. `data_error` is log2 of
 * the relative error that their rounding adds. */
bool gain_compute(struct ballmat *k, double *data_error, const struct linear_system *problem,
                  const struct decimals *p, long digits, struct error *err);

#endif
