/* Rewrites a statement in the expression language, which then evaluates it. A list of numbers in
 * brackets may be huge, and has many dialects. So brackets.c reads it, and it enters the text as a
 * name, such as list1. If it is all there is, its numbers keep their text. */
#include "io/import/typed/statement.h"

#include "base/bounds.h"
#include "base/memory.h"
#include "calc/matrix/exact.h"
#include "calc/scalar/functions.h"
#include "io/import/text/formula.h"
#include "io/import/typed/brackets.h"
#include "io/import/typed/dialect.h"

#include <ctype.h>
#include <stdlib.h>

#define LIST_NAME "list"

/* A parenthesis or a bracket that is still open. */
struct opening {
    char closing, written; /* as it is typed, and in the language */
    bool in_python;
    const char *named; /* how the arguments that may be skipped begin, or NULL */
};

struct statement {
    struct cursor at;
    const char *start; /* of the statement, while the cursor is on its first line */
    struct text text;
    struct builder *lists;
    struct decimals *numbers; /* of each list, once the statement has been read */
    size_t count, depth, lines;
    struct opening open[MAX_EXPRESSION_NESTING + 1]; /* the first stands for the statement */
    bool of_numpy;                                   /* whose * acts on each entry */
    long marked_digits;
    struct error *err;
};

static char last_written(const struct statement *s) {
    size_t length = s->text.length;
    while (length > 0 && s->text.data[length - 1] == ' ')
        length--;
    return (char)(length ? s->text.data[length - 1] : '(');
}

static bool wants_operand(const struct statement *s) {
    return strchr("+-*/\\^:([,;", last_written(s));
}

static bool open_group(struct statement *s, struct opening opening) {
    if (s->depth == MAX_EXPRESSION_NESTING)
        return FAIL_INPUT(s->err, "the parentheses nest too deeply");
    opening.in_python = opening.in_python || s->open[s->depth].in_python;
    s->open[++s->depth] = opening;
    text_putc(&s->text, opening.written == ')' ? '(' : '[');
    return true;
}

/* Sizes may be a tuple. A single one makes NumPy's zeros and ones a vector. */
static bool take_call(struct statement *s, struct foreign_call call) {
    const bool filled = *call.function && strcmp(call.function, "diag") != 0;
    const char *c = call.arguments, *size = skip_blanks(c + (*c == '(' || *c == '['));
    const char *after = skip_blanks(size + strspn(size, "0123456789"));
    const bool single =
        after > size && !isdigit((unsigned char)*skip_blanks(after + (*after == ',')));
    if (strcmp(call.function, "diag") == 0 && size == c && single && *after == call.closing)
        return FAIL_INPUT(s->err, "diag takes a vector in brackets, as in diag([1 2 3])");
    const char *named = !*call.function ? "" : call.of_python && filled ? "dtype" : NULL;
    text_puts(&s->text, call.function);
    s->of_numpy = s->of_numpy || call.of_python;
    s->at.c = c;
    if (!open_group(s, (struct opening){call.closing, ')', call.of_python, named}))
        return false;
    if (filled && single && call.of_python && *call.function != 'e')
        text_puts(&s->text, "1,");
    if (!filled || *c != '(' || *after != ',')
        return true;
    s->at.c++;
    return open_group(s, (struct opening){')', ']'});
}

/* Skips ", shape=(2, 2), dtype=float64", which may take a few lines, up to the parenthesis. */
static bool skip_named_arguments(struct statement *s) {
    enum { LONGEST = 200 }; /* characters, which is ample for those arguments */
    int open = 1;
    for (size_t k = 0; k < LONGEST && *s->at.c != '['; k++) {
        open += (*s->at.c == '(') - (*s->at.c == ')');
        if (open == 0)
            return true;
        if (*s->at.c)
            s->at.c++;
        else if (!cursor_next_line(&s->at, s->err))
            return false;
    }
    return FAIL_INPUT(s->err, "expected ')' after the matrix");
}

/* Whether the brackets join matrices or ranges, as far as this line shows. */
static bool joins_blocks(const char *c, const char *end) {
    int depth = 0;
    for (char before = '['; c < end && *c != '%' && *c != '#';) {
        struct text name = {0};
        const char *after = formula_take_name(&name, c, end);
        const bool of_matrix =
            after > c && builtin_exists(name.data) && !scalar_function_named(name.data);
        text_clear(&name);
        if (of_matrix || *c == ':' || (before == ']' && strchr("'*/+-^", *c)) ||
            (*c == '[' && depth > 0 && !strchr("[],;", before)))
            return true;
        depth += (*c == '[') - (*c == ']');
        if (depth == 0)
            break;
        before = (char)(isblank((unsigned char)*c) ? before : *c);
        c = after > c ? after : c + 1;
    }
    return false;
}

