/* A picture as panels of curves and points, before it becomes a gnuplot script. */
#ifndef UI_PLOT_SCENE_H
#define UI_PLOT_SCENE_H

#include "ui/plot/request.h"

enum {
    MOST_PANELS = 6,
    COLOURS = 7,       /* for lines; beyond these they repeat, with dashes */
    MOST_FRAMES = 256, /* of an animation */
};

enum mark {
    MARK_LINE,
    MARK_SAMPLES, /* a line, with its points if they are few */
    MARK_SHEET,   /* a heavy line */
    MARK_GUIDE,   /* a faint line, such as the unit circle */
    MARK_CROSS,
    MARK_RING,
    MARK_PLUS,
    MARK_DOT,
    MARK_TRIANGLE,
    MARK_ZERO,  /* a cross for a weight of zero */
    MARK_ARROW, /* the points come in pairs, a tail and a head */
};

struct series {
    enum mark mark;
    size_t colour, dash;
    size_t run;         /* counted from 1 if several are overlaid, and otherwise 0 */
    bool shaded;        /* each point takes its colour from the scale instead */
    struct text title;  /* for the key */
    double from, until; /* the times at which an animation shows it */
    struct point {
        struct value x, y, shade;
    } * points;
    size_t count, capacity;
};

struct panel {
    char *heading, *x_label, *y_label, *shade_label;
    struct axis x, y, shade; /* only their kind is set; render.c finds their extent */
    bool is_plane;           /* it has the origin and its axes, and room around the points */
    bool true_shape;         /* both axes should have the same scale */
    bool periodic;           /* it shows a sheet, and already has its limits in x */
    struct series *series;
    size_t count;
};

/* One that is initialised with {0} is empty. */
struct scene {
    struct panel panels[MOST_PANELS];
    size_t count;
    bool separate_keys; /* otherwise one key serves all the panels */
};

/* Finds the panel with this heading and y label, or adds one. It is NULL if there is no room. */
struct panel *scene_panel(struct scene *scene, const char *heading, const char *x_label,
                          const char *y_label, const char *shade_label, struct error *err);
void scene_clear(struct scene *scene);

/* Adds a series that is shown at all times. The pointer holds until the panel gets another. */
struct series *panel_add(struct panel *panel, enum mark mark, size_t colour);
void series_add(struct series *series, struct value x, struct value y, struct value shade);

#endif
