/* Decides when each check is made, and sees to it that no warning is repeated. */
#include "ui/cli/checks.h"

#include "base/report.h"
#include "io/provenance/stale.h"
#include "io/provenance/unused.h"
#include "ui/cli/waiting.h"

#include <string.h>

static struct {
    const struct stream *watched;
    const char *tool;
    const struct option *options;
    struct text stale_makers;  /* the commands already named for a rerun, each between line ends */
    const char *unread_advice; /* if standard input is unread and nothing has been said of it */
} state;

static void report_stale(struct audit *audit, const struct block *block, const char *file) {
    struct text message = {0};
    if (file)
        text_printf(&message, "%s: ", file);
    audit_explain(&message, audit, block);
    report_ignored("%s", message.data);
    text_clear(&message);
}

/* The blocks of one command go stale together, so one warning stands for all of them. */
static void check_once(struct audit *audit, const struct block *block, const char *file) {
    struct text key = {0};
    if (!audit_is_stale(audit, block))
        return;
    text_printf(&key, "\n%s ", file ? file : "");
    stale_append_maker(&key, block);
    text_putc(&key, '\n');
    if (!strstr(text_string(&state.stale_makers), key.data)) {
        text_puts(&state.stale_makers, key.data);
        report_stale(audit, stale_principal(audit->stream, block), file);
    }
    text_clear(&key);
}

void checks_use(const struct stream *stream, const struct block *block) {
    struct audit audit;
    audit_init(&audit, stream);
    check_once(&audit, block, NULL);
    audit_clear(&audit);
}

void checks_use_all(const struct stream *stream, const char *file) {
    struct audit audit;
    audit_init(&audit, stream);
    for (size_t k = 0; k < stream->count; k++)
        check_once(&audit, &stream->blocks[k], file);
    audit_clear(&audit);
}

void checks_warn_if_stale(const struct stream *stream, const struct block *block,
                          const char *file) {
    struct audit audit;
    audit_init(&audit, stream);
    if (audit_is_stale(&audit, block))
        report_stale(&audit, block, file);
    audit_clear(&audit);
}

void checks_watch(const struct stream *stream, const char *tool, const struct option *options) {
    state.watched = stream;
    state.tool = tool;
    state.options = options;
}

static void report_waiting(void) {
    const char *advice = state.unread_advice;
    state.unread_advice = NULL;
    if (!waiting_input_is_for_another())
        report_ignored("a stream is waiting on standard input, and is not read; %s", advice);
}

/* In `… | { vs-pack Q=1; cat; }` the stream is for a later command, so a tool that reads no stream
 * speaks only of a pipe that leads to itself alone. */
void checks_skip_standard_input(bool has_files) {
    if (!has_files && waiting_input_is_inherited())
        return;
    state.unread_advice = has_files ? "to read it too, name - among the files"
                                    : "this tool reads no stream, so join the two with cat";
    if (waiting_stream_is_coming())
        report_waiting();
}

void checks_conclude(bool complete) {
    const struct stream *stream = state.watched;
    state.watched = NULL;
    text_clear(&state.stale_makers);
    if (stream && stream->lookups) {
        unused_report(stream, complete);
        for (const struct option *option = state.options; option->name; option++)
            if (!option->flag)
                unused_report_option(stream, state.tool, option->name);
    }
    if (state.unread_advice && waiting_stream_has_arrived())
        report_waiting();
    state.unread_advice = NULL;
}
