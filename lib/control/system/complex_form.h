/* A complex system is computed as a real one of twice the order, in which the entry x + iy becomes
 * the block [x −y; y x]. Transposing that conjugates too, so every algorithm stays as it is. State
 * k has its real part at 2k and its imaginary part at 2k + 1, which joining systems does not
 * disturb. The real form has the eigenvalues of the complex system, and also their conjugates. */
#ifndef CONTROL_SYSTEM_COMPLEX_FORM_H
#define CONTROL_SYSTEM_COMPLEX_FORM_H

#include "io/stream/get.h"
#include "io/stream/result.h"

/* Whether any block that a linear system may have is complex. It only peeks. */
bool complex_form_is_needed(const struct stream *stream);

/* These are stream_get_shaped and stream_put_result. With `is_complex` the matrix is the real form
 * of the block, and so are the sizes. */
bool complex_form_get(struct decimals *d, bool is_complex, const struct stream *stream,
                      const char *name, size_t rows, size_t cols, const char *reason,
                      struct error *err);
bool complex_form_put(struct stream *stream, const char *name, struct ballmat *result,
                      bool is_complex, const struct digits_goal *goal, struct error *err);

/* Completes the text of an eigenvalue of a real form, for a message about the complex system. */
void complex_form_qualify(struct text *eigenvalue, bool is_complex);

#endif
