/* Draws the sizes of a matrix's entries, on a logarithmic scale. */
#include "base/memory.h"
#include "ui/plot/gnuplot.h"
#include "ui/plot/kinds.h"
#include "ui/plot/style.h"

#include <stdlib.h>
#include <string.h>

/* With at most this many tiles along a side of a picture, each is still a few pixels wide. */
enum { MOST_TILES = 128 };

/* The matrix is covered by tiles, and each tile shows the largest entry under it. */
struct map {
    struct window {
        struct span rows, cols;
    } shown;
    size_t rows, cols;
    size_t height, width; /* of a tile */
    double *powers;       /* row by row; −INFINITY where all is zero */
    struct axis sizes;
};

static size_t divide_up(size_t a, size_t b) {
    return (a + b - 1) / b;
}

/* The rows or columns that lie within the limits of their axis. */
static struct span span_within(struct limits limits, size_t size) {
    static const double SLACK = 1e-6; /* for the rounding in a logarithm */
    const double end = fmax(0, fmin((double)size, floor(value_to_double(limits.high) + SLACK)));
    const double first = fmax(1, ceil(value_to_double(limits.low) - SLACK));
    return (struct span){(size_t)fmin(first - 1, end), (size_t)end};
}

static void map_init(struct map *map, const struct drawing *d, struct window shown,
                     size_t most_rows, size_t most_cols) {
    const size_t rows = shown.rows.end - shown.rows.first, cols = shown.cols.end - shown.cols.first;
    struct decimals places;
    map->shown = shown;
    map->height = divide_up(rows, most_rows);
    map->width = divide_up(cols, most_cols);
    map->rows = divide_up(rows, map->height);
    map->cols = divide_up(cols, map->width);
    map->powers = memory_alloc(map->rows * map->cols, sizeof *map->powers);
    map->sizes = axis_empty(true);
    for (size_t k = 0; k < map->rows * map->cols; k++)
        map->powers[k] = -INFINITY;
    decimals_init_pattern(&places, &d->entries);
    for (size_t k = 0; k < places.count; k++) {
        const struct decimal *e = &places.entries[k];
        const size_t i = e->row - shown.rows.first, j = e->col - shown.cols.first;
        if (i >= rows || j >= cols) /* those before the window have wrapped round */
            continue;
        double *tile = &map->powers[i / map->height * map->cols + j / map->width];
        *tile = fmax(
            *tile,
            (d->entries.imag ? drawing_modulus(d, e->row, e->col) : value_of_word(e->word)).power);
    }
    decimals_clear(&places);
    for (size_t k = 0; k < map->rows * map->cols; k++)
        axis_include(&map->sizes, (struct value){false, map->powers[k]});
}

static const char SHADES[] = ".:-=+*#@";

static char shade_of(double power, double low, double high) {
    const size_t last = strlen(SHADES) - 1;
    if (!isfinite(power))
        return ' ';
    return SHADES[high > low ? (size_t)lround((power - low) / (high - low) * (double)last) : last];
}

static void put_size(struct text *out, double power) {
    static const double SLACK = 1e-3; /* so that 9.99 is written as 1.0e1, and not as 10.0e0 */
    const double exponent = floor(power + SLACK);
    text_printf(out, "%.1fe%.0f", pow(10, power - exponent), exponent + 0.0);
}

static void put_legend(struct text *out, const struct map *map) {
    if (isnan(map->sizes.low.power)) {
        text_puts(out, "no entry is both finite and not zero\n");
        return;
    }
    put_size(out, map->sizes.low.power);
    text_printf(out, " %s ", SHADES);
    put_size(out, map->sizes.high.power);
    text_puts(out, ", blank for zero");
    if (map->height * map->width > 1)
        text_printf(out, "; each the largest of %zu x %zu", map->height, map->width);
    text_putc(out, '\n');
}

static void put_rule(struct text *out, size_t length) {
    for (size_t k = 0; k < length + 2; k++)
        text_putc(out, k == 0 || k > length ? '+' : '-');
    text_putc(out, '\n');
}

