/* A name is bound anew by each assignment to it, and a name that is used before that is bound to
 * its block. All statements are evaluated in each attempt, so a result never passes through the
 * rounding of an earlier one. */
#include "calc/program.h"

#include "base/bounds.h"
#include "base/memory.h"
#include "calc/evaluate.h"
#include "calc/matrix/exact.h"
#include "calc/settle.h"
#include "io/provenance/sources.h"
#include "io/provenance/stale.h"
#include "io/stream/conventions.h"
#include "io/stream/get.h"
#include "io/stream/put.h"
#include "io/stream/result.h"

#include <stdlib.h>

#define TOOL "vs-calc"

enum { PASSED_GUARD_DIGITS = 8 }; /* for later tools to lose, if the input is exact */

struct binding {
    const struct expression *name; /* where it is first met */
    size_t statement;              /* that assigns it, or SIZE_MAX for an input */
    bool is_replaced;
    bool is_given; /* an input that the stream has; any other is left to the language */
    struct decimals words;
    const struct value *value;
};

struct statement {
    const struct expression *tree;
    size_t *uses, used;           /* bindings */
    size_t targets[MOST_RESULTS]; /* bindings, or SIZE_MAX for ~ */
    struct digits_goal goal;
};

static bool is_input(const struct binding *b) {
    return b->statement == SIZE_MAX;
}

void program_clear(struct program *p) {
    for (size_t k = 0; k < p->count; k++)
        free(p->statements[k].uses);
    for (size_t k = 0; k < p->bound; k++)
        decimals_clear(&p->bindings[k].words);
    free(p->statements);
    free(p->bindings);
    expression_free(p->trees);
    *p = (struct program){0};
}

static size_t find_binding(const struct program *p, const char *name) {
    for (size_t k = p->bound; k-- > 0;)
        if (strcmp(p->bindings[k].name->word, name) == 0)
            return k;
    return SIZE_MAX;
}

static size_t bind(struct program *p, const struct expression *name, size_t statement) {
    const size_t earlier = find_binding(p, name->word);
    if (earlier != SIZE_MAX)
        p->bindings[earlier].is_replaced = true;
    p->bindings = memory_resize(p->bindings, p->bound + 1, sizeof *p->bindings);
    p->bindings[p->bound] = (struct binding){name, statement};
    return p->bound++;
}

static void note_uses(struct program *p, struct statement *s, const struct expression *e) {
    for (size_t k = 0; k < e->count; k++)
        note_uses(p, s, e->parts[k]);
    if (e->kind != EXPRESSION_NAME || p->bound > MAX_BLOCKS)
        return;
    size_t found = find_binding(p, e->word);
    found = found == SIZE_MAX ? bind(p, e, SIZE_MAX) : found;
    for (size_t k = 0; k < s->used; k++)
        if (s->uses[k] == found)
            return;
    s->uses = memory_resize(s->uses, s->used + 1, sizeof *s->uses);
    s->uses[s->used++] = found;
}

static bool add_statement(struct program *p, const struct expression *tree, struct error *err) {
    if (tree->count - 1 > MOST_RESULTS)
        return FAIL_AT(err, tree->place, "no function gives more than %d results", MOST_RESULTS);
    p->statements = memory_resize(p->statements, p->count + 1, sizeof *p->statements);
    struct statement *s = &p->statements[p->count++];
    *s = (struct statement){tree};
    note_uses(p, s, tree->parts[tree->count - 1]);
    for (size_t k = 0; k + 1 < tree->count; k++)
        s->targets[k] = tree->parts[k]->word ? bind(p, tree->parts[k], p->count - 1) : SIZE_MAX;
    return (p->bound <= MAX_BLOCKS && p->count <= MAX_BLOCKS) ||
           FAIL_AT(err, tree->place, "the names and assignments are past the limit of %d",
                   MAX_BLOCKS);
}

