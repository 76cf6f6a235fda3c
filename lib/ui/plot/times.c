/* Groups the rows of a table by time, and parses the option --times. */
#include "ui/plot/times.h"

#include "base/memory.h"
#include "base/report.h"
#include "base/text.h"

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

static double take_time(const char **c, double last, double otherwise) {
    char *end;
    if (starts_with(*c, "end")) {
        *c += strlen("end");
        return last;
    }
    const double time = strtod(*c, &end);
    const bool found = end > *c;
    *c = end;
    return found ? time : otherwise;
}

/* Times are printed with a few digits, and are typed back so. */
static bool is_within(double time, double low, double high) {
    static const double SLACK = 1e-6;
    return time >= low - SLACK * fabs(low) && time <= high + SLACK * fabs(high);
}

static void mark_nearest(bool *marked, const struct instants *all, double time,
                         const struct drawing *d) {
    const double first = all->items[0].time, last = all->items[all->count - 1].time;
    size_t nearest = 0;
    for (size_t k = 1; k < all->count; k++)
        if (fabs(all->items[k].time - time) < fabs(all->items[nearest].time - time))
            nearest = k;
    if (is_within(time, first, last))
        marked[nearest] = true;
    else
        report_note("t = %g is left out, since %s%s%s runs from t = %g to %g", time, d->block->name,
                    d->request->each ? " in " : "", d->request->each ? d->run_name : "", first,
                    last);
}

static bool mark_list(bool *marked, const struct instants *all, const char *list,
                      const struct drawing *d, struct error *err) {
    const double last = all->items[all->count - 1].time;
    for (const char *c = list;; c++) {
        const double low = take_time(&c, last, -INFINITY);
        const bool is_range = *c == ':';
        c += is_range;
        const double high = is_range ? take_time(&c, last, INFINITY) : low;
        if ((*c && *c != ',') || isnan(low) || isnan(high) || (!is_range && isinf(low)))
            return FAIL_INPUT(err, "--times: '%.40s' is not a list such as 0,0.5,end or 2:4", list);
        if (!is_range)
            mark_nearest(marked, all, low, d);
        for (size_t k = 0; is_range && k < all->count; k++)
            marked[k] = marked[k] || is_within(all->items[k].time, low, high);
        if (!*c)
            return true;
    }
}

bool instants_choose(struct instants *chosen, const struct drawing *d, const char *list,
                     struct error *err) {
    group_rows(chosen, d);
    if (!list || chosen->count == 0)
        return true;
    bool *marked = memory_alloc(chosen->count, sizeof *marked);
    const bool ok = mark_list(marked, chosen, list, d, err);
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

void instants_schedule(struct series *series, const struct instants *chosen, size_t k) {
    series->from = chosen->items[k].time;
    series->until = k + 1 < chosen->count ? chosen->items[k + 1].time : INFINITY;
}
