/* One recursive parser both finds the end of a formula and evaluates it:
 *
 *     product = factor {("*" | ".*" | "/" | "./" | "//") factor}
 *     factor  = [sign] (number | "(" product ")") [("^" | "**") whole number]
 *
 * Each function returns the end of what it has read, or NULL if the text is no such thing. It
 * evaluates only if it is given a scalar to receive the value. */
#include "io/import/text/formula.h"

#include "arith/number/mag.h"
#include "arith/number/number.h"
#include "base/bounds.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_PARENTHESES = 16,
    MOST_POWER_BITS = 1 << 12, /* in a power of anything but ten; enough for 2^-1074 */
};

struct parser {
    const char *end;
    int depth;
    const char *fault; /* why the value does not exist, or NULL */
};

static const char PAST_LIMITS[] = "is past the limits of a number";

void scalar_init(struct scalar *x) {
    mpq_init(x->ratio);
    mpq_set_ui(x->ratio, 1, 1);
    x->exponent = x->digits = 0;
}

void scalar_clear(struct scalar *x) {
    mpq_clear(x->ratio);
}

void scalar_set(struct scalar *x, const struct scalar *from) {
    mpq_set(x->ratio, from->ratio);
    x->exponent = from->exponent;
    x->digits = from->digits;
}

static size_t scalar_bits(const struct scalar *x) {
    return mpz_sizeinbase(mpq_numref(x->ratio), 2) + mpz_sizeinbase(mpq_denref(x->ratio), 2);
}

static void combine(struct parser *p, struct scalar *x, const struct scalar *by, bool divide) {
    if (!p->fault && divide && mpq_sgn(by->ratio) == 0)
        p->fault = "divides by zero";
    if (p->fault)
        return;
    (divide ? mpq_div : mpq_mul)(x->ratio, x->ratio, by->ratio);
    x->exponent += divide ? -by->exponent : by->exponent;
    if (by->digits && (!x->digits || by->digits < x->digits))
        x->digits = by->digits;
    if (labs(x->exponent) > MAX_EXPONENT || (double)scalar_bits(x) > MAX_WORD * BITS_PER_DIGIT)
        p->fault = PAST_LIMITS;
}

static void raise_to(struct parser *p, struct scalar *x, long power) {
    const bool of_ten = mpq_cmp_ui(x->ratio, 1, 1) == 0;
    if (!p->fault && power < 0 && mpq_sgn(x->ratio) == 0)
        p->fault = "divides by zero";
    if (!p->fault && (labs(x->exponent * power) > MAX_EXPONENT ||
                      (!of_ten && scalar_bits(x) * (size_t)labs(power) > MOST_POWER_BITS)))
        p->fault = PAST_LIMITS;
    if (p->fault)
        return;
    mpz_pow_ui(mpq_numref(x->ratio), mpq_numref(x->ratio), (unsigned long)labs(power));
    mpz_pow_ui(mpq_denref(x->ratio), mpq_denref(x->ratio), (unsigned long)labs(power));
    if (power < 0)
        mpq_inv(x->ratio, x->ratio);
    x->exponent *= power;
}

/* Returns what follows `token` if that stands at `c`, and otherwise NULL. */
static const char *past(const struct parser *p, const char *c, const char *token) {
    const size_t length = strlen(token);
    return (size_t)(p->end - c) >= length && memcmp(c, token, length) == 0 ? c + length : NULL;
}

static const char *past_any(const struct parser *p, const char *c, const char *const *tokens) {
    const char *after = NULL;
    while (*tokens && !after)
        after = past(p, c, *tokens++);
    return after;
}

static const char *past_run(const struct parser *p, const char *c, const char *characters) {
    while (c < p->end && *c && strchr(characters, *c))
        c++;
    return c;
}

/* A huge number is read as one past MAX_EXPONENT, so that it cannot overflow. */
static const char *take_whole(const struct parser *p, const char *c, long *value) {
    const bool negative = past(p, c, "-");
    const char *first = c + (negative || past(p, c, "+"));
    *value = 0;
    for (c = first; c < p->end && *c >= '0' && *c <= '9'; c++)
        *value = *value > MAX_EXPONENT ? *value : 10 * *value + (*c - '0');
    *value = negative ? -*value : *value;
    return c > first ? c : NULL;
}

static void set_digits(struct scalar *x, const char *first, const char *point, const char *last) {
    struct text digits = {0};
    text_append(&digits, first, (size_t)(point - first));
    if (last > point) {
        text_append(&digits, point + 1, (size_t)(last - point - 1));
        x->exponent -= last - point - 1;
    }
    for (; digits.length > 1 && digits.data[digits.length - 1] == '0'; x->exponent++)
        digits.data[--digits.length] = '\0';
    mpq_set_str(x->ratio, digits.data, 10);
    text_clear(&digits);
}

/* The exponent may be that of Fortran (1d3), Julia (1f3) or Mathematica (1*^3). Before it,
 * Mathematica may put a mark with the digits that are right: 0.3333`4. */
