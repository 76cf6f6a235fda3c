/* Parses ranges in the notation of MATLAB and Octave. */
#include "io/stream/span.h"

#include "base/text.h"

#include <ctype.h>
#include <stdlib.h>

static size_t take_count(const char **c) {
    char *end;
    const size_t count = strtoul(*c, &end, 10);
    *c = end;
    return count;
}

static struct range_end take_bound(const char **c, struct range_end otherwise) {
    if (isdigit((unsigned char)**c))
        return (struct range_end){take_count(c), false};
    if (!starts_with(*c, "end"))
        return otherwise;
    *c += strlen("end");
    if (**c != '-' || !isdigit((unsigned char)(*c)[1]))
        return (struct range_end){0, true};
    ++*c;
    return (struct range_end){take_count(c), true};
}

static bool is_backwards(struct range r) {
    return r.first.from_end == r.last.from_end &&
           (r.first.from_end ? r.first.count < r.last.count : r.first.count > r.last.count);
}

bool range_parse(struct range *range, const char *text, struct error *err) {
    *range = WHOLE_RANGE;
    if (!text)
        return true;
    const char *c = text;
    range->first = take_bound(&c, range->first);
    if (*c == ':' || (*c == '-' && c > text)) {
        c++;
        range->last = take_bound(&c, range->last);
    } else {
        range->last = range->first;
    }
    return (!*c && c > text && (range->first.from_end || range->first.count > 0) &&
            !is_backwards(*range)) ||
           FAIL_INPUT(err, "'%.40s' is not a range such as 3, 3:8, 3:end or end-2:end", text);
}

/* Counted from 1, and 0 for a place before the first. */
static size_t place_of(struct range_end bound, size_t size) {
    return !bound.from_end ? bound.count : bound.count < size ? size - bound.count : 0;
}

struct span range_apply(struct range range, size_t size) {
    const size_t first = place_of(range.first, size), last = place_of(range.last, size);
    const size_t end = last < size ? last : size;
    return (struct span){first == 0 ? 0 : first <= end ? first - 1 : end, end};
}
