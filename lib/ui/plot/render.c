/* Fits the axes of each panel, lays the panels out, and repeats them for each frame of an
 * animation. The axes hold all frames, so that they stand still. */
#include "ui/plot/render.h"

#include "base/memory.h"
#include "ui/plot/gnuplot.h"
#include "ui/plot/marks.h"
#include "ui/plot/style.h"

#include <stdlib.h>
#include <string.h>

struct page {
    struct text script;
    const struct scene *scene;
    const struct request *request;
    bool as_text;
    size_t rows, cols; /* of panels */
};

/* A sheet gets room above and below, unless it is so flat that equal axes would show a line. */
static void widen_for_equal_axes(struct panel *panel) {
    static const double FLATTEST = 0.005, ROOM = 0.11; /* of the width, on either side */
    const double width =
        value_to_double(panel->x.limits.high) - value_to_double(panel->x.limits.low);
    const double low = value_to_double(panel->y.low), high = value_to_double(panel->y.high);
    for (int side = -1; side <= 1 && high - low >= 2 * FLATTEST * width; side += 2)
        axis_include(&panel->y, value_of_double((low + high) / 2 + side * ROOM * width));
}

/* The points outside a range that the user chose do not stretch the other axis. */
static void fit_axes(struct panel *panel, const struct request *request) {
    if (!panel->periodic)
        panel->x.limits = request->x;
    panel->y.limits = request->y;
    for (size_t k = 0; k < panel->count; k++) {
        const struct series *s = &panel->series[k];
        for (size_t m = 0; m < s->count; m++) {
            const struct point *p = &s->points[m];
            if (!axis_admits(&panel->x, p->x))
                continue;
            axis_include(&panel->x, p->x);
            axis_include(&panel->y, p->y);
            if (s->shaded)
                axis_include(&panel->shade, p->shade);
        }
    }
    if (panel->periodic && request->format != PLOT_TEXT)
        widen_for_equal_axes(panel);
    if (panel->is_plane) {
        axis_surround_origin(&panel->x);
        if (!panel->y.logarithmic)
            axis_surround_origin(&panel->y);
    }
}

static bool has_shades(const struct panel *panel) {
    for (size_t k = 0; k < panel->count; k++)
        if (panel->series[k].shaded)
            return true;
    return false;
}

/* In characters; 0 if the scene needs no key. */
static size_t widest_title(const struct scene *scene) {
    size_t widest = 0;
    for (const struct panel *p = scene->panels; p < scene->panels + scene->count; p++)
        for (size_t k = 0; k < p->count; k++)
            widest = p->series[k].title.length > widest ? p->series[k].title.length : widest;
    return widest;
}

static bool is_grid(const struct page *page) {
    return !page->as_text && page->scene->count > 1;
}

/* The margins are fractions of the page. On the right they leave room for keys or colour scales. */
static void begin_grid(struct page *page, const char *title) {
    static const double PER_CHARACTER = 0.0115, KEY_SAMPLE = 0.08, WIDEST_MARGIN = 0.4;
    const struct scene *scene = page->scene;
    const size_t widest = widest_title(scene);
    bool shades = false, headings = false;
    for (size_t k = 0; k < scene->count; k++) {
        shades = shades || has_shades(&scene->panels[k]);
        headings = headings || *scene->panels[k].heading;
    }
    const double right =
        fmax(shades ? 0.17 : 0.04, widest ? KEY_SAMPLE + PER_CHARACTER * (double)widest : 0);
    text_printf(&page->script, "set multiplot layout %zu,%zu margins 0.15,%g,0.11,%g spacing %g,%g",
                page->rows, page->cols, 1 - fmin(right, WIDEST_MARGIN), headings ? 0.87 : 0.92,
                shades ? 0.2 : 0.15, headings ? 0.12 : 0.085);
    style_text(&page->script, " title", title);
}

static void describe_panel(struct page *page, size_t k, const char *title) {
    enum { PARTS = 8, FEWER_PARTS = 5 }; /* as many as leave room for their labels */
    const struct panel *p = &page->scene->panels[k];
    struct text *script = &page->script;
    const bool grid = is_grid(page), lowest = !grid || k + page->cols >= page->scene->count;
    const double x_parts = page->as_text || page->cols > 1 ? FEWER_PARTS : PARTS;
    const double y_parts = page->as_text || grid ? FEWER_PARTS : PARTS;
    axis_describe(script, &p->x, "x", lowest ? p->x_label : "", x_parts, page->as_text);
    axis_describe(script, &p->y, "y", p->y_label, y_parts, page->as_text);
    axis_describe(script, &p->shade, "cb", p->shade_label, y_parts, page->as_text);
    style_text(script, grid ? "set title offset 0,-0.6" : "set title", title);
    text_puts(script, "set cblabel offset 0.4,0\nunset label\n");
    if (isnan(p->y.low.power))
        text_printf(script, "set label 'no %s values' at graph 0.5,0.5 center front\n",
                    p->y.logarithmic ? "finite nonzero" : "finite");
    if (p->is_plane)
        text_puts(script, page->as_text ? "set yzeroaxis\n"
                                        : "set zeroaxis linetype 1 linecolor '#808080'\n");
    if (p->true_shape && !page->as_text && axes_aspect(&p->x, &p->y) > 0)
        text_puts(script, "set size ratio -1\n");
    if (!grid)
        text_puts(script, "set key below noenhanced\n");
    else if (has_shades(p) && k + 1 == page->cols) /* the scale stands beside the panel */
        text_puts(script, "set key at screen 1,0 right bottom horizontal noenhanced\n");
    else if (page->scene->separate_keys || k + 1 == page->cols)
        text_puts(script, "set key at graph 1.02,1 left top Left reverse samplen 2 noenhanced\n");
    else
        text_puts(script, "unset key\n");
}

