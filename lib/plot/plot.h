/* Pictures of blocks. vs-plot(1) says which block is drawn how. */
#ifndef PLOT_PLOT_H
#define PLOT_PLOT_H

#include "plot/canvas.h"
#include "stream/stream.h"

/* Finds the format from the ending of a file's name. */
bool plot_format_of(enum plot_format *format, const char *path, struct error *err);

/* Appends the bytes of the picture. */
bool plot_block(struct text *picture, const struct block *block, struct canvas canvas,
                struct error *err);

#endif
