/* Takes the numbers out of a stream's blocks. */
#ifndef IO_STREAM_GET_H
#define IO_STREAM_GET_H

#include "arith/ball/load.h"
#include "io/stream/stream.h"

bool block_has_numbers(const struct block *block); /* real or complex */
bool block_is_numeric(const struct block *block);  /* real */
bool block_is_complex(const struct block *block);  /* which may be NULL */

/* Whether the block, which may be NULL, is this very string. */
bool block_is_string(const struct block *block, const char *string);

/* The label of column j. It is not ended by a NUL, and its length is 0 if there is none. */
const char *block_label(const struct block *block, size_t j, size_t *length);

/* With `finite`, Inf and NaN are an error; without, they are entries like any other, which only
 * display code may look at, and the comments on accuracy are not read. The words point into the
 * block. */
bool block_decimals(struct decimals *d, const struct block *block, bool finite, struct error *err);

/* The same, but the block may be complex, and then `d` has imaginary parts. */
bool block_complex_decimals(struct decimals *d, const struct block *block, bool finite,
                            struct error *err);

/* NULL if it is missing, with an error that lists what there is and names the tool that makes it.
 */
const struct block *stream_require(const struct stream *stream, const char *name,
                                   struct error *err);

/* The block of this name, finite, with the local scale that vs-stream(5) gives that name. */
bool stream_get(struct decimals *d, const struct stream *stream, const char *name,
                struct error *err);

/* Stands for any number of rows or columns. */
#define ANY_SIZE SIZE_MAX

/* The same, and it must have this shape, for the reason given: "to match A". */
bool stream_get_shaped(struct decimals *d, const struct stream *stream, const char *name,
                       size_t rows, size_t cols, const char *reason, struct error *err);

/* The same for a real or complex block X + iY. The shape is that of the block, but `d` receives the
 * real form [X −Y; Y X], which is twice as high and wide. */
bool stream_get_real_form(struct decimals *d, const struct stream *stream, const char *name,
                          size_t rows, size_t cols, const char *reason, struct error *err);

/* As stream_get, and it must be square and not empty. */
bool stream_get_square(struct decimals *d, const struct stream *stream, const char *name,
                       struct error *err);

/* These leave the value as it is if the block is missing. */
bool stream_get_double(double *value, const struct stream *stream, const char *name,
                       struct error *err);
bool stream_get_choice(int *choice, const struct stream *stream, const char *name,
                       const char *const *choices, struct error *err);

#endif
