/* The tables of blocks that are easily taken for input. A finding is tied to what the tool looked
 * up, so a new tool gets the warnings that concern it without being named here. */
#include "io/provenance/unused.h"

#include "base/report.h"
#include "io/provenance/fingerprint.h"
#include "io/provenance/sources.h"
#include "io/stream/conventions.h"
#include "io/stream/get.h"
#include "io/stream/header.h"

#include <ctype.h>
#include <stdlib.h>

#define COUNT(table) (sizeof(table) / sizeof *(table))

/* Finds the fingerprint that the comment `keyword` of a block records for `name`, or else 0. */
static uint64_t recorded_in(const struct block *block, const char *keyword, const char *name) {
    const char *list = block_comment(block, keyword);
    for (struct source source; sources_next(&source, &list);)
        if (strcmp(source.name, name) == 0)
            return source.fingerprint;
    return 0;
}

/* A block that an earlier tool computed from has served its purpose. */
static bool has_not_served(const struct stream *stream, const struct block *block) {
    for (size_t k = 0; k < stream->count; k++)
        if (recorded_in(&stream->blocks[k], "sources", block->name))
            return false;
    return true;
}

/* Whether H is there in place of this block. */
static bool is_displaced(const struct stream *stream, const struct block *block) {
    return has_not_served(stream, block) && stream_peek(stream, "H");
}

static bool fits_as_cross_term(const struct stream *stream, const struct block *block) {
    const struct block *b = stream_peek(stream, "B");
    return b && block->rows == b->rows && block->cols == b->cols && b->rows != b->cols;
}

/* The sheet's own N is its highest wavenumber, and each wavenumber has four states. */
static bool is_not_mode_count(const struct stream *stream, const struct block *block) {
    const struct block *a = stream_peek(stream, "A");
    if (block->rows * block->cols != 1 || !block_is_numeric(block))
        return true;
    return a && !stream_peek(stream, "actuators") &&
           4 * strtod(block->text.data + block->data, NULL) != (double)a->rows;
}

static bool has_any(const struct stream *stream, const char *list, bool only_fresh) {
    for (size_t k = 0; k < stream->count; k++)
        if ((stream->blocks[k].fresh || !only_fresh) &&
            name_is_listed(stream->blocks[k].name, list))
            return true;
    return false;
}

/* After a discrete design, a sample time would matter only to results with an axis of time or of
 * frequency. */
static bool time_is_unsettled(const struct stream *stream, const struct block *block) {
    const struct block *period = stream_peek(stream, "design_period");
    if (period && fingerprint_of(stream, period) == fingerprint_of(stream, block))
        return false;
    return has_any(stream, "P Sigma response growth frequency", true) ||
           (!stream_peek(stream, "design_time") && !stream_peek(stream, "filter_time"));
}

/* Whether the tool has weighed outputs y = Cx that a term Du would have changed. */
static bool feeds_through(const struct stream *stream, const struct block *block) {
    struct decimals d;
    struct error err;
    if (!has_any(stream, "design_weight J", true))
        return false;
    const bool vanishes = block_decimals(&d, block, false, &err) && d.count == 0;
    decimals_clear(&d);
    return !vanishes;
}

/* Each list of names is separated by spaces. The first row that applies to a block is used. */
static const struct mistake {
    const char *names;
    const char *wanted;  /* the row applies if the tool looked up one of these, */
    const char *missing; /* the stream has none of these, */
    bool (*holds)(const struct stream *stream, const struct block *block); /* and this holds */
    const char *advice;
} MISTAKES[] = {
    {"M", "S", NULL, fits_as_cross_term, "a cross term must be named S"},
    {"M mass", "A B", NULL, NULL, "a mass matrix must be named E, and a cross term S"},
    {"N", "S", NULL, is_not_mode_count, "a cross term must be named S"},
    {"N Nn NN", "V", NULL, is_not_mode_count,
     "the filter takes the two noises as uncorrelated; a controller's cross term must be named S"},
    {"Ts ts TS dt Td", "A B", NULL, time_is_unsettled,
     "a sample time alone changes nothing. vs-dare takes A and B as discrete already, and "
     "vs-dare --period samples a continuous system"},
    {"Ad Bd", "A", NULL, NULL, "a discrete system must be named A and B too, and goes to vs-dare"},
    {"X0 X_0 x_0 xo xinit x_init", "A x0", NULL, NULL, "the initial condition must be named x0"},
    {"Q", "W", "B W", has_not_served, "the covariance of the process noise must be named W"},
    {"R", "V", "B V", NULL, "the covariance of the sensor noise must be named V"},
    {"S", "V", "B", NULL, "the filter takes the two noises as uncorrelated"},
    {"Qn QN Qw", "W", NULL, NULL, "the covariance of the process noise must be named W"},
    {"Rn RN Rv", "V", NULL, NULL, "the covariance of the sensor noise must be named V"},
    {"W", "Q", "Q", NULL,
     "it is the process noise under --filter or --covariance; a state weight is named Q"},
    {"V", "R", "R", NULL, "it is the sensor noise under --filter; an input weight is named R"},
    {"V", "L", "L", NULL, "sensor noise needs an estimator, whose gain vs-gain --filter adds"},
    {"C", "H", NULL, is_displaced, "it stands in only for an absent H"},
    {"D", "C H", NULL, feeds_through, "the outputs are taken as y = Cx, with no term Du"},
    {"G", "B", "B H C", NULL,
     "it carries the process noise under --filter; the term PGP must be given as B and R"},
    {"E", "A", NULL, NULL, "this tool takes no mass matrix"},
};

