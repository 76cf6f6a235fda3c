/* Adds a result that later tools compute from, such as P or K, with all that is known of its
 * errors. */
#ifndef IO_STREAM_RESULT_H
#define IO_STREAM_RESULT_H

#include "arith/ball/ballmat.h"
#include "arith/ball/claim.h"
#include "io/stream/stream.h"

/* The radii of `result` bound the errors of its entries, and an entry that is not stored is exactly
 * zero. The block gets the label that digits_claim gives it on the local scale of its name, and
 * fails as that does. Entries that are nothing but error are set to zero, in `result` too, and the
 * block then says that its zeros are rounded. Where the local scale would overstate the errors, as
 * it does for a gain whose inputs have different units, the block also gets their envelope. */
bool stream_put_result(struct stream *stream, const char *name, struct ballmat *result,
                       const struct digits_goal *goal, struct error *err);

/* The same for the complex result X + iY, given in its real form [X −Y; Y X]. Only the left half is
 * read. If Y is exactly zero, the block is real. */
bool stream_put_complex_result(struct stream *stream, const char *name,
                               const struct ballmat *real_form, const struct digits_goal *goal,
                               struct error *err);

/* As stream_put_result for a table, which is always dense and has no envelope. The columns `keys`,
 * such as the time, are written in front of the result and set no scale for it. They get all the
 * digits of their precision, however few the result has. Every exponent must be one that a stream
 * can hold. */
bool stream_put_result_table(struct stream *stream, const char *name, const struct mat *keys,
                             struct ballmat *result, const char *labels,
                             const struct digits_goal *goal, struct error *err);

#endif