static bool take_list(struct statement *s) {
    const bool in_python = s->open[s->depth].in_python,
               after_operator = strchr("*/+-", last_written(s));
    const enum bracket_place place = in_python             ? BRACKETS_IN_PYTHON
                                     : s->at.c == s->start ? BRACKETS_ALONE
                                                           : BRACKETS_IN_STATEMENT;
    s->lists = memory_resize(s->lists, s->count + 1, sizeof *s->lists);
    struct builder *list = &s->lists[s->count++];
    *list = (struct builder){0};
    text_printf(&s->text, LIST_NAME "%zu", s->count);
    if (!brackets_read(list, &s->at, place, s->err))
        return false;
    if (list->marked_digits && (!s->marked_digits || list->marked_digits < s->marked_digits))
        s->marked_digits = list->marked_digits;
    const char next = *skip_blanks(s->at.c);
    return !in_python || !(after_operator || (next && strchr("*/+-", next))) ||
           FAIL_INPUT(s->err, "in Python, a number times a list repeats it; write the list out");
}

static bool take_comma(struct statement *s) {
    const char *named = s->open[s->depth].named;
    s->at.c = skip_blanks(s->at.c + 1);
    if (named && !*s->at.c && !cursor_next_line(&s->at, s->err))
        return false;
    const char *next = skip_blanks(s->at.c);
    if (named && isalpha((unsigned char)*next) && starts_with(next, named))
        return skip_named_arguments(s);
    text_putc(&s->text, ',');
    return true;
}

static bool take_mark(struct statement *s) {
    const char *c = s->at.c;
    const struct opening *open = &s->open[s->depth];
    if (*c == ',')
        return take_comma(s);
    s->at.c++;
    if (*c == '(' || *c == '[')
        return open_group(s, (struct opening){*c == '(' ? ')' : ']', *c == '(' ? ')' : ']'});
    if (s->depth > 0 && *c == open->closing) {
        text_putc(&s->text, open->written);
        s->depth--;
    } else if (starts_with(c, ".T")) {
        text_puts(&s->text, ".'");
        s->at.c++;
    } else {
        s->at.c += starts_with(c, "//") || starts_with(c, "**");
        text_putc(&s->text, (char)(starts_with(c, "**") ? '^' : *c));
    }
    return true;
}

static bool take_token(struct statement *s) {
    const char *c = s->at.c, *typed = dialect_skip_type(c);
    const struct foreign_call call = dialect_call(c);
    if ((*c == '{' || call.closing == ']') && !wants_operand(s))
        text_putc(&s->text, '*');
    if (call.function)
        return take_call(s, call);
    if (*typed == '{' || (*typed == '[' && s->open[s->depth].written != ']' &&
                          !joins_blocks(typed, s->at.end) && *skip_blanks(typed + 1) != ']')) {
        s->at.c = typed;
        return take_list(s);
    }
    if ((s->at.c = formula_take_number(&s->text, &s->marked_digits, c, s->at.end)) > c ||
        (s->at.c = formula_take_name(&s->text, c, s->at.end)) > c)
        return true;
    return take_mark(s);
}

static bool is_ending(const struct statement *s) {
    const char *c = s->at.c;
    return s->depth == 0 &&
           (*c == ';' || *c == ',' ||
            (starts_with(c, "//") && starts_with(skip_blanks(c + 2), "MatrixForm")));
}

static bool rewrite(struct statement *s) {
    while (!is_ending(s)) {
        const bool continued = starts_with(s->at.c, "...");
        const bool at_end = !*s->at.c || *s->at.c == '%' || *s->at.c == '#';
        if (s->text.length > MAX_EXPRESSION_LENGTH || s->count > MAX_BLOCKS ||
            s->lines > MAX_BLOCKS)
            return FAIL_INPUT(s->err, "the expression is past the limit of its length");
        if (at_end && s->depth == 0 && !wants_operand(s))
            return true;
        if (at_end || continued) {
            text_putc(&s->text, !continued && s->open[s->depth].written == ']' ? ';' : ' ');
            s->start = NULL;
            s->lines++;
        }
        if (!(at_end || continued ? cursor_next_line(&s->at, s->err) : take_token(s)))
            return false;
    }
    return true;
}

static bool take_ending(struct statement *s) {
    const char *rest = s->at.c;
    if (starts_with(rest, "//"))
        rest = skip_blanks(rest + 2) + strlen("MatrixForm");
    rest += strspn(rest, " \t,;");
    if (!*rest || *rest == '%' || *rest == '#') {
        if (!input_next(s->at.input, s->err))
            return false;
        rest = s->at.input->line;
    }
    return !rest || FAIL_INPUT(s->err, "'%.40s' follows the matrix; " ONLY_ONE_EXPRESSION, rest);
}

