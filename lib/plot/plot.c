/* Chooses the kind of picture from a block's labels, and has it drawn. */
#include "plot/plot.h"

#include "plot/figure.h"
#include "plot/gnuplot.h"
#include "stream/get.h"

#include <string.h>
#include <strings.h>

bool plot_format_of(enum plot_format *format, const char *path, struct error *err) {
    static const char *const ENDINGS[] = {
        [PLOT_PNG] = ".png", [PLOT_SVG] = ".svg", [PLOT_PDF] = ".pdf"};
    const char *ending = strrchr(path, '.');
    for (*format = PLOT_PNG; ending && *format <= PLOT_PDF; ++*format)
        if (strcasecmp(ending, ENDINGS[*format]) == 0)
            return true;
    return FAIL_INPUT(err, "the picture's name must end in .png, .svg or .pdf, unlike '%.200s'",
                      path);
}

static void compose(struct figure *f) {
    const size_t cols = f->entries.cols;
    figure_begin(f);
    if (cols == 4 && figure_has_label(f, 0, "t") && figure_has_label(f, 2, "x") &&
        figure_has_label(f, 3, "y"))
        draw_shapes(f);
    else if (cols >= 2 && figure_has_label(f, 0, "t"))
        draw_histories(f);
    else if (cols >= 2 && figure_has_label(f, 0, "Re") && figure_has_label(f, 1, "Im"))
        draw_poles(f);
    else
        draw_map(f);
}

/* gnuplot pads its text with blanks and empty lines. */
static void append_trimmed(struct text *out, const char *text) {
    while (*text) {
        const size_t length = strcspn(text, "\n");
        size_t kept = length;
        while (kept > 0 && text[kept - 1] == ' ')
            kept--;
        if (kept > 0)
            text_printf(out, "%.*s\n", (int)kept, text);
        text += length + (text[length] != '\0');
    }
}

static bool render(const struct figure *f, struct error *err) {
    if (!figure_is_text(f))
        return gnuplot_run(f->picture, &f->script, err);
    struct text padded = {0};
    const bool ok = gnuplot_run(&padded, &f->script, err);
    append_trimmed(f->picture, text_string(&padded));
    text_clear(&padded);
    return ok;
}

bool plot_block(struct text *picture, const struct block *block, struct canvas canvas,
                struct error *err) {
    struct figure f = {.block = block, .canvas = canvas, .picture = picture};
    if (!block_decimals(&f.entries, block, false, err))
        return false;
    bool ok = block->rows * block->cols > 0 ||
              FAIL_INPUT(err, "block %s is empty: there is nothing to draw", block->name);
    if (ok) {
        compose(&f);
        ok = f.finished || render(&f, err);
    }
    text_clear(&f.script);
    decimals_clear(&f.entries);
    return ok;
}
