/* The viscous layer at one resolution, as a plant of sim/plant.h. It runs in double only, and does
 * not follow its errors: a pass must be `unwatched`. LAPACK must have been loaded. */
#ifndef PLANTS_LAYER_FLOW_PLANT_H
#define PLANTS_LAYER_FLOW_PLANT_H

#include "numerics/ode/additive.h"
#include "plants/layer/flow/equations.h"
#include "plants/layer/flow/start.h"
#include "sim/plant.h"

/* What is the same at every resolution. */
struct flow_setup {
    struct layer layer;
    struct base_flow base;
    bool linear;
    struct displacement start; /* which has no wavenumbers in a resumed run */
    struct resolution design;  /* whose states the gain acts on, under state feedback */
    size_t seen;               /* the states of the controller */
};

struct level {
    struct resolution resolution;
    double tolerance, longest_step;
};

/* What a pass has seen. */
struct flow_record {
    struct step_record steps;
    double wave_tail; /* the largest share of the energy that the last waves have held */
    size_t wave_step; /* at the end, all waves are multiples of this */
};

/* It must not be moved. */
struct flow_plant {
    struct plant plant;
    const struct flow_setup *setup;
    struct channel channel;
    struct mesh mesh;
    struct level level;
    struct flow_record *record;
    struct mag *weights;
    bool *moves;
    char description[64];
};

void flow_plant_init(struct flow_plant *f, const struct flow_setup *setup, struct level level,
                     struct flow_record *record);
void flow_plant_clear(struct flow_plant *f);

#endif