static const char *take_number(struct parser *p, const char *first, struct scalar *x) {
    static const char *const EXPONENTS[] = {"e", "E", "d", "D", "f", "*^", NULL};
    static const char DIGITS[] = "0123456789";
    const char *point = past_run(p, first, DIGITS);
    const bool has_point = past(p, point, ".") && !past(p, point, "...");
    const char *last = has_point ? past_run(p, point + 1, DIGITS) : point, *c = last;
    long marked = 0, exponent = 0;
    if (last - first == has_point || last - first > MAX_WORD)
        return NULL;
    if (past(p, c, "`")) {
        c++;
        if (past_run(p, c, DIGITS) > c)
            take_whole(p, c, &marked);
        c = past_run(p, c, "0123456789.");
    }
    const char *after = past_any(p, c, EXPONENTS);
    if (after && (after = take_whole(p, after, &exponent)))
        c = after;
    if (x) {
        x->exponent = exponent;
        x->digits = marked < MAX_DIGITS ? marked : MAX_DIGITS;
        set_digits(x, first, point, last);
    }
    return c;
}

static const char *take_product(struct parser *p, const char *c, struct scalar *x);

static const char *take_group(struct parser *p, const char *c, struct scalar *x) {
    if (p->depth == MOST_PARENTHESES)
        return NULL;
    p->depth++;
    c = take_product(p, past_run(p, c, " "), x);
    p->depth--;
    return c ? past(p, past_run(p, c, " "), ")") : NULL;
}

static const char *take_power(struct parser *p, const char *c, struct scalar *x) {
    static const char *const POWERS[] = {"^", ".^", "**", NULL};
    const char *after = past_any(p, past_run(p, c, " "), POWERS);
    long power;
    if (!after)
        return c;
    after = past_run(p, after, " ");
    const bool enclosed = past(p, after, "(");
    after = take_whole(p, after + enclosed, &power);
    if (!after || (enclosed && !(after = past(p, after, ")"))))
        return c;
    if (x)
        raise_to(p, x, power);
    return after;
}

/* `x` must be 1. */
static const char *take_factor(struct parser *p, const char *c, struct scalar *x) {
    const bool negative = past(p, c, "-");
    c += negative || past(p, c, "+");
    c = past(p, c, "(") ? take_group(p, c + 1, x) : take_number(p, c, x);
    c = c ? take_power(p, c, x) : NULL;
    if (x && negative)
        mpq_neg(x->ratio, x->ratio);
    return c;
}

static const char *take_factor_into(struct parser *p, const char *c, struct scalar *x,
                                    bool divide) {
    struct scalar factor;
    if (!x)
        return take_factor(p, c, NULL);
    scalar_init(&factor);
    if ((c = take_factor(p, c, &factor)))
        combine(p, x, &factor, divide);
    scalar_clear(&factor);
    return c;
}

static const char *take_product(struct parser *p, const char *c, struct scalar *x) {
    static const char *const OPERATORS[] = {"//", "/", "./", "*", ".*", NULL};
    const char *end = NULL;
    for (bool divide = false; (c = take_factor_into(p, c, x, divide));) {
        end = c;
        if (!(c = past_any(p, past_run(p, c, " "), OPERATORS)))
            break;
        divide = c[-1] == '/';
        c = past_run(p, c, " ");
    }
    return end;
}

const char *formula_end(const char *c, const char *end) {
    const char *found = take_product(&(struct parser){.end = end}, c, NULL);
    return found ? found : c;
}

const char *formula_factor_end(const char *c, const char *end) {
    const char *found = take_factor(&(struct parser){.end = end}, c, NULL);
    return found ? found : c;
}

bool scalar_multiply(struct scalar *x, const char *c, const char *end, bool divide,
                     struct error *err) {
    struct parser p = {.end = end};
    struct scalar value;
    scalar_init(&value);
    if (take_product(&p, c, &value) != end && !p.fault)
        p.fault = "is not a number";
    combine(&p, x, &value, divide);
    scalar_clear(&value);
    return !p.fault || FAIL_INPUT(err, "'%.*s' %s", (int)(end - c < 40 ? end - c : 40), c, p.fault);
}

/* A fraction in its lowest terms has a finite decimal if its denominator is 2^a 5^b. It then has at
 * most max(a, b) more digits than its numerator. */
bool scalar_print(struct text *out, const struct scalar *x, long digits) {
    enum { GUARD_BITS = 64 };
    mpz_t rest, five;
    mpz_init_set(rest, mpq_denref(x->ratio));
    mpz_init_set_ui(five, 5);
    const mp_bitcnt_t fives = mpz_remove(rest, rest, five), twos = mpz_scan1(rest, 0);
    const bool finite = mpz_popcount(rest) == 1;
    mpz_clears(rest, five, NULL);
    if (finite)
        digits = (long)(mpz_sizeinbase(mpq_numref(x->ratio), 10) + (twos > fives ? twos : fives));

    char power[32];
    mpfr_t value;
    mpfr_init2(value, bits_for_digits(digits) + GUARD_BITS);
    snprintf(power, sizeof power, "1e%ld", x->exponent);
    number_parse(value, power);
    mpfr_mul_q(value, value, x->ratio, MPFR_RNDN);
    number_print(out, value, digits);
    mpfr_clear(value);
    return finite;
}
