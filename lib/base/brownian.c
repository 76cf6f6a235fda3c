/* Lévy's construction of Brownian motion by repeated halving (Glasserman, Monte Carlo Methods in
 * Financial Engineering, section 3.1). Each random number comes from a hash of its place in the
 * construction, so no generator has to be stepped through time. */
#include "base/brownian.h"

#include "base/random.h"

#include <math.h>

static uint64_t hash(uint64_t so_far, uint64_t word) {
    uint64_t state = so_far ^ word;
    return random_next(&state);
}

/* A standard normal number, by Box and Muller's method. */
static double normal(uint64_t path, int level, uint64_t index) {
    uint64_t state = hash(hash(path, (uint64_t)level), index);
    const double radius = sqrt(-2 * log((1 - random_uniform(&state)) / 2));
    return radius * cos(M_PI * random_uniform(&state));
}

double brownian_increment(uint64_t seed, uint64_t channel, int level, uint64_t index) {
    const uint64_t path = hash(hash(0, seed), channel);
    double increment = normal(path, 0, index >> level);
    for (int k = 1; k <= level; k++) {
        /* Given their sum, two halves of length 2^−k differ from their mean by a normal number with
         * variance 2^−k/2. */
        const uint64_t half = index >> (level - k);
        const double spread = sqrt(ldexp(0.5, -k)) * normal(path, k, half / 2);
        increment = increment / 2 + (half % 2 ? -spread : spread);
    }
    return increment;
}
