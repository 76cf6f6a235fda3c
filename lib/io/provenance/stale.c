/* Walks from a block up through its sources, and compares the recorded fingerprints with those of
 * the blocks that are in the stream now. */
#include "io/provenance/stale.h"

#include "base/memory.h"
#include "io/provenance/fingerprint.h"
#include "io/provenance/sources.h"
#include "io/stream/get.h"

#include <stdlib.h>
#include <string.h>

/* This and LONGEST_MAKER keep a warning to one line, whatever the comments of a stream hold. */
enum { MOST_RERUNS = 8 };

struct verdict {
    bool visited;
    /* If the block is stale, the first cause: the source `changed` of the block `outdated`. */
    const struct block *changed, *outdated;
    bool added; /* that source used to be absent */
};

void audit_init(struct audit *audit, const struct stream *stream) {
    *audit = (struct audit){stream, memory_alloc(stream->count, sizeof *audit->verdicts)};
}

void audit_clear(struct audit *audit) {
    free(audit->verdicts);
}

static struct verdict *verdict_on(const struct audit *audit, const struct block *block) {
    return &audit->verdicts[block - audit->stream->blocks];
}

static const char *list_of(const struct block *block) {
    return sources_are_known(block) ? block_comment(block, "sources") : NULL;
}

/* A continuous design has no record of its timing. If that record has gone, the solution beside it
 * has been computed anew. */
static const struct block *redesigned(const struct stream *stream, const struct source *gone) {
    const char *solution = strcmp(gone->name, "design_time") == 0   ? "P"
                           : strcmp(gone->name, "filter_time") == 0 ? "Sigma"
                                                                    : NULL;
    return gone->fingerprint && solution ? stream_peek(stream, solution) : NULL;
}

/* Returns the next source that is in the stream, with the fingerprint that it used to have. */
static const struct block *next_source(uint64_t *recorded, const char **list,
                                       const struct stream *stream) {
    for (struct source source; sources_next(&source, list);) {
        const struct block *block = stream_peek(stream, source.name);
        *recorded = source.fingerprint;
        if (block || (block = redesigned(stream, &source)))
            return block;
    }
    return NULL;
}

/* A block is marked as visited before its sources are, so that a circle of sources ends. A stale
 * source is preferred as the cause, since that is where a rerun must begin. */
bool audit_is_stale(struct audit *audit, const struct block *block) {
    struct verdict *verdict = verdict_on(audit, block);
    if (verdict->visited)
        return verdict->changed != NULL;
    verdict->visited = true;
    uint64_t recorded;
    const char *list = list_of(block);
    for (const struct block *source; (source = next_source(&recorded, &list, audit->stream));) {
        if (recorded && audit_is_stale(audit, source)) {
            *verdict = *verdict_on(audit, source);
            break;
        }
        if (!verdict->changed && (!recorded || recorded != fingerprint_of(audit->stream, source)))
            *verdict = (struct verdict){true, source, block, !recorded};
    }
    return verdict->changed != NULL;
}

static size_t maker_length(const char *maker) {
    size_t length = 0;
    while (length < LONGEST_MAKER && maker[length] >= ' ' && maker[length] <= '~')
        length++;
    return length;
}

static bool same_maker(const struct block *a, const struct block *b) {
    const char *maker = block_comment(a, "made-by");
    return strncmp(maker, block_comment(b, "made-by"), maker_length(maker) + 1) == 0;
}

void stale_append_maker(struct text *out, const struct block *block) {
    const char *maker = block_comment(block, "made-by");
    text_append(out, maker, maker_length(maker));
}

const struct block *stale_principal(const struct stream *stream, const struct block *block) {
    const char *own = list_of(block);
    const size_t length = strcspn(own, "\n") + 1;
    size_t largest = block_is_numeric(block) ? block->rows * block->cols : 0;
    for (const struct block *b = stream->blocks; b < stream->blocks + stream->count; b++)
        if (block_is_numeric(b) && b->rows * b->cols > largest && list_of(b) &&
            strncmp(list_of(b), own, length) == 0 && same_maker(block, b)) {
            block = b;
            largest = b->rows * b->cols;
        }
    return block;
}

struct reruns {
    const struct block *blocks[MOST_RERUNS]; /* one for each maker */
    size_t count;
    bool *seen; /* for each block */
};

/* Lists the makers of a stale block's stale sources, and then its own. */
static void collect_reruns(struct reruns *reruns, struct audit *audit, const struct block *block) {
    bool *seen = &reruns->seen[block - audit->stream->blocks];
    if (*seen || !audit_is_stale(audit, block))
        return;
    *seen = true;
    uint64_t recorded;
    const char *list = list_of(block);
    for (const struct block *source; (source = next_source(&recorded, &list, audit->stream));)
        collect_reruns(reruns, audit, source);
    for (size_t k = 0; k < reruns->count; k++)
        if (same_maker(reruns->blocks[k], block))
            return;
    if (reruns->count < MOST_RERUNS)
        reruns->blocks[reruns->count++] = block;
}

void audit_explain(struct text *out, struct audit *audit, const struct block *block) {
    struct reruns reruns = {.seen = memory_alloc(audit->stream->count, sizeof(bool))};
    collect_reruns(&reruns, audit, block);
    const struct verdict *verdict = verdict_on(audit, block);
    text_printf(out, "%s is stale: %s has %s since %s was computed; rerun ", block->name,
                verdict->changed->name, verdict->added ? "been added" : "changed",
                verdict->outdated == block ? "it" : verdict->outdated->name);
    for (size_t k = 0; k < reruns.count; k++) {
        text_puts(out, k ? ", then " : "");
        stale_append_maker(out, reruns.blocks[k]);
    }
    free(reruns.seen);
}
