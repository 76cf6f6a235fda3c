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

static const struct terminal {
    const char *name, *unit, *font;
    double width, height;
} TERMINALS[] = {
    [PLOT_PNG] = {"pngcairo", "", "font 'sans,13' linewidth 1.3", 1000, 700},
    [PLOT_SVG] = {"svg", "", "font 'sans-serif,14' background 'white'", 800, 560},
    [PLOT_PDF] = {"pdfcairo", "in", "font 'sans,12'", 6, 4.2},
    [PLOT_GIF] = {"gif animate delay 8 loop 0", "", "font 'sans,12'", 800, 560},
};

static void begin_picture(struct text *script, enum plot_format format, size_t panel_rows) {
    static const double TALL = 1.25; /* for three rows of panels */
    const struct terminal *t = &TERMINALS[format];
    text_printf(script, "set terminal %s size %g%s,%g%s %s\n%s", t->name, t->width, t->unit,
                t->height * (panel_rows > 2 ? TALL : 1), t->unit, t->font, PALETTE);
    for (size_t k = 0; k < GREY_LINE; k++)
        text_printf(script, "set linetype %zu linecolor '#%s'\n", k + 1, LINE_COLOURS[k]);
    text_puts(script, "set grid linetype 1 linecolor '#E4E4E4'\nset tics out\n"
                      "set key height 1\nset pointsize 1.5\n");
}

void style_begin(struct text *script, const struct request *request, size_t panel_rows) {
    enum { LEAST_LINES = 16 }; /* in fewer, the frame and the labels leave no room for a curve */
    const size_t lines = request->height / panel_rows;
    text_puts(script, "set encoding utf8\n");
    if (request->format == PLOT_TEXT)
        text_printf(script, "set terminal dumb nofeed size %zu,%zu noenhanced\n", request->width,
                    lines > LEAST_LINES ? lines : LEAST_LINES);
    else
        begin_picture(script, request->format, panel_rows);
    text_puts(script, "set tics nomirror\n");
}

void style_text(struct text *script, const char *command, const char *text) {
    text_printf(script, "%s ", command);
    gnuplot_quote(script, text, strlen(text));
    text_puts(script, " noenhanced\n");
}
