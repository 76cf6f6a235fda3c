/* Writes the parts of a gnuplot script that all kinds of picture share, and looks up a block's
 * entries and labels for them. */
#include "plot/figure.h"

#include "plot/gnuplot.h"

#include <string.h>

/* Okabe and Ito's colours for lines, and viridis for scales: both suit colour-blind readers. */
static const char *const LINE_COLOURS[] = {"0072B2", "D55E00", "009E73", "CC79A7",
                                           "E69F00", "56B4E9", "000000"};
static const char PALETTE[] = "set palette defined (0 '#440154', 1 '#472D7B', 2 '#3B528B', "
                              "3 '#2C728E', 4 '#21918C', 5 '#28AE80', 6 '#5EC962', 7 '#ADDC30', "
                              "8 '#FDE725')\n";

static const char *const TERMINALS[] = {
    [PLOT_PNG] = "pngcairo size 1000,700 font 'sans,13' linewidth 1.3",
    [PLOT_SVG] = "svg size 800,560 font 'sans-serif,14' background 'white'",
    [PLOT_PDF] = "pdfcairo size 6in,4.2in font 'sans,12'",
};

static void begin_picture(struct figure *f) {
    text_printf(&f->script, "set terminal %s\n%s", TERMINALS[f->canvas.format], PALETTE);
    for (size_t k = 0; k < sizeof LINE_COLOURS / sizeof *LINE_COLOURS; k++)
        text_printf(&f->script, "set linetype %zu linecolor '#%s'\n", k + 1, LINE_COLOURS[k]);
    text_puts(&f->script, "set grid linetype 1 linecolor '#E4E4E4'\nset tics out\n"
                          "set key height 1\nset pointsize 1.5\n");
}

void figure_begin(struct figure *f) {
    text_puts(&f->script, "set encoding utf8\n");
    if (figure_is_text(f))
        text_printf(&f->script, "set terminal dumb nofeed size %zu,%zu noenhanced\n",
                    f->canvas.columns, f->canvas.lines);
    else
        begin_picture(f);
    text_puts(&f->script, "set tics nomirror\nset key below noenhanced\nset title ");
    gnuplot_quote(&f->script, f->block->name, strlen(f->block->name));
    text_puts(&f->script, " noenhanced\n");
}

struct value figure_value(const struct figure *f, size_t i, size_t j) {
    return value_of_word(decimals_word(&f->entries, i, j));
}

void figure_label(struct text *out, const struct figure *f, size_t j) {
    const char *c = f->block->labels ? f->block->labels : "";
    for (size_t k = 0; k < j && *c; k++) {
        c += strcspn(c, " \t");
        c += strspn(c, " \t");
    }
    if (*c)
        text_append(out, c, strcspn(c, " \t"));
    else
        text_printf(out, "column %zu", j + 1);
}

bool figure_has_label(const struct figure *f, size_t j, const char *label) {
    struct text found = {0};
    figure_label(&found, f, j);
    const bool same = strcmp(found.data, label) == 0;
    text_clear(&found);
    return same;
}

struct axis figure_column_axis(const struct figure *f, size_t j, bool logarithmic) {
    struct axis axis = axis_empty(logarithmic);
    for (size_t i = 0; i < f->entries.rows; i++)
        axis_include(&axis, figure_value(f, i, j));
    return axis;
}

void figure_describe(struct figure *f, const struct axis *axis, const char *name,
                     const char *label) {
    axis_describe(&f->script, axis, name, label, figure_is_text(f));
}

void figure_put(struct figure *f, const struct axis *axis, struct value value) {
    const double coordinate = axis_coordinate(axis, value);
    text_printf(&f->script, isfinite(coordinate) ? "%.12g " : "NaN ", coordinate);
}
