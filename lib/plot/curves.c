/* Families of curves. A few are told apart by a key, and more by a scale of colours. */
#include "base/memory.h"
#include "base/report.h"
#include "plot/figure.h"
#include "plot/gnuplot.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_IN_TEXT = 4,    /* more curves cannot be told apart in characters */
    MOST_IN_KEY = 7,     /* figure.c has this many line colours */
    MOST_CURVES = 64,    /* more would merge into a band */
    MOST_POINTS = 20000, /* on one curve; far more than a picture has pixels across */
};

struct curve {
    size_t first, end; /* rows */
    size_t column;     /* of the ordinate */
    struct value shade;
    struct text title;
};

struct family {
    struct curve curves[MOST_CURVES];
    size_t count;
    size_t x_column;
    bool logarithmic;
    const char *x_label, *y_label, *shade_label;
};

/* The k-th of `taken` indices spread evenly over 0 … count − 1. */
static size_t spread(size_t k, size_t taken, size_t count) {
    return taken > 1 ? k * (count - 1) / (taken - 1) : 0;
}

static size_t curves_to_draw(const struct figure *f, size_t count) {
    const size_t most = figure_is_text(f) ? MOST_IN_TEXT : MOST_CURVES;
    if (count > most)
        report_note("drawing %zu of the %zu curves, evenly spaced", most, count);
    return count < most ? count : most;
}

static size_t points_of(const struct curve *curve) {
    const size_t rows = curve->end - curve->first;
    return rows < MOST_POINTS ? rows : MOST_POINTS;
}

static size_t row_of(const struct curve *curve, size_t point) {
    return curve->first + spread(point, points_of(curve), curve->end - curve->first);
}

static void put_data(struct figure *f, const struct family *family) {
    struct axis x = axis_empty(false), y = axis_empty(family->logarithmic);
    struct axis shade = axis_empty(false);
    const struct curve *const end = family->curves + family->count;
    for (const struct curve *c = family->curves; c < end; c++) {
        axis_include(&shade, c->shade);
        for (size_t k = 0; k < points_of(c); k++) {
            axis_include(&x, figure_value(f, row_of(c, k), family->x_column));
            axis_include(&y, figure_value(f, row_of(c, k), c->column));
        }
    }
    figure_describe(f, &x, "x", family->x_label);
    figure_describe(f, &y, "y", family->y_label);
    figure_describe(f, &shade, "cb", family->shade_label);
    for (const struct curve *c = family->curves; c < end; c++) {
        text_printf(&f->script, "$curve%td << END\n", c - family->curves);
        for (size_t k = 0; k < points_of(c); k++) {
            figure_put(f, &x, figure_value(f, row_of(c, k), family->x_column));
            figure_put(f, &y, figure_value(f, row_of(c, k), c->column));
            figure_put(f, &shade, c->shade);
            text_putc(&f->script, '\n');
        }
        text_puts(&f->script, "END\n");
    }
}

/* Draws the curves, and frees their titles. */
static void draw_family(struct figure *f, struct family *family) {
    if (family->curves[0].end - family->curves[0].first > MOST_POINTS)
        report_note("drawing %d points of each curve, evenly spaced", MOST_POINTS);
    put_data(f, family);
    text_puts(&f->script, "plot NaN notitle");
    for (size_t k = 0; k < family->count; k++) {
        struct curve *c = &family->curves[k];
        const char *style = points_of(c) > 1 ? "lines" : "points";
        if (family->count > MOST_IN_KEY) {
            text_printf(&f->script, ", $curve%zu using 1:2:3 with %s palette notitle", k, style);
        } else {
            text_printf(&f->script, ", $curve%zu using 1:2 with %s linetype %zu linewidth 2 title ",
                        k, style, k + 1);
            gnuplot_quote(&f->script, c->title.data, c->title.length);
        }
        text_clear(&c->title);
    }
    text_putc(&f->script, '\n');
}

void draw_histories(struct figure *f) {
    const char *name = f->block->name;
    const bool spectrum = strcmp(name, "spectrum") == 0;
    struct family family = {.count = curves_to_draw(f, f->entries.cols - 1),
                            .logarithmic = spectrum || strcmp(name, "energy") == 0,
                            .x_label = "t",
                            .y_label = "",
                            .shade_label = spectrum ? "wavenumber" : "number of the curve"};
    for (size_t k = 0; k < family.count; k++) {
        const size_t column = 1 + spread(k, family.count, f->entries.cols - 1);
        family.curves[k] =
            (struct curve){0, f->entries.rows, column, {false, log10((double)column)}};
        figure_label(&family.curves[k].title, f, column);
    }
    draw_family(f, &family);
}

/* Fills `starts` with the first row of each time, and then the end. Returns how many times. */
static size_t find_times(size_t *starts, const struct figure *f) {
    struct value last = {false, NAN};
    size_t count = 0;
    for (size_t i = 0; i < f->entries.rows; i++) {
        const struct value t = figure_value(f, i, 0);
        if (t.negative != last.negative || t.power != last.power)
            starts[count++] = i;
        last = t;
    }
    starts[count] = f->entries.rows;
    return count;
}

void draw_shapes(struct figure *f) {
    size_t *starts = memory_alloc(f->entries.rows + 1, sizeof *starts);
    const size_t times = find_times(starts, f);
    struct family family = {.count = curves_to_draw(f, times),
                            .x_column = 2,
                            .x_label = "x",
                            .y_label = "y",
                            .shade_label = "t"};
    for (size_t k = 0; k < family.count; k++) {
        const size_t *start = starts + spread(k, family.count, times);
        const struct value t = figure_value(f, *start, 0);
        family.curves[k] = (struct curve){start[0], start[1], 3, t};
        text_printf(&family.curves[k].title, "t = %s%.6g", t.negative ? "-" : "", pow(10, t.power));
    }
    draw_family(f, &family);
    free(starts);
}
