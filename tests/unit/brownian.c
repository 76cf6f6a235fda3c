/* Seeded Brownian motion, against the moments of independent normal increments. */
#include "base/brownian.h"
#include "unit.h"

enum { LEVEL = 5, COUNT = 40000 };

static double standardised(uint64_t seed, uint64_t channel, uint64_t index) {
    return brownian_increment(seed, channel, LEVEL, index) * sqrt(1 << LEVEL);
}

/* The mean of COUNT independent terms is within four standard errors of what is expected. */
static void assert_mean(double sum, double expected, double variance) {
    assert_true(fabs(sum / COUNT - expected) < 4 * sqrt(variance / COUNT));
}

TEST(increments_are_normal_and_uncorrelated) {
    double first = 0, second = 0, fourth = 0, in_time = 0, in_channel = 0, in_seed = 0;
    for (uint64_t k = 0; k < COUNT; k++) {
        const double z = standardised(1, 0, k);
        first += z, second += z * z, fourth += z * z * z * z;
        in_time += z * standardised(1, 0, k + 1);
        in_channel += z * standardised(1, 1, k);
        in_seed += z * standardised(2, 0, k);
    }
    assert_mean(first, 0, 1);
    assert_mean(second, 1, 2);
    assert_mean(fourth, 3, 96);
    assert_mean(in_time, 0, 1);
    assert_mean(in_channel, 0, 1);
    assert_mean(in_seed, 0, 1);
}

TEST(every_resolution_has_the_same_path) {
    for (int level = 0; level < 20; level++)
        for (uint64_t k = 0; k < 20; k++) {
            const double halves = brownian_increment(7, 3, level + 1, 2 * k) +
                                  brownian_increment(7, 3, level + 1, 2 * k + 1);
            assert_true(fabs(halves - brownian_increment(7, 3, level, k)) < 1e-14);
        }
}

RUN_TESTS(cmocka_unit_test(increments_are_normal_and_uncorrelated),
          cmocka_unit_test(every_resolution_has_the_same_path))
