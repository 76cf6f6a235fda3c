/* A stream in memory: named blocks, each kept as the text it came as. See vs-stream(5). */
#ifndef IO_STREAM_STREAM_H
#define IO_STREAM_STREAM_H

#include "base/text.h"

#include <stdint.h>
#include <stdio.h>

#define STREAM_BANNER "# vs-stream 1"

/* How the words after a block's header are arranged. */
enum block_form {
    FORM_BY_ROWS,
    FORM_BY_COLUMNS,
    FORM_DIAGONAL,
    FORM_SPARSE,
    FORM_RANGE,
    FORM_ROW_PERMUTATION,
    FORM_COLUMN_PERMUTATION,
    FORM_STRING,
    FORM_OTHER, /* cells, structures: passed on, but of no use to a tool */
};

struct block {
    char *name, *type, *labels; /* `labels` may be NULL */
    enum block_form form;
    bool is_complex; /* its numbers are pairs; see pair.h */
    size_t rows, cols;
    size_t lines;           /* of a sparse block: its entries */
    long digits;            /* 0 if exact */
    struct text text;       /* from its first comment to its last line */
    size_t data;            /* where in `text` the words begin */
    bool fresh;             /* added by this tool */
    bool too_extreme;       /* it has an exponent that no reader would take */
    size_t earlier_lookups; /* how many lookups the tool had made when it added the block */
    uint64_t fingerprint;   /* 0 until it is needed; see provenance/fingerprint.h */
};

struct stream;
typedef void use_listener(const struct stream *stream, const struct block *block);

/* The blocks that a tool has used, and those that it looked for in vain, each once and in order. */
struct lookups {
    struct lookup {
        char *name;
        bool present;
    } * items;
    size_t count;
    use_listener *on_first_use;
};

/* A stream that is initialised with {0} is empty and ready for use. */
struct stream {
    struct block *blocks;
    size_t count, capacity;
    struct text history;     /* whole lines */
    struct lookups *lookups; /* NULL if they are not recorded */

    /* The places of the blocks in the order of their names, or NULL. stream_settle makes this
     * index, and it lasts until a block comes or goes. */
    size_t *by_name;
};

void block_clear(struct block *block);
void stream_clear(struct stream *stream);

/* NULL if there is none. The pointer holds until the stream changes, the text until the block is
 * replaced. An absence is recorded as a lookup: what the tool adds from now on depends on it. */
const struct block *stream_find(const struct stream *stream, const char *name);

/* The same without a record, for a question that does not affect the results. */
const struct block *stream_peek(const struct stream *stream, const char *name);

/* Records that the tool computes from this block. The functions of get.h that take a stream do it
 * themselves. */
void stream_use(const struct stream *stream, const struct block *block);

/* Starts the record. Lookups must then come from one thread. */
void stream_record_lookups(struct stream *stream, use_listener *on_first_use);
bool stream_looked_up(const struct stream *stream, const char *name);

/* Takes over `block`, in place of any of that name. */
void stream_adopt(struct stream *stream, struct block *block);
void stream_remove(struct stream *stream, const char *name);

/* Takes over `block` in constant time, without regard to its name. stream_settle must follow before
 * the stream is used. */
void stream_append(struct stream *stream, struct block *block);

/* The value of the comment "# keyword: value" that stands before the block's name, or NULL. It ends
 * at a line end, not at a NUL. */
const char *block_comment(const struct block *block, const char *keyword);

/* Puts such a comment at the head of the block `name`, which moves its text. `value` is one line.
 */
void stream_add_comment(struct stream *stream, const char *name, const char *keyword,
                        const char *value);

/* `command` must be a single line. */
void stream_add_history(struct stream *stream, const char *command);

/* Whether Octave would take this as a variable's name. */
bool stream_name_is_valid(const char *name);

/* Adds all blocks of `file`, which `source` names in messages. */
bool stream_read(struct stream *stream, FILE *file, const char *source, struct error *err);

/* The trailer goes out only after all the rest has. */
bool stream_write(const struct stream *stream, FILE *file, struct error *err);

#endif
