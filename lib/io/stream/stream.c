/* Keeps a stream's list of blocks, and writes the stream out. */
#include "io/stream/stream.h"

#include "base/bounds.h"
#include "base/memory.h"
#include "io/stream/header.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

void block_clear(struct block *block) {
    free(block->name);
    free(block->type);
    free(block->labels);
    text_clear(&block->text);
    *block = (struct block){0};
}

void stream_clear(struct stream *stream) {
    for (size_t k = 0; k < stream->count; k++)
        block_clear(&stream->blocks[k]);
    free(stream->blocks);
    free(stream->by_name);
    for (size_t k = 0; stream->lookups && k < stream->lookups->count; k++)
        free(stream->lookups->items[k].name);
    free(stream->lookups ? stream->lookups->items : NULL);
    free(stream->lookups);
    text_clear(&stream->history);
    *stream = (struct stream){0};
}

static void drop_index(struct stream *stream) {
    free(stream->by_name);
    stream->by_name = NULL;
}

static const struct block *search_index(const struct stream *stream, const char *name) {
    for (size_t low = 0, high = stream->count; low < high;) {
        const size_t middle = (low + high) / 2;
        const struct block *block = &stream->blocks[stream->by_name[middle]];
        const int order = strcmp(name, block->name);
        if (order == 0)
            return block;
        low = order > 0 ? middle + 1 : low;
        high = order > 0 ? high : middle;
    }
    return NULL;
}

const struct block *stream_peek(const struct stream *stream, const char *name) {
    if (stream->by_name)
        return search_index(stream, name);
    for (size_t k = 0; k < stream->count; k++)
        if (strcmp(stream->blocks[k].name, name) == 0)
            return &stream->blocks[k];
    return NULL;
}

void stream_record_lookups(struct stream *stream, use_listener *on_first_use) {
    stream->lookups = memory_alloc(1, sizeof *stream->lookups);
    stream->lookups->on_first_use = on_first_use;
}

bool stream_looked_up(const struct stream *stream, const char *name) {
    for (size_t k = 0; stream->lookups && k < stream->lookups->count; k++)
        if (strcmp(stream->lookups->items[k].name, name) == 0)
            return true;
    return false;
}

/* Returns whether the lookup is a new one. */
static bool record_lookup(const struct stream *stream, const char *name, bool present) {
    struct lookups *all = stream->lookups;
    if (!all || stream_looked_up(stream, name))
        return false;
    all->items = memory_resize(all->items, all->count + 1, sizeof *all->items);
    all->items[all->count++] = (struct lookup){memory_strndup(name, strlen(name)), present};
    return true;
}

const struct block *stream_find(const struct stream *stream, const char *name) {
    const struct block *block = stream_peek(stream, name);
    if (!block)
        record_lookup(stream, name, false);
    return block;
}

void stream_use(const struct stream *stream, const struct block *block) {
    if (record_lookup(stream, block->name, true) && !block->fresh)
        stream->lookups->on_first_use(stream, block);
}

void stream_remove(struct stream *stream, const char *name) {
    const struct block *found = stream_peek(stream, name);
    if (!found)
        return;
    const size_t k = (size_t)(found - stream->blocks);
    drop_index(stream);
    block_clear(&stream->blocks[k]);
    memmove(&stream->blocks[k], &stream->blocks[k + 1], (--stream->count - k) * sizeof *found);
}

void stream_append(struct stream *stream, struct block *block) {
    drop_index(stream);
    block->earlier_lookups = stream->lookups ? stream->lookups->count : 0;
    if (stream->count == stream->capacity) {
        stream->capacity = 2 * stream->capacity + 16;
        stream->blocks = memory_resize(stream->blocks, stream->capacity, sizeof *block);
    }
    stream->blocks[stream->count++] = *block;
    *block = (struct block){0};
}

/* gnuplot takes the first block whose name begins with the one asked for. So a block goes before
 * every other whose name extends its own, and otherwise last. */
void stream_adopt(struct stream *stream, struct block *block) {
    stream_remove(stream, block->name);
    stream_append(stream, block);
    const struct block added = stream->blocks[stream->count - 1];
    size_t k = 0;
    while (!starts_with(stream->blocks[k].name, added.name))
        k++;
    memmove(&stream->blocks[k + 1], &stream->blocks[k], (stream->count - 1 - k) * sizeof added);
    stream->blocks[k] = added;
}

const char *block_comment(const struct block *block, const char *keyword) {
    const char *found = NULL;
    for (const char *line = block->text.data; !header_value(line, "name");
         line = strchr(line, '\n') + 1) {
        const char *value = header_value(line, keyword);
        found = value ? value : found;
    }
    return found;
}

void stream_add_comment(struct stream *stream, const char *name, const char *keyword,
                        const char *value) {
    struct block *block = &stream->blocks[stream_peek(stream, name) - stream->blocks];
    struct text line = {0};
    text_printf(&line, "# %s: %s\n", keyword, value);
    text_reserve(&block->text, line.length);
    memmove(block->text.data + line.length, block->text.data, block->text.length);
    memcpy(block->text.data, line.data, line.length);
    text_commit(&block->text, line.length);
    block->data += line.length;
    text_clear(&line);
}

void stream_add_history(struct stream *stream, const char *command) {
    text_printf(&stream->history, "# history: %s\n", command);
}

bool stream_name_is_valid(const char *name) {
    size_t length = 0;
    while (isalnum((unsigned char)name[length]) || name[length] == '_')
        length++;
    return length > 0 && length <= MAX_NAME && !name[length] && !isdigit((unsigned char)*name);
}

static void write_blocks(const struct stream *stream, FILE *file, bool empty) {
    for (size_t k = 0; k < stream->count && !ferror(file); k++) {
        const struct block *block = &stream->blocks[k];
        if (empty != (block->form != FORM_OTHER && block->rows * block->cols == 0))
            continue;
        fwrite(block->text.data, 1, block->text.length, file);
        fputs("\n\n", file);
    }
}

bool stream_write(const struct stream *stream, FILE *file, struct error *err) {
    for (size_t k = 0; k < stream->count; k++)
        if (stream->blocks[k].too_extreme)
            return FAIL_INPUT(
                err, "the result %s has an exponent past the limit of %d; rescale the problem",
                stream->blocks[k].name, MAX_EXPONENT);
    fprintf(file, STREAM_BANNER "\n%s\n", text_string(&stream->history));
    /* gnuplot would take the data of the next block for that of an empty one, so those come last.
     */
    write_blocks(stream, file, false);
    write_blocks(stream, file, true);
    if (!ferror(file) && fflush(file) == 0 && fputs("# end\n", file) >= 0 && fflush(file) == 0)
        return true;
    return FAIL_INPUT(err, "cannot write the output: %s", strerror(errno));
}
