/* The kinds of picture. Each adds one block of one run to the scene. */
#ifndef UI_PLOT_KINDS_H
#define UI_PLOT_KINDS_H

#include "ui/plot/times.h"

/* Each column against the first, which is a time, a frequency or a position. */
bool draw_curves(const struct drawing *d, struct error *err);

/* A curve or a frame for each time. */
bool draw_shapes(const struct drawing *d, struct error *err);
bool draw_spectra(const struct drawing *d, struct error *err);
bool draw_arrays(const struct drawing *d, struct error *err);

/* Adds the points of the sheet at one time, and continues them periodically across the panel. */
void add_shape(struct series *series, struct panel *panel, const struct drawing *shape,
               struct instant at);

/* The first takes `transfer` or `phase`, and the second `transfer`. */
bool draw_bode(const struct drawing *d, struct error *err);
bool draw_nyquist(const struct drawing *d, struct error *err);

/* The entries of a complex vector, as points of the plane. */
bool draw_numbers(const struct drawing *d, struct error *err);

/* `label` is the block's entry in the key, and is empty if it is drawn alone. */
bool draw_poles(const struct drawing *d, const char *label, struct error *err);

bool draw_places(const struct drawing *d, struct error *err);
bool draw_flow(const struct drawing *d, struct error *err);

/* A map is no scene, and is appended to `picture` at once. */
bool draw_map(struct text *picture, const struct drawing *d, struct error *err);

#endif
