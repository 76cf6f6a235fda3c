/* The rows y_j of a group have Y(Λ + F) = (Λ + F')Y, with F'_jm = (YF)_jm. In a column k outside
 * the group that reads
 *
 *     y_jk (λ_j + F'_jj − λ_k) = (YF)_jk − Σ F'_jm y_mk,   over the members m ≠ j.
 *
 * If that maps a box |y_jk| ≤ t_jk into itself, it has a solution there, by Brouwer's theorem. The
 * boxes are sought by iterating the map on bounds, with some inflation. No scaling of F matters. */
#include "numerics/eigen/boxes.h"

#include "arith/dense/product_bounds.h"
#include "base/memory.h"

#include <stdlib.h>

enum { MOST_ITERATIONS = 10 };

static const double INFLATION = 1.125;

enum box_state { GROWING, FOUND, LOST };

static void find_groups(struct partition *groups, const struct mag *gaps, const struct mag *f,
                        size_t n) {
    partition_init(groups, n);
    for (size_t j = 0; j < n; j++)
        for (size_t k = 0; k < j; k++) {
            const struct mag mutual =
                mag_mul_2exp(mag_sqrt(mag_mul(f[j * n + k], f[k * n + j])), 1);
            if (mag_le(gaps[j * n + k], mag_add(mag_add(f[j * n + j], f[k * n + k]), mutual)))
                partition_join(groups, j, k);
        }
    partition_finish(groups);
}

/* Row j of `images` bounds |y_j F|. Outside the group, it is replaced by the bound on the new y_j.
 */
static enum box_state map_row(const struct boxes *b, size_t j, struct mag *images,
                              const struct mag *gaps) {
    const size_t n = b->n, own = b->groups.part_of[j];
    const struct selection members = partition_selection(&b->groups, own);
    struct mag *image = images + j * n;
    bool inside = true;
    b->reach[j] = MAG_ZERO;
    for (size_t m = 0; m < members.count; m++)
        b->reach[j] = mag_add(b->reach[j], mag_with_margin(image[members.indices[m]]));
    for (size_t k = 0; k < n; k++) {
        if (b->groups.part_of[k] == own)
            continue;
        const struct mag room = mag_sub_lower(gaps[j * n + k], mag_with_margin(image[j]));
        if (mag_is_zero(room))
            return LOST;
        for (const size_t *m = members.indices; m < members.indices + members.count; m++)
            if (*m != j)
                image[k] = mag_add(image[k], mag_mul(image[*m], b->t[*m * n + k]));
        image[k] = mag_with_margin(mag_div(image[k], room));
        inside = inside && mag_le(image[k], b->t[j * n + k]);
    }
    return inside ? FOUND : GROWING;
}

static enum box_state map_group(const struct boxes *b, size_t group, struct mag *images,
                                const struct mag *gaps) {
    const struct selection members = partition_selection(&b->groups, group);
    enum box_state state = FOUND;
    for (size_t m = 0; m < members.count && state != LOST; m++) {
        const enum box_state own = map_row(b, members.indices[m], images, gaps);
        state = own == FOUND ? state : own;
    }
    for (size_t m = 0; m < members.count && state != LOST; m++)
        for (size_t k = 0, at = members.indices[m] * b->n; k < b->n; k++, at++)
            if (b->groups.part_of[k] != group)
                b->t[at] = mag_scale(images[at], state == FOUND ? 1 : INFLATION);
    return state;
}

static bool meets_others(const struct boxes *b, size_t group, const enum box_state *state,
                         const struct mag *gaps) {
    const struct selection members = partition_selection(&b->groups, group);
    for (const size_t *j = members.indices; j < members.indices + members.count; j++)
        for (size_t k = 0; k < b->n; k++)
            if (b->groups.part_of[k] != group && state[b->groups.part_of[k]] == FOUND &&
                mag_le(gaps[*j * b->n + k], mag_add(b->reach[*j], b->reach[k])))
                return true;
    return false;
}

void boxes_init(struct boxes *b, const struct mag *gaps, const struct mag *f, size_t n) {
    struct mag *images = memory_alloc(n * n, sizeof *images);
    enum box_state *state = memory_alloc(n, sizeof *state); /* by group */
    *b = (struct boxes){n, .found = memory_alloc(n, sizeof *b->found),
                        .reach = memory_alloc(n, sizeof *b->reach),
                        .t = memory_alloc(n * n, sizeof *b->t)};
    find_groups(&b->groups, gaps, f, n);
    for (size_t k = 0; k < n * n; k++)
        b->t[k] = k / n == k % n ? MAG_ONE : MAG_ZERO;
    for (size_t step = 0, growing = b->groups.count; step < MOST_ITERATIONS && growing > 0;
         step++) {
        product_bound(images, b->t, f, n, n, n);
        for (size_t g = 0; g < b->groups.count; g++)
            if (state[g] == GROWING) {
                state[g] = map_group(b, g, images, gaps);
                growing -= state[g] != GROWING;
            }
    }
    for (size_t g = 0; g < b->groups.count; g++) {
        const bool found = state[g] == FOUND && !meets_others(b, g, state, gaps);
        for (size_t m = 0; m < partition_order(&b->groups, g); m++)
            b->found[partition_members(&b->groups, g)[m]] = found;
    }
    free(images);
    free(state);
}

void boxes_clear(struct boxes *b) {
    partition_clear(&b->groups);
    free(b->found);
    free(b->reach);
    free(b->t);
    *b = (struct boxes){0};
}