/* The blocks in which a model records its options. Replacing one does not rebuild the matrix. */
static const struct parameter {
    const char *name, *matrix, *option;
    bool travels; /* it may be packed with matrices of the user's own, to describe them */
} SETTINGS[] = {
    {"cost", "R", "--cost"},
    {"penalty", "R", "--penalty"},
    {"weight", "Q", "--weight"},
    {"distance", "B", "--distance"},
    {"pairs", "B", "--pairs"},
    {"offset", "B", "--offset"},
    {"layout", "B", "--layout"},
    {"actuator", "B", "--actuator"},
    {"basis", "B", "--basis"},
    {"constrained", "B", "--unconstrained"},
    {"blob", "A", "--blob"},
    {"tension", "A", "--tension"},
    {"N", "A", "-N", true},
    {"profile", "A", "--profile", true},
    {"viscosity", "A", "--viscosity", true},
    {"functions", "A", "--functions", true},
    {"lag", "A", "--lag", true},
    {"slot", "B", "--slot", true},
    {"sensor_pairs", "H", "--sensors", true},
    {"sensor_distance", "H", "--sensor-distance", true},
    {"actuators", "B", "--positions", true},
    {"sensors", "H", "--sensors", true},
};

/* The inputs whose near misses are worth a warning when a tool fails before it looks them up. */
static const char INPUTS[] = "A B Q R S E H C G W V x0";

static bool looked_up_any(const struct stream *stream, const char *list) {
    for (size_t k = 0; k < stream->lookups->count; k++)
        if (name_is_listed(stream->lookups->items[k].name, list))
            return true;
    return false;
}

static const char *known_mistake(const struct stream *stream, const struct block *block) {
    for (const struct mistake *row = MISTAKES; row < MISTAKES + COUNT(MISTAKES); row++)
        if (name_is_listed(block->name, row->names) && looked_up_any(stream, row->wanted) &&
            !has_any(stream, row->missing, false) && (!row->holds || row->holds(stream, block)))
            return row->advice;
    return NULL;
}

/* Whether two names differ only in case, underscores and hyphens. */
static bool look_alike(const char *a, const char *b) {
    for (;; a++, b++) {
        a += strspn(a, "_-");
        b += strspn(b, "_-");
        if (tolower((unsigned char)*a) != tolower((unsigned char)*b))
            return false;
        if (!*a)
            return true;
    }
}

/* A copy under another name, as an Octave workspace may hold, loses nothing by being left out. */
static bool is_near_miss(const struct stream *stream, const struct block *block, const char *name) {
    if (!look_alike(block->name, name))
        return false;
    const struct block *meant = stream_peek(stream, name);
    return !meant || fingerprint_of(stream, meant) != fingerprint_of(stream, block);
}

static bool find_near_miss(char meant[static MAX_NAME + 1], const struct stream *stream,
                           const struct block *block, bool complete) {
    if (convention_is_known(block->name))
        return false;
    for (size_t k = 0; k < stream->lookups->count; k++)
        if (is_near_miss(stream, block, stream->lookups->items[k].name)) {
            snprintf(meant, MAX_NAME + 1, "%s", stream->lookups->items[k].name);
            return true;
        }
    /* The open-loop poles do not depend on the absence of a gain, so it is not among the lookups.
     */
    const char *list = !complete ? INPUTS : has_any(stream, "poles_open", true) ? "K" : "";
    for (int length; sscanf(list, "%8s%n", meant, &length) == 1; list += length)
        if (!stream_peek(stream, meant) && is_near_miss(stream, block, meant))
            return true;
    return false;
}

