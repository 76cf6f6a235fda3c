/* The Navier-Stokes equations of the layer at one resolution, with its slots and its sensors.
 *
 * A state is a field of coordinates, followed by the terms of the balance of energy. They are
 * integrated with the flow, so that they are as accurate as it is. */
#ifndef PLANTS_LAYER_FLOW_EQUATIONS_H
#define PLANTS_LAYER_FLOW_EQUATIONS_H

#include "plants/layer/flow/advection.h"

/* The energy of the perturbation is the first, plus the second, less the third, plus the last. In a
 * state, the work leaves out channel_lift_energy, which the slots supply directly. */
enum { INITIAL_ENERGY, PRODUCTION, DISSIPATION, WORK, BALANCE_TERMS };

struct equations {
    const struct channel *channel;
    struct advection advection;
    double lag;
    struct mat slots; /* by slot, its effect on the rows of the walls */
    struct mat
        sensors; /* by sensor, the real and minus the imaginary parts of each wave's factor */
    struct mat at_sensors;          /* the basis as in galerkin.h */
    double *a, *friction, *scratch; /* `a` has the coefficients of the last rate */
    struct band implicit;
    double implicit_step;
};

void equations_init(struct equations *e, const struct channel *c, const struct mesh *g,
                    const struct layer *layer, const struct base_flow *base, bool linear);
void equations_clear(struct equations *e);

/* Sets the rate of a state while the slots are commanded to be shut. */
void equations_rate(double *rate, struct equations *e, const double *x);

/* Adds the effect of the fluxes g, which is a row. */
void equations_actuate(double *rate, const struct equations *e, const struct mat *g);

/* Sets the readings for the state of the last rate. */
void equations_sense(double *y, struct equations *e);

/* The stiff part J of the rate, which is viscosity and the lag: see additive.h. These act on the
 * field alone. */
void equations_apply_stiff(double *image, struct equations *e, const double *x);
void equations_factor_stiff(struct equations *e, double h);
void equations_solve_stiff(double *x, struct equations *e);

#endif
