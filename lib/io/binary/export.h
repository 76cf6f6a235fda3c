/* Saves blocks as doubles, for MATLAB and NumPy. */
#ifndef IO_BINARY_EXPORT_H
#define IO_BINARY_EXPORT_H

#include "io/stream/span.h"
#include "io/stream/stream.h"

enum export_format { EXPORT_MAT, EXPORT_NPY };

/* Finds the format from the ending of a file's name. */
bool export_format_of(enum export_format *format, const char *path, struct error *err);

struct export {
    enum export_format format;
    const char *const *names; /* of blocks in the stream; with none, every block is saved */
    size_t count;
    struct range rows, cols;
};

/* Each value becomes the nearest double, and a note names those that leave its range. If anything
 * fails, a file that was at `path` stays as it was. */
bool export_save(const char *path, const struct stream *stream, const struct export *what,
                 struct error *err);

#endif
