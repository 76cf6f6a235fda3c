/* One run of the flow at one resolution, and how far it is from another. */
#ifndef PLANTS_LAYER_FLOW_PASS_H
#define PLANTS_LAYER_FLOW_PASS_H

#include "plants/layer/flow/fields.h"
#include "plants/layer/flow/plant.h"
#include "sim/trajectory.h"

/* A state of the loop that does not depend on the resolution: the flow's coefficients, the whole
 * terms of its balance, and the controller's parts as struct layout has them. */
struct portable_state {
    struct resolution resolution;
    struct mat row;
    struct resolution needed; /* of a start: what it has beyond is negligible */
};

struct flow_task {
    struct flow_setup setup;
    struct run_options options;
    struct controller controller;
};

/* The columns of a summary. After the energies come the terms of the balance, with the energy that
 * has been removed in place of the initial one, and then the intensities. */
enum { OF_WAVES, OF_SLOTS, OF_MEAN, ENERGIES, SUMMARY_INTENSITIES = ENERGIES + BALANCE_TERMS };

void flow_energies(double energies[static ENERGIES], const struct channel *c, const double *x);

struct flow_pass {
    struct flow_plant plant;
    struct flow_record record;
    struct run_options options;
    struct trajectory run;
    size_t count;       /* of the samples that were reached, without any at an early ending */
    struct mat summary; /* a row for each */
};

/* The bytes that a pass takes. */
double flow_pass_bytes(const struct flow_task *task, struct resolution r);

/* Begins with `from`, or if that is NULL with the displaced layer. An early ending is no failure.
 * NULL if it fails. */
struct flow_pass *flow_pass_run(const struct flow_task *task, struct level level,
                                const struct portable_state *from, struct error *err);
void flow_pass_free(struct flow_pass *pass);

/* Initialises sample i, at a resolution that may be another. */
void flow_pass_init_state(struct portable_state *state, const struct flow_pass *pass, size_t i,
                          struct resolution r);

/* The largest relative difference between the energies of sample i. */
double flow_pass_distance(const struct flow_pass *a, const struct flow_pass *b, size_t i);

/* The columns of a table of errors. That of the energies is relative, and all others are the
 * largest absolute difference in a sample. */
enum {
    ERROR_OF_ENERGY,
    ERROR_OF_STATE,
    ERROR_OF_ESTIMATE, /* and of the held sample */
    ERROR_OF_BALANCE,
    ERROR_OF_INTENSITIES,
    ERROR_OF_SPECTRUM,
    ERROR_OF_FIELDS, /* one for each enum field */
    ERROR_COLUMNS = ERROR_OF_FIELDS + FIELDS,
};

/* Initialises the table of the differences in the first `count` samples. */
void flow_pass_init_differences(struct mat *errors, size_t count, const struct flow_pass *a,
                                const struct flow_pass *b);

#endif
