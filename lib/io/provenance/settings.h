/* The options with which a model was built or a run was made, defaults included. They are kept in a
 * comment of one of the tool's blocks:
 *
 *     # options: vs-simulate; amplitude 0.2 (default); time 3; linear yes
 */
#ifndef IO_PROVENANCE_SETTINGS_H
#define IO_PROVENANCE_SETTINGS_H

#include "io/stream/stream.h"

/* Its strings point into the stream, and have these lengths. */
struct setting {
    const char *tool, *name, *value;
    int tool_length, name_length, value_length;
    bool is_default;
};

/* To record them: begin `list` with the name of the tool, append each setting, and store it. */
void settings_append(struct text *list, const char *name, const char *value, bool is_default);
void settings_store(struct stream *stream, const char *block, const struct text *list);

/* Goes through all the settings in a stream. Begin with a cursor of {0}. */
struct settings_cursor {
    size_t block;
    const char *list, *next;
};

bool settings_next(struct setting *setting, struct settings_cursor *cursor,
                   const struct stream *stream);

#endif
