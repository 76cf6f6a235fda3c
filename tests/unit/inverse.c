/* The inverse of a ball matrix holds that of each corner of the ball, among which the extremes of
 * every entry lie. The radii go up to the edge at which the ball holds a singular matrix. */
#include "arith/ball/algebra.h"
#include "arith/dense/cholesky.h"
#include "arith/dense/solve.h"
#include "unit.h"

enum { PREC = 128, MOST_UNCERTAIN = 7 };

/* A sparse matrix in wild units, with a cycle through all its indices, and few uncertain entries.
 */
static void init_ball(struct ballmat *a, size_t n, double radius, uint64_t *seed) {
    long units[32];
    size_t uncertain = 0;
    ballmat_init(a, n, n, n * n, PREC);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++) {
            if (j != i && j != (i + 1) % n && random_between(seed, 0, (long)n) > 0)
                continue;
            const bool rounded = random_between(seed, 0, 1) && uncertain++ < MOST_UNCERTAIN;
            const struct radius r = {rounded ? mag_of_double(radius) : MAG_ZERO, MAG_ZERO};
            mpfr_set_d(ballmat_push(a, i, j, r), 2 * random_uniform(seed), MPFR_RNDN);
        }
    ballmat_finish(a);
    for (size_t i = 0; i < 2 * n; i++)
        units[i] = random_between(seed, -2000, 2000);
    ballmat_scale_2exp(a, units, units + n);
}

static void init_corner(struct mat *m, const struct ballmat *a, unsigned corner) {
    MPFR_DECL_INIT(error, PREC_DOUBLE);
    mat_init_midpoints(m, a, 64L * PREC);
    for (size_t i = 0; i < a->rows; i++)
        for (size_t k = a->start[i]; k < a->start[i + 1]; k++)
            if (!mag_is_zero(a->radius[k].data)) {
                mag_to_mpfr(error, corner & 1 ? 0.999999 : -0.999999, a->radius[k].data);
                mpfr_add(mat_at(m, i, a->col[k]), mat_at(m, i, a->col[k]), error, MPFR_RNDN);
                corner >>= 1;
            }
}

static void check_corner(const struct ballmat *inverse, const struct ballmat *a, unsigned corner) {
    struct mat truth, gap;
    init_corner(&truth, a, corner);
    assert_true(mat_invert(&truth, NULL));
    mat_init_midpoints(&gap, inverse, truth.prec);
    mat_axpy(&gap, -1, &truth);
    assert_int_equal(inverse->count, a->rows * a->rows);
    for (size_t k = 0; k < inverse->count; k++)
        assert_at_most(mag_of(gap.m + k), radius_total(inverse->radius[k]));
    MAT_CLEAR(&truth, &gap);
}

TEST(the_inverse_holds_every_corner_up_to_the_edge) {
    uint64_t seed = 1;
    for (size_t n = 1; n <= 5; n++) {
        struct ballmat a, inverse = {0};
        double low = 0, high = 64;
        for (int step = 0; step <= 12; step++) {
            const double radius = step < 12 ? (low + high) / 2 : low;
            uint64_t same = seed;
            init_ball(&a, n, radius, &same);
            const bool inverted = ballmat_init_inverse(&inverse, &a) == INVERTED;
            *(inverted ? &low : &high) = radius;
            assert_false(inverted && ballmat_holds_singular(&a));
            for (unsigned corner = 0; step == 12 && corner < 1U << MOST_UNCERTAIN; corner++)
                check_corner(&inverse, &a, corner);
            BALLMAT_CLEAR(&a, &inverse);
        }
        assert_true(low > 0);
        random_next(&seed);
    }
}

/* tridiag(1, 2, 1) with the radius r on those entries. Its smallest eigenvalue is 2 − 2c, where
 * c = cos(π/(n + 1)), and the worst neighbour lowers that by r(1 + 2c). */
static void init_tridiagonal(struct ballmat *a, size_t n, double share_of_edge) {
    const double c = cos(M_PI / ((double)n + 1)), edge = (2 - 2 * c) / (1 + 2 * c);
    ballmat_init(a, n, n, 3 * n, PREC);
    for (size_t i = 0; i < n; i++)
        for (size_t j = i ? i - 1 : 0; j <= i + 1 && j < n; j++)
            mpfr_set_ui(
                ballmat_push(a, i, j,
                             (struct radius){mag_of_double(share_of_edge * edge), MAG_ZERO}),
                1 + (i == j), MPFR_RNDN);
    ballmat_finish(a);
}

TEST(both_sides_of_a_known_edge_are_told) {
    for (size_t n = 2; n <= 32; n *= 2) {
        struct ballmat inside, outside, inverse;
        init_tridiagonal(&inside, n, n <= 4 ? 0.95 : 0.7);
        init_tridiagonal(&outside, n, 1.05);
        assert_int_equal(ballmat_init_inverse(&inverse, &inside), INVERTED);
        ballmat_clear(&inverse);
        assert_int_equal(ballmat_init_inverse(&inverse, &outside), SINGULAR_WITHIN_DATA);
        assert_true(ballmat_holds_singular(&outside));
        BALLMAT_CLEAR(&inside, &outside);
    }
}

TEST(a_sum_of_magnitudes_loses_no_small_terms) {
    struct mag sum = MAG_ONE;
    for (int k = 0; k < 1 << 20; k++)
        sum = mag_add(sum, mag_2exp(-41));
    assert_at_most(mag_of_double(1 + 0x1p-21), sum);
    assert_at_most(sum, mag_of_double(1.0001));
}

/* [1 1; 1 1 + e] is definite exactly if e > 0. */
TEST(only_a_definite_matrix_is_proved_so) {
    for (long bits = 10; bits <= 100; bits += 30)
        for (int sign = -1; sign <= 1; sign++) {
            struct mat a;
            mat_init(&a, 2, 2, PREC);
            mpfr_set_si_2exp(mat_at(&a, 1, 1), sign, -bits, MPFR_RNDN);
            for (size_t k = 0; k < 4; k++)
                mpfr_add_ui(a.m + k, a.m + k, 1, MPFR_RNDN);
            assert_int_equal(mat_is_positive_definite(&a), sign > 0);
            mat_clear(&a);
        }
}

RUN_TESTS(cmocka_unit_test(the_inverse_holds_every_corner_up_to_the_edge),
          cmocka_unit_test(both_sides_of_a_known_edge_are_told),
          cmocka_unit_test(a_sum_of_magnitudes_loses_no_small_terms),
          cmocka_unit_test(only_a_definite_matrix_is_proved_so))
