/* Chooses among the variables of a file, and says which ones were left out. */
#include "io/import/variables.h"

#include "base/bounds.h"
#include "base/report.h"
#include "io/binary/framing.h"
#include "io/binary/matfile.h"
#include "io/binary/npz.h"
#include "io/stream/accuracy.h"
#include "io/stream/get.h"
#include "io/stream/octave.h"
#include "io/stream/put.h"

#include <errno.h>
#include <string.h>

enum container variables_detect(const unsigned char *head, size_t length) {
    static const char *const BANNERS[] = {STREAM_BANNER, "# Created by Octave"};
    if (framing_level(head, length) != NOT_A_MATFILE)
        return CONTAINER_MATFILE;
    if (npz_detect(head, length))
        return CONTAINER_NPZ;
    for (size_t k = 0; k < sizeof BANNERS / sizeof *BANNERS; k++)
        if (length >= strlen(BANNERS[k]) && memcmp(head, BANNERS[k], strlen(BANNERS[k])) == 0 &&
            memmem(head, length, "\n# name: ", strlen("\n# name: ")))
            return CONTAINER_STREAM;
    return CONTAINER_NONE;
}

/* The words are copied, since the matrix outlives the stream. A zero that is itself rounded cannot
 * be carried over, so such a block must be used from its stream. */
static bool read_block(struct decimals *d, const struct variable *variable, struct error *err) {
    const struct block *block = variable->source;
    if (block_has_rounded_zeros(block))
        return FAIL_INPUT(err,
                          "its zeros are rounded, and would be taken as exact; the other tools "
                          "read the stream as it is");
    if (!block_complex_decimals(d, block, true, err))
        return false;
    decimals_own_words(d);
    d->guard = 0;
    *d->cure = '\0';
    return true;
}

static const char *describe_block(const struct block *block) {
    if (block_has_numbers(block))
        return block->rows == 0 || block->cols == 0 ? "empty" : NULL;
    if (octave_type_is_object(block->type))
        return "an object";
    return block->form == FORM_STRING ? "text" : "not a matrix";
}

static bool visit_stream(const char *path, variable_visitor *visit, void *context,
                         struct error *err) {
    struct stream stream = {0};
    FILE *file = fopen(path, "rb");
    if (!file)
        return FAIL_INPUT(err, "cannot open it: %s", strerror(errno));
    bool ok = stream_read(&stream, file, "line", err);
    fclose(file);
    for (size_t k = 0; ok && k < stream.count; k++) {
        const struct block *block = &stream.blocks[k];
        ok = visit(context,
                   &(struct variable){block->name, describe_block(block), read_block, block}, err);
    }
    stream_clear(&stream);
    return ok;
}

static bool visit_file(const char *path, enum container container, variable_visitor *visit,
                       void *context, struct error *err) {
    return (container == CONTAINER_MATFILE ? matfile_visit
            : container == CONTAINER_NPZ   ? npz_visit
                                           : visit_stream)(path, visit, context, err);
}

static bool read_named(struct decimals *d, const struct variable *variable, struct error *err) {
    if (variable->read(d, variable, err))
        return true;
    error_prefix(err, "variable %.100s", variable->name);
    return false;
}

/* A list for a message, which ends in dots once it is long. */
static void add_to_list(struct text *list, const char *name, const char *remark) {
    enum { LONGEST = 500 };
    if (list->length >= LONGEST)
        return;
    text_puts(list, list->length ? ", " : "");
    for (size_t k = 0; name[k] && k < MAX_NAME; k++)
        text_putc(list, (char)((unsigned char)name[k] < ' ' ? '?' : name[k]));
    if (remark)
        text_printf(list, " (%s)", remark);
    text_puts(list, list->length >= LONGEST ? ", ..." : "");
}

struct search {
    const char *name; /* NULL to take the first matrix */
    struct decimals *d;
    bool found;
    size_t matrices;
    struct text names;
};

static bool take_if_sought(void *context, const struct variable *variable, struct error *err) {
    struct search *s = context;
    const bool sought = s->name ? strcmp(variable->name, s->name) == 0 : !variable->instead;
    add_to_list(&s->names, variable->name, variable->instead);
    s->matrices += !variable->instead;
    if (!sought || !s->d)
        return true;
    if (variable->instead)
        return FAIL_INPUT(err, "variable %.100s is %s, not a matrix of numbers", variable->name,
                          variable->instead);
    if (s->found)
        return FAIL_INPUT(err, "there are two variables %.100s", variable->name);
    return s->found = read_named(s->d, variable, err);
}

bool variables_load_one(struct decimals *d, const char *path, enum container container,
                        const char *name, const char *otherwise, struct error *err) {
    struct search survey = {0}, search = {.name = name, .d = d};
    bool ok = name || visit_file(path, container, take_if_sought, &survey, err);
    if (!name && survey.matrices != 1)
        search.name = otherwise ? otherwise : "";
    ok = ok && visit_file(path, container, take_if_sought, &search, err);
    if (ok && !search.found && name)
        ok = FAIL_INPUT(err, "there is no matrix %.100s; the file has %s", name,
                        search.names.length ? search.names.data : "no variables");
    else if (ok && !search.found)
        ok = FAIL_INPUT(err, "name the variable, as in FILE:NAME; the file has %s",
                        search.names.length ? search.names.data : "no variables");
    if (!ok)
        decimals_clear(d);
    text_clear(&survey.names);
    text_clear(&search.names);
    return ok;
}

struct harvest {
    struct stream *stream;
    long digits;
    size_t taken;
    struct text others, misnamed;
};

static bool take_as_block(void *context, const struct variable *variable, struct error *err) {
    struct harvest *h = context;
    struct decimals d;
    if (variable->instead || !stream_name_is_valid(variable->name)) {
        add_to_list(variable->instead ? &h->others : &h->misnamed, variable->name,
                    variable->instead);
        return true;
    }
    if (stream_peek(h->stream, variable->name))
        return FAIL_INPUT(err, "%s is given twice", variable->name);
    if (h->stream->count >= MAX_BLOCKS)
        return FAIL_INPUT(err, "there are more blocks than the limit of %d", MAX_BLOCKS);
    if (!read_named(&d, variable, err)) {
        const struct error cause = *err;
        return FAIL_INPUT(err, "%s; NAME=FILE:VARIABLE takes the other variables one at a time",
                          cause.message);
    }
    decimals_limit_digits(&d, h->digits);
    stream_put_decimals(h->stream, variable->name, &d);
    decimals_clear(&d);
    h->taken++;
    return true;
}

bool variables_load_all(struct stream *stream, const char *path, enum container container,
                        long digits, struct error *err) {
    struct harvest h = {.stream = stream, .digits = digits};
    const bool ok = visit_file(path, container, take_as_block, &h, err);
    if (ok && h.others.length)
        report_note("%s: left out what is not a matrix of numbers: %s", path, h.others.data);
    if (ok && h.misnamed.length)
        report_note("%s: left out %s: a block cannot have such a name, so give it one with "
                    "NAME=FILE:VARIABLE",
                    path, h.misnamed.data);
    text_clear(&h.others);
    text_clear(&h.misnamed);
    return ok && (h.taken > 0 || FAIL_INPUT(err, "no variable is a matrix that can be a block"));
}
