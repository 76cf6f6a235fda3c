/* Two fields of a flow as a table with the columns t, x, y and the two. Within a time the rows go
 * from the lower wall to the upper, both included, and along each line from x = 0 to short of 2π.
 */
#ifndef PLANTS_LAYER_RESULTS_FIELD_TABLE_H
#define PLANTS_LAYER_RESULTS_FIELD_TABLE_H

#include "plants/layer/results/saved_flow.h"

struct field_choice {
    enum field fields[2];
    bool perturbation;
    const char *times; /* or NULL */
    size_t points;     /* along x, or 0 */
};

/* `error` is relative to the largest value of either field. */
bool field_table_init(struct mat *table, double *error, const struct saved_flow *run,
                      const struct channel *c, const struct field_choice *choice,
                      struct error *err);

#endif
