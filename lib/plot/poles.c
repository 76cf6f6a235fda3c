/* Points of the complex plane, perhaps each with a weight in a third column. */
#include "plot/figure.h"

static const struct value ZERO = {false, -INFINITY};

/* Holds the origin too, with a little room, so that no point lies on the frame. */
static struct axis plane_axis(const struct figure *f, size_t j) {
    static const double ROOM = 0.02;
    struct axis axis = figure_column_axis(f, j, false);
    axis_include(&axis, ZERO);
    const double top = fmax(axis.low.power, axis.high.power);
    axis_include(&axis, (struct value){axis.low.negative, axis.low.power + ROOM});
    axis_include(&axis, (struct value){axis.high.negative, axis.high.power + ROOM});
    axis_include(&axis, (struct value){false, top + log10(ROOM)});
    axis_include(&axis, (struct value){true, top + log10(ROOM)});
    return axis;
}

/* Each line has Re, Im and the weight. */
static void put_points(struct figure *f, const struct axis axes[3], size_t columns) {
    text_puts(&f->script, "$poles << END\n");
    for (size_t i = 0; i < f->entries.rows; i++) {
        for (size_t j = 0; j < columns; j++)
            figure_put(f, &axes[j], figure_value(f, i, j));
        text_putc(&f->script, '\n');
    }
    text_puts(&f->script, "END\n");
}

/* A weight of zero has no place on a logarithmic scale, and is marked apart. Text has no colours,
 * so there the weight takes the place of Im. */
static void plot_weighted(struct figure *f, const struct axis *weights) {
    struct text label = {0};
    figure_label(&label, f, 2);
    figure_describe(f, weights, figure_is_text(f) ? "y" : "cb", label.data);
    text_clear(&label);
    if (figure_is_text(f))
        text_printf(&f->script,
                    "plot NaN notitle, $poles using 1:3:('x') with labels notitle, "
                    "$poles using 1:(strcol(3) eq 'NaN' ? %.12g : NaN):('0') with labels notitle\n",
                    isnan(weights->low.power) ? 0 : weights->low.power);
    else
        text_puts(&f->script,
                  "plot NaN notitle, $poles using 1:2:3 with points pointtype 7 palette notitle, "
                  "$poles using 1:(strcol(3) eq 'NaN' ? $2 : NaN) with points pointtype 2 "
                  "linecolor '#D55E00' linewidth 2 notitle\n");
}

void draw_poles(struct figure *f) {
    const bool weighted = f->entries.cols > 2;
    const struct axis axes[3] = {plane_axis(f, 0), plane_axis(f, 1),
                                 weighted ? figure_column_axis(f, 2, true) : axis_empty(true)};
    figure_describe(f, &axes[0], "x", "Re");
    figure_describe(f, &axes[1], "y", "Im");
    text_puts(&f->script, figure_is_text(f) ? "set yzeroaxis\n"
                                            : "set zeroaxis linetype 1 linecolor '#808080'\n");
    put_points(f, axes, weighted ? 3 : 2);
    if (weighted)
        plot_weighted(f, &axes[2]);
    else
        text_printf(&f->script, "plot NaN notitle, $poles using %s notitle\n",
                    figure_is_text(f) ? "1:2:('x') with labels"
                                      : "1:2 with points linetype 1 pointtype 2 linewidth 2");
}
