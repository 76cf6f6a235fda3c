/* Reads a linear system from blocks, and checks their shapes. */
#include "control/system/system.h"

#include "arith/number/number.h"
#include "base/memory.h"
#include "base/report.h"
#include "io/provenance/sources.h"
#include "io/provenance/stale.h"
#include "io/stream/get.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static const struct system_kind CONTROL = {
    .b = "B",
    .q = "Q",
    .r = "R",
    .s = "S",
    .solution = "P",
    .gain = "K",
    .figures = {"care_residual", "care_error", "care_data_error", "care_blocks",
                "care_start_digits"},
    .to_match_b = "to match B",
    .to_match_inputs = "to match the columns of B",
    .controllable = "controllable",
    .uncontrollable = "uncontrollable",
    .not_stabilizable = "not stabilizable",
};

/* The outputs of a filter are in the block H or C. */
#define FILTER_KIND(outputs)                                                                       \
    {                                                                                              \
        .b = #outputs, .q = "W", .r = "V", .weights_optional = true, .solution = "Sigma",          \
        .gain = "L",                                                                               \
        .figures = {"filter_residual", "filter_error", "filter_data_error", "filter_blocks",       \
                    "filter_start_digits"},                                                        \
        .to_match_b = "to match " #outputs, .to_match_inputs = "to match the rows of " #outputs,   \
        .controllable = "observable", .uncontrollable = "unobservable",                            \
        .not_stabilizable = "not detectable, so the dual system is not stabilizable",              \
    }

static const struct system_kind FILTER_BY_H = FILTER_KIND(H), FILTER_BY_C = FILTER_KIND(C);

const char *system_output_name(const struct stream *stream) {
    return stream_find(stream, "C") ? "C" : stream_find(stream, "H") ? "H" : NULL;
}

static const struct system_kind *kind_of(const struct stream *stream, bool dual) {
    if (!dual)
        return &CONTROL;
    return !stream_find(stream, "H") && stream_find(stream, "C") ? &FILTER_BY_C : &FILTER_BY_H;
}

static bool read_weight(struct decimals *weight, const struct linear_system *p,
                        const struct stream *stream, const char *name, size_t order, bool optional,
                        const char *reason, struct error *err) {
    if (!optional || stream_find(stream, name))
        return system_get(weight, p, stream, name, order, order, reason, err);
    *weight = (struct decimals){.rows = order, .cols = order};
    for (size_t i = 0; i < order; i++)
        decimals_push(weight, i, i, "1");
    return true;
}

/* A block that multiplies the states from the left, or in a dual system its transpose. */
static bool read_factor(struct decimals *d, const struct linear_system *p,
                        const struct stream *stream, const char *name, size_t rows, size_t cols,
                        struct error *err) {
    const bool dual = p->dual;
    if (!system_get(d, p, stream, name, dual ? cols : rows, dual ? rows : cols, "to match A", err))
        return false;
    if (dual)
        decimals_transpose(d);
    return true;
}

static bool is_exact_identity(const struct decimals *d) {
    bool identity = d->digits == 0 && d->count == d->rows;
    for (size_t k = 0; identity && k < d->count; k++) {
        const struct word_parts parts = number_parts(d->entries[k].word);
        identity = d->entries[k].row == d->entries[k].col && !parts.negative && parts.digits == 1 &&
                   *parts.first == '1' && parts.exponent == 0;
    }
    return identity;
}

bool system_has_unit_r(const struct linear_system *p) {
    return is_exact_identity(&p->r);
}

static bool read_e(struct linear_system *p, const struct stream *stream, struct error *err) {
    const size_t n = system_states(p);
    if (!stream_find(stream, "E"))
        return true;
    if (!read_factor(&p->e, p, stream, "E", n, n, err))
        return false;
    if (is_exact_identity(&p->e))
        decimals_clear(&p->e);
    return true;
}

static bool read_a(struct linear_system *p, const struct stream *stream, struct error *err) {
    const struct block *a = stream_require(stream, "A", err);
    if (a && block_has_numbers(a) && (a->rows != a->cols || a->rows == 0))
        return FAIL_INPUT(err,
                          "the shapes do not fit: A is %zu x %zu, but must be square and not empty",
                          a->rows, a->cols);
    return a && system_get(&p->a, p, stream, "A", ANY_SIZE, ANY_SIZE, "", err);
}

