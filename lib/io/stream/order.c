/* Puts many blocks in order at once, by sorting. Adopting them one by one would compare each name
 * with all the others. */
#include "io/stream/order.h"

#include "base/memory.h"
#include "io/stream/header.h"

#include <stdlib.h>

struct rank {
    const char *name;
    size_t arrival;
    size_t place; /* the earliest arrival of this name and those that extend it */
    size_t alphabetical;
};

static int compare_sizes(size_t a, size_t b) {
    return (a > b) - (a < b);
}

static int compare_names(const void *left, const void *right) {
    const struct rank *a = left, *b = right;
    const int order = strcmp(a->name, b->name);
    return order ? order : compare_sizes(a->arrival, b->arrival);
}

static int compare_places(const void *left, const void *right) {
    const struct rank *a = left, *b = right;
    return a->place != b->place ? compare_sizes(a->place, b->place) : strcmp(a->name, b->name);
}

/* Clears each block that a later one replaces, and returns how many are left. */
static size_t drop_replaced(struct rank *ranks, struct stream *stream) {
    size_t kept = 0;
    for (size_t k = 0; k < stream->count; k++)
        if (k + 1 < stream->count && strcmp(ranks[k].name, ranks[k + 1].name) == 0)
            block_clear(&stream->blocks[ranks[k].arrival]);
        else
            ranks[kept++] = ranks[k];
    return kept;
}

/* In alphabetical order, the names that extend one follow it directly. Each name is visited once
 * for each of its prefixes, so the work is bounded by the total length of the names. */
static void find_places(struct rank *ranks, size_t count) {
    for (size_t k = 0; k < count; k++)
        for (size_t e = k; e < count && starts_with(ranks[e].name, ranks[k].name); e++)
            if (ranks[e].arrival < ranks[k].place)
                ranks[k].place = ranks[e].arrival;
}

void stream_settle(struct stream *stream) {
    struct rank *ranks = memory_alloc(stream->count, sizeof *ranks);
    struct block *blocks = memory_alloc(stream->capacity, sizeof *blocks);
    for (size_t k = 0; k < stream->count; k++)
        ranks[k] = (struct rank){stream->blocks[k].name, k, k};
    qsort(ranks, stream->count, sizeof *ranks, compare_names);
    stream->count = drop_replaced(ranks, stream);
    stream->by_name = memory_resize(stream->by_name, stream->count, sizeof *stream->by_name);
    for (size_t k = 0; k < stream->count; k++)
        ranks[k].alphabetical = k;
    find_places(ranks, stream->count);
    qsort(ranks, stream->count, sizeof *ranks, compare_places);
    for (size_t k = 0; k < stream->count; k++) {
        blocks[k] = stream->blocks[ranks[k].arrival];
        stream->by_name[ranks[k].alphabetical] = k;
    }
    free(stream->blocks);
    stream->blocks = blocks;
    free(ranks);
}
