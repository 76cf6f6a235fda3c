/* Tells a typed matrix from a table, and reads it as one statement. */
#include "io/import/typed/expression.h"

#include "io/import/text/formula.h"
#include "io/import/typed/brackets.h"
#include "io/import/typed/dialect.h"
#include "io/import/typed/statement.h"

#include <ctype.h>

/* Returns what follows a constant, or a function and its parenthesis, or else `c`. */
static const char *past_known_name(const char *c, const char *end) {
    struct text name = {0};
    const char *after = formula_take_name(&name, c, end);
    const bool known =
        after > c && name_is_built_in(name.data) && !dialect_call(c).function &&
        (builtin_exists(name.data) ? *after == '(' : tolower(*name.data) != 'i' || !name.data[1]);
    text_clear(&name);
    return known ? after : c;
}

/* Skips numbers, known names and parentheses, as long as operators join them. `complete` tells
 * whether an operand came last. */
static const char *skip_scalars(const char *c, bool *complete) {
    const char *end = c + strlen(c);
    for (*complete = false;;) {
        const char *next = c = skip_blanks(c);
        if (*complete) {
            next += *c == ')' ? 1 : strspn(c, starts_with(c, "...") ? "" : "+-*/^.:");
            next = next - c > 1 && next[-1] == '.' ? next - 1 : next;
            *complete = *c == ')' || next == c;
        } else if (*c && strchr("+-(", *c)) {
            next++;
        } else {
            next = formula_take_number(NULL, NULL, c, end);
            next = next > c ? next : past_known_name(c, end);
            *complete = next > c && (*next != '(' || !isalpha((unsigned char)*c));
        }
        if (next == c)
            return c;
        c = next;
    }
}

bool typed_opens(const char *line) {
    bool complete;
    const char *first = skip_blanks(line),
               *c = skip_scalars(dialect_skip_assignment(first), &complete);
    const struct foreign_call call = dialect_call(c);
    if (complete && *c != '{' && call.closing != ']') /* Mathematica needs no sign for a product */
        return false;
    if (call.function) /* "eye(mm)" is a header */
        return !isalpha((unsigned char)*call.arguments) || dialect_call(call.arguments).function ||
               past_known_name(call.arguments, c + strlen(c)) > call.arguments;
    if (starts_with(c, "..."))
        return c > first;
    return brackets_open(dialect_skip_type(c)) || (!*c && strchr(first, '*'));
}

bool typed_is_scalar(const char *text) {
    bool complete;
    const char *rest = skip_scalars(text, &complete);
    return complete && !rest[strspn(rest, " \t;")];
}

static bool is_lone_scalar(const char *line) {
    const char *first = skip_blanks(line), *c = dialect_skip_assignment(first);
    return typed_is_scalar(c) &&
           (c > first || (strpbrk(c, "*/^`") && !cell_is_date((struct cell){c, strlen(c)})));
}

/* Returns the line of the sample where the statement begins, or `sampled` if there is none. */
static size_t opening_line(const struct input *input) {
    for (size_t k = 0; k < input->sampled; k++) {
        const char *line = input->sample[k].text;
        if (typed_opens(line) ||
            (k + 1 == input->sampled && (k == 0 || strchr(line, '=')) && is_lone_scalar(line)))
            return k;
        if (!line_begins_with_word(line))
            break;
    }
    return input->sampled;
}

bool typed_detect(const struct input *input) {
    return opening_line(input) < input->sampled;
}

/* A statement before the matrix may define or change it, so it is not taken for a title. */
static bool skip_titles(struct input *input, struct error *err) {
    for (size_t k = 0, titles = typed_detect(input) ? opening_line(input) : 0; k < titles; k++) {
        const char *line = skip_blanks(input->sample[k].text),
                   *value = dialect_skip_assignment(line);
        if ((value > line && *value) || !line_is_title(line)) {
            input->number = input->sample[k].number;
            return FAIL_INPUT(
                err, "'%.40s' stands before the matrix and may hold data; " ONLY_ONE_EXPRESSION,
                line);
        }
        input_skip(input, HEADING_TITLE);
    }
    return true;
}

bool typed_read(struct decimals *d, struct input *input, long digits, struct error *err) {
    return skip_titles(input, err) && statement_read(d, input, digits, err);
}
