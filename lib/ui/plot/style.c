/* Chooses gnuplot's terminal, fonts and colours. */
#include "ui/plot/style.h"

#include "ui/plot/gnuplot.h"

#include <string.h>

/* Okabe and Ito's colours for lines, and viridis for scales: both suit colour-blind readers. */
static const char *const LINE_COLOURS[GREY_LINE] = {"0072B2", "D55E00", "009E73", "CC79A7",
                                                    "E69F00", "56B4E9", "000000", "808080"};
static const char PALETTE[] = "set palette maxcolors 128 defined (0 '#440154', 1 '#472D7B', "
                              "2 '#3B528B', 3 '#2C728E', 4 '#21918C', 5 '#28AE80', 6 '#5EC962', "
                              "7 '#ADDC30', 8 '#FDE725')\n";

static const char COMMON[] = "set encoding utf8\nset tics nomirror\n";

static const struct terminal {
    const char *name, *unit, *font;
    double pixel; /* the length of one of a PNG, in that unit */
} TERMINALS[] = {
    [PLOT_PNG] = {"pngcairo", "", "font 'sans,13' linewidth 1.3", 1},
    [PLOT_SVG] = {"svg", "", "font 'sans-serif,14' background 'white'", 0.8},
    [PLOT_PDF] = {"pdfcairo", "in", "font 'sans,12'", 0.006},
    [PLOT_GIF] = {"gif animate delay 8 loop 0", "", "font 'sans,12'", 0.8},
};

void style_begin_page(struct text *script, enum plot_format format, double width, double height) {
    const struct terminal *t = &TERMINALS[format];
    const int decimals = *t->unit ? 2 : 0;
    text_printf(script, "%sset terminal %s size %.*f%s,%.*f%s %s\n%s", COMMON, t->name, decimals,
                width * t->pixel, t->unit, decimals, height * t->pixel, t->unit, t->font, PALETTE);
    for (size_t k = 0; k < GREY_LINE; k++)
        text_printf(script, "set linetype %zu linecolor '#%s'\n", k + 1, LINE_COLOURS[k]);
    text_puts(script, "set grid linetype 1 linecolor '#E4E4E4'\nset tics out\n"
                      "set key height 1\nset pointsize 1.5\n");
}

void style_begin_text(struct text *script, const struct request *request, size_t panels) {
    enum { LEAST_LINES = 16 }; /* in fewer, the frame and the labels leave no room for a curve */
    const size_t lines = request->height / panels;
    text_printf(script, "%sset terminal dumb nofeed size %zu,%zu noenhanced\n", COMMON,
                request->width, lines > LEAST_LINES ? lines : LEAST_LINES);
}

void style_text(struct text *script, const char *command, const char *text) {
    text_printf(script, "%s ", command);
    gnuplot_quote(script, text, strlen(text));
    text_puts(script, " noenhanced\n");
}
