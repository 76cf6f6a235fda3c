/* The names of the choices, as options and blocks spell them. */
#include "plants/sheet/model/parameters.h"

const char *const ACTUATOR_NAMES[] = {"source", "vortex", NULL};
const char *const LAYOUT_NAMES[] = {"aligned", "staggered", NULL};
const char *const WEIGHT_NAMES[] = {"transverse", "full", NULL};
const char *const BASIS_NAMES[] = {"actuator", "modal", NULL};
const char *const PENALTY_NAMES[] = {"intensity", "velocity", NULL};
