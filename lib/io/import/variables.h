/* Files that hold several variables by name: MAT and .npz files, streams, and what Octave saves as
 * text. */
#ifndef IO_IMPORT_VARIABLES_H
#define IO_IMPORT_VARIABLES_H

#include "arith/number/decimals.h"
#include "io/stream/stream.h"

enum container { CONTAINER_NONE, CONTAINER_MATFILE, CONTAINER_NPZ, CONTAINER_STREAM };

/* Tells the kind of a file from its first bytes. */
enum container variables_detect(const unsigned char *head, size_t length);

/* Reads the variable `name`. If that is NULL, it reads the file's only matrix, or else the one that
 * is called `otherwise`, which may be NULL too. */
bool variables_load_one(struct decimals *d, const char *path, enum container container,
                        const char *name, const char *otherwise, struct error *err);

/* Adds a block for each matrix, which is right to `digits` unless that is 0. A note names every
 * other variable. It fails if the stream has a block of the same name already. */
bool variables_load_all(struct stream *stream, const char *path, enum container container,
                        long digits, struct error *err);

#endif
