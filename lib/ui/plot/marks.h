/* Writes the data of a panel's series, and the gnuplot command that draws them. */
#ifndef UI_PLOT_MARKS_H
#define UI_PLOT_MARKS_H

#include "ui/plot/scene.h"

/* The panel's axes must have their extent. `number` tells its data from that of other panels. */
void marks_put_data(struct text *script, const struct panel *panel, size_t number, bool as_text);

/* Draws the series that are shown at this time. */
void marks_plot(struct text *script, const struct panel *panel, size_t number, double time,
                bool as_text);

/* Appends a key for the points in a picture of text, for which gnuplot makes none. */
void marks_explain(struct text *picture, const struct panel *panel);

#endif
