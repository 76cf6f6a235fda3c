/* Checks and stores the value of an option, and prints the help for a table of options. */
#include "ui/cli/options.h"

#include "arith/number/number.h"
#include "base/memory.h"
#include "calc/real.h"

#include <ctype.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

const struct option *options_find(const struct option *table, const char *name, size_t length) {
    for (; table && table->name; table++)
        if (strlen(table->name) == length && strncmp(table->name, name, length) == 0)
            return table;
    return NULL;
}

const struct option *options_find_letter(const struct option *table, char letter) {
    for (; table && table->name; table++)
        if (table->letter == letter)
            return table;
    return NULL;
}

static bool out_of_range(const struct option *option, const char *value, struct error *err) {
    const char *bound = option->above_min ? "above" : "at least";
    if (isinf(option->max))
        return FAIL_INPUT(err, "%.40s is out of range: it must be %s %.10g", value, bound,
                          option->min);
    return FAIL_INPUT(err, "%.40s is out of range: it must be %s %.10g, and the limit is %.10g",
                      value, bound, option->min, option->max);
}

/* The decimals that stand for expressions. They last as long as the process. */
static struct {
    struct formula {
        const struct option *option;
        const char *text;
        struct text word;
    } * items;
    size_t count;
} formulas;

static long formula_digits(long asked) {
    enum { FEWEST = 64, SPARE = 32 };
    const long digits = asked < MAX_DIGITS / 2 ? 2 * asked : asked;
    return digits + SPARE > FEWEST ? digits + SPARE : FEWEST;
}

/* `word` is the decimal for the user's `value`. */
static bool set_word(const struct option *option, const char *word, const char *value,
                     struct error *err) {
    MPFR_DECL_INIT(number, DBL_MANT_DIG);
    const struct word_parts parts = number_parts(word);
    if (option->integer && parts.digits > 0 && parts.exponent < 0)
        return FAIL_INPUT(err, "'%.40s' is not a whole number", value);
    number_parse(number, word);
    const int against_min = mpfr_cmp_d(number, option->min);
    if (against_min < 0 || (against_min == 0 && option->above_min) ||
        mpfr_cmp_d(number, option->max) > 0)
        return out_of_range(option, value, err);
    if (option->real && !mpfr_zero_p(number) && !isnormal(mpfr_get_d(number, MPFR_RNDN)))
        return FAIL_INPUT(err,
                          "%.40s is out of range: its size must be from %.3g to %.3g, or else zero",
                          value, DBL_MIN, DBL_MAX);
    if (option->integer)
        *option->integer = mpfr_get_si(number, MPFR_RNDN);
    else if (option->real)
        *option->real = mpfr_get_d(number, MPFR_RNDN);
    else if (option->decimal)
        *option->decimal = word;
    return true;
}

static bool set_number(const struct option *option, const char *value, struct error *err) {
    struct text word = {0};
    const bool ok = calc_real_word(&word, value, formula_digits(0), err);
    if (!ok || !option->decimal || strcmp(word.data, value) == 0) {
        const bool set = ok && set_word(option, option->decimal ? value : word.data, value, err);
        text_clear(&word);
        return set;
    }
    formulas.items = memory_resize(formulas.items, formulas.count + 1, sizeof *formulas.items);
    formulas.items[formulas.count++] = (struct formula){option, value, word};
    return set_word(option, word.data, value, err);
}

bool options_refine(const struct option *table, struct error *err) {
    const struct option *digits = options_find(table, "digits", strlen("digits"));
    for (size_t k = 0; digits && digits->integer && k < formulas.count; k++) {
        struct formula *f = &formulas.items[k];
        if (*f->option->decimal != f->word.data)
            continue;
        f->word.length = 0;
        if (!calc_real_word(&f->word, f->text, formula_digits(*digits->integer), err))
            return false;
        *f->option->decimal = f->word.data;
    }
    return true;
}

