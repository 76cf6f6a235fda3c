/* Each line of data has x, y and a shade, and then either the extent of an arrow or, in text, the
 * character that stands for the point. */
#include "ui/plot/marks.h"

#include "ui/plot/gnuplot.h"
#include "ui/plot/style.h"

#include <ctype.h>

static const struct look {
    const char *style;
    char character; /* 0 for a line */
} LOOKS[] = {
    [MARK_LINE] = {"lines"},
    [MARK_SAMPLES] = {"linespoints pointtype 7 pointsize 0.6"},
    [MARK_SHEET] = {"lines"},
    [MARK_GUIDE] = {"lines"},
    [MARK_CROSS] = {"points pointtype 2", 'x'},
    [MARK_RING] = {"points pointtype 6 pointsize 2.4", 'o'},
    [MARK_PLUS] = {"points pointtype 1", '+'},
    [MARK_DOT] = {"points pointtype 7", '*'},
    [MARK_TRIANGLE] = {"points pointtype 8 pointsize 3", '^'},
    [MARK_ZERO] = {"points pointtype 2", '0'},
    [MARK_ARROW] = {"vectors head filled size screen 0.007,22 fixed", '>'},
};

/* Text has no colours, so the points of overlaid runs are numbered instead. */
static char character_of(const struct series *s) {
    return (char)(s->run > 0 ? '0' + (int)(s->run % 10) : LOOKS[s->mark].character);
}

static void put_coordinate(struct text *script, double coordinate) {
    text_printf(script, isfinite(coordinate) ? "%.12g " : "NaN ", coordinate);
}

static void put_arrow(struct text *script, const struct panel *panel, const struct point *tail,
                      bool as_text) {
    /* From the direction −π round to π. gnuplot drops a backslash that is not doubled. */
    static const char *const COMPASS[] = {"<", "/", "v", "\\\\", ">", "/", "^", "\\\\", "<"};
    const double dx = axis_coordinate(&panel->x, tail[1].x) - axis_coordinate(&panel->x, tail->x);
    const double dy = axis_coordinate(&panel->y, tail[1].y) - axis_coordinate(&panel->y, tail->y);
    if (!as_text) {
        put_coordinate(script, dx);
        put_coordinate(script, dy);
    } else {
        text_puts(script, hypot(dx, dy) > 0 ? COMPASS[4 + lround(atan2(dy, dx) / M_PI_4)] : ".");
    }
}

static bool is_placed(const struct panel *panel, const struct point *p) {
    return isfinite(axis_coordinate(&panel->x, p->x) + axis_coordinate(&panel->y, p->y));
}

/* A line keeps a point that has no place, which leaves a gap in it. */
void marks_put_data(struct text *script, const struct panel *panel, size_t number, bool as_text) {
    for (size_t k = 0; k < panel->count; k++) {
        const struct series *s = &panel->series[k];
        text_printf(script, "$data%zu_%zu << END\n", number, k);
        for (size_t m = 0; m < s->count; m += s->mark == MARK_ARROW ? 2 : 1) {
            const struct point *p = &s->points[m];
            if (LOOKS[s->mark].character && !is_placed(panel, p))
                continue;
            put_coordinate(script, axis_coordinate(&panel->x, p->x));
            put_coordinate(script, axis_coordinate(&panel->y, p->y));
            put_coordinate(script, s->shaded ? axis_coordinate(&panel->shade, p->shade) : 0);
            if (s->mark == MARK_ARROW)
                put_arrow(script, panel, p, as_text);
            else if (as_text && LOOKS[s->mark].character)
                text_putc(script, character_of(s));
            text_putc(script, '\n');
        }
        text_puts(script, "END\n");
    }
}

/* gnuplot 5.4 crashes on labels of which none is valid. */
static bool has_any_place(const struct panel *panel, const struct series *s) {
    for (size_t m = 0; m < s->count; m++)
        if (is_placed(panel, &s->points[m]))
            return true;
    return false;
}

