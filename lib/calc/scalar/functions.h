/* The constants and the functions of one number that the expression language knows by name. */
#ifndef CALC_SCALAR_FUNCTIONS_H
#define CALC_SCALAR_FUNCTIONS_H

#include "calc/scalar/cball.h"

struct scalar_function {
    const char *name;
    cball_function *apply;
    bool only_real; /* its argument must be real */
    bool keeps_denominator;
};

/* NULL if there is no such function. */
const struct scalar_function *scalar_function_named(const char *name);

/* Sets z to pi, e or i, or returns false if the name is no constant. */
bool scalar_constant(struct cball *z, const char *name);

#endif
