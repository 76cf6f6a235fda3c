/* What a flow's run takes from its streams: the layer, what the gain acts on, and any start. */
#ifndef PLANTS_LAYER_RESULTS_TASK_H
#define PLANTS_LAYER_RESULTS_TASK_H

#include "plants/layer/flow/refine.h"

/* Reads the layer from `plant`, which may be the design's own stream, and checks that the task's
 * controller fits it. Clear it even after a failure. */
bool flow_task_read(struct flow_task *task, const struct stream *design, const struct stream *plant,
                    struct error *err);
void flow_task_clear(struct flow_task *task);

/* One of these three sets the start. */

/* `chosen` has a flag for each of the wavenumbers 0 … MOST_WAVES, and must outlive the task. */
bool flow_task_displace(struct flow_task *task, const char *amplitude, const bool *chosen,
                        struct error *err);

/* From the block x0, in the states of the plant's viscous design. */
bool flow_task_read_start(struct refinement *goal, const struct flow_task *task,
                          const struct stream *plant, struct error *err);

/* From the end of the run in the stream. It moves the task's times on: see resume_clock. */
bool flow_task_resume(struct refinement *goal, struct flow_task *task, const struct stream *stream,
                      bool own_control_from, struct error *err);

/* Fails if the resolution that the user has fixed leaves out waves of the start or of the gain. */
bool flow_task_check_fixed(const struct flow_task *task, const struct refinement *goal,
                           struct error *err);

#endif
