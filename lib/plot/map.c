/* Draws the sizes of a matrix's entries, on a logarithmic scale. */
#include "base/memory.h"
#include "plot/figure.h"

#include <stdlib.h>
#include <string.h>

/* With at most this many tiles along a side of a picture, each is still a few pixels wide. */
enum { MOST_TILES = 128 };

/* The matrix is covered by tiles, and each tile shows the largest entry under it. */
struct map {
    size_t rows, cols;
    size_t height, width; /* of a tile */
    double *powers;       /* row by row; −INFINITY where all is zero */
    struct axis sizes;
};

static size_t divide_up(size_t a, size_t b) {
    return (a + b - 1) / b;
}

static void map_init(struct map *map, const struct decimals *d, size_t most_rows,
                     size_t most_cols) {
    map->height = divide_up(d->rows, most_rows);
    map->width = divide_up(d->cols, most_cols);
    map->rows = divide_up(d->rows, map->height);
    map->cols = divide_up(d->cols, map->width);
    map->powers = memory_alloc(map->rows * map->cols, sizeof *map->powers);
    map->sizes = axis_empty(true);
    for (size_t k = 0; k < map->rows * map->cols; k++)
        map->powers[k] = -INFINITY;
    for (size_t k = 0; k < d->count; k++) {
        const struct decimal *e = &d->entries[k];
        double *tile = &map->powers[e->row / map->height * map->cols + e->col / map->width];
        *tile = fmax(*tile, value_of_word(e->word).power);
    }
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
static void draw_in_text(struct figure *f) {
    enum { FRAME_LINES = 4, FRAME_COLUMNS = 2 };
    const size_t room = f->canvas.columns - FRAME_COLUMNS;
    struct text *out = f->picture;
    struct map map;
    map_init(&map, &f->entries, f->canvas.lines - FRAME_LINES, room / 2);
    text_printf(out, "%s, %zu x %zu\n", f->block->name, f->entries.rows, f->entries.cols);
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
    f->finished = true;
}

/* Each line has a tile's centre, half its sides, and its power. */
static void put_tiles(struct text *script, const struct map *map) {
    const double half_width = (double)map->width / 2, half_height = (double)map->height / 2;
    text_puts(script, "$tiles << END\n");
    for (size_t i = 0; i < map->rows; i++)
        for (size_t j = 0; j < map->cols; j++)
            if (isfinite(map->powers[i * map->cols + j]))
                text_printf(script, "%.1f %.1f %.1f %.1f %.12g\n",
                            (double)(j * map->width) + half_width + 0.5,
                            (double)(i * map->height) + half_height + 0.5, half_width, half_height,
                            map->powers[i * map->cols + j]);
    text_puts(script, "END\n");
}

static void draw_in_colour(struct figure *f) {
    enum { FEW = 10 }; /* up to this size, gnuplot would put tics between the entries */
    const size_t rows = f->entries.rows, cols = f->entries.cols;
    struct map map;
    map_init(&map, &f->entries, MOST_TILES, MOST_TILES);
    figure_describe(f, &map.sizes, "cb",
                    map.height * map.width > 1 ? "largest |entry| of a tile (white is zero)"
                                               : "|entry| (white is zero)");
    text_printf(&f->script,
                "unset grid\nset rmargin at screen 0.8\n"
                "set xlabel 'column'\nset ylabel 'row'\n"
                "set xrange [0.5:%zu.5]\nset yrange [%zu.5:0.5]\n%s%s%s",
                cols, rows, cols <= FEW ? "set xtics 1\n" : "", rows <= FEW ? "set ytics 1\n" : "",
                rows == cols ? "set size square\n" : "");
    put_tiles(&f->script, &map);
    text_puts(&f->script, "plot NaN notitle, $tiles using 1:2:3:4:5 with boxxyerror "
                          "fillstyle solid linecolor palette linewidth 0.5 notitle\n");
    free(map.powers);
}

void draw_map(struct figure *f) {
    (figure_is_text(f) ? draw_in_text : draw_in_colour)(f);
}
