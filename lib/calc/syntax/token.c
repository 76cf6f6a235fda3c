/* Cuts the text of an expression into tokens, without regard to the locale. */
#include "calc/syntax/token.h"

#include "base/text.h"

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

static bool is_among(char c, const char *characters) {
    return c && strchr(characters, c);
}

static const char *skip_digits(const char *c) {
    while (is_digit(*c))
        c++;
    return c;
}

static const char *skip_space(const char *c) {
    for (;;) {
        c += strspn(c, " \t\r");
        const bool continued = starts_with(c, "...");
        if (!continued && !is_among(*c, "%#"))
            return c;
        c += strcspn(c, "\n");
        c += continued && *c;
    }
}

static bool is_dotted_operator(const char *c) {
    return *c == '.' && is_among(c[1], "*/\\^'");
}

/* The point of 1./x belongs to the operator. */
static const char *skip_number(const char *c) {
    c = skip_digits(c);
    if (*c == '.' && !is_dotted_operator(c) && !starts_with(c, "..."))
        c = skip_digits(c + 1);
    if (!is_among(*c, "eEdD"))
        return c;
    const char *exponent = c + 1 + is_among(c[1], "+-");
    return is_digit(*exponent) ? skip_digits(exponent) : c;
}

static const char *skip_mark(const char *c) {
    if (starts_with(c, ".**"))
        return c + 3;
    if (is_dotted_operator(c) || starts_with(c, "**"))
        return c + 2;
    enum { LONGEST_CHARACTER = 4 }; /* bytes of UTF-8 */
    const char *end = c + 1;
    while (end - c < LONGEST_CHARACTER && ((unsigned char)*end & 0xC0) == 0x80)
        end++;
    return end;
}

struct token token_at(const char *c) {
    const char *start = skip_space(c), *end = start;
    enum token_kind kind = TOKEN_END;
    if (is_digit(*start) || (*start == '.' && is_digit(start[1]))) {
        end = skip_number(start);
        const bool imaginary = is_among(*end, "ijIJ") && !is_letter(end[1]) && !is_digit(end[1]);
        kind = imaginary ? TOKEN_IMAGINARY : TOKEN_NUMBER;
        end += imaginary;
    } else if (is_letter(*start)) {
        kind = TOKEN_NAME;
        while (is_letter(*end) || is_digit(*end))
            end++;
    } else if (*start) {
        kind = *start == '\n' ? TOKEN_LINE_END : TOKEN_MARK;
        end = *start == '\n' ? start + 1 : skip_mark(start);
    }
    return (struct token){kind, start, (size_t)(end - start), start > c};
}

bool token_is(struct token token, const char *text) {
    return *token.start == *text && token.length == strlen(text) && starts_with(token.start, text);
}
