/* The linear model of a sheet that has more wavenumbers than its model.
 *
 * Up to the model's N the stream's blocks hold, whoever made them. Above N the formulas of
 * vs-sheet(7) take over: the actuators excite those wavenumbers and the sensors read them, which is
 * called spillover. Where the sheet is no finer than that, these are just the blocks. */
#ifndef PLANTS_SHEET_MODEL_SPILLOVER_H
#define PLANTS_SHEET_MODEL_SPILLOVER_H

#include "plants/sheet/model/sheet_system.h"

void spillover_load_a(struct ballmat *a, const struct sheet_system *system, mpfr_prec_t prec);
void spillover_load_b(struct ballmat *b, const struct sheet_system *system, mpfr_prec_t prec);
void spillover_load_h(struct ballmat *h, const struct sheet_system *system, mpfr_prec_t prec);

#endif
