/* The functions of matrices that the expression language knows by name. */
#ifndef CALC_BUILTIN_H
#define CALC_BUILTIN_H

#include "calc/matrix/value.h"

enum { MOST_RESULTS = 3 };

struct call {
    struct calculation *c;
    const char *name;
    size_t count, wanted; /* of arguments, and of results */

    /* An argument such as "fro" or Inf is a word, and its value is NULL. Only the last can be. */
    const struct value *const *argument;
    const char *word;

    const struct value *result[MOST_RESULTS];
};

/* Also those of one number. */
bool builtin_exists(const char *name);

/* Sets the results that are wanted. */
bool builtin_call(struct call *call);

/* Converts entries that are whole numbers from `least` to `most`. A ball will do if it is narrow.
 * They are listed down the columns, and the caller frees the array. NULL after an error, which
 * calls them `what`. */
long *value_whole_numbers(struct calculation *c, const struct value *v, double least, double most,
                          const char *what);

/* first:step:last */
const struct value *value_range(struct calculation *c, const struct value *first,
                                const struct value *step, const struct value *last);

#endif
