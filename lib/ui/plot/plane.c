/* Draws the physical plane: the actuators and sensors in their places, and the flow between them.
 */
#include "base/memory.h"
#include "ui/plot/kinds.h"
#include "ui/plot/times.h"

#include <stdio.h>
#include <stdlib.h>

static const struct device {
    const char *block, *label;
    enum mark mark;
    size_t colour;
} DEVICES[] = {
    {"actuators", "actuators", MARK_DOT, 1},
    {"actuators_applied", "actuators as displaced", MARK_PLUS, 6},
    {"sensors", "sensors", MARK_TRIANGLE, 2},
};

enum { DEVICE_KINDS = sizeof DEVICES / sizeof *DEVICES, BLACK = COLOURS - 1 };

static void add_places(const struct drawing *d, struct panel *panel, const struct device *device) {
    struct series *series = drawing_add(d, panel, device->mark, device->colour, device->label);
    for (size_t i = 0; i < d->entries.rows; i++)
        series_add(series, drawing_value(d, i, 0), drawing_value(d, i, 1), NO_VALUE);
}

/* Returns whether the block being drawn is one of the devices. */
static bool add_devices(const struct drawing *d, struct panel *panel) {
    bool found = false;
    for (const struct device *device = DEVICES; device < DEVICES + DEVICE_KINDS; device++) {
        struct drawing places;
        if (!drawing_open_places(&places, d, device->block))
            continue;
        found = found || places.block == d->block;
        add_places(&places, panel, device);
        decimals_clear(&places.entries);
    }
    return found;
}

/* The places of the model come with each other and with one period of the flat sheet. */
bool draw_places(const struct drawing *d, struct error *err) {
    struct panel *panel = scene_panel(d->scene, "", "x", "y", "", err);
    if (!panel)
        return false;
    panel->is_plane = panel->true_shape = true;
    if (d->run == 0) {
        struct series *sheet = panel_add(panel, MARK_SHEET, d->request->each ? BLACK : 0);
        text_puts(&sheet->title, "flat sheet");
        for (int k = 0; k <= 1; k++)
            series_add(sheet, value_of_double(2 * M_PI * k), value_of_double(0), NO_VALUE);
    }
    if (!add_devices(d, panel))
        add_places(d, panel, &(struct device){.label = d->block->name, .mark = MARK_CROSS});
    return true;
}

/* The last four columns of a flow. */
enum { X, Y, U, V, FLOW_COLUMNS };

static double flow_at(const struct drawing *d, size_t i, size_t column) {
    return drawing_double(d, i, d->entries.cols - FLOW_COLUMNS + column);
}

/* The speed is unbounded beside an actuator, so a typical one sets the scale of the arrows. */
static double typical_speed(const struct drawing *d, const struct instants *times) {
    static const double QUANTILE = 0.95;
    double *speeds = memory_alloc(d->entries.rows, sizeof *speeds);
    size_t count = 0;
    for (size_t k = 0; k < times->count; k++)
        for (size_t i = times->items[k].first; i < times->items[k].end; i++) {
            speeds[count] = hypot(flow_at(d, i, U), flow_at(d, i, V));
            count += isfinite(speeds[count]) && speeds[count] > 0;
        }
    sort_doubles(speeds, count);
    const double typical = count ? speeds[(size_t)(QUANTILE * (double)(count - 1))] : 1;
    free(speeds);
    return typical;
}

/* The mean distance between the points of one time. */
static double spacing_of(const struct drawing *d, struct instant at) {
    double extent[2];
    for (size_t column = X; column <= Y; column++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t i = at.first; i < at.end; i++) {
            low = fmin(low, flow_at(d, i, column));
            high = fmax(high, flow_at(d, i, column));
        }
        extent[column] = fmax(0, high - low);
    }
    const double count = (double)(at.end - at.first);
    const double spacing =
        fmax(sqrt(extent[X] * extent[Y] / count), fmax(extent[X], extent[Y]) / count);
    return spacing > 0 ? spacing : 1;
}

