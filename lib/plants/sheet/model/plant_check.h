/* Warns of the blocks that a run sets aside, because it follows the sheet's own equations. The
 * checks only peek at the stream, so no result is recorded as depending on what they read. */
#ifndef PLANTS_SHEET_MODEL_PLANT_CHECK_H
#define PLANTS_SHEET_MODEL_PLANT_CHECK_H

#include "io/stream/stream.h"
#include "plants/sheet/model/sheet_system.h"

/* Fails if there is a mass matrix other than the identity, since the sheet's equations have none.
 */
bool plant_check_mass(const struct stream *stream, struct error *err);

/* These warn if A is not that of the system's physics, B that of its actuators, or H that of its
 * sensors. The last two need those positions to have been read. */
void plant_check_dynamics(const struct sheet_system *system, const struct stream *stream);
void plant_check_actuators(const struct sheet_system *system, const struct stream *stream);
void plant_check_sensors(const struct sheet_system *system, const struct stream *stream);

#endif
