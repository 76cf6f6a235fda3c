/* What the user asks of a picture. */
#ifndef UI_PLOT_REQUEST_H
#define UI_PLOT_REQUEST_H

#include "io/stream/span.h"
#include "ui/plot/axis.h"

enum plot_format { PLOT_TEXT, PLOT_PNG, PLOT_SVG, PLOT_PDF, PLOT_GIF };

/* What lies along the horizontal axis, for a table with a row for each time. */
enum abscissa { AGAINST_TIME, AGAINST_WAVENUMBER, AGAINST_POSITION, AGAINST_DEFAULT };

struct request {
    enum plot_format format;
    size_t width, height; /* of text, in characters */
    const char *title;
    struct limits x, y;
    const char *times; /* see times.h; NULL if none were chosen */
    struct range columns;
    bool columns_chosen;
    enum abscissa against;
    bool each; /* several runs are overlaid */
    bool streamlines;
    double scale; /* at the ends of a field's colours; 0 to choose it */
};

#endif
