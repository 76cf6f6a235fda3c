/* A plant that comes in a stream of its own, as with --plant FILE, for a controller that was
 * designed on another. The design's stream stays as it is, so nothing in it goes stale.
 *
 * A tool reads the plant's A, B, E, H, C and D from the one stream, and the controller with the
 * model of its estimator from the other. The start x0, the weights Q, R and S and the noises G, W
 * and V are read with the plant: those that it lacks have been lent to it by the design. */
#ifndef CONTROL_SYSTEM_PLANT_H
#define CONTROL_SYSTEM_PLANT_H

#include "io/stream/stream.h"

/* What the gain acts on. The second list of names, for an option, lacks the last. */
enum feedback { FEEDBACK_STATE, FEEDBACK_OUTPUT, FEEDBACK_NONE };
extern const char *const FEEDBACK_NAMES[], *const FEEDBACK_CHOICES[];

/* A zeroed struct may be cleared. It must not be moved. */
struct plant_stream {
    struct stream stream;
    const struct stream *design;
    struct text lent; /* the names of the blocks that are the design's, separated by spaces */
    bool carried;     /* the others are in the design's stream too, as plant_A and so on */
};

/* Joins p->stream, which has been read, to the design. The use of a block that is lent counts as a
 * use of the design's. Fails if there is no A. */
bool plant_stream_join(struct plant_stream *p, const struct stream *design, struct error *err);

/* Warns of the plant's blocks that were probably meant to be used, and clears it. */
void plant_stream_clear(struct plant_stream *p);

/* Fails unless the plant has as many inputs as K has rows, and besides as many states as K has
 * columns, or under output feedback as many readings as L has columns. */
bool plant_stream_check_fit(const struct plant_stream *p, bool output_feedback, struct error *err);

/* For a result that later tools compute from. Copies those of the `names` that the plant has of its
 * own into the design's stream, as plant_A and so on, in place of any earlier ones. If `p` is NULL
 * it only removes those. */
bool plant_stream_carry(struct stream *design, const struct plant_stream *p, const char *names,
                        struct error *err);

/* The plant that `design` carries, joined to it. If there is none, the design is its own plant.
 * Returns the stream to read the plant from, or NULL. */
const struct stream *plant_stream_recover(struct plant_stream *p, const struct stream *design,
                                          struct error *err);

/* For output feedback without --plant. Warns if the model has been replaced since the gains were
 * designed, because the estimator is then given the new one. Call it before the gains are read. */
void plant_warn_if_merged(const struct stream *design);

#endif
