/* The linear model of the sheet: see vs-sheet(7). */
#ifndef SHEET_MODEL_MODEL_H
#define SHEET_MODEL_MODEL_H

#include "ball/load.h"
#include "stream/stream.h"

/* Where the real and imaginary parts of ζ₋ₙ and ζₙ stand in Xₙ. */
enum { ALPHA_MINUS, BETA_PLUS, BETA_MINUS, ALPHA_PLUS, PER_WAVENUMBER };

/* Each list of names is in the order of its enumeration, and ends with NULL. */
enum { ACTUATOR_SOURCE, ACTUATOR_VORTEX };
enum { LAYOUT_ALIGNED, LAYOUT_STAGGERED };
enum { WEIGHT_TRANSVERSE, WEIGHT_FULL };
enum { BASIS_ACTUATOR, BASIS_MODAL };
enum { PENALTY_INTENSITY, PENALTY_VELOCITY };
extern const char *const ACTUATOR_NAMES[],
    *const LAYOUT_NAMES[], *const WEIGHT_NAMES[], *const BASIS_NAMES[], *const PENALTY_NAMES[];

/* Real parameters are decimal words, so that they are exact. */
struct model {
    long modes, pairs, sensor_pairs;
    const char *distance, *cost, *offset, *blob;
    int actuator, layout, weight, basis, penalty;
    bool unconstrained;
    const bool *weighted;      /* by wavenumber; NULL for all */
    struct decimals positions; /* x and y of irregular actuators; no rows for equal spacing */
    struct decimals sensors;   /* x and y of single sensors */
};

/* Adds the matrices and the parameters. `digits` may be 0: enough for every later tool. */
bool model_put(struct stream *stream, const struct model *model, long digits, struct error *err);

#endif