bool program_add(struct program *p, const char *text, struct error *err) {
    struct expression *tree = expression_parse_program(text, err);
    if (!tree)
        return false;
    p->trees = p->trees ? p->trees : expression_new(EXPRESSION_PROGRAM, tree->place);
    expression_add(p->trees, tree);
    for (size_t k = 0; k < tree->count; k++)
        if (!add_statement(p, tree->parts[k], err))
            return false;
    return true;
}

bool program_needs_input(const struct program *p) {
    for (const struct binding *b = p->bindings; b < p->bindings + p->bound; b++)
        if (is_input(b) && !name_is_built_in(b->name->word))
            return true;
    return false;
}

static bool read_input(struct binding *b, const struct stream *stream, use_listener *on_use,
                       struct error *err) {
    const char *name = b->name->word;
    if (!stream_peek(stream, name) && name_is_built_in(name))
        return true;
    if (!stream_peek(stream, name) && strcmp(name, "I") == 0)
        return FAIL_AT(err, b->name->place, "there is no block I; the identity is eye(n)");
    if (!stream_peek(stream, name) && b->name->place.at[strlen(name)] == '(')
        return FAIL_AT(err, b->name->place,
                       "there is no function or block %s; vs-calc(1) lists the functions", name);
    if (stream->count == 0)
        return FAIL_AT(err, b->name->place, "the name %s is not known, and there is no input",
                       name);
    const struct block *block = stream_require(stream, name, err);
    if (!block || !block_complex_decimals(&b->words, block, true, err))
        return error_point_at(err, b->name->place);
    on_use(stream, block);
    return b->is_given = true;
}

static void choose_goal(const struct program *p, struct statement *s, long digits) {
    struct input_digits input = {0};
    for (size_t k = 0; k < s->used; k++) {
        const struct binding *b = &p->bindings[s->uses[k]];
        if (is_input(b))
            input_digits_add(&input, &b->words);
        else
            input_digits_merge(&input, p->statements[b->statement].goal.input);
    }
    s->goal = digits_goal(TOOL, digits, input);
    digits_goal_pass_on(&s->goal, PASSED_GUARD_DIGITS);
}

struct position {
    const struct program *program;
    const struct statement *statement;
};

static bool find_value(const struct value **value, const char *name, struct calculation *c,
                       void *context) {
    const struct position *at = context;
    (void)c;
    for (size_t k = 0; k < at->statement->used; k++) {
        const struct binding *b = &at->program->bindings[at->statement->uses[k]];
        if (strcmp(b->name->word, name) == 0)
            return (*value = b->value) != NULL;
    }
    return false;
}

static bool attempt_program(void *context, struct calculation *c, struct shortfall *shortfall) {
    const struct program *p = context;
    for (struct binding *b = p->bindings; b < p->bindings + p->bound; b++)
        if (b->is_given && !(b->value = value_of_decimals(c, &b->words)))
            return error_point_at(c->err, b->name->place);
    for (const struct statement *s = p->statements; s < p->statements + p->count; s++) {
        const size_t wanted = s->tree->count - 1;
        const struct value *results[MOST_RESULTS];
        c->input = s->goal.input;
        if (!evaluate(results, wanted, s->tree->parts[wanted], c,
                      (struct scope){find_value, &(struct position){p, s}}))
            return false;
        for (size_t k = 0; k < wanted; k++) {
            if (s->targets[k] == SIZE_MAX)
                continue;
            struct binding *b = &p->bindings[s->targets[k]];
            b->value = results[k];
            if (!b->is_replaced)
                shortfall_add(shortfall, b->value, convention_scale(b->name->word),
                              digits_goal_bits(&s->goal));
        }
    }
    return true;
}

static bool put_value(struct stream *stream, const char *name, struct calculation *c,
                      const struct value *v, const struct digits_goal *goal) {
    struct decimals words;
    struct ballmat form;
    if (decimals_init_exact(&words, v)) {
        stream_put_decimals(stream, name, &words);
        decimals_clear(&words);
        return true;
    }
    if (!(v = value_ball(c, v)))
        return false;
    if (convention_scale(name) == SCALE_DIAGONAL) /* as in V, where noise must set no scale */
        v = value_without_noise(c, v);
    ballmat_init_real_form(&form, v, !value_is_real(v));
    const bool ok = value_is_real(v) ? stream_put_result(stream, name, &form, goal, c->err)
                                     : stream_put_complex_result(stream, name, &form, goal, c->err);
    ballmat_clear(&form);
    return ok;
}

