/* Saves an output file whole or not at all. */
#ifndef BASE_SAVE_H
#define BASE_SAVE_H

#include "base/text.h"

/* If the write fails, any file that was at `path` stays as it was. A link is followed, and a device
 * or a named pipe is written to in place. */
bool file_save(const char *path, const struct text *contents, struct error *err);

#endif