/* Text has its panels one after another, each under the title and its own heading, since a
 * long label finds no room beside the axis. */
static void draw_frame(struct page *page, const char *title, double time) {
    if (is_grid(page))
        begin_grid(page, title);
    for (size_t k = 0; k < page->scene->count; k++) {
        const struct panel *panel = &page->scene->panels[k];
        struct text heading = {0};
        const bool by_label = page->as_text && page->scene->count > 1 && !*panel->heading;
        const char *own = by_label ? panel->y_label : panel->heading;
        text_puts(&heading, is_grid(page) ? "" : title);
        text_printf(&heading, "%s%s", heading.length && *own ? ", " : "", own);
        describe_panel(page, k, heading.data);
        marks_plot(&page->script, panel, k, time, page->as_text);
        text_clear(&heading);
    }
    if (is_grid(page))
        text_puts(&page->script, "unset multiplot\n");
}

/* There is a frame for each time at which a series appears, up to the limit. */
static void animate(struct page *page) {
    double *times = NULL;
    size_t count = 0, distinct = 0;
    for (size_t k = 0; k < page->scene->count; k++) {
        const struct panel *panel = &page->scene->panels[k];
        times = memory_resize(times, count + panel->count + 1, sizeof *times);
        for (size_t m = 0; m < panel->count; m++)
            if (isfinite(panel->series[m].from))
                times[count++] = panel->series[m].from;
    }
    if (count > 0)
        sort_doubles(times, count);
    for (size_t k = 0; k < count; k++)
        if (distinct == 0 || times[k] != times[distinct - 1])
            times[distinct++] = times[k];
    const size_t frames = distinct < MOST_FRAMES ? distinct : MOST_FRAMES;
    for (size_t k = 0; k < frames; k++) {
        const double time = times[spread_evenly(k, frames, distinct)];
        struct text title = {0};
        text_printf(&title, "%s, t = %#.4g", page->request->title, time);
        draw_frame(page, title.data, time);
        text_clear(&title);
    }
    free(times);
}

/* gnuplot pads its text with blanks and empty lines. */
static void append_trimmed(struct text *out, const char *text) {
    while (*text) {
        const size_t length = strcspn(text, "\n");
        size_t kept = length;
        while (kept > 0 && (text[kept - 1] == ' ' || text[kept - 1] == '\f'))
            kept--;
        if (kept > 0)
            text_printf(out, "%.*s\n", (int)kept, text);
        text += length + (text[length] != '\0');
    }
}

static bool run_for_text(struct text *picture, const struct page *page, struct error *err) {
    struct text padded = {0};
    const bool ok = gnuplot_run(&padded, &page->script, err);
    append_trimmed(picture, text_string(&padded));
    marks_explain(picture, &page->scene->panels[0]);
    text_clear(&padded);
    return ok;
}

/* Three rows of panels need a taller page, and one flat panel needs less of it. */
static double page_height(const struct page *page) {
    static const double TALL = 1.25, PANEL_WIDTH = 0.85 * PAGE_WIDTH, MARGINS = 210;
    const struct panel *p = page->scene->panels;
    const double aspect = page->scene->count == 1 && p->true_shape ? axes_aspect(&p->x, &p->y) : 0;
    return aspect > 0 ? fmin(PAGE_HEIGHT, PANEL_WIDTH / aspect + MARGINS)
                      : PAGE_HEIGHT * (page->rows > 2 ? TALL : 1);
}

bool render_scene(struct text *picture, struct scene *scene, const struct request *request,
                  struct error *err) {
    enum { MOST_STACKED = 3 };
    struct page page = {
        .scene = scene, .request = request, .as_text = request->format == PLOT_TEXT};
    page.cols = scene->count > MOST_STACKED && !page.as_text ? 2 : 1;
    page.rows = (scene->count + page.cols - 1) / page.cols;
    for (struct panel *p = scene->panels; p < scene->panels + scene->count; p++) {
        fit_axes(p, request);
        if (!axis_check(&p->x, "--xrange", err) || !axis_check(&p->y, "--yrange", err))
            return false;
    }
    if (page.as_text)
        style_begin_text(&page.script, request, page.rows);
    else
        style_begin_page(&page.script, request->format, PAGE_WIDTH, page_height(&page));
    for (size_t k = 0; k < scene->count; k++)
        marks_put_data(&page.script, &scene->panels[k], k, page.as_text);
    if (request->format == PLOT_GIF)
        animate(&page);
    else
        draw_frame(&page, request->title, 0);
    const bool ok =
        page.as_text ? run_for_text(picture, &page, err) : gnuplot_run(picture, &page.script, err);
    text_clear(&page.script);
    return ok;
}
