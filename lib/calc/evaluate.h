/* Evaluates a tree once, at the precision of a calculation. */
#ifndef CALC_EVALUATE_H
#define CALC_EVALUATE_H

#include "calc/builtin.h"
#include "calc/syntax/expression.h"

/* The names that have values. They hide constants and functions. */
struct scope {
    /* Returns false if the name is not among them. After an error, the value is NULL. */
    bool (*find)(const struct value **value, const char *name, struct calculation *c,
                 void *context);
    void *context;
};

/* Whether the language itself gives the name a meaning. */
bool name_is_built_in(const char *name);

/* Sets the `wanted` results. An error points at its place. */
bool evaluate(const struct value **results, size_t wanted, const struct expression *e,
              struct calculation *c, struct scope scope);

#endif
