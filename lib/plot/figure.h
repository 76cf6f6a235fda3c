/* A picture while its gnuplot script is being written, and the kinds of picture that can be
 * drawn. */
#ifndef PLOT_FIGURE_H
#define PLOT_FIGURE_H

#include "number/decimals.h"
#include "plot/axis.h"
#include "plot/canvas.h"
#include "stream/stream.h"

struct figure {
    const struct block *block;
    struct decimals entries;
    struct canvas canvas;
    struct text script;
    struct text *picture;
    bool finished; /* the picture was drawn without gnuplot */
};

static inline bool figure_is_text(const struct figure *f) {
    return f->canvas.format == PLOT_TEXT;
}

/* Starts the script: terminal, colours and title. */
void figure_begin(struct figure *f);

struct value figure_value(const struct figure *f, size_t i, size_t j);

/* Appends the label of column j, or its number if it has none. */
void figure_label(struct text *out, const struct figure *f, size_t j);
bool figure_has_label(const struct figure *f, size_t j, const char *label);

/* An axis that holds all of column j. */
struct axis figure_column_axis(const struct figure *f, size_t j, bool logarithmic);
void figure_describe(struct figure *f, const struct axis *axis, const char *name,
                     const char *label);

/* Appends a coordinate to a line of data. */
void figure_put(struct figure *f, const struct axis *axis, struct value value);

void draw_histories(struct figure *f); /* each column against t */
void draw_shapes(struct figure *f);    /* y against x, for each t */
void draw_poles(struct figure *f);
void draw_map(struct figure *f);

#endif
