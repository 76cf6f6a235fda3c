/* The parameters that define a model of the sheet, and the order of its states: see vs-sheet(7). */
#ifndef PLANTS_SHEET_MODEL_PARAMETERS_H
#define PLANTS_SHEET_MODEL_PARAMETERS_H

#include "arith/ball/load.h"
#include "io/stream/stream.h"
#include "plants/sheet/physics/physics.h"

/* Where the real and imaginary parts of ζ₋ₙ and ζₙ stand in Xₙ. */
enum { ALPHA_MINUS, BETA_PLUS, BETA_MINUS, ALPHA_PLUS, PER_WAVENUMBER };

/* Each list of names is in the order of its enumeration, and ends with NULL. */
enum actuator_type { ACTUATOR_SOURCE, ACTUATOR_VORTEX };
enum array_layout { LAYOUT_ALIGNED, LAYOUT_STAGGERED };
enum state_weight { WEIGHT_TRANSVERSE, WEIGHT_FULL };
enum input_basis { BASIS_ACTUATOR, BASIS_MODAL };
enum penalty { PENALTY_INTENSITY, PENALTY_VELOCITY };
extern const char *const ACTUATOR_NAMES[],
    *const LAYOUT_NAMES[], *const WEIGHT_NAMES[], *const BASIS_NAMES[], *const PENALTY_NAMES[];

/* Real parameters are decimal words, so that they are exact. */
struct model {
    long modes;               /* N, the highest wavenumber */
    long pairs, sensor_pairs; /* of equally spaced actuators and sensors, one on each side */
    const char *distance, *cost, *offset;
    struct physics_parameters physics;
    enum actuator_type actuator;
    enum array_layout layout;
    enum state_weight weight;
    enum input_basis basis;
    enum penalty penalty;
    bool unconstrained;
    const bool *weighted;      /* by wavenumber; NULL for all */
    struct decimals positions; /* x and y of irregular actuators; no rows for equal spacing */
    struct decimals sensors;   /* x and y of single sensors */
};

#endif
