/* Groups the rows of a table by time, and keeps those that --times chooses. */
#include "ui/plot/times.h"

#include "base/memory.h"
#include "base/text.h"
#include "calc/time_list.h"

#include <stdlib.h>

static void group_rows(struct instants *all, const struct drawing *d) {
    *all = (struct instants){memory_alloc(d->entries.rows, sizeof *all->items)};
    for (size_t i = 0; i < d->entries.rows; i++) {
        const double time = drawing_double(d, i, 0);
        if (all->count == 0 || time != all->items[all->count - 1].time)
            all->items[all->count++] = (struct instant){time, i};
        all->items[all->count - 1].end = i + 1;
    }
}

bool instants_choose(struct instants *chosen, const struct drawing *d, const char *list,
                     struct error *err) {
    group_rows(chosen, d);
    if (!list || chosen->count == 0)
        return true;
    bool *marked = memory_alloc(chosen->count, sizeof *marked);
    double *times = memory_alloc(chosen->count, sizeof *times);
    struct text name = {0};
    for (size_t k = 0; k < chosen->count; k++)
        times[k] = chosen->items[k].time;
    text_printf(&name, "%s%s%s", d->block->name, d->request->each ? " in " : "",
                d->request->each ? d->run_name : "");
    const bool ok = time_list_mark(marked, times, chosen->count, list, name.data, err);
    text_clear(&name);
    free(times);
    size_t kept = 0;
    for (size_t k = 0; k < chosen->count; k++)
        if (marked[k])
            chosen->items[kept++] = chosen->items[k];
    chosen->count = kept;
    free(marked);
    return ok;
}

void instants_thin(struct instants *chosen, const struct drawing *d) {
    const size_t kept =
        drawing_limit(d, chosen->count, d->request->format == PLOT_GIF ? "frames" : "curves");
    for (size_t k = 0; k < kept; k++)
        chosen->items[k] = chosen->items[spread_evenly(k, kept, chosen->count)];
    chosen->count = kept;
}

bool instants_choose_panels(struct instants *chosen, const struct drawing *d, struct error *err) {
    if (!instants_choose(chosen, d, d->request->times, err))
        return false;
    if (d->request->format == PLOT_GIF) {
        instants_thin(chosen, d);
    } else if (!d->request->times && chosen->count > MOST_PANELS) {
        chosen->items[0] = chosen->items[chosen->count - 1];
        chosen->count = 1;
    }
    return true;
}

void instants_schedule(struct series *series, const struct instants *chosen, size_t k) {
    series->from = chosen->items[k].time;
    series->until = k + 1 < chosen->count ? chosen->items[k + 1].time : INFINITY;
}
