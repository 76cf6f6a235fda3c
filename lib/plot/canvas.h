/* The format and size of a picture. */
#ifndef PLOT_CANVAS_H
#define PLOT_CANVAS_H

#include <stddef.h>

enum plot_format { PLOT_TEXT, PLOT_PNG, PLOT_SVG, PLOT_PDF };

struct canvas {
    enum plot_format format;
    size_t columns, lines; /* of text */
};

#endif
