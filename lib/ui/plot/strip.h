/* A picture of fields, with a row of panels for each time and a column for each run. In an
 * animation the times follow one another instead. */
#ifndef UI_PLOT_STRIP_H
#define UI_PLOT_STRIP_H

#include "ui/plot/field.h"

struct strip_run {
    char *name;
    struct text slots, sensors; /* rows of x and y */
    bool walls;
    struct strip_frame {
        double time;
        struct field value, psi; /* the latter only for streamlines */
    } * frames;
    size_t count;
};

/* One that is initialised with {0} is empty. */
struct strip {
    struct strip_run runs[MOST_PANELS];
    size_t count;
    bool perturbation;
};

/* Adds a block with the labels t, x, y, a value, and perhaps psi. */
bool strip_add(struct strip *strip, const struct drawing *d, struct error *err);
void strip_clear(struct strip *strip);

/* The size of the values at the two ends of the scale, which all the panels share. */
double strip_scale(const struct strip *strip, const struct request *request);

/* Appends the bytes of the picture. */
bool strip_render(struct text *picture, const struct strip *strip, const struct request *request,
                  struct error *err);

#endif
