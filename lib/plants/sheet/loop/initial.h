/* The initial condition of a run. */
#ifndef PLANTS_SHEET_LOOP_INITIAL_H
#define PLANTS_SHEET_LOOP_INITIAL_H

#include "plants/sheet/loop/scenario.h"
#include "plants/sheet/model/coordinates.h"

/* Fills `state`, a zeroed MPFR row with the Fourier coefficients of the sheet and, under output
 * feedback, those of the estimate after them. */
void initial_set_state(struct mat *state, const struct scenario *s, const struct coordinates *c);

#endif
