/* Only rewrites. The expression language parses and evaluates. */
#include "io/import/text/formula.h"

#include "base/bounds.h"

#include <ctype.h>
#include <stdlib.h>

static const char DIGITS[] = "0123456789";

static bool is_at(const char *c, const char *end, const char *token) {
    return (size_t)(end - c) >= strlen(token) && starts_with(c, token);
}

static const char *past_run(const char *c, const char *end, const char *characters) {
    while (c < end && *c && strchr(characters, *c))
        c++;
    return c;
}

static void append(struct text *out, const char *first, const char *end) {
    if (out)
        text_append(out, first, (size_t)(end - first));
}

/* The exponent may be that of Fortran (1d3), Julia (1f3) or Mathematica (1*^3). */
static const char *take_exponent(struct text *out, const char *c, const char *end) {
    const char *sign = is_at(c, end, "*^") ? c + 2 : c < end && strchr("eEdDf", *c) ? c + 1 : c;
    const char *first = sign + (sign < end && (*sign == '+' || *sign == '-'));
    const char *last = past_run(first, end, DIGITS);
    if (sign == c || last == first)
        return c;
    if (out)
        text_putc(out, 'e');
    append(out, sign, last);
    return last;
}

const char *formula_take_number(struct text *out, long *digits, const char *c, const char *end) {
    const char *point = past_run(c, end, DIGITS);
    const bool has_point = is_at(point, end, ".") && !is_at(point, end, "...");
    const char *last = has_point ? past_run(point + 1, end, DIGITS) : point;
    if (last - c == has_point)
        return c;
    append(out, c, last);
    if (is_at(last, end, "`")) {
        const long marked =
            past_run(last + 1, end, DIGITS) > last + 1 ? strtol(last + 1, NULL, 10) : 0;
        if (digits && marked > 0 && (!*digits || marked < *digits))
            *digits = marked < MAX_DIGITS ? marked : MAX_DIGITS;
        last = past_run(last + 1, end, "0123456789.");
    }
    last = take_exponent(out, last, end);
    const char *unit = last;
    if (last < end && strchr("ijIJ", *last))
        last += is_at(last, end, "im") ? 2 : 1;
    if (last < end && isalnum((unsigned char)*last))
        return unit;
    if (out && last > unit)
        text_putc(out, 'i');
    return last;
}

const char *formula_take_name(struct text *out, const char *c, const char *end) {
    static const char *const MODULES[] = {"np.", "numpy.", "math."};
    static const char *const SYNONYMS[][2] = {{"im", "i"}, {"Pi", "pi"}};
    if (c == end || !isalpha((unsigned char)*c))
        return c;
    for (size_t k = 0; k < sizeof MODULES / sizeof *MODULES; k++)
        c += is_at(c, end, MODULES[k]) ? strlen(MODULES[k]) : 0;
    const char *last = c;
    while (last < end && (isalnum((unsigned char)*last) || *last == '_'))
        last++;
    for (size_t k = 0; k < sizeof SYNONYMS / sizeof *SYNONYMS; k++)
        if (last - c == 2 && starts_with(c, SYNONYMS[k][0])) {
            append(out, SYNONYMS[k][1], SYNONYMS[k][1] + strlen(SYNONYMS[k][1]));
            return last;
        }
    append(out, c, last);
    return last;
}

static bool is_unit(const char *c, const char *end) {
    return is_at(c, end, "I") && (c + 1 == end || !isalnum((unsigned char)c[1]));
}

void formula_spell(struct text *out, long *digits, const char *c, const char *end, bool braces) {
    for (bool after_number = false; c < end;) {
        const char *next = formula_take_number(out, digits, c, end);
        if (next > c) {
            after_number = true;
        } else if (braces && is_unit(c, end)) {
            text_puts(out, after_number ? "*i" : "i");
            next++;
        } else if ((next = formula_take_name(out, c, end)) == c) {
            after_number = after_number && *c == ' ';
            text_putc(out, *c);
            next += is_at(c, end, "//") ? 2 : 1; /* Julia's fraction */
        }
        c = next;
    }
}

static bool continues_after_blank(const char *before, const char *next, const char *end) {
    if (next == end || is_at(next, end, "..."))
        return false;
    return strchr("+-*/^", *before) || strchr("*/^", *next) || is_unit(next, end) ||
           (*next == '.' && next + 1 < end && strchr("*/^", next[1])) ||
           (strchr("+-", *next) && next + 1 < end && isblank((unsigned char)next[1]));
}

const char *formula_end(const char *c, const char *end) {
    const char *first = c;
    for (int depth = 0; c < end && !strchr(";[]{}", *c) && !is_at(c, end, "...");) {
        const char *next = past_run(c, end, " \t");
        if (depth <= 0 &&
            (*c == ',' || (next > c && (c == first || !continues_after_blank(c - 1, next, end)))))
            break;
        depth += (*c == '(') - (*c == ')');
        c = next > c ? next : c + 1;
    }
    return c;
}
