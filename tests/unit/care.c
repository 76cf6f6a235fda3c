/* Riccati problems built backwards, in integers, from a solution P and a stable closed loop C:
 *
 *     K = R⁻¹(BᵀP + Sᵀ),   A = C + BK,   Q = KᵀRK − AᵀP − PA.
 *
 * Powers of ten then scale the states and the time, so the text stays exact. */
#include "ball/claim.h"
#include "dense/product.h"
#include "number/number.h"
#include "riccati/solve.h"
#include "stream/put.h"
#include "unit.h"

enum { EXACT = 256, MOST_STATES = 24, DIGITS = 30 };

struct known {
    struct mat a, b, q, r, s, p;
    long state_scale[MOST_STATES], time_scale;
};

struct recipe {
    long most_states, decades; /* of the states' scales, either way */
    bool defective, indefinite;
};

static void init_integers(struct mat *a, size_t rows, size_t cols, long reach, uint64_t *seed) {
    mat_init(a, rows, cols, EXACT);
    for (size_t k = 0; k < rows * cols; k++)
        mpfr_set_si(a->m + k, random_between(seed, -reach, reach), MPFR_RNDN);
}

/* out += factor aᵀ b */
static void add_product(struct mat *out, double factor, const struct mat *a, const struct mat *b) {
    struct mat transposed, product;
    mat_init_transpose(&transposed, a, EXACT);
    mat_init(&product, out->rows, out->cols, EXACT);
    mat_mul_plain(&product, &transposed, b);
    mat_axpy(out, factor, &product);
    MAT_CLEAR(&transposed, &product);
}

/* One Jordan chain, far from normal; or a skew matrix less a positive diagonal. */
static void init_stable(struct mat *c, size_t n, bool defective, uint64_t *seed) {
    init_integers(c, n, n, 9, seed);
    for (size_t i = 0; i < n; i++) {
        mat_set_d(c, i, i, defective ? -1 : (double)random_between(seed, -50, -1));
        for (size_t j = 0; j < i; j++)
            mat_set_d(c, i, j, defective ? 0 : -mat_get_d(c, j, i));
    }
}

static void known_init(struct known *x, struct recipe recipe, uint64_t *seed) {
    const size_t n = (size_t)random_between(seed, 1, recipe.most_states);
    const size_t m = (size_t)random_between(seed, 1, (long)n + 1);
    struct mat root, weighted_k, k, b_transposed;
    init_integers(&root, n, n, 5, seed);
    mat_init_identity(&x->p, n, EXACT);
    add_product(&x->p, 1, &root, &root);
    init_integers(&x->b, n, m, 3, seed);
    init_integers(&x->s, n, m, recipe.indefinite ? 9 : 0, seed);
    mat_init_identity(&x->r, m, EXACT); /* its own inverse */
    for (size_t j = 0; recipe.indefinite && j < m; j += 2)
        mat_set_d(&x->r, j, j, -1);

    mat_init_transpose(&weighted_k, &x->s, EXACT);
    add_product(&weighted_k, 1, &x->b, &x->p);
    mat_init(&k, m, n, EXACT);
    add_product(&k, 1, &x->r, &weighted_k);
    init_stable(&x->a, n, recipe.defective, seed);
    mat_init_transpose(&b_transposed, &x->b, EXACT);
    add_product(&x->a, 1, &b_transposed, &k);
    mat_init(&x->q, n, n, EXACT);
    add_product(&x->q, 1, &k, &weighted_k);
    add_product(&x->q, -1, &x->a, &x->p);
    add_product(&x->q, -1, &x->p, &x->a);
    for (size_t i = 0; i < n; i++)
        x->state_scale[i] = random_between(seed, -recipe.decades, recipe.decades);
    x->time_scale = random_between(seed, -recipe.decades, recipe.decades);
    MAT_CLEAR(&root, &weighted_k, &k, &b_transposed);
}

/* A block whose rows and columns go with the given power of their state's scale. */
struct scaled {
    const struct known *known;
    const struct mat *values;
    long row_power, col_power, time_power;
};

static void print_entry(struct text *out, const struct scaled *m, size_t i, size_t j) {
    const long *scale = m->known->state_scale;
    text_printf(out, "%lde%ld ", mpfr_get_si(mat_at(m->values, i, j), MPFR_RNDN),
                (m->row_power ? m->row_power * scale[i] : 0) +
                    (m->col_power ? m->col_power * scale[j] : 0) +
                    m->time_power * m->known->time_scale);
}

static void print_row(struct text *out, const void *context, size_t i) {
    const struct scaled *m = context;
    for (size_t j = 0; j < m->values->cols; j++)
        print_entry(out, m, i, j);
}

