/* Builds and frees the panels and series of a scene. */
#include "ui/plot/scene.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

static char *copy_of(const char *string) {
    return memory_strndup(string, strlen(string));
}

struct panel *scene_panel(struct scene *scene, const char *heading, const char *x_label,
                          const char *y_label, const char *shade_label, struct error *err) {
    for (struct panel *p = scene->panels; p < scene->panels + scene->count; p++)
        if (strcmp(p->heading, heading) == 0 && strcmp(p->y_label, y_label) == 0)
            return p;
    if (scene->count == MOST_PANELS) {
        error_set(err, STATUS_BAD_INPUT,
                  "the picture is past the limit of %d panels; choose fewer --times or --columns",
                  MOST_PANELS);
        return NULL;
    }
    scene->panels[scene->count] =
        (struct panel){copy_of(heading),  copy_of(x_label),  copy_of(y_label), copy_of(shade_label),
                       axis_empty(false), axis_empty(false), axis_empty(false)};
    return &scene->panels[scene->count++];
}

void scene_clear(struct scene *scene) {
    for (struct panel *p = scene->panels; p < scene->panels + scene->count; p++) {
        for (struct series *s = p->series; s && s < p->series + p->count; s++) {
            text_clear(&s->title);
            free(s->points);
        }
        free(p->series);
        free(p->heading);
        free(p->x_label);
        free(p->y_label);
        free(p->shade_label);
    }
    scene->count = 0;
}

struct series *panel_add(struct panel *panel, enum mark mark, size_t colour) {
    panel->series = memory_resize(panel->series, panel->count + 1, sizeof *panel->series);
    panel->series[panel->count] = (struct series){.mark = mark,
                                                  .colour = colour % COLOURS,
                                                  .dash = colour / COLOURS,
                                                  .from = -INFINITY,
                                                  .until = INFINITY};
    return &panel->series[panel->count++];
}

void series_add(struct series *series, struct value x, struct value y, struct value shade) {
    if (series->count == series->capacity) {
        series->capacity = 2 * series->capacity + 16;
        series->points = memory_resize(series->points, series->capacity, sizeof *series->points);
    }
    series->points[series->count++] = (struct point){x, y, shade};
}
