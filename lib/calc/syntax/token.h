/* The words and marks of the expression language. */
#ifndef CALC_SYNTAX_TOKEN_H
#define CALC_SYNTAX_TOKEN_H

#include <stdbool.h>
#include <stddef.h>

enum token_kind {
    TOKEN_END, /* of the text */
    TOKEN_LINE_END,
    TOKEN_NUMBER,
    TOKEN_IMAGINARY, /* a number and the letter i or j */
    TOKEN_NAME,
    TOKEN_MARK, /* an operator, or any other character */
};

struct token {
    enum token_kind kind;
    const char *start;
    size_t length;
    bool after_space;
};

/* The token at or after `c`. Blanks, comments and line ends that "..." continues are skipped. */
struct token token_at(const char *c);

static inline struct token token_after(struct token token) {
    return token_at(token.start + token.length);
}

bool token_is(struct token token, const char *text);

#endif
