/* Parses by recursive descent:
 *
 *     assignment = (name | "[" {name | "~"} "]") "=" range
 *     range      = sum [":" sum [":" sum]]
 *     sum        = product {("+" | "-") product}
 *     product    = signed {("*" | "/" | "\" | ".*" | "./" | ".\") signed}
 *     signed     = {"+" | "-"} postfix
 *     postfix    = primary {arguments | "'" | ".'" | ("^" | ".^") exponent}
 *     exponent   = {"+" | "-"} primary {arguments}
 *     primary    = number | name | string | "end" | "(" range ")" | "[" rows "]"
 *
 * So -2^2 is -4 and 2^3^2 is 64, as in Octave. A function that fails returns NULL, and frees any
 * tree that it was given. */
#include "arith/number/number.h"
#include "base/bounds.h"
#include "base/memory.h"
#include "calc/syntax/expression.h"
#include "calc/syntax/token.h"

enum surroundings { AT_TOP, IN_PARENTHESES, IN_BRACKETS };

struct parser {
    const char *text;
    struct token token; /* the next one */
    enum surroundings surroundings;
    int nesting;
    struct error *err;
};

struct infix {
    const char *mark;
    enum expression_kind kind;
};

static const struct infix SUMS[] = {{"+", EXPRESSION_ADD}, {"-", EXPRESSION_SUBTRACT}, {0}};
static const struct infix PRODUCTS[] = {{"*", EXPRESSION_MULTIPLY},
                                        {"/", EXPRESSION_DIVIDE},
                                        {"\\", EXPRESSION_LEFT_DIVIDE},
                                        {".*", EXPRESSION_MULTIPLY_ENTRIES},
                                        {"./", EXPRESSION_DIVIDE_ENTRIES},
                                        {".\\", EXPRESSION_LEFT_DIVIDE_ENTRIES},
                                        {0}};
static const struct infix POWERS[] = {{"^", EXPRESSION_POWER},
                                      {"**", EXPRESSION_POWER},
                                      {".^", EXPRESSION_POWER_ENTRIES},
                                      {".**", EXPRESSION_POWER_ENTRIES},
                                      {0}};

typedef struct expression *rule(struct parser *p);
static rule take_range;

static struct place here(const struct parser *p) {
    return (struct place){p->text, p->token.start};
}

static void advance(struct parser *p) {
    do
        p->token = token_after(p->token);
    while (p->token.kind == TOKEN_LINE_END && p->surroundings == IN_PARENTHESES);
}

static bool accept(struct parser *p, const char *mark) {
    const bool found = token_is(p->token, mark);
    if (found)
        advance(p);
    return found;
}

static struct expression *expected(const struct parser *p, const char *what,
                                   struct expression *unfinished) {
    const struct token t = p->token;
    expression_free(unfinished);
    if (t.kind == TOKEN_END || t.kind == TOKEN_LINE_END)
        error_set(p->err, STATUS_BAD_INPUT, "expected %s, but the %s ends", what,
                  t.kind == TOKEN_END ? "expression" : "line");
    else if ((unsigned char)*t.start < ' ')
        error_set(p->err, STATUS_BAD_INPUT, "expected %s, found a control character", what);
    else
        error_set(p->err, STATUS_BAD_INPUT, "expected %s, found '%.*s'", what,
                  (int)(t.length < 40 ? t.length : 40), t.start);
    error_point_at(p->err, here(p));
    return NULL;
}

static struct expression *past_limit(const struct parser *p, struct place place, int limit,
                                     const char *what, struct expression *unfinished) {
    expression_free(unfinished);
    error_set(p->err, STATUS_BAD_INPUT, "the expression is past the limit of %d %s", limit, what);
    error_point_at(p->err, place);
    return NULL;
}

/* Adds a part, which is NULL if it could not be parsed. */
static struct expression *with(const struct parser *p, struct expression *e,
                               struct expression *part) {
    if (!e || !part) {
        expression_free(e);
        expression_free(part);
        return NULL;
    }
    expression_add(e, part);
    return e->height <= MAX_EXPRESSION_HEIGHT
               ? e
               : past_limit(p, e->place, MAX_EXPRESSION_HEIGHT, "successive operations", e);
}

/* A node for the present token. */
static struct expression *take_node(struct parser *p, enum expression_kind kind) {
    struct expression *e = expression_new(kind, here(p));
    advance(p);
    return e;
}

static struct expression *nested(struct parser *p, rule *inner) {
    if (p->nesting == MAX_EXPRESSION_NESTING)
        return past_limit(p, here(p), MAX_EXPRESSION_NESTING, "levels of nesting", NULL);
    p->nesting++;
    struct expression *e = inner(p);
    p->nesting--;
    return e;
}

/* Parses from an opening mark to its closing one. */
static struct expression *enclosed(struct parser *p, rule *inner) {
    const enum surroundings outside = p->surroundings;
    const bool bracket = token_is(p->token, "[");
    p->surroundings = bracket ? IN_BRACKETS : IN_PARENTHESES;
    advance(p);
    struct expression *e = nested(p, inner);
    p->surroundings = outside;
    return !e || accept(p, bracket ? "]" : ")") ? e : expected(p, bracket ? "']'" : "')'", e);
}

