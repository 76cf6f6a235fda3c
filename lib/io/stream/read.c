/* Reads a stream's framing: the banner and the trailer, the history, and the name of each block
 * with the comments before it. The values themselves are read by octave.c. */
#include "base/bounds.h"
#include "io/stream/header.h"
#include "io/stream/lines.h"
#include "io/stream/octave.h"
#include "io/stream/order.h"

#include <stdlib.h>
#include <string.h>

/* Comments are kept in memory, so an endless run of them must be refused. */
enum { MOST_COMMENT_BYTES = 1 << 24 };

struct reader {
    struct lines lines;
    struct stream *stream;
    struct block next; /* collects the comments that precede the next block */
    size_t settled;    /* the blocks when they were last put in order */
    bool open;         /* a banner has been read, and its trailer has not */
    bool machine_made; /* a tool or Octave wrote this part of the input */
    bool from_model;   /* its history names vs-model */
    struct error *err;
};

/* This is done each time that the blocks double in number, which keeps both the time and the memory
 * of replaced blocks in proportion. */
static bool settle(struct reader *r) {
    stream_settle(r->stream);
    r->settled = r->stream->count;
    return r->settled <= MAX_BLOCKS ||
           FAIL_INPUT(r->err, "there are more blocks than the limit of %d", MAX_BLOCKS);
}

static bool take_block(struct reader *r, const char *name) {
    struct block *b = &r->next;
    b->name = header_copy_value(name);
    if (!stream_name_is_valid(b->name))
        return FAIL_INPUT(r->err, "'%.40s' cannot be the name of a block", b->name);
    lines_append_to(&b->text, &r->lines);
    if (!octave_read_value(b, &r->lines, r->machine_made, r->err)) {
        error_prefix(r->err, "block %s", b->name);
        return false;
    }
    stream_append(r->stream, b);
    return r->stream->count <= 2 * r->settled || settle(r);
}

/* The vs-model of release 1.0.0 labelled some blocks with more digits than were asked of it, even
 * past the limit, and its streams must still open. */
static size_t most_digits(const struct reader *r) {
    return (r->from_model ? 4 : 1) * (size_t)MAX_DIGITS;
}

/* A comment between blocks belongs to the next one. */
static bool take_comment(struct reader *r) {
    struct block *next = &r->next;
    const char *digits = header_value(r->lines.line, "digits");
    const char *labels = header_value(r->lines.line, "labels");
    size_t count = 0;
    if (digits) {
        if (!header_parse_count(&digits, &count, most_digits(r), "digits", r->err))
            return false;
        if (count == 0)
            return FAIL_INPUT(r->err, "digits must be at least 1");
        next->digits = (long)count;
    } else if (labels) {
        free(next->labels);
        next->labels = header_copy_value(labels);
    }
    lines_append_to(&next->text, &r->lines);
    return true;
}

static bool is_trailer(const char *comment) {
    return starts_with(comment, "end") && !*skip_blanks(comment + strlen("end"));
}

static bool truncated(struct error *err) {
    return FAIL_INPUT(err, "the stream is truncated: it has no '# end'; an earlier tool may have "
                           "failed");
}

/* Deals with one line that is outside any block. A "# name:" line begins a block, which is then
 * read whole. */
static bool take_outer_line(struct reader *r) {
    const char *line = r->lines.line, *comment = header_comment(line), *value;
    if (!comment)
        return !*skip_blanks(line) ||
               FAIL_INPUT(r->err,
                          "'%.40s' belongs to no block; vs-pack makes a stream from a plain table",
                          line);
    if ((value = header_value(line, "name")))
        return take_block(r, value);
    if (starts_with(comment, "vs-stream")) {
        const char *version = skip_blanks(comment + strlen("vs-stream"));
        if (r->open)
            return truncated(r->err);
        if (version[0] != '1' || *skip_blanks(version + 1))
            return FAIL_INPUT(r->err, "this release reads version 1 of the format, not '%.20s'",
                              version);
        r->open = r->machine_made = true;
    } else if (is_trailer(comment)) {
        r->open = r->machine_made = false;
        block_clear(&r->next);
    } else if (starts_with(comment, "Created by Octave")) {
        r->machine_made = true;
    } else if ((value = header_value(line, "history"))) {
        r->from_model = r->from_model || starts_with(value, "vs-model");
        stream_add_history(r->stream, value);
    } else if (!take_comment(r)) {
        return false;
    }
    return r->next.text.length + r->stream->history.length < MOST_COMMENT_BYTES ||
           FAIL_INPUT(r->err, "the comments are past the limit of %d bytes", MOST_COMMENT_BYTES);
}

bool stream_read(struct stream *stream, FILE *file, const char *source, struct error *err) {
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    struct reader r = {.lines = {.file = file}, .stream = stream, .err = err};
    bool ok, empty = true;
    while ((ok = lines_next(&r.lines, err)) && r.lines.line) {
        if (starts_with(r.lines.line, byte_order_mark)) {
            r.lines.line += strlen(byte_order_mark);
            r.lines.length -= strlen(byte_order_mark);
        }
        empty = empty && !header_value(r.lines.line, "name");
        if (!(ok = take_outer_line(&r)))
            break;
    }
    ok = ok && settle(&r);
    if (!ok) {
        error_prefix(err, "%s:%zu", source, r.lines.number);
    } else if (r.open || empty) {
        ok = r.open ? truncated(err)
                    : FAIL_INPUT(err, "the input is empty; an earlier tool may have failed");
        error_prefix(err, "%s", source);
    }
    block_clear(&r.next);
    lines_clear(&r.lines);
    return ok;
}
