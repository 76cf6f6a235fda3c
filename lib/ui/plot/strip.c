/* Collects the fields of each run, with its walls, slots and sensors. */
#include "ui/plot/strip.h"

#include "base/memory.h"
#include "io/stream/get.h"

#include <stdlib.h>

enum { VALUE = 3, PSI };

static void list_places(struct text *out, const struct drawing *d, const char *name) {
    struct drawing places;
    if (!drawing_open_places(&places, d, name))
        return;
    for (size_t i = 0; i < places.entries.rows; i++)
        text_printf(out, "%.6g %.6g\n", drawing_double(&places, i, 0),
                    drawing_double(&places, i, 1));
    decimals_clear(&places.entries);
}

static bool add_frames(struct strip_run *run, const struct drawing *d, struct error *err) {
    struct instants times;
    bool ok = instants_choose_panels(&times, d, err);
    if (ok && times.count == 0)
        ok = FAIL_INPUT(err, "there is nothing to draw at the times chosen");
    if (ok && times.count > MOST_PANELS && d->request->format != PLOT_GIF)
        ok = FAIL_INPUT(err, "the picture is past the limit of %d times; choose fewer --times",
                        MOST_PANELS);
    run->frames = memory_alloc(times.count, sizeof *run->frames);
    while (ok && run->count < times.count) {
        const struct instant at = times.items[run->count];
        struct strip_frame *frame = &run->frames[run->count++];
        frame->time = at.time;
        ok = field_read(&frame->value, d, at, VALUE, err) &&
             (!d->request->streamlines || field_read(&frame->psi, d, at, PSI, err));
    }
    free(times.items);
    return ok;
}

bool strip_add(struct strip *strip, const struct drawing *d, struct error *err) {
    const char *part = block_comment(d->block, "field");
    const bool perturbation = part && starts_with(part, "perturbation");
    if (strip->count == MOST_PANELS)
        return FAIL_INPUT(err, "the picture is past the limit of %d runs", MOST_PANELS);
    if (strip->count > 0 && perturbation != strip->perturbation)
        return FAIL_INPUT(err, "a perturbation and a whole flow cannot share a scale; give "
                               "vs-energy --perturbation for all of the runs, or for none");
    struct strip_run *run = &strip->runs[strip->count++];
    const char *name = d->request->each ? d->run_name : "";
    strip->perturbation = perturbation;
    run->name = memory_strndup(name, strlen(name));
    run->walls = stream_peek(d->stream, "layer") != NULL;
    list_places(&run->slots, d, "actuators");
    list_places(&run->sensors, d, "sensors");
    return add_frames(run, d, err);
}

void strip_clear(struct strip *strip) {
    for (struct strip_run *run = strip->runs; run < strip->runs + strip->count; run++) {
        for (size_t k = 0; k < run->count; k++) {
            free(run->frames[k].value.values);
            free(run->frames[k].psi.values);
        }
        free(run->frames);
        free(run->name);
        text_clear(&run->slots);
        text_clear(&run->sensors);
    }
    strip->count = 0;
}

/* Boundary layers that are much stronger than the rest would take all the colours. */
double strip_scale(const struct strip *strip, const struct request *request) {
    static const double MARGIN = 0.15, MUCH = 1.5;
    double inner = 0, largest = 0;
    if (request->scale > 0)
        return request->scale;
    for (const struct strip_run *run = strip->runs; run < strip->runs + strip->count; run++)
        for (size_t k = 0; k < run->count; k++) {
            inner = fmax(inner, field_largest(&run->frames[k].value, MARGIN));
            largest = fmax(largest, field_largest(&run->frames[k].value, 0));
        }
    return inner > 0 && largest > MUCH * inner ? inner : largest > 0 ? largest : 1;
}
