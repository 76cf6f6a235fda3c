/* Draws points of the complex plane, each with a weight if the block has a third column. */
#include "ui/plot/kinds.h"

#include <string.h>

enum { RE, IM, WEIGHT };

/* The estimator and the regulator each have their own timing, once they have been designed. */
static bool is_discrete(const struct drawing *d) {
    const bool filter = strcmp(d->block->name, "poles_filter") == 0;
    const bool designed = stream_peek(d->stream, filter ? "Sigma" : "P");
    return ((filter || !designed) && drawing_came_from(d, "filter_time")) ||
           ((!filter || !designed) && drawing_came_from(d, "design_time"));
}

static void add_unit_circle(struct panel *panel) {
    enum { SIDES = 180 };
    struct series *circle = panel_add(panel, MARK_GUIDE, 0);
    for (int k = 0; k <= SIDES; k++)
        series_add(circle, value_of_double(cos(2 * M_PI * k / SIDES)),
                   value_of_double(sin(2 * M_PI * k / SIDES)), NO_VALUE);
    panel->true_shape = true;
}

/* Weights of zero have no place on a logarithmic scale, and are marked apart. Text and overlaid
 * runs have no colours to spare, so there the weight takes the place of Im. */
static bool draw_weighted(const struct drawing *d, struct error *err) {
    const bool upright = d->request->format == PLOT_TEXT || d->request->each;
    struct text label = {0};
    drawing_label(&label, d, WEIGHT);
    struct panel *panel =
        scene_panel(d->scene, "", "Re", upright ? label.data : "Im", label.data, err);
    text_clear(&label);
    if (!panel)
        return false;
    panel->is_plane = panel->shade.logarithmic = true;
    panel->y.logarithmic = upright;
    struct axis weights = axis_empty(true);
    for (size_t i = 0; i < d->entries.rows; i++)
        axis_include(&weights, drawing_value(d, i, WEIGHT));
    const struct value lowest = isnan(weights.low.power) ? value_of_double(1) : weights.low;
    for (int zero = 0; zero <= 1; zero++) {
        struct series *series = zero
                                    ? drawing_add(d, panel, MARK_ZERO, 1, NULL)
                                    : drawing_add(d, panel, upright ? MARK_CROSS : MARK_DOT, 0, "");
        series->shaded = !zero && !upright;
        for (size_t i = 0; i < d->entries.rows; i++) {
            const struct value weight = drawing_value(d, i, WEIGHT);
            if (!isnan(weight.power) && (isinf(weight.power) != 0) == zero)
                series_add(series, drawing_value(d, i, RE),
                           !upright ? drawing_value(d, i, IM)
                           : zero   ? lowest
                                    : weight,
                           weight);
        }
    }
    return true;
}

bool draw_poles(const struct drawing *d, const char *label, struct error *err) {
    if (d->entries.cols > WEIGHT)
        return draw_weighted(d, err);
    /* Stability means different things in the s-plane and the z-plane, so each has its panel. */
    const bool discrete = is_discrete(d);
    struct panel *panel =
        scene_panel(d->scene, "", discrete ? "Re z" : "Re", discrete ? "Im z" : "Im", "", err);
    if (!panel)
        return false;
    panel->is_plane = true;
    d->scene->separate_keys = d->scene->count > 1;
    if (discrete && !panel->true_shape)
        add_unit_circle(panel);
    const bool open = *label && strcmp(d->block->name, "poles_open") == 0;
    const bool filter = *label && strcmp(d->block->name, "poles_filter") == 0;
    struct series *series = open     ? drawing_add(d, panel, MARK_RING, 1, label)
                            : filter ? drawing_add(d, panel, MARK_PLUS, 2, label)
                                     : drawing_add(d, panel, MARK_CROSS, 0, label);
    for (size_t i = 0; i < d->entries.rows; i++)
        series_add(series, drawing_value(d, i, RE), drawing_value(d, i, IM), NO_VALUE);
    return true;
}

bool draw_numbers(const struct drawing *d, struct error *err) {
    struct panel *panel = scene_panel(d->scene, "", "Re", "Im", "", err);
    if (!panel)
        return false;
    panel->is_plane = true;
    struct series *series = drawing_add(d, panel, MARK_CROSS, 0, "");
    for (size_t i = 0; i < d->entries.rows; i++)
        for (size_t j = 0; j < d->entries.cols; j++)
            series_add(series, drawing_value(d, i, j), drawing_imaginary(d, i, j), NO_VALUE);
    return true;
}