static void list_choices(struct text *out, const struct option *option, const char *separator) {
    for (int k = 0; option->choices[k]; k++)
        text_printf(out, "%s%s", k ? separator : "", option->choices[k]);
}

static bool set_choice(const struct option *option, const char *value, struct error *err) {
    for (int k = 0; option->choices[k]; k++)
        if (strcmp(value, option->choices[k]) == 0) {
            *option->choice = k;
            return true;
        }
    struct text choices = {0};
    list_choices(&choices, option, ", ");
    error_set(err, STATUS_BAD_INPUT, "'%.40s' is not one of %s", value, text_string(&choices));
    text_clear(&choices);
    return false;
}

bool option_set(const struct option *option, const char *value, struct error *err) {
    if (option->flag) {
        *option->flag = true;
        return !value || FAIL_INPUT(err, "it takes no value");
    }
    if (!value)
        return FAIL_INPUT(err, "it needs a value");
    if (option->choice)
        return set_choice(option, value, err);
    if (option->unlimited && strcmp(value, option->unlimited) == 0) {
        *option->integer = LONG_MAX;
    } else if (option->text) {
        *option->text = value;
    } else if (option->list) {
        struct word_list *list = option->list;
        list->items = memory_resize(list->items, list->count + 1, sizeof *list->items);
        list->items[list->count++] = value;
    } else {
        return set_number(option, value, err);
    }
    return true;
}

void option_print_value(struct text *out, const struct option *option, bool given) {
    const char *const *word = option->text ? option->text : option->decimal;
    if (option->flag && given)
        text_puts(out, "yes");
    if (option->integer && (given || *option->integer != 0))
        text_printf(out, "%ld", *option->integer);
    if (option->real && (given || *option->real != 0))
        text_printf(out, "%.15g", *option->real);
    if (word && *word && (given || strcmp(*word, "0") != 0))
        text_puts(out, *word);
    for (size_t k = 0; option->list && k < option->list->count; k++)
        text_printf(out, "%s%s", k ? " " : "", option->list->items[k]);
    for (int k = 0; option->choice && option->choices[k]; k++)
        if (k == *option->choice)
            text_puts(out, option->choices[k]);
}

void options_print(FILE *out, const struct option *table) {
    enum { COLUMN = 26 }; /* the width kept for the option, before its explanation */
    for (; table && table->name; table++) {
        struct text usage = {0};
        text_printf(&usage, table->letter ? "  -%c, " : "  ", table->letter);
        text_printf(&usage, "--%s%s", table->name, table->flag ? "" : " ");
        if (table->choice)
            list_choices(&usage, table, "|");
        else if (!table->flag)
            text_puts(&usage, table->argument);
        if (usage.length >= COLUMN)
            fprintf(out, "%s\n", usage.data);
        fprintf(out, "%-*s %s\n", COLUMN, usage.length < COLUMN ? usage.data : "", table->help);
        text_clear(&usage);
    }
}

static size_t take_member(const char **c) {
    char *end;
    if (!isdigit((unsigned char)**c))
        return 0;
    const size_t member = strtoul(*c, &end, 10);
    *c = end;
    return member;
}

bool *options_parse_set(const char *list, size_t most, struct error *err) {
    bool *chosen = memory_alloc(most + 1, sizeof *chosen);
    for (const char *c = list;; c++) {
        const size_t first = take_member(&c);
        size_t last = first;
        if (*c == '-') {
            c++;
            last = take_member(&c);
        }
        if (first == 0 || last < first || last > most || (*c && *c != ',')) {
            error_set(err, STATUS_BAD_INPUT,
                      "'%.40s' is not a list such as 1,2,5-8 in the range from 1 to %zu", list,
                      most);
            free(chosen);
            return NULL;
        }
        for (size_t k = first; k <= last; k++)
            chosen[k] = true;
        if (!*c)
            return chosen;
    }
}
