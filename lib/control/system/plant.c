/* Moves blocks between the streams of a design and of its plant. */
#include "control/system/plant.h"

#include "base/report.h"
#include "io/provenance/fingerprint.h"
#include "io/provenance/sources.h"
#include "io/provenance/unused.h"
#include "io/stream/conventions.h"
#include "io/stream/header.h"

#include <errno.h>

const char *const FEEDBACK_NAMES[] = {"state", "output", "none", NULL};
const char *const FEEDBACK_CHOICES[] = {"state", "output", NULL};

static const char LENDABLE[] = "x0 Q R S G W V", PREFIX[] = "plant_";

/* Appends the block under another name, without what it says of its origin. */
static void append_renamed(struct text *out, const struct block *block, const char *prefix,
                           const char *name) {
    const char *line = block->text.data;
    for (; !header_value(line, "name"); line = strchr(line, '\n') + 1)
        if (!header_value(line, "sources") && !header_value(line, "made-by") &&
            !header_value(line, "options") && !header_value(line, "settings"))
            text_append(out, line, strcspn(line, "\n") + 1);
    const char *rest = strchr(line, '\n');
    text_printf(out, "# name: %s%s", prefix, name);
    text_append(out, rest, (size_t)(block->text.data + block->text.length - rest));
    text_puts(out, "\n\n");
}

/* Clears the text. */
static bool add_blocks(struct stream *stream, struct text *blocks, struct error *err) {
    if (blocks->length == 0)
        return true;
    FILE *file = fmemopen(blocks->data, blocks->length, "r");
    const bool ok = file ? stream_read(stream, file, "the plant", err)
                         : FAIL_INPUT(err, "cannot copy the plant: %s", strerror(errno));
    if (file)
        fclose(file);
    text_clear(blocks);
    return ok;
}

static bool is_lent(const struct plant_stream *p, const char *name) {
    return name_is_listed(name, p->lent.data);
}

static void use_in_design(const struct plant_stream *p, const char *name) {
    char carried[sizeof PREFIX + MAX_NAME];
    snprintf(carried, sizeof carried, "%s%s", PREFIX, name);
    if (is_lent(p, name) || p->carried)
        stream_use(p->design, stream_peek(p->design, is_lent(p, name) ? name : carried));
}

static void on_first_use(const struct stream *stream, const struct block *block) {
    use_in_design((const struct plant_stream *)stream, block->name);
}

static bool is_the_same(const struct plant_stream *p, const char *name) {
    const struct block *own = stream_peek(&p->stream, name), *other = stream_peek(p->design, name);
    return own && other ? fingerprint_of(&p->stream, own) == fingerprint_of(p->design, other)
                        : !own && !other;
}

/* The inviscid model of a layer records these options, but only the viscous one depends on them. */
static void note_idle_parameters(const struct plant_stream *p) {
    static const char *const names[] = {"viscosity", "thickness", "profile"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++)
        if (stream_peek(&p->stream, names[k]) && !is_the_same(p, names[k]) && is_the_same(p, "A")) {
            report_note("the plant has another %s than the design, but the same A, so its matrices "
                        "are no test of that; make the plant with vs-layer --model viscous",
                        names[k]);
            return;
        }
}

bool plant_stream_join(struct plant_stream *p, const struct stream *design, struct error *err) {
    struct text blocks = {0};
    p->design = design;
    if (!stream_peek(&p->stream, "A"))
        return FAIL_INPUT(err, "the plant has no block A; vs-model or vs-pack makes one");
    for (const struct block *b = design->blocks; b < design->blocks + design->count; b++)
        if (name_is_listed(b->name, LENDABLE) && !stream_peek(&p->stream, b->name)) {
            append_renamed(&blocks, b, "", b->name);
            text_printf(&p->lent, "%s ", b->name);
        }
    const bool ok = add_blocks(&p->stream, &blocks, err);
    stream_record_lookups(&p->stream, on_first_use);
    return ok;
}

