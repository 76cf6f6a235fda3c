/* Draws a curve for each of several times, or a frame for each: the sheet, its spectrum, or the
 * intensities along the arrays of actuators. */
#include "base/memory.h"
#include "ui/plot/kinds.h"
#include "ui/plot/times.h"

#include <stdio.h>
#include <stdlib.h>

/* Overlaid runs are compared at their ends, unless times are chosen. */
static bool choose_times(struct instants *times, const struct drawing *d, struct error *err) {
    const struct request *request = d->request;
    const bool only_last = !request->times && request->each && request->format != PLOT_GIF;
    if (!instants_choose(times, d, only_last ? "end" : request->times, err))
        return false;
    instants_thin(times, d);
    return true;
}

/* Adds the empty series for the k-th time. */
static struct series *add_snapshot(const struct drawing *d, struct panel *panel, enum mark mark,
                                   const struct instants *times, size_t k) {
    const bool animated = d->request->format == PLOT_GIF, each = d->request->each;
    const bool shaded = !animated && !each && times->count > COLOURS;
    char label[40] = "";
    if (!animated)
        snprintf(label, sizeof label, "t = %.6g", times->items[k].time);
    struct series *series =
        drawing_add(d, panel, mark, animated || shaded ? 0 : k, shaded ? NULL : label);
    series->shaded = shaded;
    if (animated)
        instants_schedule(series, times, k);
    else if (each)
        series->dash += k;
    return series;
}

/* One period is shown, unless the user fixes both ends. */
static struct limits period_within(struct limits chosen) {
    const double low = value_to_double(chosen.low), high = value_to_double(chosen.high);
    const double start = !isnan(low) ? low : isnan(high) ? 0 : fmin(0, high - 2 * M_PI);
    return (struct limits){value_of_double(start),
                           isnan(high) ? value_of_double(start + 2 * M_PI) : chosen.high};
}

void add_shape(struct series *series, struct panel *panel, const struct drawing *shape,
               struct instant at) {
    enum { T, GAMMA, X, Y, MOST_PERIODS = 16 };
    panel->periodic = panel->true_shape = true;
    panel->x.limits = period_within(shape->request->x);
    const double low = value_to_double(panel->x.limits.low),
                 high = value_to_double(panel->x.limits.high);
    const double period = 2 * M_PI;
    double left = INFINITY, right = -INFINITY;
    for (size_t i = at.first; i < at.end; i++) {
        left = fmin(left, drawing_double(shape, i, X));
        right = fmax(right, drawing_double(shape, i, X));
    }
    const struct value time = drawing_value(shape, at.first, T);
    const double first = floor((low - right) / period), last = ceil((high - left) / period);
    for (int k = 0; k <= last - first && k < MOST_PERIODS; k++)
        for (size_t i = at.first; i < at.end; i++)
            series_add(series, value_of_double(drawing_double(shape, i, X) + (first + k) * period),
                       drawing_value(shape, i, Y), time);
}

bool draw_shapes(const struct drawing *d, struct error *err) {
    struct instants times;
    struct panel *panel =
        choose_times(&times, d, err) ? scene_panel(d->scene, "", "x", "y", "t", err) : NULL;
    for (size_t k = 0; panel && k < times.count; k++)
        add_shape(add_snapshot(d, panel, MARK_LINE, &times, k), panel, d, times.items[k]);
    free(times.items);
    return panel != NULL;
}

/* Where along the horizontal axis a column of the table belongs. */
struct station {
    double x;
    size_t column;
};

static void add_profiles(const struct drawing *d, struct panel *panel, const struct instants *times,
                         const struct station *stations, size_t count) {
    for (size_t k = 0; k < times->count; k++) {
        struct series *series = add_snapshot(d, panel, MARK_SAMPLES, times, k);
        const size_t row = times->items[k].first;
        const struct value time = drawing_value(d, row, 0);
        for (size_t m = 0; m < count; m++)
            series_add(series, value_of_double(stations[m].x),
                       drawing_value(d, row, stations[m].column), time);
    }
}

/* Draws the chosen columns against their numbers. */
static bool draw_by_number(const struct drawing *d, const char *x_label, const char *y_label,
                           bool logarithmic, struct error *err) {
    const struct span columns = range_apply(d->request->columns, d->entries.cols);
    struct station *stations = memory_alloc(d->entries.cols, sizeof *stations);
    size_t count = 0;
    for (size_t j = columns.first ? columns.first : 1; j < columns.end; j++)
        stations[count++] = (struct station){(double)j, j};
    struct instants times;
    struct panel *panel =
        choose_times(&times, d, err) ? scene_panel(d->scene, "", x_label, y_label, "t", err) : NULL;
    if (panel) {
        panel->x.whole = true;
        panel->y.logarithmic = logarithmic;
        add_profiles(d, panel, &times, stations, count);
    }
    free(times.items);
    free(stations);
    return panel != NULL;
}

bool draw_spectra(const struct drawing *d, struct error *err) {
    return draw_by_number(d, "wavenumber", "amplitude", true, err);
}

static int compare_stations(const void *a, const void *b) {
    const struct station *first = a, *second = b;
    if (first->x != second->x)
        return first->x < second->x ? -1 : 1;
    return first->column < second->column ? -1 : 1;
}

/* Lists the chosen actuators on one side of the sheet, from left to right. */
static size_t find_array(struct station *stations, const struct drawing *places, bool upper) {
    const struct span columns = range_apply(places->request->columns, places->entries.rows + 1);
    size_t count = 0;
    for (size_t j = columns.first ? columns.first : 1; j < columns.end; j++)
        if (drawing_value(places, j - 1, 1).negative != upper)
            stations[count++] = (struct station){drawing_double(places, j - 1, 0), j};
    qsort(stations, count, sizeof *stations, compare_stations);
    return count;
}

static bool draw_along(const struct drawing *d, const struct drawing *places, struct error *err) {
    struct station *stations = memory_alloc(places->entries.rows, sizeof *stations);
    struct instants times;
    bool ok = choose_times(&times, d, err);
    for (int upper = 1; ok && upper >= 0; upper--) {
        const size_t count = find_array(stations, places, upper);
        if (count == 0)
            continue;
        struct panel *panel = scene_panel(d->scene, upper ? "upper array" : "lower array", "x",
                                          "intensity", "t", err);
        if ((ok = panel != NULL))
            add_profiles(d, panel, &times, stations, count);
    }
    free(times.items);
    free(stations);
    return ok;
}

/* Without the places of the actuators, their numbers must do. */
bool draw_arrays(const struct drawing *d, struct error *err) {
    struct drawing places = {0};
    const bool placed =
        drawing_open_places(&places, d, "actuators") && places.entries.rows + 1 == d->entries.cols;
    const bool ok = placed ? draw_along(d, &places, err)
                           : draw_by_number(d, "actuator", "intensity", false, err);
    decimals_clear(&places.entries);
    return ok;
}
