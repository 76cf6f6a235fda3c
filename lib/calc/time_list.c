/* Parses the option --times. */
#include "calc/time_list.h"

#include "base/memory.h"
#include "base/report.h"
#include "base/text.h"
#include "calc/real.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Reads up to the next colon or comma. The result is NAN if that is no time. */
static double take_time(const char **c, double last, double otherwise) {
    char *item = memory_strndup(*c, strcspn(*c, ":,")), *end;
    struct text word = {0};
    struct error ignored;
    double time = strtod(item, &end);
    if (!*item)
        time = otherwise;
    else if (strcmp(item, "end") == 0)
        time = last;
    else if (*end)
        time =
            calc_real_word(&word, item, DBL_DECIMAL_DIG, &ignored) ? strtod(word.data, NULL) : NAN;
    *c += strlen(item);
    text_clear(&word);
    free(item);
    return time;
}

/* Times are printed with a few digits, and are typed back so. */
static bool is_within(double time, double low, double high) {
    static const double SLACK = 1e-6;
    return time >= low - SLACK * fabs(low) && time <= high + SLACK * fabs(high);
}

static void mark_nearest(bool *marked, const double *times, size_t count, double time,
                         const char *name) {
    size_t nearest = 0;
    for (size_t k = 1; k < count; k++)
        if (fabs(times[k] - time) < fabs(times[nearest] - time))
            nearest = k;
    if (is_within(time, times[0], times[count - 1]))
        marked[nearest] = true;
    else
        report_note("t = %g is left out, since %s runs from t = %g to %g", time, name, times[0],
                    times[count - 1]);
}

bool time_list_mark(bool *marked, const double *times, size_t count, const char *list,
                    const char *name, struct error *err) {
    const double last = times[count - 1];
    for (const char *c = list;; c++) {
        const double low = take_time(&c, last, -INFINITY);
        const bool is_range = *c == ':';
        c += is_range;
        const double high = is_range ? take_time(&c, last, INFINITY) : low;
        if ((*c && *c != ',') || isnan(low) || isnan(high) || (!is_range && isinf(low)))
            return FAIL_INPUT(err, "--times: '%.40s' is not a list such as 0,0.5,end or 2:4", list);
        if (!is_range)
            mark_nearest(marked, times, count, low, name);
        for (size_t k = 0; is_range && k < count; k++)
            marked[k] = marked[k] || is_within(times[k], low, high);
        if (!*c)
            return true;
    }
}
