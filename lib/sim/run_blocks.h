/* The blocks that every run has, whatever its plant, and going on from a run that a stream holds.
 */
#ifndef SIM_RUN_BLOCKS_H
#define SIM_RUN_BLOCKS_H

#include "sim/trajectory.h"

/* Adds the times, the ending, the errors and how the controller was set, and tells the user of an
 * early ending. The states are the plant's to write. */
void run_blocks_put(struct stream *stream, const struct trajectory *run);

/* False if X records that its run lacked this option. Its blocks are then left from another run. */
bool run_may_have_had(const struct stream *stream, const char *option);

/* Reads back how the controller was set, and its K. If there are `failed` actuators, the caller
 * frees that array. See controller_read_gain for `with_b`. */
bool run_blocks_read_controller(struct controller *c, bool **failed, const struct stream *stream,
                                bool with_b, struct error *err);

/* Fails unless the stream holds a run, and notes if that run blew up. */
bool resume_check(const struct stream *stream, struct error *err);

/* Moves the times on to t, where the earlier run stands. Unless `own_control_from`, a control that
 * was on keeps its clock. A held control goes on with its sample if the earlier run `has_sample`
 * and the clock is the same, and else takes its first sample now. */
bool resume_clock(struct run_options *o, struct controller *c, const struct controller *earlier,
                  double t, bool own_control_from, bool has_sample, struct error *err);

#endif
