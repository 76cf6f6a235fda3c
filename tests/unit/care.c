/* The solvers and the gain, from blocks to blocks, on the problems of known.h. What a block says of
 * its errors must hold the truth, also when the input is only somewhere within its rounding. */
#include "arith/ball/algebra.h"
#include "arith/ball/load.h"
#include "control/riccati/design.h"
#include "io/stream/get.h"
#include "io/stream/put.h"
#include "known.h"

#include <string.h>

static void print_row(struct text *out, const void *context, size_t i) {
    const struct mat *m = context;
    char word[2 * KNOWN_DIGITS];
    for (size_t j = 0; j < m->cols; j++) {
        mpfr_snprintf(word, sizeof word, "%.*Rg ", KNOWN_DIGITS, mat_at(m, i, j));
        text_puts(out, word);
    }
}

/* Returns the digits that the block claims. */
static long init_block(struct ballmat *ball, const struct stream *stream, const char *name) {
    struct decimals text;
    struct error err;
    assert_true(stream_get_shaped(&text, stream, name, ANY_SIZE, ANY_SIZE, "", &err));
    ballmat_init_decimals(ball, &text, KNOWN_PREC);
    const long digits = text.digits;
    decimals_clear(&text);
    return digits;
}

/* Moves each entry nearly as far as the label of its block allows. A weight stays symmetric. */
static void move_within_rounding(struct mat *m, const struct ballmat *ball, bool symmetric,
                                 uint64_t *seed) {
    MPFR_DECL_INIT(error, PREC_DOUBLE);
    for (size_t i = 0; i < m->rows; i++)
        for (size_t k = ball->start[i]; k < ball->start[i + 1]; k++) {
            const size_t j = ball->col[k];
            mag_to_mpfr(error, random_between(seed, 0, 1) ? 0.99 : -0.99, ball->radius[k].data);
            mpfr_add(mat_at(m, i, j), mat_at(m, i, j), error, MPFR_RNDN);
            if (symmetric && j < i)
                mpfr_set(mat_at(m, i, j), mat_at(m, j, i), MPFR_RNDN);
        }
}

/* Writes a matrix of the control problem, or under the filter's name its transpose. */
static void put(struct stream *stream, const char *name, const char *filter_name,
                const struct mat *truth, struct recipe recipe, uint64_t *seed) {
    struct mat m;
    const struct digits label = {.right = recipe.digits};
    name = recipe.filter ? filter_name : name;
    (recipe.filter ? mat_init_transpose : mat_init_set)(&m, truth, KNOWN_PREC);
    stream_put_rows(stream, name, m.rows, m.cols, label, NULL, print_row, &m);
    if (recipe.digits) {
        struct ballmat ball;
        init_block(&ball, stream, name);
        move_within_rounding(&m, &ball, strchr("QRWVP", *name) || !strcmp(name, "Sigma"), seed);
        stream_put_rows(stream, name, m.rows, m.cols, label, NULL, print_row, &m);
        ballmat_clear(&ball);
    }
    mat_clear(&m);
}

static void put_problem(struct stream *stream, const struct known *x, struct recipe recipe,
                        uint64_t *seed) {
    put(stream, "A", "A", &x->a, recipe, seed);
    put(stream, "B", "H", &x->b, recipe, seed);
    put(stream, "Q", "W", &x->q, recipe, seed);
    put(stream, "R", "V", &x->r, recipe, seed);
    if (recipe.indefinite)
        put(stream, "S", NULL, &x->s, recipe, seed);
    if (recipe.mass)
        put(stream, "E", "E", &x->e, recipe, seed);
}

/* Checks that the truth is within the errors that a reader of the block assumes, and returns the
 * digits that it claims. */
static long check_claim(const struct stream *stream, const char *name, const struct mat *truth,
                        bool transposed) {
    struct ballmat ball;
    struct mat gap;
    const long digits = init_block(&ball, stream, name);
    if (transposed)
        ballmat_transpose(&ball);
    mat_init_midpoints(&gap, &ball, KNOWN_PREC);
    mat_axpy(&gap, -1, truth);
    for (size_t i = 0; i < gap.rows; i++)
        for (size_t j = 0; j < gap.cols; j++) {
            const size_t k = ballmat_find(&ball, i, j);
            assert_at_most(mat_magnitude(&gap, i, j),
                           k < ball.count ? radius_total(ball.radius[k]) : MAG_ZERO);
        }
    ballmat_clear(&ball);
    mat_clear(&gap);
    return digits;
}

