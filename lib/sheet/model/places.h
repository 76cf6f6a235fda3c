/* Where actuators and sensors stand: matrices with x and y in each row. */
#ifndef SHEET_MODEL_PLACES_H
#define SHEET_MODEL_PLACES_H

#include "sheet/model/model.h"

static inline bool place_is_above(const struct mat *places, size_t k) {
    return mat_sign(places, k, 1) > 0;
}

void places_of_actuators(struct mat *places, const struct model *model, mpfr_prec_t prec);
void places_of_sensors(struct mat *places, const struct model *model, mpfr_prec_t prec);

/* Checks that there are two columns, and no place on the flat sheet or absurdly far away. */
bool places_check(const struct decimals *places, const char *source, struct error *err);

/* A table of x and y, read as vs-pack would, and checked. */
bool places_read(struct decimals *places, const char *path, struct error *err);

/* Moves each coordinate by a random amount of at most `most`. */
void places_disturb(struct mat *places, double most, uint64_t seed);

#endif
