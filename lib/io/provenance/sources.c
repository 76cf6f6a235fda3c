/* Writes the list of a block's sources from the stream's record of lookups, and reads it back. */
#include "io/provenance/sources.h"

#include "io/provenance/fingerprint.h"
#include "io/stream/conventions.h"
#include "io/stream/header.h"

#include <inttypes.h>
#include <stdlib.h>

static const char ABSENT[] = "none";

void sources_append(struct text *list, const struct stream *stream, const char *name) {
    const struct block *block = stream_peek(stream, name);
    text_printf(list, "%s%s=", list->length ? " " : "", name);
    if (block)
        text_printf(list, "%0*" PRIx64, FINGERPRINT_LENGTH, fingerprint_of(stream, block));
    else
        text_puts(list, ABSENT);
}

/* A block that the tool has itself replaced or removed is gone, and cannot change any more. So a
 * run that is resumed does not become its own source. */
static bool outlives_tool(const struct stream *stream, const struct lookup *lookup) {
    const struct block *block = stream_peek(stream, lookup->name);
    return block ? !block->fresh : !lookup->present;
}

void sources_record(struct stream *stream, const char *maker) {
    for (size_t k = 0; stream->lookups && k < stream->count; k++) {
        const struct block *block = &stream->blocks[k];
        struct text list = {0};
        for (size_t m = 0; block->fresh && m < block->earlier_lookups; m++) {
            const struct lookup *lookup = &stream->lookups->items[m];
            if (outlives_tool(stream, lookup) && convention_may_depend(block->name, lookup->name))
                sources_append(&list, stream, lookup->name);
        }
        if (list.length > 0) {
            stream_add_comment(stream, block->name, "sources", list.data);
            stream_add_comment(stream, block->name, "made-by", maker);
        }
        text_clear(&list);
    }
}

bool sources_next(struct source *source, const char **list) {
    if (!*list)
        return false;
    const char *name = skip_blanks(*list);
    const size_t length = strcspn(name, "= \t\n");
    if (name[length] != '=' || length > MAX_NAME)
        return false;
    memcpy(source->name, name, length);
    source->name[length] = '\0';
    const char *value = name + length + 1;
    *list = value + strcspn(value, " \t\n");
    const bool present = strspn(value, "0123456789abcdef") == FINGERPRINT_LENGTH;
    source->fingerprint = present ? strtoull(value, NULL, 16) : 0;
    return present || starts_with(value, ABSENT);
}

bool sources_are_known(const struct block *block) {
    return block_comment(block, "made-by") && block_comment(block, "sources");
}
