/* With N = M^(2^k), the sum is (I − N)⁻¹Z for the partial sum Z = (I + M)(I + M²)…z. If NZ ≤ ηZ in
 * every entry, with η < 1, then the sum is at most Z/(1 − η), and η bounds the spectral radius of N
 * (Horn and Johnson, Matrix Analysis, 2nd ed., corollary 8.1.29). */
#include "arith/ball/neumann.h"

#include "arith/dense/product_bounds.h"
#include "base/memory.h"

#include <stdlib.h>

enum {
    /* A chain of n states needs log2(n) squarings, and a spectral radius of 0.99 about ten. */
    MOST_SQUARINGS = 24,
    /* Up to this order the products are summed term by term, which is a little tighter. */
    SMALL_ORDER = 12,
};

/* A tail below this share of the partial sum is not worth another squaring. */
static const struct mag SMALL_TAIL = {-4};

static void multiply(struct mag *c, const struct mag *a, const struct mag *b, size_t n,
                     size_t cols) {
    if (n > SMALL_ORDER) {
        product_bound(c, a, b, n, n, cols);
        return;
    }
    for (size_t k = 0; k < n * cols; k++) {
        c[k] = MAG_ZERO;
        for (size_t l = 0; l < n; l++) {
            const struct mag left = a[k / cols * n + l], right = b[l * cols + k % cols];
            if (!mag_is_zero(left) && !mag_is_zero(right))
                c[k] = mag_add(c[k], mag_mul(left, right));
        }
    }
}

/* The least η with tail ≤ η·z. */
static struct mag largest_share(const struct mag *tail, const struct mag *z, size_t count) {
    struct mag share = MAG_ZERO;
    for (size_t k = 0; k < count; k++)
        if (!mag_is_zero(tail[k]))
            mag_raise(&share, mag_is_finite(tail[k]) ? mag_div(tail[k], z[k]) : MAG_INFINITE);
    return share;
}

/* The spectral radius of a nonnegative matrix is at least any entry of its diagonal. */
static bool may_converge(const struct mag *m, size_t n) {
    for (size_t i = 0; i < n; i++)
        if (!mag_lt(m[i * n + i], MAG_ONE))
            return false;
    return true;
}

bool neumann_sum(struct mag *z, const struct mag *m, size_t n, size_t cols) {
    struct mag *tail = memory_resize(NULL, n * cols, sizeof *tail), *power = NULL;
    struct mag share = MAG_INFINITE;
    for (int k = 0; k < MOST_SQUARINGS && may_converge(m, n); k++) {
        multiply(tail, m, z, n, cols);
        share = largest_share(tail, z, n * cols);
        if (mag_le(share, SMALL_TAIL))
            break;
        for (size_t e = 0; e < n * cols; e++)
            z[e] = mag_add(z[e], tail[e]);
        struct mag *square = memory_resize(NULL, n * n, sizeof *square);
        multiply(square, m, m, n, n);
        free(power);
        m = power = square;
    }
    const bool converges = mag_le(share, SMALL_TAIL);
    const struct mag room = mag_sub_lower(MAG_ONE, share);
    for (size_t e = 0; converges && e < n * cols; e++)
        z[e] = mag_div(z[e], room);
    free(tail);
    free(power);
    return converges;
}

bool neumann_converges(const struct mag *m, size_t n) {
    struct mag *ones = memory_resize(NULL, n, sizeof *ones);
    for (size_t i = 0; i < n; i++)
        ones[i] = MAG_ONE;
    const bool converges = neumann_sum(ones, m, n, 1);
    free(ones);
    return converges;
}