/* In brackets a space separates entries, so that [a (b)] has two. */
static bool is_attached(const struct parser *p, const char *mark) {
    return token_is(p->token, mark) && !(p->surroundings == IN_BRACKETS && p->token.after_space);
}

/* Likewise [a -b] has two entries, but [a - b] and [a-b] have one. */
static const struct infix *infix_here(const struct parser *p, const struct infix *table) {
    if (table == SUMS && p->surroundings == IN_BRACKETS && p->token.after_space &&
        !token_after(p->token).after_space)
        return NULL;
    while (table->mark && !token_is(p->token, table->mark))
        table++;
    return table->mark ? table : NULL;
}

static struct expression *take_word(struct parser *p, enum expression_kind kind, size_t length) {
    char *word = memory_strndup(p->token.start, length);
    struct expression *e = take_node(p, kind);
    e->word = word;
    return e;
}

static struct expression *take_number(struct parser *p) {
    const bool imaginary = p->token.kind == TOKEN_IMAGINARY;
    struct expression *e = take_word(p, imaginary ? EXPRESSION_IMAGINARY : EXPRESSION_NUMBER,
                                     p->token.length - imaginary);
    char *fortran = strpbrk(e->word, "dD");
    if (fortran)
        *fortran = 'e';
    const char *end;
    const enum word_kind kind = number_scan(e->word, &end);
    if (kind <= WORD_NUMBER)
        return e;
    error_set(p->err, STATUS_BAD_INPUT, "'%.40s' %s", e->word, number_complaint(kind));
    error_point_at(p->err, e->place);
    expression_free(e);
    return NULL;
}

static struct expression *take_name(struct parser *p) {
    if (p->token.length > MAX_NAME)
        return past_limit(p, here(p), MAX_NAME, "characters in a name", NULL);
    return take_word(p, EXPRESSION_NAME, p->token.length);
}

static struct expression *take_string(struct parser *p) {
    const char *quote = p->token.start;
    const size_t length = strcspn(quote + 1, (const char[]){*quote, '\n', '\0'});
    if (quote[length + 1] != *quote)
        return expected(p, "a value", NULL);
    p->token.length = length + 2;
    struct expression *e = take_node(p, EXPRESSION_STRING);
    e->word = memory_strndup(quote + 1, length);
    return e;
}

static bool ends_row(struct token token) {
    return token.kind == TOKEN_END || token.kind == TOKEN_LINE_END || token_is(token, ";") ||
           token_is(token, "]");
}

static struct expression *take_row(struct parser *p) {
    struct expression *row = expression_new(EXPRESSION_BESIDE, here(p));
    while (row && !ends_row(p->token)) {
        row = with(p, row, take_range(p));
        if (row && !accept(p, ",") && !ends_row(p->token) && !p->token.after_space)
            return expected(p, "an operator, a comma or ']'", row);
    }
    return row;
}

static struct expression *take_rows(struct parser *p) {
    struct expression *rows = expression_new(EXPRESSION_ABOVE, here(p));
    while (rows && p->token.kind != TOKEN_END && !token_is(p->token, "]"))
        if (ends_row(p->token))
            advance(p);
        else
            rows = with(p, rows, take_row(p));
    return rows;
}

static struct expression *take_primary(struct parser *p) {
    if (p->token.kind == TOKEN_NUMBER || p->token.kind == TOKEN_IMAGINARY)
        return take_number(p);
    if (p->token.kind == TOKEN_NAME)
        return token_is(p->token, "end") ? take_node(p, EXPRESSION_END) : take_name(p);
    if (token_is(p->token, "("))
        return enclosed(p, take_range);
    if (token_is(p->token, "["))
        return enclosed(p, take_rows);
    if (token_is(p->token, "'") || token_is(p->token, "\""))
        return take_string(p);
    return expected(p, "a value", NULL);
}

/* The first part is left for the caller to fill. */
static struct expression *take_arguments(struct parser *p) {
    struct expression *e = expression_new(EXPRESSION_APPLY, here(p));
    expression_add(e, expression_new(EXPRESSION_UNWANTED, here(p)));
    if (token_is(p->token, ")"))
        return e;
    do
        e = with(p, e, token_is(p->token, ":") ? take_node(p, EXPRESSION_ALL) : take_range(p));
    while (e && accept(p, ","));
    return e;
}

static struct expression *take_applications(struct parser *p, struct expression *target) {
    while (target && is_attached(p, "(")) {
        struct expression *e = with(p, enclosed(p, take_arguments), target);
        if (!e)
            return NULL;
        expression_free(e->parts[0]);
        e->parts[0] = e->parts[--e->count];
        e->place = e->parts[0]->place;
        target = e;
    }
    return target;
}

/* Takes a sign and what `operand` reads after it. */
static struct expression *take_sign(struct parser *p, rule *operand) {
    if (accept(p, "+"))
        return nested(p, operand);
    struct expression *e = take_node(p, EXPRESSION_NEGATE);
    return with(p, e, nested(p, operand));
}

