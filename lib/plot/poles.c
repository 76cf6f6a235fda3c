/* Draws points of the complex plane, each with a weight if the block has a third column. */
#include "plot/figure.h"

static const struct value ZERO = {false, -INFINITY}, ONE = {false, 0};

/* Returns an axis that holds column j and the origin, with a little room so that no point lies on
 * the frame. */
static struct axis plane_axis(const struct figure *f, size_t j) {
    static const double ROOM = 0.02; /* in decades at the ends, and as a fraction around zero */
    struct axis axis = figure_column_axis(f, j, false);
    axis_include(&axis, ZERO);
    const double top = fmax(axis.low.power, axis.high.power);
    axis_include(&axis, (struct value){axis.low.negative, axis.low.power + ROOM});
    axis_include(&axis, (struct value){axis.high.negative, axis.high.power + ROOM});
    axis_include(&axis, (struct value){false, top + log10(ROOM)});
    axis_include(&axis, (struct value){true, top + log10(ROOM)});
    return axis;
}

enum { RE, IM, WEIGHT, COLUMNS };

/* Weights of zero have no place on a logarithmic scale, and are marked apart. */
enum group { UNWEIGHTED, WEIGHTED, WEIGHTLESS, GROUPS };

/* Text has no colours, so there the weight takes the place of Im. */
static const struct {
    const char *in_text, *in_colour;
} STYLES[GROUPS] = {
    [UNWEIGHTED] = {"1:2:('x') with labels", "1:2 with points linetype 1 pointtype 2 linewidth 2"},
    [WEIGHTED] = {"1:3:('x') with labels", "1:2:3 with points pointtype 7 palette"},
    [WEIGHTLESS] = {"1:3:('0') with labels", "1:2 with points linetype 2 pointtype 2 linewidth 2"},
};

static enum group group_of(const struct figure *f, size_t i) {
    if (f->entries.cols <= WEIGHT)
        return UNWEIGHTED;
    return isinf(figure_value(f, i, WEIGHT).power) ? WEIGHTLESS : WEIGHTED;
}

/* Writes the group's finite points as data, and returns whether there are any. */
static bool put_group(struct figure *f, const struct axis axes[COLUMNS], enum group group) {
    const struct value lowest = isnan(axes[WEIGHT].low.power) ? ONE : axes[WEIGHT].low;
    bool any = false;
    text_printf(&f->script, "$group%d << END\n", (int)group);
    for (size_t i = 0; i < f->entries.rows; i++) {
        const struct value point[COLUMNS] = {figure_value(f, i, RE), figure_value(f, i, IM),
                                             group == WEIGHTED ? figure_value(f, i, WEIGHT)
                                                               : lowest};
        if (group_of(f, i) != group || isnan(point[RE].power) || isnan(point[IM].power) ||
            isnan(point[WEIGHT].power))
            continue;
        for (size_t j = 0; j < COLUMNS; j++)
            figure_put(f, &axes[j], point[j]);
        text_putc(&f->script, '\n');
        any = true;
    }
    text_puts(&f->script, "END\n");
    return any;
}

static void describe_axes(struct figure *f, const struct axis axes[COLUMNS]) {
    figure_describe(f, &axes[RE], "x", "Re");
    figure_describe(f, &axes[IM], "y", "Im");
    text_puts(&f->script, figure_is_text(f) ? "set yzeroaxis\n"
                                            : "set zeroaxis linetype 1 linecolor '#808080'\n");
    if (f->entries.cols <= WEIGHT)
        return;
    struct text label = {0};
    figure_label(&label, f, WEIGHT);
    figure_describe(f, &axes[WEIGHT], figure_is_text(f) ? "y" : "cb", label.data);
    text_clear(&label);
}

/* An empty group is left out, since gnuplot 5.4 crashes on labels without a valid point. */
void draw_poles(struct figure *f) {
    const struct axis axes[COLUMNS] = {
        plane_axis(f, RE), plane_axis(f, IM),
        f->entries.cols > WEIGHT ? figure_column_axis(f, WEIGHT, true) : axis_empty(true)};
    bool present[GROUPS];
    describe_axes(f, axes);
    for (enum group g = UNWEIGHTED; g < GROUPS; g++)
        present[g] = put_group(f, axes, g);
    text_puts(&f->script, "plot NaN notitle");
    for (enum group g = UNWEIGHTED; g < GROUPS; g++)
        if (present[g])
            text_printf(&f->script, ", $group%d using %s notitle", (int)g,
                        figure_is_text(f) ? STYLES[g].in_text : STYLES[g].in_colour);
    text_putc(&f->script, '\n');
}
