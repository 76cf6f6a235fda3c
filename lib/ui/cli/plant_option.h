/* The option --plant, of every tool that closes a loop. */
#ifndef UI_CLI_PLANT_OPTION_H
#define UI_CLI_PLANT_OPTION_H

#include "control/system/plant.h"
#include "ui/cli/cli.h"

#define OPTION_PLANT(path)                                                                         \
    { "plant", "FILE", "close the loop round this plant (that of the design)", .text = (path) }

/* Returns the stream to read the plant from, which is the design itself if `path` is NULL. Call it
 * after cli_read, and plant_stream_clear before cli_write. */
static inline const struct stream *cli_read_plant(struct plant_stream *plant,
                                                  const struct stream *design, const char *path) {
    struct error err;
    *plant = (struct plant_stream){0};
    if (!path)
        return design;
    cli_read_to_view(&plant->stream, (struct word_list){&path, 1});
    cli_check(plant_stream_join(plant, design, &err), &err);
    return &plant->stream;
}

#endif
