/* What a plain table leaves open: whether its first row is a header, and its first column an index.
 */
#ifndef IO_IMPORT_TABLES_DOUBTS_H
#define IO_IMPORT_TABLES_DOUBTS_H

#include "io/import/tables/layout.h"

/* Such a row or column is never dropped. Where the signs are strong this fails, with input->number
 * at the line, and where they are weak it warns. Either message names the options that settle it.
 */
bool doubts_check(struct input *input, const struct layout *layout, struct import_hints hints,
                  struct error *err);

#endif
