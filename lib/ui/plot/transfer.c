/* Draws a transfer function, from the blocks `transfer` and `phase` of vs-response. */
#include "io/stream/get.h"
#include "ui/plot/kinds.h"

enum { OMEGA, REAL, IMAGINARY, MAGNITUDE };

bool draw_bode(const struct drawing *d, struct error *err) {
    const bool phase = strcmp(d->block->name, "phase") == 0;
    struct panel *panel =
        scene_panel(d->scene, "", "omega", phase ? "phase in degrees" : "magnitude", "", err);
    if (!panel)
        return false;
    drawing_scale_frequencies(panel, d);
    panel->y.logarithmic = !phase;
    panel->y.degrees = phase;
    struct series *series = drawing_add(d, panel, MARK_LINE, 0, "");
    for (size_t i = 0; i < d->entries.rows; i++)
        series_add(series, drawing_value(d, i, OMEGA), drawing_value(d, i, phase ? 1 : MAGNITUDE),
                   NO_VALUE);
    return true;
}

/* Only in a real system are the values at negative frequencies the conjugates of the others. */
static bool is_real_system(const struct drawing *d) {
    for (size_t k = 0; k < d->stream->count; k++)
        if (block_is_complex(&d->stream->blocks[k]))
            return false;
    return true;
}

bool draw_nyquist(const struct drawing *d, struct error *err) {
    struct panel *panel = scene_panel(d->scene, "", "Re", "Im", "", err);
    if (!panel)
        return false;
    const bool each = d->request->each;
    const bool mirrored = is_real_system(d) && !drawing_value(d, 0, OMEGA).negative;
    panel->is_plane = true;
    for (int mirror = 0; mirror <= mirrored; mirror++) {
        struct series *series =
            drawing_add(d, panel, MARK_LINE, 0,
                        !mirror                                   ? ""
                        : each || d->request->format == PLOT_TEXT ? NULL
                                                                  : "negative frequencies");
        series->dash += (size_t)mirror;
        for (size_t i = 0; i < d->entries.rows; i++) {
            struct value imaginary = drawing_value(d, i, IMAGINARY);
            imaginary.negative = imaginary.negative != mirror;
            series_add(series, drawing_value(d, i, REAL), imaginary, NO_VALUE);
        }
    }
    series_add(drawing_add(d, panel, MARK_DOT, 0, each ? NULL : "first frequency"),
               drawing_value(d, 0, REAL), drawing_value(d, 0, IMAGINARY), NO_VALUE);
    if (d->run == 0) {
        struct series *critical = panel_add(panel, MARK_PLUS, each ? COLOURS - 1 : 1);
        text_puts(&critical->title, "-1");
        series_add(critical, value_of_double(-1), value_of_double(0), NO_VALUE);
    }
    return true;
}
