/* The parameters of a viscous shear layer and of the design on it: see vs-channel(7). A stream
 * records them beside the matrices, and a run takes its flow from there. */
#ifndef PLANTS_LAYER_MODEL_LAYER_H
#define PLANTS_LAYER_MODEL_LAYER_H

#include "io/stream/stream.h"

#include <mpfr.h>

enum {
    FEWEST_FUNCTIONS = 4,
    MOST_FUNCTIONS = 4096, /* across the channel */
    MOST_WAVES = 4096,
    MOST_SLOTS = 4096, /* pairs of slots, or of sensors */
};

/* In the order of LAYER_DESIGNS, which ends with NULL. */
enum layer_design { DESIGN_VISCOUS, DESIGN_SHEET };
extern const char *const LAYER_DESIGNS[];

/* A pair of sensors reads u and v above, and then below. */
enum { READINGS = 4 };

/* Real parameters are decimal words, so that they are exact. */
struct layer {
    enum layer_design design;
    long waves, functions; /* of the design; one on the sheet has no functions */
    long pairs, sensors;
    const char *profile; /* U, as an expression in y */
    const char *viscosity, *distance, *offset, *lag, *sensor_distance, *cost;
    const char *slot; /* NULL for π/pairs */
    char *storage;    /* of the words, if they were read from a stream */
};

bool stream_has_layer(const struct stream *stream);

void layer_put(struct stream *stream, const struct layer *layer);

/* Clear it even after a failure. It has no cost. */
bool layer_read(struct layer *layer, const struct stream *stream, struct error *err);
void layer_clear(struct layer *layer);

/* The same for the profile and the distance alone, from blocks of these names. */
bool layer_read_profile(struct layer *layer, const struct stream *stream, const char *profile,
                        const char *distance, struct error *err);

/* Reads a block that must hold a whole number within these bounds. */
bool stream_get_count(long *count, const struct stream *stream, const char *name, long least,
                      long most, struct error *err);

/* The real states of the design. */
size_t layer_states(const struct layer *layer);

/* A slot's standard deviation. */
void layer_slot_width(mpfr_ptr width, const struct layer *layer);

#endif
