/* Tells a sheet from a plant of another kind, which may have 4N states by chance. The checks only
 * peek at the stream, so no result is recorded as depending on what they read. */
#ifndef PLANTS_SHEET_MODEL_PLANT_CHECK_H
#define PLANTS_SHEET_MODEL_PLANT_CHECK_H

#include "io/stream/stream.h"
#include "plants/sheet/model/sheet_system.h"

/* Fails if there is a mass matrix other than the identity, since the sheet's equations have none.
 */
bool plant_check_mass(const struct stream *stream, struct error *err);

/* Warns if no block N declares the plant a sheet, and its A is not that of one either. */
void plant_check_dynamics(const struct sheet_system *system, const struct stream *stream);

#endif
