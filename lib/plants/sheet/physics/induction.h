/* The velocity that the actuators induce on the displaced sheet, and that the sheet induces at the
 * sensors. Both are sums of the periodic Biot-Savart kernel, and are the same for every physics. */
#ifndef PLANTS_SHEET_PHYSICS_INDUCTION_H
#define PLANTS_SHEET_PHYSICS_INDUCTION_H

#include "plants/sheet/physics/grid.h"

/* A zeroed struct may be cleared. */
struct induction {
    struct grid *grid;  /* borrowed; its values are overwritten */
    struct mat omega;   /* e^{iz} at the points of the sheet */
    struct mat weights; /* of those points in the sum at a sensor */
};

void induction_init(struct induction *in, struct grid *grid);
void induction_clear(struct induction *in);

/* Initialises e^{iw} in the grid's arithmetic, for the positions w = x + iy in the rows of an MPFR
 * matrix. The functions below take actuators and sensors in this form. */
void induction_init_positions(struct mat *omega, const struct induction *in,
                              const struct mat *positions);

/* Initialises the 1 × 1 matrix 1/4π, which is the strength of an actuator of unit intensity. */
void induction_init_unit_strength(struct mat *unit, const struct induction *in);

/* Sets the shape of the sheet, from its Fourier coefficients, for the two functions below. */
void induction_set_sheet(struct induction *in, const struct mat *zeta);

/* Adds the coefficients of dζ/dt due to point sources or vortices of intensities 4π `strengths`. */
void induction_add_actuators(struct mat *rate, struct induction *in, const struct mat *actuators,
                             const struct mat *strengths, bool sources);

/* Sets V = u − iv at each sensor, with the real parts in row 0 and the imaginary parts in row 1. */
void induction_at_sensors(struct mat *out, const struct induction *in, const struct mat *sensors);

/* The same less its value on the flat sheet, with an error relative to ζ. It is for double alone,
 * and leaves the induction as it was. */
void induction_change_at_sensors(struct mat *out, const struct induction *in,
                                 const struct mat *sensors, const struct mat *zeta);

#endif