static void solve(struct mat *p, struct mag *claimed, const struct known *x, long digits) {
    static const char *const names[] = {"A", "B", "Q", "R", "S"};
    const struct scaled blocks[] = {{x, &x->a, -1, 1, 1},
                                    {x, &x->b, -1, 0, 1},
                                    {x, &x->q, 1, 1, 1},
                                    {x, &x->r, 0, 0, 1},
                                    {x, &x->s, 1, 0, 1}};
    struct stream stream = {0};
    struct linear_system problem;
    struct riccati_solution solution;
    struct error err;
    for (size_t k = 0; k < 5; k++)
        stream_put_rows(&stream, names[k], blocks[k].values->rows, blocks[k].values->cols,
                        (struct digits){0}, NULL, print_row, &blocks[k]);
    assert_true(system_read(&problem, &stream, false, SYSTEM_A | SYSTEM_Q | SYSTEM_R_AND_S, &err));
    struct digits_goal goal = digits_goal("vs-care", digits, system_input_digits(&problem));
    if (!riccati_solve(&solution, &(struct riccati_problem){&problem}, &goal, 0, &err))
        fail_msg("%s", err.message);
    mat_init_midpoints(p, &solution.p, 1024);
    *claimed = solution.error;
    ballmat_clear(&solution.p);
    system_clear(&problem);
    stream_clear(&stream);
}

static void init_exact_solution(struct mat *p, const struct known *x) {
    mat_init(p, x->p.rows, x->p.cols, 1024);
    for (size_t k = 0; k < p->rows * p->cols; k++) {
        struct text word = {0};
        print_entry(&word, &(struct scaled){x, &x->p, 1, 1, 0}, k / p->cols, k % p->cols);
        mpfr_strtofr(p->m + k, word.data, NULL, 10, MPFR_RNDN);
        text_clear(&word);
    }
}

/* The largest |p_ij − exact_ij| / √(exact_ii exact_jj) */
static struct mag error_of(const struct mat *p, const struct mat *exact) {
    struct mag worst = MAG_ZERO;
    for (size_t i = 0; i < p->rows; i++)
        for (size_t j = 0; j < p->cols; j++) {
            const struct mat ours = mat_view(p, i, j, 1, 1), theirs = mat_view(exact, i, j, 1, 1);
            const struct mag scale =
                mag_sqrt(mag_mul(mat_magnitude(exact, i, i), mat_magnitude(exact, j, j)));
            worst = mag_max(worst, mag_div(distance(&ours, &theirs), scale));
        }
    return worst;
}

static void check_problems(struct recipe recipe, int count) {
    uint64_t seed = (uint64_t)(recipe.most_states + recipe.decades);
    for (int round = 0; round < count; round++) {
        struct known x;
        struct mat exact, p, finer;
        struct mag claimed, finer_claimed;
        known_init(&x, recipe, &seed);
        init_exact_solution(&exact, &x);
        solve(&p, &claimed, &x, DIGITS);
        solve(&finer, &finer_claimed, &x, 2L * DIGITS);
        /* P is handed over rounded, 32 bits past the digits that are written. */
        const struct mag rounding = mag_2exp(-32 - (double)bits_for_digits(DIGITS + GUARD_DIGITS));
        assert_at_most(error_of(&p, &exact), mag_add(claimed, rounding));
        assert_at_most(claimed, mag_10exp(-DIGITS));
        assert_at_most(error_of(&p, &finer), mag_10exp(-DIGITS));
        assert_at_most(error_of(&finer, &exact), mag_10exp(-2 * DIGITS));
        MAT_CLEAR(&exact, &p, &finer, &x.a, &x.b, &x.q, &x.r, &x.s, &x.p);
    }
}

TEST(ordinary_problems) {
    check_problems((struct recipe){8, 1}, 60);
    check_problems((struct recipe){MOST_STATES, 1}, 6);
}

TEST(scaling_beyond_the_range_of_double) {
    check_problems((struct recipe){8, 20}, 60);
    check_problems((struct recipe){6, 400}, 60);
}

TEST(defective_closed_loops) {
    check_problems((struct recipe){10, 30, .defective = true}, 40);
}

TEST(indefinite_weights_and_cross_terms) {
    check_problems((struct recipe){8, 50, .indefinite = true}, 60);
    check_problems((struct recipe){6, 300, .defective = true, .indefinite = true}, 30);
}

RUN_TESTS(cmocka_unit_test(ordinary_problems), cmocka_unit_test(scaling_beyond_the_range_of_double),
          cmocka_unit_test(defective_closed_loops),
          cmocka_unit_test(indefinite_weights_and_cross_terms))