static bool read_plant(struct linear_system *p, const struct stream *stream, struct error *err) {
    if ((p->parts & SYSTEM_A) && !read_a(p, stream, err))
        return false;
    if (p->dual)
        decimals_transpose(&p->a);
    const size_t n = p->parts & SYSTEM_A ? p->a.rows : ANY_SIZE;
    if (p->parts & SYSTEM_NO_B)
        p->b = (struct decimals){.rows = n};
    else if (!read_factor(&p->b, p, stream, p->kind->b, n, ANY_SIZE, err))
        return false;
    return read_e(p, stream, err) && system_check(p, err);
}

/* Q, and the C or Gᵀ through which it weighs the states, if there is one. */
static bool read_state_weight(struct linear_system *p, const struct stream *stream,
                              struct error *err) {
    const size_t n = system_states(p);
    if (p->dual ? !stream_find(stream, "G") : !p->formulation.output_weight)
        return read_weight(&p->q, p, stream, p->kind->q, n, p->kind->weights_optional, "to match A",
                           err);
    const char *outputs = system_output_name(stream);
    const char *name = p->dual ? "G" : outputs ? outputs : "C";
    char reason[sizeof "to match the columns of G"];
    snprintf(reason, sizeof reason, "to match the %s of %.1s", p->dual ? "columns" : "rows", name);
    return read_factor(&p->c, p, stream, name, ANY_SIZE, n, err) &&
           (p->c.rows > 0 || FAIL_INPUT(err, "the shapes do not fit: %s is empty", name)) &&
           read_weight(&p->q, p, stream, p->kind->q, p->c.rows, true, reason, err);
}

static bool read_input_weights(struct linear_system *p, const struct stream *stream,
                               struct error *err) {
    const struct system_kind *kind = p->kind;
    const size_t n = system_states(p), m = system_inputs(p);
    p->s = (struct decimals){.rows = n, .cols = m};
    return read_weight(&p->r, p, stream, kind->r, m, kind->weights_optional, kind->to_match_inputs,
                       err) &&
           (!kind->s || !stream_find(stream, kind->s) ||
            system_get(&p->s, p, stream, kind->s, n, m, kind->to_match_b, err));
}

bool system_read_as(struct linear_system *p, const struct stream *stream, bool dual, unsigned parts,
                    struct formulation formulation, struct error *err) {
    if (formulation.timing == TIMING_SAMPLED)
        parts |= SYSTEM_A | (!dual && (parts & SYSTEM_R_AND_S) ? SYSTEM_Q : 0);
    formulation.is_complex = formulation.is_complex || complex_form_is_needed(stream);
    *p = (struct linear_system){kind_of(stream, dual), dual, parts, formulation};
    return read_plant(p, stream, err) &&
           (!(parts & SYSTEM_Q) || read_state_weight(p, stream, err)) &&
           (!(parts & SYSTEM_R_AND_S) || read_input_weights(p, stream, err));
}

bool system_read(struct linear_system *p, const struct stream *stream, bool dual, unsigned parts,
                 struct error *err) {
    struct formulation formulation;
    *p = (struct linear_system){0};
    return formulation_read(&formulation, stream, dual, err) &&
           system_read_as(p, stream, dual, parts, formulation, err);
}

/* The text of every matrix, as the initialiser of an array. */
#define ALL_TEXT(p)                                                                                \
    { &(p)->a, &(p)->b, &(p)->q, &(p)->r, &(p)->s, &(p)->e, &(p)->c }

void system_clear(struct linear_system *p) {
    struct decimals *const all[] = ALL_TEXT(p);
    for (size_t k = 0; k < sizeof all / sizeof all[0]; k++)
        decimals_clear(all[k]);
}

bool system_read_solution(struct decimals *solution, const struct linear_system *p,
                          const struct stream *stream, struct error *err) {
    const size_t n = system_states(p);
    return system_get(solution, p, stream, p->kind->solution, n, n, p->kind->to_match_b, err);
}

/* Whether the block says that it was computed, and its sources are all still there. */
static bool has_its_sources(const struct block *block, const struct stream *stream,
                            const char *needed) {
    if (!block || !sources_are_known(block))
        return false;
    bool found = false;
    const char *list = block_comment(block, "sources");
    for (struct source source; sources_next(&source, &list);) {
        if (source.fingerprint && !stream_peek(stream, source.name))
            return false;
        found = found || (source.fingerprint && strcmp(source.name, needed) == 0);
    }
    return found;
}

