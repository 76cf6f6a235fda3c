/* Adds computed blocks to a stream. */
#ifndef IO_STREAM_PUT_H
#define IO_STREAM_PUT_H

#include "arith/ball/claim.h"
#include "arith/ball/load.h"
#include "io/stream/stream.h"

/* Sparse or dense, whichever suits how full it is. If a stored zero has a radius, the block says
 * so. */
void stream_put_ballmat(struct stream *stream, const char *name, const struct ballmat *s,
                        struct digits digits);

/* The same for the complex matrix whose real form is `s`. Only its left half is read. */
void stream_put_complex_ballmat(struct stream *stream, const char *name, const struct ballmat *s,
                                struct digits digits);

/* Always dense. `labels` may be NULL. */
void stream_put_table(struct stream *stream, const char *name, const struct mat *a,
                      struct digits digits, const char *labels);

/* A dense block whose rows the caller writes: `print` appends row i, without a line end. It is
 * called from any thread. */
typedef void row_printer(struct text *out, const void *context, size_t i);
void stream_put_rows(struct stream *stream, const char *name, size_t rows, size_t cols,
                     struct digits digits, const char *labels, row_printer *print,
                     const void *context);

/* Appends row i of `a`. */
void mat_print_row(struct text *out, const struct mat *a, size_t i, long digits);

/* The words as they are, with any imaginary parts. */
void stream_put_decimals(struct stream *stream, const char *name, const struct decimals *d);

void stream_put_word(struct stream *stream, const char *name, const char *word, long digits);
void stream_put_count(struct stream *stream, const char *name, size_t count);
void stream_put_double(struct stream *stream, const char *name, double value, struct digits digits);

/* A magnitude, to three digits. */
void stream_put_magnitude(struct stream *stream, const char *name, struct mag magnitude);

/* `value` is one line. */
void stream_put_string(struct stream *stream, const char *name, const char *value);

#endif
