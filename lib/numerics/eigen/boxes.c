/* With y_j = 1, the equation y(Λ + F) = λy reads
 *
 *     λ − λ_j = (yF)_j,     y_k = (yF)_k / (λ − λ_k).
 *
 * If that maps a box |y_k| ≤ t_k into itself, it has a solution there, by Brouwer's theorem. The
 * boxes are sought by iterating the map on bounds, with some inflation. No scaling of F matters. */
#include "numerics/eigen/boxes.h"

#include "arith/dense/product_bounds.h"
#include "base/memory.h"

#include <stdlib.h>

enum { MOST_ITERATIONS = 10 };

static const double INFLATION = 1.125;

enum box_state { GROWING, FOUND, LOST };

/* `image` bounds |yF| over box j, and `gaps` is row j. */
static enum box_state map_box(const struct boxes *b, size_t j, struct mag *image,
                              const struct mag *gaps) {
    struct mag *t = b->t + j * b->n;
    bool inside = true;
    b->reach[j] = mag_with_margin(image[j]);
    for (size_t k = 0; k < b->n; k++) {
        const struct mag room = mag_sub_lower(gaps[k], b->reach[j]);
        if (k != j && mag_is_zero(room))
            return LOST;
        image[k] = k == j ? MAG_ONE : mag_with_margin(mag_div(image[k], room));
        inside = inside && mag_le(image[k], t[k]);
    }
    for (size_t k = 0; k < b->n; k++)
        t[k] = inside || k == j ? image[k] : mag_scale(image[k], INFLATION);
    return inside ? FOUND : GROWING;
}

void boxes_init(struct boxes *b, const struct mag *gaps, const struct mag *f, size_t n) {
    struct mag *images = memory_alloc(n * n, sizeof *images);
    enum box_state *state = memory_alloc(n, sizeof *state);
    *b = (struct boxes){n, memory_alloc(n, sizeof *b->found), memory_alloc(n, sizeof *b->reach),
                        memory_alloc(n * n, sizeof *b->t)};
    for (size_t k = 0; k < n * n; k++)
        b->t[k] = k / n == k % n ? MAG_ONE : MAG_ZERO;
    for (size_t step = 0, growing = n; step < MOST_ITERATIONS && growing > 0; step++) {
        product_bound(images, b->t, f, n, n, n);
        for (size_t j = 0; j < n; j++)
            if (state[j] == GROWING) {
                state[j] = map_box(b, j, images + j * n, gaps + j * n);
                growing -= state[j] != GROWING;
            }
    }
    for (size_t j = 0; j < n; j++) {
        b->found[j] = state[j] == FOUND;
        for (size_t k = 0; k < n && b->found[j]; k++)
            b->found[j] = k == j || state[k] != FOUND ||
                          mag_lt(mag_add(b->reach[j], b->reach[k]), gaps[j * n + k]);
    }
    free(images);
    free(state);
}

void boxes_clear(struct boxes *b) {
    free(b->found);
    free(b->reach);
    free(b->t);
    *b = (struct boxes){0};
}