static void judge_block(const struct stream *stream, const struct block *block, bool complete) {
    char meant[MAX_NAME + 1];
    if (block->fresh || sources_are_known(block) || stream_looked_up(stream, block->name))
        return;
    /* A tool that failed early might still have read these two. */
    const bool pending = !complete && name_is_listed(block->name, "C E");
    const char *advice = pending ? NULL : known_mistake(stream, block);
    if (advice)
        report_ignored("the block %s is not used; %s", block->name, advice);
    else if (find_near_miss(meant, stream, block, complete))
        report_ignored("the block %s is not used; names are matched exactly, so did you mean %s?",
                       block->name, meant);
}

static bool was_packed(const struct stream *stream, const char *name) {
    char operand[MAX_NAME + 3];
    const char *line = text_string(&stream->history);
    for (const char *end; (end = strchr(line, '\n')); line = end + 1)
        for (int quoted = 0; quoted < 2 && starts_with(line, "# history: vs-pack "); quoted++) {
            const int length = snprintf(operand, sizeof operand, quoted ? " '%s=" : " %s=", name);
            if (memmem(line, (size_t)(end - line), operand, (size_t)length))
                return true;
        }
    return false;
}

/* A matrix from the user or from the first release records no settings, and only the history can
 * then tell that a setting is not the model's own. */
static void judge_setting(const struct stream *stream, const struct parameter *setting) {
    const struct block *block = stream_peek(stream, setting->name);
    const struct block *matrix = stream_peek(stream, setting->matrix);
    if (!block || block->fresh || known_mistake(stream, block) ||
        !(looked_up_any(stream, "A B") || stream_looked_up(stream, setting->name)))
        return;
    const uint64_t built_with = matrix ? recorded_in(matrix, "settings", setting->name) : 0;
    if (built_with && built_with != fingerprint_of(stream, block) && stream_peek(stream, "layer") &&
        stream_looked_up(stream, setting->name))
        report_ignored("the block %s has been replaced since vs-layer built %s: a flow follows the "
                       "block, but the design does not; use vs-layer %s, or give the other layer "
                       "with --plant",
                       setting->name, setting->matrix, setting->option);
    else if (built_with
                 ? built_with != fingerprint_of(stream, block)
                 : !stream_looked_up(stream, setting->name) && was_packed(stream, setting->name) &&
                       (!setting->travels ||
                        strstr(text_string(&stream->history), "history: vs-model")))
        report_ignored("the block %s is not used to build %s: it changes no matrix, and so is at "
                       "odds with the model; use %s %s, or replace %s itself",
                       setting->name, setting->matrix,
                       stream_peek(stream, "layer") ? "vs-layer" : "vs-model", setting->option,
                       setting->matrix);
}

void unused_report(const struct stream *stream, bool complete) {
    for (size_t k = 0; k < stream->count; k++)
        judge_block(stream, &stream->blocks[k], complete);
    for (size_t k = 0; k < COUNT(SETTINGS); k++)
        judge_setting(stream, &SETTINGS[k]);
}

void unused_report_option(const struct stream *stream, const char *tool, const char *option) {
    for (const struct block *b = stream->blocks; b < stream->blocks + stream->count; b++)
        if (look_alike(b->name, option) && !b->fresh && !sources_are_known(b) &&
            !stream_looked_up(stream, b->name) && was_packed(stream, b->name))
            report_ignored("the block %s is not used; give its value to the option %s --%s",
                           b->name, tool, option);
}

void unused_record_settings(struct stream *stream) {
    for (size_t k = 0; k < stream->count; k++) {
        struct text list = {0};
        for (const struct parameter *row = SETTINGS; row < SETTINGS + COUNT(SETTINGS); row++)
            if (strcmp(row->matrix, stream->blocks[k].name) == 0 && stream_peek(stream, row->name))
                sources_append(&list, stream, row->name);
        if (strcmp(stream->blocks[k].name, "A") == 0) /* which every nonlinear run checks */
            sources_append(&list, stream, "A");
        if (list.length > 0)
            stream_add_comment(stream, stream->blocks[k].name, "settings", list.data);
        text_clear(&list);
    }
}

bool unused_is_as_built(const struct stream *stream, const struct block *matrix) {
    const char *list = block_comment(matrix, "settings");
    for (struct source source; sources_next(&source, &list);) {
        const struct block *block = stream_peek(stream, source.name);
        if (!block || fingerprint_of(stream, block) != source.fingerprint)
            return false;
    }
    return recorded_in(matrix, "settings", matrix->name) != 0;
}
