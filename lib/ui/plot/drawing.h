/* One block of one run, while it is being added to a scene. */
#ifndef UI_PLOT_DRAWING_H
#define UI_PLOT_DRAWING_H

#include "arith/number/decimals.h"
#include "io/stream/stream.h"
#include "ui/plot/scene.h"

struct drawing {
    struct scene *scene;
    const struct request *request;
    const struct stream *stream;
    size_t run; /* counted from 0 */
    const char *run_name;
    const struct block *block;
    struct decimals entries;
};

/* Sets `block` and `entries`, on a copy of `like`. Clear `entries` afterwards, even on failure. */
bool drawing_open(struct drawing *d, const struct drawing *like, const struct block *block,
                  struct error *err);

/* The same for another block that may add to the picture. It is false, with nothing to clear, if
 * the stream has no numeric block of this name and this many columns. */
bool drawing_open_extra(struct drawing *d, const struct drawing *like, const char *name,
                        size_t cols);

/* The same for "actuators" or "sensors". Those of the plant that was run come before the design's.
 */
bool drawing_open_places(struct drawing *d, const struct drawing *like, const char *name);

/* The first two give the real part. */
struct value drawing_value(const struct drawing *d, size_t i, size_t j);
double drawing_double(const struct drawing *d, size_t i, size_t j);
struct value drawing_imaginary(const struct drawing *d, size_t i, size_t j);
struct value drawing_modulus(const struct drawing *d, size_t i, size_t j);

/* For a table that begins with frequencies. Their axis is logarithmic, unless one is negative. */
void drawing_scale_frequencies(struct panel *panel, const struct drawing *d);

/* Whether the block was computed from one of this name. */
bool drawing_came_from(const struct drawing *d, const char *name);

/* Appends the label of column j, or its number if it has none. */
void drawing_label(struct text *out, const struct drawing *d, size_t j);

/* Adds a series with this entry in the key. Alone, it has the colour given. Overlaid with other
 * runs, it has the colour of its run, whose name comes first in the key. A NULL label is no entry.
 */
struct series *drawing_add(const struct drawing *d, struct panel *panel, enum mark mark,
                           size_t colour, const char *label);

/* How many of `count` curves can be told apart. A note says so if that is not all of them. */
size_t drawing_limit(const struct drawing *d, size_t count, const char *what);

#endif
