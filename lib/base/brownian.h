/* Seeded Brownian motion, whose increments can be had in any order and at any resolution. */
#ifndef BASE_BROWNIAN_H
#define BASE_BROWNIAN_H

#include <stdint.h>

/* The increment of a standard Brownian motion from the time index · 2^−level to the next such time.
 * The path depends on `seed` and `channel` alone, and each pair of those has an independent one.
 * Two increments of one level add up to the increment of the level above. */
double brownian_increment(uint64_t seed, uint64_t channel, int level, uint64_t index);

#endif
