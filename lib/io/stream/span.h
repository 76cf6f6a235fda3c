/* A range of rows or columns, as a user gives it and as it applies to a block. */
#ifndef IO_STREAM_SPAN_H
#define IO_STREAM_SPAN_H

#include "base/error.h"

#include <stddef.h>

/* Its two ends, both included. They count from 1, or else back from the last, which is 0. */
struct range {
    struct range_end {
        size_t count;
        bool from_end;
    } first, last;
};

#define WHOLE_RANGE ((struct range){{1, false}, {0, true}})

/* Rows or columns first … end − 1, counted from 0. */
struct span {
    size_t first, end;
};

/* Parses "3", "3:8", "3:", ":8", "end" or "end-2:end". NULL is the whole range. */
bool range_parse(struct range *range, const char *text, struct error *err);

/* The part of the range that lies within `size` rows or columns. It may be empty. */
struct span range_apply(struct range range, size_t size);

#endif
