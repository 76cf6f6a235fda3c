/* The modal basis: an orthonormal real Fourier basis for each array's intensities. Inputs 2q and
 * 2q + 1, counted from 0, are mode q of the upper and of the lower array. Along the pairs j, mode 0
 * is constant, modes 2k − 1 and 2k go as cos and sin of 2πjk/Nc, and for even Nc the last
 * alternates. */
#ifndef PLANTS_SHEET_MODEL_MODAL_BASIS_H
#define PLANTS_SHEET_MODEL_MODAL_BASIS_H

#include "arith/ball/ballmat.h"

/* Turns each row of an MPFR matrix from modal amplitudes into intensities. */
void modal_to_actuators(struct mat *rows);

/* Turns a matrix with a column for each input into one with a column for each actuator. */
void modal_columns_to_actuators(struct ballmat *m);

#endif
