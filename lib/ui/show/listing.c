/* Prints the blocks, the history or the settings of a stream. */
#include "ui/show/listing.h"

#include "io/provenance/settings.h"
#include "io/provenance/stale.h"
#include "io/stream/display.h"
#include "io/stream/header.h"

void listing_blocks(FILE *out, const struct stream *stream, long digits) {
    struct audit audit;
    audit_init(&audit, stream);
    for (size_t k = 0; k < stream->count; k++) {
        const struct block *block = &stream->blocks[k];
        display_line(out, block, digits, audit_is_stale(&audit, block) ? "  (stale)" : "");
    }
    audit_clear(&audit);
}

void listing_history(FILE *out, const struct stream *stream) {
    const char *line = text_string(&stream->history);
    for (const char *end; (end = strchr(line, '\n')); line = end + 1) {
        const char *command = header_value(line, "history");
        display_text(out, command, (size_t)(end - command), false);
        fputc('\n', out);
    }
}

void listing_settings(FILE *out, const struct stream *stream, long digits) {
    enum { NAME_WIDTH = 19 };
    struct settings_cursor cursor = {0};
    const char *tool = NULL;
    for (struct setting s; settings_next(&s, &cursor, stream); tool = s.tool) {
        if (s.tool != tool) {
            display_text(out, s.tool, (size_t)s.tool_length, false);
            fputc('\n', out);
        }
        fputs("  ", out);
        display_text(out, s.name, (size_t)s.name_length, false);
        fprintf(out, "%*s", s.name_length < NAME_WIDTH ? NAME_WIDTH - s.name_length : 1, "");
        display_text(out, s.value, (size_t)s.value_length, false);
        fputs(s.is_default ? " (default)\n" : "\n", out);
    }
    for (size_t k = 0; !tool && k < stream->count; k++)
        if (display_is_one_value(&stream->blocks[k]))
            display_line(out, &stream->blocks[k], digits, "");
}
