/* Where actuators and sensors stand: matrices with x and y in each row. */
#ifndef PLANTS_SHEET_MODEL_POSITIONS_H
#define PLANTS_SHEET_MODEL_POSITIONS_H

#include "plants/sheet/model/parameters.h"

static inline bool position_is_above(const struct mat *positions, size_t k) {
    return mat_sign(positions, k, 1) > 0;
}

void positions_of_actuators(struct mat *positions, const struct model *model, mpfr_prec_t prec);
void positions_of_sensors(struct mat *positions, const struct model *model, mpfr_prec_t prec);

/* Checks that there are two columns, and no place on the flat sheet or absurdly far away. */
bool positions_check(const struct decimals *positions, const char *source, struct error *err);

/* A table of x and y, read as vs-pack would, and checked. */
bool positions_read(struct decimals *positions, const char *path, struct error *err);

/* Takes from each row of `m`, which belongs to an actuator, the mean of the rows of its side of the
 * sheet. That is how the intensities of each array are made to add up to zero. */
void positions_remove_means(struct mat *m, const struct mat *positions);

/* Moves each coordinate by a random amount of at most `most`. */
void positions_disturb(struct mat *positions, double most, uint64_t seed);

#endif