static bool at_sign(const struct parser *p) {
    return token_is(p->token, "+") || token_is(p->token, "-");
}

static struct expression *take_exponent(struct parser *p) {
    return at_sign(p) ? take_sign(p, take_exponent) : take_applications(p, take_primary(p));
}

/* Takes the present token as an operator after `left`, and then its other operand. */
static struct expression *take_operation(struct parser *p, enum expression_kind kind,
                                         struct expression *left, rule *operand) {
    struct expression *e = with(p, take_node(p, kind), left);
    return e && operand ? with(p, e, operand(p)) : e;
}

static struct expression *take_postfix(struct parser *p) {
    struct expression *e = take_primary(p);
    while ((e = take_applications(p, e))) {
        const struct infix *power = infix_here(p, POWERS);
        if (power)
            e = take_operation(p, power->kind, e, take_exponent);
        else if (is_attached(p, "'"))
            e = take_operation(p, EXPRESSION_ADJOINT, e, NULL);
        else if (token_is(p->token, ".'"))
            e = take_operation(p, EXPRESSION_TRANSPOSE, e, NULL);
        else
            break;
    }
    return e;
}

static struct expression *take_signed(struct parser *p) {
    return at_sign(p) ? take_sign(p, take_signed) : take_postfix(p);
}

static struct expression *take_chain(struct parser *p, const struct infix *table, rule *operand) {
    struct expression *e = operand(p);
    for (const struct infix *infix; e && (infix = infix_here(p, table));)
        e = take_operation(p, infix->kind, e, operand);
    return e;
}

static struct expression *take_product(struct parser *p) {
    return take_chain(p, PRODUCTS, take_signed);
}

static struct expression *take_sum(struct parser *p) {
    return take_chain(p, SUMS, take_product);
}

static struct expression *take_range(struct parser *p) {
    struct expression *e = take_sum(p);
    if (!e || !token_is(p->token, ":"))
        return e;
    e = take_operation(p, EXPRESSION_RANGE, e, take_sum);
    return e && accept(p, ":") ? with(p, e, take_sum(p)) : e;
}

static bool is_target(struct token token) {
    return token.kind == TOKEN_NAME && !token_is(token, "end");
}

static struct expression *take_targets(struct parser *p) {
    struct expression *e = expression_new(EXPRESSION_ASSIGNMENT, here(p));
    do {
        if (token_is(p->token, "~"))
            e = with(p, e, take_node(p, EXPRESSION_UNWANTED));
        else
            e = is_target(p->token) ? with(p, e, take_name(p)) : expected(p, "a name", e);
    } while (e && (accept(p, ",") || !token_is(p->token, "]")));
    return e;
}

static struct expression *take_assignment(struct parser *p) {
    struct expression *e;
    if (token_is(p->token, "[")) {
        e = enclosed(p, take_targets);
    } else if (is_target(p->token)) {
        e = expression_new(EXPRESSION_ASSIGNMENT, here(p));
        e = with(p, e, take_name(p));
    } else {
        return expected(p, "an assignment, NAME = EXPRESSION", NULL);
    }
    if (!e)
        return NULL;
    return accept(p, "=") ? with(p, e, take_range(p)) : expected(p, "'=' after the name", e);
}

static bool ends_statement(struct token token) {
    return token.kind == TOKEN_LINE_END || token_is(token, ";") || token_is(token, ",");
}

static struct expression *take_program(struct parser *p) {
    struct expression *program = expression_new(EXPRESSION_PROGRAM, here(p));
    while (program && p->token.kind != TOKEN_END) {
        if (ends_statement(p->token)) {
            advance(p);
            continue;
        }
        program = with(p, program, take_assignment(p));
        if (program && p->token.kind != TOKEN_END && !ends_statement(p->token))
            return expected(p, "an operator", program);
    }
    return program;
}

static struct expression *parse(const char *text, rule *whole, struct error *err) {
    struct parser p = {text, token_at(text), .err = err};
    if (strlen(text) > MAX_EXPRESSION_LENGTH)
        return past_limit(&p, here(&p), MAX_EXPRESSION_LENGTH, "bytes", NULL);
    struct expression *e = whole(&p);
    while (p.token.kind == TOKEN_LINE_END)
        advance(&p);
    return !e || p.token.kind == TOKEN_END ? e : expected(&p, "an operator", e);
}

struct expression *expression_parse(const char *text, struct error *err) {
    return parse(text, take_range, err);
}

struct expression *expression_parse_program(const char *text, struct error *err) {
    return parse(text, take_program, err);
}

bool expression_is_assignment(const char *text) {
    struct token token = token_at(text);
    if (token_is(token, "[")) {
        do
            token = token_after(token);
        while (token.kind == TOKEN_NAME || token_is(token, ",") || token_is(token, "~"));
        return token_is(token, "]") && token_is(token_after(token), "=");
    }
    return token.kind == TOKEN_NAME && token_is(token_after(token), "=");
}
