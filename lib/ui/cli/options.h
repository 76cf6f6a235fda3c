/* One typed table of options drives parsing, bounds and help. */
#ifndef UI_CLI_OPTIONS_H
#define UI_CLI_OPTIONS_H

#include "base/bounds.h"
#include "base/text.h"

#include <stdio.h>

/* The values of an option that may be repeated. Free `items`. */
struct word_list {
    const char **items;
    size_t count;
};

/* Exactly one of the value pointers is set, and gives the option its type. What it points to is the
 * default, and is left alone if the option is not given. */
struct option {
    const char *name, *argument, *help; /* `argument` names the value in the help */
    char letter;
    bool above_min; /* `min` itself is not allowed */
    bool *flag;
    long *integer;
    double *real;
    const char **decimal; /* a number, kept as its text */
    const char **text;
    struct word_list *list;
    int *choice;
    const char *const *choices; /* ended by NULL */
    const char *unlimited;      /* a word that sets an integer to LONG_MAX, or NULL */
    double min, max;            /* for the three kinds of number */
};

/* Tools leave 0 in `digits` to mean "as many as the input has". */
#define OPTION_DIGITS(pointer, explanation)                                                        \
    { "digits", "D", explanation, .integer = (pointer), .min = 1, .max = MAX_DIGITS }

/* These return NULL if the table has no such option. A table ends with the entry {0}. */
const struct option *options_find(const struct option *table, const char *name, size_t length);
const struct option *options_find_letter(const struct option *table, char letter);

/* Checks and stores a value, which is NULL for a flag. The caller adds the name of the option to
 * any error. */
bool option_set(const struct option *option, const char *value, struct error *err);

/* A number may be an expression, such as 2*pi. Once all options are set, this gives such decimals
 * ample digits for the tool's --digits. */
bool options_refine(const struct option *table, struct error *err);

/* Appends the option's present value. Unless it was given, a zero or an unset flag means that the
 * option plays no part, and nothing is appended. */
void option_print_value(struct text *out, const struct option *option, bool given);

void options_print(FILE *out, const struct option *table);

/* Parses "1,2,5-8" into a flag for each of 0 … most, which the caller frees. */
bool *options_parse_set(const char *list, size_t most, struct error *err);

#endif
