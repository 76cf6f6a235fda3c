/* A product that is nearly all zeros, at the cost of its few other entries. A product in double
 * predicts where they are, and Freivalds's test (1977) checks the result: if c = ab, then
 * a(bx) = cx for a random x. The seed of x is a hash of every bit of a and b, so the result is
 * reproducible, and yet no pattern of entries escapes the test more often than by chance. */
#include "arith/dense/product_probed.h"

#include "arith/dense/product.h"
#include "arith/dense/product_plain.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"

#include <stdlib.h>

enum {
    /* An entry 2^k times too large escapes a probe only if others cancel it in both of its rows,
     * which has a chance of about 2^−2k. */
    PROBES = 2,
    /* An entry of the scaled product in double is taken for rounding noise below 2^−GUESS_BITS,
     * which leaves 17 bits for that noise to grow in a long sum. */
    GUESS_BITS = 36,
    /* A plain entry costs many sliced ones, so fewer than one in this many may be computed. */
    SPARSER_THAN = 24,
    STRIDED_TERM_NS = 50,  /* the rough time of an MPFR term that is not in the cache */
    CHECK_GUARD_BITS = 16, /* keep the rounding of the check below that of the product */
};

struct guess {
    struct product product;
    struct mat rough; /* the product in double, with rows of a and columns of b of order one */
    long *scales;     /* of those columns */
};

/* Row i of `out` is that of `from` over 2^scales[i], and of order one. */
static void init_level_rows(struct mat *out, long *scales, const struct mat *from) {
    mat_init(out, from->rows, from->cols, PREC_DOUBLE);
    for (size_t i = 0; i < from->rows; i++) {
        const struct mat row = mat_row(from, i);
        struct mat level = mat_row(out, i);
        scales[i] = mag_exponent(mat_weighted_max(&row, NULL));
        mat_set_2exp(&level, &row, -scales[i]);
    }
}

static void make_guess(struct guess *g) {
    const struct mat *a = g->product.a, *b = g->product.b;
    struct mat left, right, columns, level;
    g->scales = memory_alloc(a->rows + b->cols, sizeof *g->scales);
    init_level_rows(&left, g->scales + b->cols, a);
    mat_init_transpose(&columns, b, 64);
    init_level_rows(&level, g->scales, &columns);
    mat_init_transpose(&right, &level, PREC_DOUBLE);
    mat_init_mul(&g->rough, &left, &right, PREC_DOUBLE);
    MAT_CLEAR(&left, &right, &columns, &level);
}

static bool is_kept(const struct guess *g, size_t i, size_t j) {
    return j <= i && fabs(*mat_at_d(&g->rough, i, j)) * (double)(1L << GUESS_BITS) > 1;
}

static void compute_row(void *context, size_t i) {
    const struct guess *g = context;
    for (size_t j = 0; j < g->rough.cols; j++)
        if (is_kept(g, i, j)) {
            product_plain_entry(&g->product, i, j);
            mpfr_set(mat_at(g->product.c, j, i), mat_at(g->product.c, i, j), MPFR_RNDN);
        }
}

static uint64_t hash_entries(uint64_t hash, const struct mat *a) {
    const size_t limbs = mpfr_custom_get_size(a->prec) / sizeof(mp_limb_t);
    for (size_t k = 0; k < a->rows * a->cols; k++) {
        mpfr_srcptr x = mat_at(a, k / a->cols, k % a->cols);
        if (!mpfr_regular_p(x))
            continue;
        const mp_limb_t *limb = mpfr_custom_get_significand(x);
        hash += k + (uint64_t)(2 * mpfr_get_exp(x) + (mpfr_sgn(x) < 0));
        uint64_t sum = 0; /* of terms that the processor can mix side by side */
        for (size_t l = 0; l < limbs; l++)
            sum += random_next(&(uint64_t){(hash + l) ^ limb[l]});
        hash = random_next(&hash) ^ sum;
    }
    return hash;
}

/* Whether each row of (ab − c) x is smaller than the least negligible entry of that row would
 * make it. */
static bool is_confirmed(const struct guess *g, const struct mag *negligible) {
    const struct mat *c = g->product.c;
    struct mat x, bx, abx, cx;
    uint64_t seed = hash_entries(hash_entries(0, g->product.a), g->product.b);
    bool confirmed = true;
    mat_init(&x, c->cols, PROBES, 64);
    for (size_t k = 0; k < c->cols * PROBES; k++) {
        mpfr_set_d(x.m + k, random_probe(&seed), MPFR_RNDN);
        mpfr_mul_2si(x.m + k, x.m + k, -g->scales[k / PROBES], MPFR_RNDN);
    }
    mat_init_mul(&bx, g->product.b, &x, c->prec + CHECK_GUARD_BITS);
    mat_init_mul(&abx, g->product.a, &bx, bx.prec);
    mat_init(&cx, c->rows, PROBES, bx.prec);
    for (size_t i = 0; i < c->rows; i++)
        for (size_t j = 0; j < c->cols; j++)
            vector_addmul(mat_at(&cx, i, 0), mat_at(c, i, j), mat_at(&x, j, 0), PROBES);
    mat_axpy(&abx, -1, &cx);
    for (size_t i = 0; i < c->rows; i++) {
        const struct mat row = mat_row(&abx, i);
        const struct mag found = mat_weighted_max(&row, NULL);
        for (size_t j = 0; j < c->cols; j++) {
            const struct mag allowed =
                negligible[i * c->cols + j]; /* zero where there are no terms */
            confirmed =
                confirmed && (mag_is_zero(allowed) ||
                              mag_le(found, mag_mul_2exp(allowed, -(double)(g->scales[j] + 1))));
        }
    }
    MAT_CLEAR(&x, &bx, &abx, &cx);
    return confirmed;
}

bool mat_mul_by_probing(struct mat *c, const struct mat *a, const struct mat *b,
                        const struct mag *negligible) {
    struct guess g = {.product = {c, a, b}};
    size_t kept = 0;
    make_guess(&g);
    for (size_t k = 0; k < c->rows * c->cols; k++)
        kept += is_kept(&g, k / c->cols, k % c->cols);
    const bool worthwhile = 2 * kept * SPARSER_THAN < c->rows * (c->cols + SPARSER_THAN);
    if (worthwhile)
        parallel_for(c->rows, STRIDED_TERM_NS * (double)(kept * a->cols), compute_row, &g);
    const bool done = worthwhile && is_confirmed(&g, negligible);
    mat_clear(&g.rough);
    free(g.scales);
    return done;
}
