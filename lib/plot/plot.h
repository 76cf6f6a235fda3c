/* Pictures of blocks. vs-plot(1) says which block is drawn how. */
#ifndef PLOT_PLOT_H
#define PLOT_PLOT_H

#include "stream/stream.h"

enum plot_format { PLOT_TEXT, PLOT_PNG, PLOT_SVG, PLOT_PDF };

struct canvas {
    enum plot_format format;
    size_t columns, lines; /* of text */
};

/* From the ending of a file's name. */
bool plot_format_of(enum plot_format *format, const char *path, struct error *err);

/* Appends the bytes of the picture. */
bool plot_block(struct text *picture, const struct block *block, struct canvas canvas,
                struct error *err);

/* The file gets the whole picture, or stays as it was. */
bool plot_save(const char *path, const struct text *picture, struct error *err);

#endif