static bool find_list(const struct value **value, const char *name, struct calculation *c,
                      void *context) {
    const struct statement *s = context;
    const size_t k =
        starts_with(name, LIST_NAME) ? strtoul(name + strlen(LIST_NAME), NULL, 10) - 1 : SIZE_MAX;
    if (k >= s->count)
        return false;
    const struct decimals *d = &s->numbers[k];
    if (!s->lists[k].has_formula) {
        *value = value_of_decimals(c, d);
        return true;
    }
    struct text text = {0};
    text_putc(&text, '[');
    for (size_t e = 0; e < d->rows * d->cols; e++) {
        text_printf(&text, "(%s)", decimals_word(d, e / d->cols, e % d->cols));
        if (d->imag)
            text_printf(&text, "+(%s)*i", decimals_word(d->imag, e / d->cols, e % d->cols));
        text_putc(&text, (e + 1) % d->cols ? ',' : ';');
    }
    text_putc(&text, ']');
    struct expression *tree = expression_parse(text.data, c->err);
    if (!tree || !evaluate(value, 1, tree, c, (struct scope){0}))
        *value = NULL;
    expression_free(tree);
    text_clear(&text);
    return true;
}

/* NumPy's operators act on each entry, and it writes @ for a product. */
static void spell_operators(struct text *text) {
    struct text spelt = {0};
    for (const char *c = text->data; *c; c++) {
        const bool dotted = c > text->data && c[-1] == '.';
        text_puts(&spelt, strchr("*/^", *c) && !dotted ? "." : "");
        text_putc(&spelt, (char)(*c == '@' ? '*' : *c));
    }
    text_clear(text);
    *text = spelt;
}

/* Whether the text is the first list in parentheses that match, and no more. */
static bool is_lone_list(const struct statement *s, const char *text) {
    const size_t opened = strspn(text, " (");
    const char *rest =
        starts_with(text + opened, LIST_NAME "1") ? text + opened + strlen(LIST_NAME "1") : NULL;
    long depth = 0;
    for (const char *c = text; *c; c++)
        depth += (*c == '(') - (*c == ')');
    return s->count == 1 && rest && !rest[strspn(rest, " )")] && depth == 0;
}

static bool keep_number(struct decimals *d, struct cell cell, long digits, struct error *err) {
    struct builder one = {0};
    const bool ok = builder_add(&one, cell, PLAIN_POINT, err) && builder_end_row(&one, err) &&
                    builder_finish(d, &one, digits, err);
    builder_clear(&one);
    return ok;
}

static bool work_out(struct decimals *d, struct statement *s, long digits) {
    const char *text = text_string(&s->text);
    const struct cell word = {text, strcspn(text, " ")};
    if (is_lone_list(s, text) && !s->lists[0].has_vanishing)
        return builder_finish(d, &s->lists[0], digits, s->err);
    if (cell_fits(word, PLAIN_POINT) && !*skip_blanks(text + word.length) && !s->marked_digits)
        return keep_number(d, word, digits, s->err);
    s->numbers = memory_alloc(s->count, sizeof *s->numbers);
    for (size_t k = 0; k < s->count; k++)
        if (!builder_take(&s->numbers[k], &s->lists[k], s->err))
            return false;
    if (s->of_numpy)
        spell_operators(&s->text);
    if (!formula_evaluate(d, text_string(&s->text), (struct scope){find_list, s}, digits, s->err))
        return false;
    decimals_limit_digits(d, s->marked_digits);
    d->guard = s->marked_digits ? 0 : d->guard;
    const char *fault = d->rows == 0 || d->cols == 0      ? "there are no numbers"
                        : d->digits && decimals_vanish(d) ? "the result cannot be told from zero"
                                                          : NULL;
    if (fault)
        decimals_clear(d);
    return !fault || FAIL_INPUT(s->err, "%s", fault);
}

bool statement_read(struct decimals *d, struct input *input, long digits, struct error *err) {
    struct statement s = {.at = {.input = input}, .err = err};
    bool ok = cursor_next_line(&s.at, err);
    if (ok) {
        s.start = skip_blanks(s.at.c);
        s.at.c = dialect_skip_assignment(s.start);
        ok = rewrite(&s) && take_ending(&s) && work_out(d, &s, digits);
    }
    for (size_t k = 0; k < s.count; k++) {
        builder_clear(&s.lists[k]);
        if (s.numbers)
            decimals_clear(&s.numbers[k]);
    }
    free(s.lists);
    free(s.numbers);
    text_clear(&s.text);
    return ok;
}
