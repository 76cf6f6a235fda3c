/* Seeded pseudo-random numbers (Steele, Lea and Flood's SplitMix64), the same on every machine. */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <stdint.h>

static inline uint64_t random_next(uint64_t *state) {
    uint64_t z = *state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

/* Returns a number that is uniform on [−1, 1). */
static inline double random_uniform(uint64_t *state) {
    return (double)(random_next(state) >> 11) * 0x1p-52 - 1;
}

/* Returns a number of either sign and between 1/2 and 1 in size. As an entry of a test vector, it
 * is never small by chance. */
static inline double random_probe(uint64_t *state) {
    const double u = random_uniform(state);
    return (u + (u < 0 ? -1 : 1)) / 2;
}

#endif
