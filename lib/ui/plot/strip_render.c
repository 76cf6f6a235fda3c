/* Lays out the panels of a strip, with equal axes, and draws each as an image or as text. Lengths
 * on the page are in the pixels of a PNG. */
#include "ui/plot/gnuplot.h"
#include "ui/plot/strip.h"
#include "ui/plot/style.h"

#include <stdio.h>
#include <stdlib.h>

/* Both have cold colours below zero and warm ones above, and suit colour-blind readers. */
static const struct colours {
    const char *palette, *ink;
} WHOLE = {"-8 '#D8F6FF', -5 '#3FA7D6', -2 '#1B3F73', 0 '#0B0A1F', 1 '#2B115E', 2 '#5A167E', "
           "3 '#8C2981', 4 '#BF3A76', 5 '#E95562', 6 '#FB8761', 7 '#FEC287', 8 '#FCFDBF'",
           "#B8B4D0"},
  PERTURBATION = {"-4 '#053061', -3 '#2166AC', -2 '#4393C3', -1 '#A7D0E4', 0 '#FFFFFF', "
                  "1 '#F7B799', 2 '#D6604D', 3 '#B2182B', 4 '#67001F'",
                  "#404040"};

enum { LEFT = 90, RIGHT = 120, TOP = 80, BOTTOM = 65, BESIDE = 24, BETWEEN = 48, WALL = 6 };

struct page {
    struct text script;
    const struct strip *strip;
    const struct request *request;
    const char *title;
    struct grid_line x, y; /* the part of the plane that is shown, with a point for each pixel */
    size_t rows, frames;
    double width, height, scale;
    double psi_low, psi_high;
};

static const struct colours *colours_of(const struct page *page) {
    return page->strip->perturbation ? &PERTURBATION : &WHOLE;
}

static double end_of(const struct field *f) {
    return f->periodic ? f->x.low + 2 * M_PI : f->x.high;
}

static double chosen(struct value limit, double otherwise) {
    return isnan(limit.power) ? otherwise : value_to_double(limit);
}

/* The page holds all the fields, unless ranges were chosen. */
static bool find_extent(struct page *page, struct error *err) {
    static const double MOST_ASPECT = 100, FARTHEST = 1e4;
    struct grid_line x = {INFINITY, -INFINITY}, y = x;
    page->psi_low = INFINITY, page->psi_high = -INFINITY;
    for (const struct strip_run *run = page->strip->runs;
         run < page->strip->runs + page->strip->count; run++)
        for (size_t k = 0; k < run->count; k++) {
            const struct field *f = &run->frames[k].value, *psi = &run->frames[k].psi;
            x = (struct grid_line){fmin(x.low, f->x.low), fmax(x.high, end_of(f))};
            y = (struct grid_line){fmin(y.low, f->y.low), fmax(y.high, f->y.high)};
            for (size_t m = 0; m < psi->x.count * psi->y.count; m++) {
                page->psi_low = fmin(page->psi_low, psi->values[m]);
                page->psi_high = fmax(page->psi_high, psi->values[m]);
            }
            page->frames = k < page->frames ? page->frames : k + 1;
        }
    const struct request *r = page->request;
    page->x = (struct grid_line){chosen(r->x.low, x.low), chosen(r->x.high, x.high)};
    page->y = (struct grid_line){chosen(r->y.low, y.low), chosen(r->y.high, y.high)};
    const double width = page->x.high - page->x.low, height = page->y.high - page->y.low;
    return (width > 0 && width < MOST_ASPECT * height && height < MOST_ASPECT * width &&
            fmax(-page->x.low, page->x.high) < FARTHEST * width) ||
           FAIL_INPUT(err, "x from %g to %g and y from %g to %g cannot be drawn with equal axes",
                      page->x.low, page->x.high, page->y.low, page->y.high);
}

/* The largest panel with equal axes that fits in this room. A character is two units high. */
static void fit_panel(struct page *page, double width, double height, double unit_height) {
    const double aspect = (page->x.high - page->x.low) / (page->y.high - page->y.low) * unit_height;
    width = fmin(width, height * aspect);
    page->x.count = (size_t)fmax(2, round(width));
    page->y.count = (size_t)fmax(2, round(width / aspect));
}

/* The centres of cells of about `size` points of `shown` that cover its part from low to high. */
static struct grid_line cells_within(struct grid_line shown, double low, double high, double size) {
    low = fmax(low, shown.low), high = fmin(high, shown.high);
    const double count =
        fmax(2, round((high - low) / (shown.high - shown.low) * (double)shown.count / size));
    const double half = (high - low) / count / 2;
    return (struct grid_line){low + half, high - half, high > low ? (size_t)count : 0};
}

