/* Writes the parameters of a layer to a stream, and reads them back. */
#include "plants/layer/model/layer.h"

#include "arith/number/complex.h"
#include "arith/number/number.h"
#include "io/stream/get.h"
#include "io/stream/put.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

const char *const LAYER_DESIGNS[] = {"viscous", "sheet", NULL};

static const struct {
    const char *name;
    size_t offset;
    long least, most;
} COUNTS[] = {
    {"N", offsetof(struct layer, waves), 1, MOST_WAVES},
    {"functions", offsetof(struct layer, functions), 0, MOST_FUNCTIONS},
    {"pairs", offsetof(struct layer, pairs), 1, MOST_SLOTS},
    {"sensor_pairs", offsetof(struct layer, sensors), 0, MOST_SLOTS},
};

enum word_rule { POSITIVE, POSITIVE_OR_ABSENT, ANY_NUMBER, EXPRESSION };

static const struct word {
    const char *name;
    size_t offset;
    enum word_rule rule;
} WORDS[] = {
    {"profile", offsetof(struct layer, profile), EXPRESSION},
    {"viscosity", offsetof(struct layer, viscosity), POSITIVE},
    {"distance", offsetof(struct layer, distance), POSITIVE},
    {"offset", offsetof(struct layer, offset), ANY_NUMBER},
    {"slot", offsetof(struct layer, slot), POSITIVE_OR_ABSENT},
    {"lag", offsetof(struct layer, lag), POSITIVE},
    {"sensor_distance", offsetof(struct layer, sensor_distance), POSITIVE},
};

enum {
    COUNT_BLOCKS = sizeof COUNTS / sizeof *COUNTS,
    WORD_BLOCKS = sizeof WORDS / sizeof *WORDS,
};

bool stream_has_layer(const struct stream *stream) {
    const struct block *block = stream_peek(stream, "layer");
    return block && block->form == FORM_STRING;
}

void layer_put(struct stream *stream, const struct layer *layer) {
    const char *base = (const char *)layer;
    stream_put_string(stream, "layer", LAYER_DESIGNS[layer->design]);
    for (size_t k = 0; k < COUNT_BLOCKS; k++)
        stream_put_count(stream, COUNTS[k].name,
                         (size_t) * (const long *)(base + COUNTS[k].offset));
    for (const struct word *w = WORDS; w < WORDS + WORD_BLOCKS; w++) {
        const char *value = *(const char *const *)(base + w->offset);
        if (w->rule == EXPRESSION)
            stream_put_string(stream, w->name, value);
        else if (value)
            stream_put_word(stream, w->name, value, 0);
    }
    stream_put_word(stream, "cost", layer->cost, 0);
}

bool stream_get_count(long *count, const struct stream *stream, const char *name, long least,
                      long most, struct error *err) {
    double value = 0;
    if (!stream_require(stream, name, err) || !stream_get_double(&value, stream, name, err))
        return false;
    if (value < (double)least || value > (double)most || value != floor(value))
        return FAIL_INPUT(err, "the block %s must be a whole number from %ld to %ld", name, least,
                          most);
    *count = (long)value;
    return true;
}

/* Appends the word, and a NUL. */
static bool read_word(struct text *words, const struct stream *stream, const char *name,
                      enum word_rule rule, struct error *err) {
    const struct block *block = stream_require(stream, name, err);
    double value = 0;
    if (!block)
        return false;
    if (rule == EXPRESSION) {
        stream_use(stream, block);
        if (block->form != FORM_STRING)
            return FAIL_INPUT(err, "the block %s must be a string", name);
        const char *line = block->text.data + block->data;
        text_printf(words, "%.*s%c", (int)strcspn(line, "\r\n"), line, 0);
        return true;
    }
    if (!stream_get_double(&value, stream, name, err))
        return false;
    if (!isfinite(value) || (rule != ANY_NUMBER && value <= 0))
        return FAIL_INPUT(err, "the block %s must be a%s number in the range of double precision",
                          name, rule == ANY_NUMBER ? "" : " positive");
    const char *word = block->text.data + block->data, *end;
    word += strspn(word, " \t\r\n");
    if (block->form == FORM_BY_ROWS && number_scan(word, &end) <= WORD_NUMBER)
        text_printf(words, "%.*s%c", (int)(end - word), word, 0);
    else
        text_printf(words, "%.17g%c", value, 0);
    return true;
}

static bool read_words(struct layer *layer, const struct stream *stream, struct error *err) {
    struct text words = {0};
    size_t starts[WORD_BLOCKS + 1] = {0};
    bool ok = true;
    for (size_t k = 0; ok && k < WORD_BLOCKS; k++) {
        const char *name = WORDS[k].name;
        if (WORDS[k].rule != POSITIVE_OR_ABSENT || stream_find(stream, name))
            ok = read_word(&words, stream, name, WORDS[k].rule, err);
        starts[k + 1] = words.length;
    }
    layer->storage = words.data;
    for (size_t k = 0; ok && k < WORD_BLOCKS; k++)
        if (starts[k] < starts[k + 1])
            *(const char **)((char *)layer + WORDS[k].offset) = words.data + starts[k];
    return ok;
}

bool layer_read(struct layer *layer, const struct stream *stream, struct error *err) {
    int design = 0;
    *layer = (struct layer){0};
    if (!stream_require(stream, "layer", err) ||
        !stream_get_choice(&design, stream, "layer", LAYER_DESIGNS, err))
        return false;
    layer->design = (enum layer_design)design;
    for (size_t k = 0; k < COUNT_BLOCKS; k++)
        if (!stream_get_count((long *)((char *)layer + COUNTS[k].offset), stream, COUNTS[k].name,
                              COUNTS[k].least, COUNTS[k].most, err))
            return false;
    if (!read_words(layer, stream, err))
        return false;
    return layer->sensors == 0 ||
           strtod(layer->sensor_distance, NULL) < strtod(layer->distance, NULL) ||
           FAIL_INPUT(err, "the block sensor_distance puts the sensors outside the channel");
}

bool layer_read_profile(struct layer *layer, const struct stream *stream, const char *profile,
                        const char *distance, struct error *err) {
    struct text words = {0};
    const bool ok = read_word(&words, stream, profile, EXPRESSION, err) &&
                    read_word(&words, stream, distance, POSITIVE, err);
    *layer = (struct layer){.profile = words.data, .storage = words.data};
    layer->distance = ok ? words.data + strlen(words.data) + 1 : NULL;
    return ok;
}

void layer_clear(struct layer *layer) {
    free(layer->storage);
    *layer = (struct layer){0};
}

size_t layer_states(const struct layer *layer) {
    enum { WALLS = 2, DISPLACEMENTS = 2 };
    const long inner = layer->design == DESIGN_SHEET ? DISPLACEMENTS : layer->functions;
    return (size_t)(2 * layer->waves * (inner + WALLS));
}

void layer_slot_width(mpfr_ptr width, const struct layer *layer) {
    if (layer->slot)
        number_parse(width, layer->slot);
    else
        set_turn(width, 1, 2 * (unsigned long)layer->pairs);
}
