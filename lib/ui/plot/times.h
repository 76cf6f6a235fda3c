/* The times in a table's first column, and those of them that the user chose. */
#ifndef UI_PLOT_TIMES_H
#define UI_PLOT_TIMES_H

#include "ui/plot/drawing.h"

/* The rows first … end − 1, which have the same time. */
struct instant {
    double time;
    size_t first, end;
};

/* Free `items`. */
struct instants {
    struct instant *items;
    size_t count;
};

/* `list` is as in time_list.h, or NULL for every time. */
bool instants_choose(struct instants *chosen, const struct drawing *d, const char *list,
                     struct error *err);

/* Keeps as many, evenly spaced, as can be drawn as curves or frames. */
void instants_thin(struct instants *chosen, const struct drawing *d);

/* For a picture with a panel or a frame for each time. Unless the user chose, it takes all the
 * times if they fit, and otherwise the last. */
bool instants_choose_panels(struct instants *chosen, const struct drawing *d, struct error *err);

/* Makes a series appear in an animation from the k-th time until the next. */
void instants_schedule(struct series *series, const struct instants *chosen, size_t k);

#endif