/* Exact input must give the default digits. Rounded input may run out of them, and must say so. */
static bool check_outcome(bool ok, const struct error *err, const struct stream *stream,
                          const char *name, const struct mat *truth, struct recipe recipe) {
    if (!ok && !(recipe.digits && strstr(err->message, "accuracy out of reach")))
        fail_msg("%s", err->message);
    const long digits = ok ? check_claim(stream, name, truth, recipe.filter) : 0;
    if (!recipe.digits)
        assert_int_equal(digits, DEFAULT_DIGITS);
    return ok;
}

/* With `solve`, P comes from the solver. Without, it is one more input of the gain. Returns whether
 * there was a gain in the end. */
static bool check_problem(struct recipe recipe, bool solve, uint64_t *seed) {
    const struct design_request request = {
        "test", recipe.filter,
        .formulation = {.timing = recipe.discrete ? TIMING_DISCRETE : TIMING_CONTINUOUS}};
    struct known x;
    struct stream stream = {0};
    struct error err;
    known_init(&x, recipe, seed);
    put_problem(&stream, &x, recipe, seed);
    if (!solve) {
        put(&stream, "P", "Sigma", &x.p, recipe, seed);
        formulation_put(&stream, &request.formulation, recipe.filter);
    }
    const bool ok =
        (!solve || check_outcome(design_add_solution(&stream, &request, &err), &err, &stream,
                                 recipe.filter ? "Sigma" : "P", &x.p, recipe)) &&
        check_outcome(design_add_gain(&stream, &request, &err), &err, &stream,
                      recipe.filter ? "L" : "K", &x.k, recipe);
    stream_clear(&stream);
    known_clear(&x);
    return ok;
}

/* Goes through continuous and discrete time, with and without E, for control and estimation. */
static void check_problems(struct recipe recipe, bool solve, int count) {
    uint64_t seed = (uint64_t)(recipe.most_states + recipe.decades + recipe.digits);
    int answered = 0;
    for (int round = 0; round < count; round++) {
        recipe.discrete = round & 1;
        recipe.mass = round & 2;
        recipe.filter = (round & 4) && !recipe.indefinite;
        answered += check_problem(recipe, solve, &seed);
    }
    assert_true(4 * answered >= 3 * count);
}

TEST(ordinary_problems) {
    check_problems((struct recipe){8, 1}, true, 40);
    check_problems((struct recipe){MOST_STATES, 1}, true, 4);
}

TEST(units_beyond_the_range_of_double) {
    check_problems((struct recipe){8, 20}, true, 40);
    check_problems((struct recipe){6, 400}, true, 40);
}

TEST(defective_closed_loops) {
    check_problems((struct recipe){8, 30, .defective = true}, true, 40);
}

TEST(weak_couplings) {
    check_problems((struct recipe){6, 10, .weak = true}, true, 24);
}

TEST(indefinite_weights_and_cross_terms) {
    check_problems((struct recipe){8, 50, .indefinite = true}, true, 40);
    check_problems((struct recipe){6, 300, .defective = true, .indefinite = true}, true, 20);
}

TEST(rounded_input) {
    check_problems((struct recipe){3, 0, .digits = 14}, true, 80);
    check_problems((struct recipe){6, 2, .digits = 40}, true, 40);
    check_problems((struct recipe){5, 1, .defective = true, .digits = 40}, true, 40);
    check_problems((struct recipe){5, 1, .indefinite = true, .digits = 30}, true, 40);
}

TEST(couplings_near_the_rounding_of_the_input) {
    for (long digits = 18; digits <= 27; digits += 3)
        check_problems((struct recipe){4, 0, .weak = true, .digits = digits}, true, 24);
}

TEST(the_gain_of_a_given_solution) {
    check_problems((struct recipe){6, 100}, false, 40);
    check_problems((struct recipe){6, 100, .indefinite = true}, false, 40);
    check_problems((struct recipe){5, 1, .digits = 20}, false, 40);
    check_problems((struct recipe){5, 1, .indefinite = true, .digits = 20}, false, 40);
}

RUN_TESTS(cmocka_unit_test(ordinary_problems), cmocka_unit_test(units_beyond_the_range_of_double),
          cmocka_unit_test(defective_closed_loops), cmocka_unit_test(weak_couplings),
          cmocka_unit_test(indefinite_weights_and_cross_terms), cmocka_unit_test(rounded_input),
          cmocka_unit_test(couplings_near_the_rounding_of_the_input),
          cmocka_unit_test(the_gain_of_a_given_solution))
