/* Writes and reads the comment that lists a tool's options. */
#include "io/provenance/settings.h"

#include <string.h>

static const char KEYWORD[] = "options", DEFAULT_MARK[] = " (default)";

/* A value is shown and never run, so a character that would upset the comment is just replaced. */
void settings_append(struct text *list, const char *name, const char *value, bool is_default) {
    text_printf(list, "; %s ", name);
    for (const char *c = value; *c; c++)
        text_putc(list, (char)((unsigned char)*c < ' ' || strchr(";#%", *c) ? '?' : *c));
    text_puts(list, is_default ? DEFAULT_MARK : "");
}

void settings_store(struct stream *stream, const char *block, const struct text *list) {
    stream_add_comment(stream, block, KEYWORD, list->data);
}

bool settings_next(struct setting *setting, struct settings_cursor *cursor,
                   const struct stream *stream) {
    while (!cursor->next || *cursor->next != ';') {
        if (cursor->block == stream->count)
            return false;
        cursor->list = block_comment(&stream->blocks[cursor->block++], KEYWORD);
        cursor->next = cursor->list ? cursor->list + strcspn(cursor->list, ";\n") : NULL;
    }
    const char *name = cursor->next + 1 + strspn(cursor->next + 1, " ");
    const size_t name_length = strcspn(name, " ;\n"), mark = strlen(DEFAULT_MARK);
    const char *value = name + name_length + (name[name_length] == ' ');
    const size_t length = strcspn(value, ";\n");
    const bool is_default =
        length >= mark && memcmp(value + length - mark, DEFAULT_MARK, mark) == 0;
    *setting = (struct setting){.tool = cursor->list,
                                .name = name,
                                .value = value,
                                .tool_length = (int)strcspn(cursor->list, ";"),
                                .name_length = (int)name_length,
                                .value_length = (int)(is_default ? length - mark : length),
                                .is_default = is_default};
    cursor->next = value + length;
    return true;
}