/* The part of a field that is on the page. It is false, with nothing to free, if there is none. */
static bool sample(struct field *out, const struct page *page, const struct field *f, double size) {
    const struct grid_line x = f->periodic ? cells_within(page->x, -INFINITY, INFINITY, size)
                                           : cells_within(page->x, f->x.low, f->x.high, size);
    const struct grid_line y = cells_within(page->y, f->y.low, f->y.high, size);
    if (x.count > 0 && y.count > 0)
        field_resample(out, f, x, y);
    return x.count > 0 && y.count > 0;
}

static void put_heading(struct text *out, const struct strip_run *run, size_t k, bool animated) {
    text_printf(out, animated ? "%s%st = %#.4g" : "%s%st = %.6g", run->name, *run->name ? ", " : "",
                run->frames[k].time);
}

static void put_characters(struct text *out, const struct field *f, double scale) {
    static const char SHADES[] = "Oo-, .+*#";
    const double middle = (double)(strlen(SHADES) - 1) / 2;
    for (size_t i = f->y.count; i-- > 0;) {
        text_putc(out, '|');
        for (size_t j = 0; j < f->x.count; j++) {
            const double share = fmax(-1, fmin(1, f->values[i * f->x.count + j] / scale));
            text_putc(out, SHADES[lround(middle * (1 + share))]);
        }
        text_puts(out, "|\n");
    }
    text_printf(out, "%.3g %s %.3g\n", -scale, SHADES, scale);
}

static void draw_in_text(struct text *out, struct page *page) {
    enum { FRAME = 2 };
    fit_panel(page, (double)(page->request->width - FRAME), (double)(page->request->height - FRAME),
              2);
    for (const struct strip_run *run = page->strip->runs;
         run < page->strip->runs + page->strip->count; run++)
        for (size_t k = 0; k < run->count; k++) {
            struct field cells;
            text_printf(out, "%s, ", page->title);
            put_heading(out, run, k, false);
            text_putc(out, '\n');
            if (!sample(&cells, page, &run->frames[k].value, 1))
                continue;
            put_characters(out, &cells, page->scale);
            free(cells.values);
        }
}

static void put_streamlines(struct page *page, const struct field *psi) {
    enum { LINES = 12, CELL = 3 };
    struct field cells;
    text_puts(&page->script, "$lines << END\nNaN NaN 0 0\n");
    if (psi->values && sample(&cells, page, psi, CELL)) {
        for (int k = 0; k < LINES; k++)
            field_put_contour(&page->script, &cells,
                              page->psi_low + (k + 0.5) / LINES * (page->psi_high - page->psi_low));
        free(cells.values);
    }
    text_puts(&page->script, "END\n");
}

/* A wall is a bar just outside the channel, if that side of it is shown. */
static void put_walls(struct page *page, const struct strip_run *run) {
    const struct grid_line y = run->frames[0].value.y;
    const double pixel = grid_step(page->y);
    text_puts(&page->script, "unset object\n");
    for (int side = -1; run->walls && side <= 1; side += 2) {
        const double wall = side < 0 ? y.low : y.high;
        if (wall > page->y.low - pixel && wall < page->y.high + pixel)
            text_printf(&page->script,
                        "set object rectangle from graph 0, first %.9g to graph 1, first %.9g "
                        "noclip back fillcolor '#8A8F98' fillstyle solid noborder\n",
                        wall, wall + side * WALL * pixel);
    }
}

/* Marks a run's slots or sensors, in each period that is shown. */
static void plot_places(struct page *page, const char *name, size_t run, int point, bool keyed) {
    const double period = 2 * M_PI;
    const bool periodic = page->strip->runs[run].frames[0].value.periodic;
    char style[80];
    snprintf(style, sizeof style, "with points pointtype %d pointsize 1.1 linecolor 3", point);
    text_printf(&page->script, ", for [p = %.0f:%.0f] $%s%zu using ($1 + p * 2 * pi):2 %s",
                periodic ? floor(page->x.low / period) : 0,
                periodic ? floor(page->x.high / period) : 0, name, run, style);
    if (keyed)
        text_printf(&page->script, ", keyentry %s title '%s'", style, name);
}

static void plot_panel(struct page *page, size_t run, const struct strip_frame *frame, bool keyed) {
    enum { DISC = 7, TRIANGLE = 9 };
    struct text *script = &page->script;
    struct field cells = {0};
    /* An animation has too many frames to give each pixel a value of its own. */
    const bool seen =
        sample(&cells, page, &frame->value, page->request->format == PLOT_GIF ? 2 : 1);
    put_streamlines(page, &frame->psi);
    text_puts(script, "plot NaN");
    if (seen)
        text_printf(script,
                    ", '-' binary array=(%zu,%zu) format='%%float32' origin=(%.12g,%.12g) dx=%.12g "
                    "dy=%.12g using ($1 * %.9e) with image",
                    cells.x.count, cells.y.count, cells.x.low, cells.y.low, grid_step(cells.x),
                    grid_step(cells.y), page->scale);
    text_printf(script, ", $lines with vectors nohead linewidth 0.5 linecolor '%s'",
                colours_of(page)->ink);
    bool slots = false, sensors = false;
    for (size_t k = 0; keyed && k < page->strip->count; k++) {
        slots = slots || page->strip->runs[k].slots.length > 0;
        sensors = sensors || page->strip->runs[k].sensors.length > 0;
    }
    plot_places(page, "slots", run, DISC, slots);
    plot_places(page, "sensors", run, TRIANGLE, sensors);
    text_putc(script, '\n');
    for (size_t k = 0; k < cells.x.count * cells.y.count; k++) {
        const float share = (float)fmax(-1, fmin(1, cells.values[k] / page->scale));
        text_append(script, (const char *)&share, sizeof share);
    }
    free(cells.values);
}