/* Lists the blocks that a statement uses, and the inputs behind them. A block that this run has
 * replaced is gone, and one that it has made stale would make the result stale at once. */
static void list_sources(struct text *list, bool *seen, const struct program *p,
                         const struct statement *s, struct audit *audit, const bool *was_stale) {
    size_t *pending = memory_alloc(p->bound, sizeof *pending), count = 0;
    for (size_t k = 0; k < s->used; k++)
        seen[pending[count++] = s->uses[k]] = true;
    for (size_t k = 0; k < count; k++) {
        const struct binding *b = &p->bindings[pending[k]];
        const struct statement *maker = is_input(b) ? NULL : &p->statements[b->statement];
        for (size_t m = 0; maker && m < maker->used; m++)
            if (!seen[maker->uses[m]])
                seen[pending[count++] = maker->uses[m]] = true;
        const struct block *block =
            b->is_replaced ? NULL : stream_peek(audit->stream, b->name->word);
        if (block &&
            (maker ? k < s->used
                   : b->is_given && (was_stale[pending[k]] || !audit_is_stale(audit, block))))
            sources_append(list, audit->stream, block->name);
    }
    free(pending);
}

static void record_sources(struct stream *stream, const struct program *p, const bool *was_stale) {
    struct audit audit;
    audit_init(&audit, stream);
    for (size_t k = 0; k < stream->count; k++) /* before the new blocks have sources */
        audit_is_stale(&audit, &stream->blocks[k]);
    for (const struct binding *b = p->bindings; b < p->bindings + p->bound; b++) {
        if (is_input(b) || b->is_replaced)
            continue;
        struct text list = {0};
        bool *seen = memory_alloc(p->bound, sizeof *seen);
        list_sources(&list, seen, p, &p->statements[b->statement], &audit, was_stale);
        if (list.length > 0) {
            stream_add_comment(stream, b->name->word, "sources", list.data);
            stream_add_comment(stream, b->name->word, "made-by", TOOL);
        }
        text_clear(&list);
        free(seen);
    }
    audit_clear(&audit);
}

static bool put_results(struct stream *stream, const struct program *p, struct calculation *c) {
    bool *was_stale = memory_alloc(p->bound, sizeof *was_stale), ok = true;
    struct audit audit;
    audit_init(&audit, stream);
    for (size_t k = 0; k < p->bound; k++)
        was_stale[k] = p->bindings[k].is_given &&
                       audit_is_stale(&audit, stream_peek(stream, p->bindings[k].name->word));
    audit_clear(&audit);
    for (const struct binding *b = p->bindings; ok && b < p->bindings + p->bound; b++)
        ok = is_input(b) || b->is_replaced ||
             put_value(stream, b->name->word, c, b->value, &p->statements[b->statement].goal);
    ok = ok && (stream->count <= MAX_BLOCKS ||
                FAIL_INPUT(c->err, "there are more blocks than the limit of %d", MAX_BLOCKS));
    if (ok)
        record_sources(stream, p, was_stale);
    free(was_stale);
    return ok;
}

bool program_run(struct program *p, struct stream *stream, long digits, use_listener *on_use,
                 struct error *err) {
    mpfr_prec_t bits = 0;
    for (struct binding *b = p->bindings; b < p->bindings + p->bound; b++)
        if (is_input(b) && !read_input(b, stream, on_use, err))
            return false;
    for (struct statement *s = p->statements; s < p->statements + p->count; s++) {
        choose_goal(p, s, digits);
        bits = digits_goal_bits(&s->goal) > bits ? digits_goal_bits(&s->goal) : bits;
    }
    struct calculation c = {.err = err};
    const bool ok = calculation_settle(&c, bits, attempt_program, p) && put_results(stream, p, &c);
    calculation_clear(&c);
    return ok;
}