/* The points of the first line of a grid, which share x or y. It is 1 for scattered points. */
static size_t line_length(const struct drawing *d, struct instant at) {
    size_t i = at.first + 1;
    while (i < at.end &&
           (flow_at(d, i, X) == flow_at(d, i - 1, X) || flow_at(d, i, Y) == flow_at(d, i - 1, Y)))
        i++;
    return i - at.first;
}

/* Each arrow is centred on its point. One of the typical speed, or faster, nearly meets the next. A
 * fine grid is thinned in both directions. */
static void add_arrows(struct series *series, const struct drawing *d, struct instant at,
                       double typical) {
    enum { MOST_ARROWS = 500 };
    static const double LONGEST = 0.85; /* in spacings */
    const size_t line = line_length(d, at), count = at.end - at.first;
    const size_t stride = (size_t)ceil(sqrt((double)count / MOST_ARROWS));
    const double half = LONGEST * spacing_of(d, at) * (double)stride / 2;
    series->shaded = true;
    for (size_t i = at.first; i < at.end; i++) {
        const size_t k = i - at.first;
        if (k % line % stride != stride / 2 % line ||
            k / line % stride != stride / 2 % (count / line))
            continue;
        const double x = flow_at(d, i, X), y = flow_at(d, i, Y);
        const double u = flow_at(d, i, U), v = flow_at(d, i, V), speed = hypot(u, v);
        for (int end = -1; end <= 1 && isfinite(x + y + speed); end += 2) {
            const double scale = end * half / fmax(speed, typical);
            series_add(series, value_of_double(x + scale * u), value_of_double(y + scale * v),
                       value_of_double(fmin(speed, typical)));
        }
    }
}

/* Adds the sheet at this time from the block `shape`, if it is there. */
static void add_sheet(struct panel *panel, const struct drawing *shape,
                      const struct instants *samples, double time) {
    struct series *series = panel_add(panel, MARK_SHEET, BLACK);
    for (const struct instant *at = samples->items; at && at < samples->items + samples->count;
         at++)
        if (at->time == time)
            add_shape(series, panel, shape, *at);
}

static bool draw_flows(const struct drawing *d, const struct instants *times, struct error *err) {
    const bool animated = d->request->format == PLOT_GIF, timed = d->entries.cols > FLOW_COLUMNS;
    const double typical = typical_speed(d, times);
    struct drawing shape = {0};
    struct instants samples = {0};
    bool ok = !timed || !drawing_open_extra(&shape, d, "shape", 4) ||
              instants_choose(&samples, &shape, NULL, err);
    for (size_t k = 0; ok && k < times->count; k++) {
        char heading[40] = "";
        if (timed && !animated)
            snprintf(heading, sizeof heading, "t = %.6g", times->items[k].time);
        struct panel *panel = scene_panel(d->scene, heading, "x", "y", "speed", err);
        if (!(ok = panel != NULL))
            break;
        if (panel->count == 0)
            add_devices(d, panel);
        panel->true_shape = true;
        add_arrows(panel_add(panel, MARK_ARROW, 0), d, times->items[k], typical);
        add_sheet(panel, &shape, &samples, times->items[k].time);
        for (size_t back = 1; animated && back <= 2; back++)
            instants_schedule(&panel->series[panel->count - back], times, k);
    }
    decimals_clear(&shape.entries);
    free(samples.items);
    return ok;
}

bool draw_flow(const struct drawing *d, struct error *err) {
    if (d->entries.cols == FLOW_COLUMNS)
        return draw_flows(d, &(struct instants){&(struct instant){0, 0, d->entries.rows}, 1}, err);
    struct instants times;
    const bool ok = instants_choose_panels(&times, d, err) && draw_flows(d, &times, err);
    free(times.items);
    return ok;
}
