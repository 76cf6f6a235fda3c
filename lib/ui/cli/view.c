/* Reads the files of vs-show and vs-plot, joined or one by one. */
#include "ui/cli/view.h"

#include "base/report.h"
#include "ui/cli/cli.h"

#include <string.h>

static bool is_shown(const char *name, struct word_list shown) {
    for (size_t k = 0; k < shown.count; k++)
        if (strcmp(name, shown.items[k]) == 0)
            return true;
    return shown.count == 0;
}

void view_read(struct stream *stream, struct word_list files, struct word_list shown) {
    bool noted = false;
    view_read_run(stream, files, 0);
    for (size_t run = 1; run < files.count; run++) {
        struct stream next;
        view_read_run(&next, files, run);
        for (size_t k = 0; k < next.count; k++) {
            const char *name = next.blocks[k].name;
            if (!noted && is_shown(name, shown) && stream_peek(stream, name)) {
                report_note("%s is in more than one file, and the last one wins; --each takes "
                            "every file as a run of its own",
                            name);
                noted = true;
            }
            stream_adopt(stream, &next.blocks[k]);
        }
        if (stream->count > MAX_BLOCKS)
            cli_usage_error("there are more blocks than the limit of %d", MAX_BLOCKS);
        text_puts(&stream->history, text_string(&next.history));
        stream_clear(&next);
    }
}

size_t view_count_runs(struct word_list files) {
    return files.count ? files.count : 1;
}

const char *view_read_run(struct stream *stream, struct word_list files, size_t run) {
    cli_read_to_view(stream, files.count ? (struct word_list){files.items + run, 1} : files);
    return files.count && strcmp(files.items[run], "-") != 0 ? files.items[run] : "standard input";
}

struct range view_range(const char *option, const char *text) {
    struct range range;
    struct error err;
    if (!range_parse(&range, text, &err))
        cli_usage_error("%s: %s", option, err.message);
    return range;
}
