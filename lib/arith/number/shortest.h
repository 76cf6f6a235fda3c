/* The shortest decimal that stands for a binary floating-point number. */
#ifndef ARITH_NUMBER_SHORTEST_H
#define ARITH_NUMBER_SHORTEST_H

#include "base/text.h"

#include <stdint.h>

struct float_format {
    int precision;   /* bits of the significand, at most 64 */
    int least_power; /* 2^least_power is the smallest subnormal number */
};

/* The number ±significand × 2^power, where 2^power is its unit in the last place. */
struct binary_float {
    bool negative;
    uint64_t significand;
    int power;
};

/* Appends the decimal with the fewest digits that rounds to x in this format, and of several such
 * the nearest. So the double nearest to one tenth gives 0.1, and so does the single. */
void number_print_shortest(struct text *out, struct binary_float x, struct float_format format);

#endif