bool system_design_is_current(const struct linear_system *p, const struct stream *stream,
                              const char *name) {
    const struct block *block = stream_peek(stream, name),
                       *solution = stream_peek(stream, p->kind->solution);
    if (!has_its_sources(solution, stream, "A") ||
        (block != solution && !has_its_sources(block, stream, p->kind->solution)))
        return false;
    const char *maker = block_comment(solution, "made-by");
    struct audit audit;
    audit_init(&audit, stream);
    const bool stale = audit_is_stale(&audit, block);
    audit_clear(&audit);
    return !stale && (starts_with(maker, "vs-care") || starts_with(maker, "vs-dare")) &&
           (block == solution || starts_with(block_comment(block, "made-by"), "vs-gain"));
}

bool system_read_gain(struct decimals *gain, const struct linear_system *p,
                      const struct stream *stream, struct error *err) {
    const size_t n = system_states(p), m = system_inputs(p);
    if (!system_get(gain, p, stream, p->kind->gain, p->dual ? n : m, p->dual ? m : n,
                    "to close the loop", err))
        return false;
    if (p->dual)
        decimals_transpose(gain);
    return true;
}

size_t system_largest_block(const struct linear_system *p) {
    const struct decimals *const both[] = {&p->a, &p->e};
    return decimals_largest_block(both, 2, system_states(p));
}

size_t system_most_states_of_an_input(const struct linear_system *p) {
    size_t *counts = memory_alloc(p->b.cols, sizeof *counts), most = 0;
    for (size_t k = 0; k < p->b.count; k++)
        if (++counts[p->b.entries[k].col] > most)
            most++;
    free(counts);
    return most;
}

struct input_digits system_input_digits(const struct linear_system *p) {
    const struct decimals *const all[] = ALL_TEXT(p);
    struct input_digits input = {0};
    for (size_t k = 0; k < sizeof all / sizeof all[0]; k++)
        input_digits_add(&input, all[k]);
    return input;
}

long system_digits(const struct linear_system *p) {
    return system_input_digits(p).claimed;
}

bool system_as_doubles(struct linear_system *rounded, const struct linear_system *p) {
    *rounded = *p;
    struct decimals *const all[] = ALL_TEXT(rounded);
    bool found = false;
    for (size_t k = 0; k < sizeof all / sizeof all[0]; k++)
        found = decimals_take_as_doubles(all[k]) || found;
    return found;
}

void system_warn_of_doubles(const char *consequence) {
    report_note("the input is taken as exact, but looks like doubles; if their last bits are "
                "rounded, %s; vs-pack --digits 15 marks them as rounded",
                consequence);
}

double system_span_bits(const struct linear_system *p) {
    const struct decimals *const all[] = ALL_TEXT(p);
    double span_bits = 0;
    for (size_t k = 0; k < sizeof all / sizeof all[0]; k++)
        span_bits = fmax(span_bits, decimals_span_bits(all[k]));
    return span_bits;
}

/* The diagonal of a weight goes with the squares of the units. Its zeros say nothing of them. */
static long weight_decades(const struct decimals *weight, bool *some_zero) {
    long lowest = LONG_MAX, highest = LONG_MIN;
    for (size_t j = 0; j < weight->rows; j++) {
        const struct word_parts parts = number_parts(decimals_word(weight, j, j));
        const long decade = parts.exponent + (long)parts.digits;
        *some_zero = *some_zero || parts.digits == 0;
        lowest = parts.digits > 0 && decade < lowest ? decade : lowest;
        highest = parts.digits > 0 && decade > highest ? decade : highest;
    }
    return highest > lowest ? (highest - lowest) / 2 : 0;
}

long system_unit_decades(const struct linear_system *p) {
    bool free_input = false;
    const long states = p->c.rows > 0 ? 0 : weight_decades(&p->q, &(bool){false});
    const long inputs = weight_decades(&p->r, &free_input);
    if (free_input && system_inputs(p) > 1) /* Only B shows the unit of that input. */
        return states + lround(decimals_span_bits(&p->b) / BITS_PER_DIGIT);
    return states + inputs;
}
