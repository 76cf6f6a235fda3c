/* Looks up a block's entries and labels, and gives its series their colours and keys. */
#include "ui/plot/drawing.h"

#include "arith/number/number.h"
#include "base/report.h"
#include "io/provenance/sources.h"
#include "io/stream/get.h"

#include <stdlib.h>
#include <string.h>

/* In bytes. A longer entry would not fit in the key. */
enum { LONGEST_LABEL = 60, LONGEST_RUN_NAME = 40 };

bool drawing_open(struct drawing *d, const struct drawing *like, const struct block *block,
                  struct error *err) {
    *d = *like;
    d->block = block;
    return block_complex_decimals(&d->entries, block, false, err);
}

bool drawing_open_extra(struct drawing *d, const struct drawing *like, const char *name,
                        size_t cols) {
    const struct block *block = stream_peek(like->stream, name);
    struct error err;
    return block && block->cols == cols && !block_is_complex(block) &&
           drawing_open(d, like, block, &err);
}

bool drawing_open_places(struct drawing *d, const struct drawing *like, const char *name) {
    static const char *const PREFIXES[] = {"flow_", "plant_", ""};
    if (strcmp(like->block->name, name) == 0)
        return drawing_open_extra(d, like, name, 2);
    bool found = false;
    for (size_t k = 0; !found && k < sizeof PREFIXES / sizeof *PREFIXES; k++) {
        struct text full = {0};
        text_printf(&full, "%s%s", PREFIXES[k], name);
        found = drawing_open_extra(d, like, full.data, 2);
        text_clear(&full);
    }
    return found;
}

struct value drawing_value(const struct drawing *d, size_t i, size_t j) {
    return value_of_word(decimals_word(&d->entries, i, j));
}

double drawing_double(const struct drawing *d, size_t i, size_t j) {
    const char *word = decimals_word(&d->entries, i, j), *end;
    return number_scan(word, &end) == WORD_NOT_FINITE ? NAN : strtod(word, NULL);
}

struct value drawing_imaginary(const struct drawing *d, size_t i, size_t j) {
    return value_of_word(d->entries.imag ? decimals_word(d->entries.imag, i, j) : "0");
}

struct value drawing_modulus(const struct drawing *d, size_t i, size_t j) {
    return value_hypot(drawing_value(d, i, j), drawing_imaginary(d, i, j));
}

void drawing_scale_frequencies(struct panel *panel, const struct drawing *d) {
    panel->x.logarithmic = panel->x.logarithmic || panel->count == 0;
    for (size_t i = 0; i < d->entries.rows; i++)
        panel->x.logarithmic = panel->x.logarithmic && !(drawing_double(d, i, 0) < 0);
}

bool drawing_came_from(const struct drawing *d, const char *name) {
    const char *sources = block_comment(d->block, "sources");
    for (struct source source; sources_next(&source, &sources);)
        if (source.fingerprint && strcmp(source.name, name) == 0)
            return true;
    return false;
}

void drawing_label(struct text *out, const struct drawing *d, size_t j) {
    size_t length;
    const char *label = block_label(d->block, j, &length);
    if (length > 0)
        text_append(out, label, length < LONGEST_LABEL ? length : LONGEST_LABEL);
    else
        text_printf(out, "column %zu", j + 1);
}

struct series *drawing_add(const struct drawing *d, struct panel *panel, enum mark mark,
                           size_t colour, const char *label) {
    const bool each = d->request->each;
    struct series *series = panel_add(panel, mark, each ? d->run : colour);
    series->run = each ? d->run + 1 : 0;
    if (label && each) {
        /* The files of a sweep differ at the end of their names. */
        const size_t length = strlen(d->run_name);
        const size_t cut = length > LONGEST_RUN_NAME ? length - LONGEST_RUN_NAME : 0;
        text_printf(&series->title, "%s%s%s", cut ? "..." : "", d->run_name + cut,
                    *label ? ", " : "");
    }
    if (label)
        text_puts(&series->title, label);
    return series;
}

size_t drawing_limit(const struct drawing *d, size_t count, const char *what) {
    enum { MOST_IN_TEXT = 4, MOST_CURVES = 64 }; /* more would merge into a band */
    const enum plot_format format = d->request->format;
    const size_t most = format == PLOT_TEXT  ? MOST_IN_TEXT
                        : format == PLOT_GIF ? MOST_FRAMES
                                             : MOST_CURVES;
    if (count > most)
        report_note("drawing %zu of the %zu %s, evenly spaced", most, count, what);
    return count < most ? count : most;
}
