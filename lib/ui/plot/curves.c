/* Draws the columns of a table against its first. A few curves are told apart by a key, and more by
 * a scale of colours. */
#include "base/report.h"
#include "io/stream/conventions.h"
#include "io/stream/get.h"
#include "io/stream/header.h"
#include "ui/plot/kinds.h"
#include "ui/plot/times.h"

#include <stdlib.h>

static bool is_named(const struct drawing *d, const char *names) {
    return name_is_listed(d->block->name, names);
}

/* Curves that have different units get panels of their own. So do those of overlaid runs, which
 * need the colours for themselves. */
static bool has_panel_per_column(const struct drawing *d, struct span columns) {
    return columns.end - columns.first <= MOST_PANELS &&
           (is_named(d, "geometry") || (d->request->each && !is_named(d, "spectrum intensities")));
}

/* The inputs of a response follow its states. */
static size_t first_input(const struct drawing *d) {
    size_t length;
    const char *label = block_label(d->block, 0, &length);
    size_t j = 0;
    for (; length > 0 && *label != 'u' && !starts_with(label, "re_u"); j++) {
        label = skip_blanks(label + length);
        length = strcspn(label, " \t");
    }
    return length > 0 ? j : d->entries.cols;
}

typedef struct value part_of_entry(const struct drawing *d, size_t i, size_t j);

/* A digital controller holds its inputs from one row to the next, so they are drawn as steps. */
static void add_points(struct series *series, const struct drawing *d, const struct instants *rows,
                       size_t column, part_of_entry *part, struct value shade) {
    const bool held =
        is_named(d, "response") && drawing_came_from(d, "design_time") && column >= first_input(d);
    for (size_t k = 0; k < rows->count; k++)
        for (size_t i = rows->items[k].first; i < rows->items[k].end; i++) {
            const struct value x = drawing_value(d, i, 0);
            if (held && series->count > 0)
                series_add(series, x, series->points[series->count - 1].y, shade);
            series_add(series, x, part(d, i, column), shade);
        }
}

/* Fills the panel's last series. A complex column gives its modulus on a logarithmic scale, and
 * otherwise its real part, with the imaginary part as a dashed twin. */
static void add_column(struct panel *panel, const struct drawing *d, const struct instants *rows,
                       size_t column, struct value shade) {
    const bool has_parts = decimals_is_complex(&d->entries);
    const struct series like = panel->series[panel->count - 1];
    add_points(&panel->series[panel->count - 1], d, rows, column,
               has_parts && panel->y.logarithmic ? drawing_modulus : drawing_value, shade);
    if (!has_parts || panel->y.logarithmic)
        return;
    struct series *twin = panel_add(panel, like.mark, like.colour);
    twin->dash = like.dash + 1;
    twin->shaded = like.shaded;
    if (like.title.length > 0)
        text_printf(&twin->title, "Im %s", like.title.data);
    add_points(twin, d, rows, column, drawing_imaginary, shade);
}

/* Draws some columns in one panel. The shades count them from `origin`. */
static bool draw_group(const struct drawing *d, const struct instants *rows, struct span columns,
                       size_t origin, const char *y_label, struct error *err) {
    const size_t all = columns.end - columns.first, count = drawing_limit(d, all, "curves");
    const bool each = d->request->each;
    struct text label = {0};
    if (count == 0)
        return true;
    drawing_label(&label, d, 0);
    struct panel *panel =
        scene_panel(d->scene, "", label.data, y_label,
                    is_named(d, "spectrum") ? "wavenumber" : "number of the curve", err);
    if (panel) {
        if (strcmp(label.data, "omega") == 0)
            drawing_scale_frequencies(panel, d);
        panel->y.logarithmic = is_named(d, "energy spectrum growth frequency");
        panel->shade.whole = true;
    }
    for (size_t k = 0; panel && k < count; k++) {
        const size_t column = columns.first + spread_evenly(k, count, all);
        const bool shaded = count > COLOURS && !each;
        label.length = 0;
        drawing_label(&label, d, column);
        /* vs-response writes a complex quantity as the two columns re_x and im_x. */
        const bool imaginary = starts_with(label.data, "im_");
        const size_t colour = imaginary || starts_with(label.data, "re_") ? k / 2 : k;
        const bool keyed = each ? k == 0 : !shaded && strcmp(label.data, y_label) != 0;
        struct series *series = drawing_add(d, panel, MARK_LINE, shaded ? 0 : colour,
                                            !keyed ? NULL
                                            : each ? ""
                                                   : label.data);
        series->shaded = shaded;
        series->dash += imaginary;
        add_column(panel, d, rows, column, value_of_double((double)(column - origin)));
    }
    text_clear(&label);
    return panel != NULL;
}

static bool draw_groups(const struct drawing *d, const struct instants *rows, struct span columns,
                        struct error *err) {
    if (is_named(d, "response") && !has_panel_per_column(d, columns)) {
        const size_t input = first_input(d);
        const size_t cut = input < columns.first ? columns.first
                           : input < columns.end ? input
                                                 : columns.end;
        d->scene->separate_keys = !d->request->each;
        return draw_group(d, rows, (struct span){columns.first, cut}, 0, "states", err) &&
               draw_group(d, rows, (struct span){cut, columns.end}, input - 1, "inputs", err);
    }
    if (!has_panel_per_column(d, columns))
        return draw_group(d, rows, columns, 0,
                          is_named(d, "frequency") ? "singular value"
                          : is_named(d, "kernel")  ? "gain"
                          : is_named(d, "output")  ? "outputs"
                                                   : "",
                          err);
    bool ok = true;
    for (size_t j = columns.first; ok && j < columns.end; j++) {
        struct text label = {0};
        drawing_label(&label, d, j);
        ok = draw_group(d, rows, (struct span){j, j + 1}, 0, label.data, err);
        text_clear(&label);
    }
    return ok;
}

bool draw_curves(const struct drawing *d, struct error *err) {
    enum { MOST_POINTS = 20000 };  /* on one curve; far more than a picture has pixels across */
    enum { FIRST_KERNEL_END = 3 }; /* after gamma, and x and y of the first actuator */
    struct span columns = range_apply(d->request->columns, d->entries.cols);
    struct instants rows;
    columns.first += columns.first == 0 && columns.end > 0;
    /* The curves of the other actuators are much the same, shifted, and would hide one another. */
    if (is_named(d, "kernel") && !d->request->columns_chosen && columns.end > FIRST_KERNEL_END)
        columns.end = FIRST_KERNEL_END;
    bool ok = instants_choose(&rows, d, d->request->times, err);
    if (rows.count > MOST_POINTS) {
        report_note("drawing %d points of each curve, evenly spaced", MOST_POINTS);
        for (size_t k = 0; k < MOST_POINTS; k++)
            rows.items[k] = rows.items[spread_evenly(k, MOST_POINTS, rows.count)];
        rows.count = MOST_POINTS;
    }
    ok = ok && (rows.count == 0 || draw_groups(d, &rows, columns, err));
    free(rows.items);
    return ok;
}