void plant_stream_clear(struct plant_stream *p) {
    if (p->stream.lookups && !p->carried) {
        for (size_t k = p->stream.count; k-- > 0;) /* the design answers for its own */
            if (is_lent(p, p->stream.blocks[k].name))
                p->stream.blocks[k].fresh = true;
        unused_report(&p->stream, true);
    }
    stream_clear(&p->stream);
    text_clear(&p->lent);
}

static bool check_count(const char *what, size_t of_plant, const char *gain, size_t of_gain,
                        const char *advice, struct error *err) {
    return of_plant == of_gain ||
           FAIL_INPUT(err, "the shapes do not fit: the plant has %zu %s, but %s is for %zu%s",
                      of_plant, what, gain, of_gain, advice);
}

/* A gain that is missing is reported when it is read. */
bool plant_stream_check_fit(const struct plant_stream *p, bool output_feedback, struct error *err) {
    const struct block *k = stream_peek(p->design, "K"), *l = stream_peek(p->design, "L");
    const struct block *b = stream_peek(&p->stream, "B"), *h = stream_peek(&p->stream, "H");
    h = h ? h : stream_peek(&p->stream, "C");
    note_idle_parameters(p);
    const bool is_model = stream_peek(&p->stream, "pairs");
    if (k && !check_count("inputs", b ? b->cols : 0, "K", k->rows,
                          is_model ? "; give the plant the --pairs of the design" : "", err))
        return false;
    if (output_feedback)
        return !l ||
               check_count("readings", h ? h->rows : 0, "L", l->cols,
                           is_model ? "; give the plant the --sensors of the design" : "", err);
    return !k || check_count("states", stream_peek(&p->stream, "A")->rows, "K", k->cols,
                             "; only --feedback output allows a plant of another order", err);
}

bool plant_stream_carry(struct stream *design, const struct plant_stream *p, const char *names,
                        struct error *err) {
    struct text blocks = {0};
    for (size_t k = design->count; k-- > 0;)
        if (starts_with(design->blocks[k].name, PREFIX) &&
            name_is_listed(design->blocks[k].name + strlen(PREFIX), names))
            stream_remove(design, design->blocks[k].name);
    for (size_t k = 0; p && k < p->stream.count; k++) {
        const struct block *block = &p->stream.blocks[k];
        if (name_is_listed(block->name, names) && !is_lent(p, block->name))
            append_renamed(&blocks, block, PREFIX, block->name);
    }
    if (!add_blocks(design, &blocks, err))
        return false;
    for (size_t k = 0; p && k < design->count; k++)
        if (starts_with(design->blocks[k].name, PREFIX) &&
            stream_looked_up(&p->stream, design->blocks[k].name + strlen(PREFIX)))
            stream_use(design, &design->blocks[k]);
    return true;
}

const struct stream *plant_stream_recover(struct plant_stream *p, const struct stream *design,
                                          struct error *err) {
    struct text blocks = {0};
    *p = (struct plant_stream){.carried = true};
    for (const struct block *b = design->blocks; b < design->blocks + design->count; b++)
        if (starts_with(b->name, PREFIX) && stream_name_is_valid(b->name + strlen(PREFIX)))
            append_renamed(&blocks, b, "", b->name + strlen(PREFIX));
    if (blocks.length == 0)
        return design;
    return add_blocks(&p->stream, &blocks, err) && plant_stream_join(p, design, err) ? &p->stream
                                                                                     : NULL;
}

void plant_warn_if_merged(const struct stream *design) {
    static const char *const results[] = {"P", "K", "Sigma", "L"};
    for (size_t k = 0; k < sizeof results / sizeof *results; k++) {
        const struct block *result = stream_peek(design, results[k]);
        const char *list = result ? block_comment(result, "sources") : NULL;
        const struct block *gain = stream_peek(design, results[k | 1]);
        for (struct source source;
             gain && sources_are_known(gain) && sources_next(&source, &list);) {
            const struct block *now = stream_peek(design, source.name);
            if (!now || !name_is_listed(source.name, "A B E H C") ||
                fingerprint_of(design, now) == source.fingerprint)
                continue;
            report_ignored("%s has changed since the controller was designed, and the estimator is "
                           "given the new one too, so this is no test of robustness; to close the "
                           "controller round another plant, give that with --plant FILE",
                           source.name);
            return;
        }
    }
}