static void draw_panel(struct page *page, size_t run, size_t row, size_t k) {
    const struct strip_run *r = &page->strip->runs[run];
    const double width = (double)page->x.count, height = (double)page->y.count;
    const double left = LEFT + (double)run * (width + BESIDE);
    const double top = page->height - TOP - (double)row * (height + BETWEEN);
    const bool animated = page->request->format == PLOT_GIF, lowest = animated || k + 1 == r->count;
    struct text heading = {0};
    put_heading(&heading, r, k, animated);
    text_printf(
        &page->script,
        "set margins screen %.9g, screen %.9g, screen %.9g, screen %.9g\n"
        "set xlabel '%s'\nset format x '%s'\nset ylabel '%s' offset 2,0\nset format y '%s'\nset "
        "colorbox user origin %.9g,%.9g size %.9g,%.9g\n%s",
        left / page->width, (left + width) / page->width, (top - height) / page->height,
        top / page->height, lowest ? "x" : "", lowest ? "%g" : "", run ? "" : "y", run ? "" : "%g",
        1 - (RIGHT - BESIDE) / page->width, BOTTOM / page->height, BESIDE / 1.5 / page->width,
        1 - (TOP + BOTTOM) / page->height, run + row > 0 ? "unset colorbox\n" : "");
    style_text(&page->script, "set label 1 at graph 0,1 offset 0,0.9 left", heading.data);
    put_walls(page, r);
    plot_panel(page, run, &r->frames[k], run + row == 0);
    text_clear(&heading);
}

static void begin_page(struct page *page) {
    enum { WIDE = 810, NARROW = 600, TALLEST = 500 };
    const size_t runs = page->strip->count;
    page->rows = page->request->format == PLOT_GIF ? 1 : page->frames;
    fit_panel(page, runs > 1 ? NARROW : WIDE, TALLEST, 1);
    page->width = (double)(LEFT + runs * (page->x.count + BESIDE) - BESIDE + RIGHT);
    page->height = (double)(TOP + page->rows * (page->y.count + BETWEEN) - BETWEEN + BOTTOM);
    style_begin_page(&page->script, page->request->format, page->width, page->height);
    text_printf(
        &page->script,
        "set palette maxcolors 200 defined (%s)\nset cbrange [%.9e:%.9e]\n"
        "set xrange [%.12g:%.12g]\nset yrange [%.12g:%.12g]\nset ytics %g\n"
        "unset grid\nset border 0\nset key noautotitle horizontal at screen 1,0 right bottom "
        "height 0.5 samplen 1 reverse Left\n",
        colours_of(page)->palette, -page->scale, page->scale, page->x.low, page->x.high,
        page->y.low, page->y.high, round_step(page->y.high - page->y.low, 4));
    for (size_t run = 0; run < runs; run++)
        text_printf(&page->script,
                    "$slots%zu << END\nNaN NaN\n%sEND\n$sensors%zu << END\nNaN NaN\n%sEND\n", run,
                    text_string(&page->strip->runs[run].slots), run,
                    text_string(&page->strip->runs[run].sensors));
}

/* In an animation, a run that has ended keeps its last frame. */
static void draw_frame(struct page *page, size_t frame) {
    style_text(&page->script, "set multiplot title", page->title);
    for (size_t run = 0; run < page->strip->count; run++) {
        const size_t count = page->strip->runs[run].count;
        for (size_t row = 0; row < page->rows && row < count; row++)
            draw_panel(page, run, row, frame + row < count ? frame + row : count - 1);
    }
    text_puts(&page->script, "unset multiplot\n");
}

bool strip_render(struct text *picture, const struct strip *strip, const struct request *request,
                  struct error *err) {
    struct page page = {.strip = strip, .request = request, .scale = strip_scale(strip, request)};
    page.title = strip->perturbation && strcmp(request->title, "vorticity") == 0
                     ? "vorticity of the perturbation"
                     : request->title;
    if (!find_extent(&page, err))
        return false;
    if (request->format == PLOT_TEXT) {
        draw_in_text(picture, &page);
        return true;
    }
    begin_page(&page);
    for (size_t frame = 0; frame < page.frames; frame += page.rows)
        draw_frame(&page, frame);
    const bool ok = gnuplot_run(picture, &page.script, err);
    text_clear(&page.script);
    return ok;
}