/* gnuplot's text terminal has no shades, so this map is drawn directly. */
static void draw_in_text(struct text *out, const struct drawing *d, struct window shown) {
    enum { FRAME_LINES = 4, FRAME_COLUMNS = 2 };
    const size_t room = d->request->width - FRAME_COLUMNS;
    struct map map;
    map_init(&map, d, shown, d->request->height - FRAME_LINES, room / 2);
    text_printf(out, "%s, %zu x %zu", d->request->title, d->entries.rows, d->entries.cols);
    if (shown.rows.end - shown.rows.first < d->entries.rows)
        text_printf(out, ", rows %zu to %zu", shown.rows.first + 1, shown.rows.end);
    if (shown.cols.end - shown.cols.first < d->entries.cols)
        text_printf(out, ", columns %zu to %zu", shown.cols.first + 1, shown.cols.end);
    text_putc(out, '\n');
    put_rule(out, 2 * map.cols);
    for (size_t i = 0; i < map.rows; i++) {
        text_putc(out, '|');
        for (size_t j = 0; j < 2 * map.cols; j++)
            text_putc(out, shade_of(map.powers[i * map.cols + j / 2], map.sizes.low.power,
                                    map.sizes.high.power));
        text_puts(out, "|\n");
    }
    put_rule(out, 2 * map.cols);
    put_legend(out, &map);
    free(map.powers);
}

/* Each line has a tile's centre, half its sides, and its power. */
static void put_tiles(struct text *script, const struct map *map) {
    const double half_width = (double)map->width / 2, half_height = (double)map->height / 2;
    text_puts(script, "$tiles << END\n");
    for (size_t i = 0; i < map->rows; i++)
        for (size_t j = 0; j < map->cols; j++)
            if (isfinite(map->powers[i * map->cols + j]))
                text_printf(script, "%.1f %.1f %.1f %.1f %.12g\n",
                            (double)(map->shown.cols.first + j * map->width) + half_width + 0.5,
                            (double)(map->shown.rows.first + i * map->height) + half_height + 0.5,
                            half_width, half_height, map->powers[i * map->cols + j]);
    text_puts(script, "END\n");
}

static bool draw_in_colour(struct text *picture, const struct drawing *d, struct window shown,
                           struct error *err) {
    enum { FEW = 10, PARTS = 8 }; /* up to FEW entries, gnuplot would put tics between them */
    const size_t rows = shown.rows.end - shown.rows.first, cols = shown.cols.end - shown.cols.first;
    struct text script = {0};
    struct map map;
    map_init(&map, d, shown, MOST_TILES, MOST_TILES);
    style_begin_page(&script, d->request->format, PAGE_WIDTH, PAGE_HEIGHT);
    style_text(&script, "set title", d->request->title);
    axis_describe(&script, &map.sizes, "cb",
                  map.height * map.width > 1 ? "largest |entry| of a tile (white is zero)"
                                             : "|entry| (white is zero)",
                  PARTS, false);
    text_printf(&script,
                "unset grid\nset rmargin at screen 0.8\n"
                "set xlabel 'column'\nset ylabel 'row'\n"
                "set xrange [%zu.5:%zu.5]\nset yrange [%zu.5:%zu.5]\n%s%s%s",
                shown.cols.first, shown.cols.end, shown.rows.end, shown.rows.first,
                cols <= FEW ? "set xtics 1\n" : "", rows <= FEW ? "set ytics 1\n" : "",
                rows == cols ? "set size square\n" : "");
    put_tiles(&script, &map);
    text_puts(&script, "plot NaN notitle, $tiles using 1:2:3:4:5 with boxxyerror "
                       "fillstyle solid linecolor palette linewidth 0.5 notitle\n");
    const bool ok = gnuplot_run(picture, &script, err);
    text_clear(&script);
    free(map.powers);
    return ok;
}

bool draw_map(struct text *picture, const struct drawing *d, struct error *err) {
    const struct window shown = {span_within(d->request->y, d->entries.rows),
                                 span_within(d->request->x, d->entries.cols)};
    if (shown.rows.first == shown.rows.end || shown.cols.first == shown.cols.end)
        return FAIL_INPUT(err, "the range lies outside %s, which is %zu x %zu", d->block->name,
                          d->entries.rows, d->entries.cols);
    if (d->request->format != PLOT_TEXT)
        return draw_in_colour(picture, d, shown, err);
    draw_in_text(picture, d, shown);
    return true;
}