/* Whether a point has no neighbour to be joined to, so that a line would not show it. */
static bool has_lone_point(const struct panel *panel, const struct series *s) {
    for (size_t m = 0; m < s->count; m++)
        if (is_placed(panel, &s->points[m]) && (m == 0 || !is_placed(panel, &s->points[m - 1])) &&
            (m + 1 == s->count || !is_placed(panel, &s->points[m + 1])))
            return true;
    return false;
}

static void put_text_style(struct text *script, const struct series *s, bool lone) {
    if (LOOKS[s->mark].character)
        text_puts(script, "1:2:4 with labels");
    else if (s->mark == MARK_GUIDE)
        text_puts(script, "1:2 with dots");
    else
        text_printf(script, "1:2 with %s linetype %zu", lone ? "linespoints" : "lines",
                    s->mark == MARK_SHEET ? 1 : s->colour + 1);
}

static void put_style(struct text *script, const struct series *s, bool lone) {
    enum { MOST_MARKED = 64, DASHES = 5 }; /* more points would run together; gnuplot's patterns */
    const bool line = !LOOKS[s->mark].character;
    const enum mark mark = line && s->count == 1 ? MARK_DOT
                           : line && lone        ? MARK_SAMPLES
                           : s->mark == MARK_SAMPLES && (s->shaded || s->count > MOST_MARKED)
                               ? MARK_LINE
                               : s->mark;
    const double width = s->mark == MARK_SHEET ? 3 : s->shaded || s->mark == MARK_GUIDE ? 1 : 2;
    text_printf(script, "1:2%s%s with %s linewidth %g dashtype %zu ",
                mark == MARK_ARROW ? ":4:5" : "", s->shaded ? ":3" : "", LOOKS[mark].style, width,
                line ? 1 + s->dash % DASHES : 1);
    if (s->mark == MARK_DOT && s->count > MOST_MARKED)
        text_puts(script, "pointsize 0.9 ");
    if (s->shaded)
        text_puts(script, "linecolor palette");
    else
        text_printf(script, "linecolor %zu", mark == MARK_GUIDE ? GREY_LINE : s->colour + 1);
}

static void plot_series(struct text *script, const struct panel *panel, size_t number, size_t k,
                        double time, bool as_text) {
    const struct series *s = &panel->series[k];
    const bool lettered = as_text && LOOKS[s->mark].character;
    if (time < s->from || time >= s->until ||
        (LOOKS[s->mark].character ? !has_any_place(panel, s) : s->count == 0))
        return;
    text_printf(script, ", $data%zu_%zu using ", number, k);
    (as_text ? put_text_style : put_style)(script, s, has_lone_point(panel, s));
    text_puts(script, " title ");
    gnuplot_quote(script, text_string(&s->title), lettered ? 0 : s->title.length);
}

/* Arrows fill the plane, so they are drawn first and hide nothing. */
void marks_plot(struct text *script, const struct panel *panel, size_t number, double time,
                bool as_text) {
    text_puts(script, "plot NaN notitle");
    for (int arrows = 1; arrows >= 0; arrows--)
        for (size_t k = 0; k < panel->count; k++)
            if ((panel->series[k].mark == MARK_ARROW) == arrows)
                plot_series(script, panel, number, k, time, as_text);
    text_putc(script, '\n');
}

void marks_explain(struct text *picture, const struct panel *panel) {
    const size_t before = picture->length;
    for (size_t k = 0; k < panel->count; k++) {
        const struct series *s = &panel->series[k];
        if (!LOOKS[s->mark].character || s->title.length == 0)
            continue;
        text_printf(picture, "     %c ", character_of(s));
        for (const char *c = s->title.data; *c; c++)
            text_putc(picture, (char)(iscntrl((unsigned char)*c) ? '?' : *c));
    }
    text_puts(picture, picture->length > before ? "\n" : "");
}
