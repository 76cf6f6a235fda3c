/* Gershgorin's theorem, sharpened. A connected set of k discs holds k eigenvalues. If it is well
 * separated from the others, it has an invariant subspace [I; X] with a small X (Stewart, SIAM
 * Review 15, 1973), and its eigenvalues are those of a k × k matrix in which the coupling to the
 * others is of second order. The theorem is then applied to that matrix in turn, so that
 * eigenvalues of very different sizes each get a radius of their own size. A set that is
 * not well separated may still be told apart by boxes.h. */
#include "numerics/eigen/discs.h"

#include "arith/ball/partition.h"
#include "base/memory.h"
#include "numerics/eigen/basis.h"
#include "numerics/eigen/boxes.h"
#include "numerics/eigen/schur.h"

#include <stdlib.h>

enum { MOST_BALANCING_SWEEPS = 4 }; /* the bounds hold after any number */

/* Magnitudes are rounded to nearest and leave out negligible terms, so every radius gets this
 * margin. */
static const double MARGIN = 1.01;

struct spectrum {
    size_t order;
    struct mag *distances; /* between all the eigenvalues */
    struct mag *radii;
};

/* A diagonal matrix of some of the eigenvalues, plus a matrix whose entries are at most `bounds`.
 */
struct perturbed {
    size_t count, *index;
    struct mag *bounds;
};

static struct mag *bound_at(const struct perturbed *p, size_t i, size_t j) {
    return p->bounds + i * p->count + j;
}

static struct mag distance(const struct spectrum *s, const struct perturbed *p, size_t i,
                           size_t j) {
    return s->distances[p->index[i] * s->order + p->index[j]];
}

static struct perturbed perturbed_of_order(size_t count) {
    return (struct perturbed){count, memory_alloc(count, sizeof(size_t)),
                              memory_alloc(count * count, sizeof(struct mag))};
}

static void perturbed_clear(struct perturbed *p) {
    free(p->index);
    free(p->bounds);
}

/* A diagonal similarity, which amounts to another choice of the lengths of the eigenvectors. */
static void balance(struct perturbed *p) {
    bool moved = true;
    for (int sweep = 0; moved && sweep < MOST_BALANCING_SWEEPS; sweep++) {
        moved = false;
        for (size_t i = 0; i < p->count; i++) {
            struct mag row = MAG_ZERO, column = MAG_ZERO;
            for (size_t j = 0; j < p->count; j++) {
                mag_raise(&row, *bound_at(p, i, j));
                mag_raise(&column, *bound_at(p, j, i));
            }
            const double shift =
                mag_is_regular(row) && mag_is_regular(column) ? mag_bits_over(row, column) / 2 : 0;
            for (size_t j = 0; j < p->count; j++) {
                *bound_at(p, i, j) = mag_mul_2exp(*bound_at(p, i, j), -shift);
                *bound_at(p, j, i) = mag_mul_2exp(*bound_at(p, j, i), shift);
            }
            moved = moved || fabs(shift) > 1;
        }
    }
}

struct component {
    const struct perturbed *whole;
    const struct mag *row_sums;
    const struct partition *parts;
    size_t part;
};

/* The matrix of a component on its invariant subspace, if the fixed-point equation for X,
 *     X_kj (λ_j − λ_k) = F_kj + Σ F_kl X_lj − Σ X_km (F_mj + Σ F_ml X_lj),
 * maps the set |X_kj| ≤ t into itself. Here j and m are in the component, and k and l are not. */
static bool init_reduced(struct perturbed *reduced, const struct spectrum *s, struct component c) {
    const struct perturbed *p = c.whole;
    const size_t count = partition_order(c.parts, c.part),
                 *member = partition_members(c.parts, c.part);
    struct mag t = MAG_ZERO, least_gap = MAG_INFINITE, widest_column = MAG_ZERO;
    bool separated = true;
    for (size_t k = 0; k < p->count; k++)
        for (size_t j = 0; j < count && c.parts->part_of[k] != c.part; j++) {
            const struct mag gap = distance(s, p, k, member[j]);
            mag_raise(&t, mag_div(mag_mul_2exp(*bound_at(p, k, member[j]), 1), gap));
            least_gap = mag_min(least_gap, gap);
            separated = separated && mag_le(c.row_sums[k], mag_mul_2exp(gap, -2));
        }
    *reduced = perturbed_of_order(count);
    for (size_t i = 0; i < count; i++) {
        reduced->index[i] = p->index[member[i]];
        for (size_t j = 0; j < count; j++)
            *bound_at(reduced, i, j) =
                mag_add(*bound_at(p, member[i], member[j]), mag_mul(c.row_sums[member[i]], t));
    }
    for (size_t j = 0; j < count; j++) {
        struct mag column = MAG_ZERO;
        for (size_t i = 0; i < count; i++)
            column = mag_add(column, *bound_at(reduced, i, j));
        mag_raise(&widest_column, column);
    }
    return separated && mag_lt(t, MAG_ONE) && mag_le(widest_column, mag_mul_2exp(least_gap, -2));
}

/* Each eigenvalue of a component may lie anywhere in it. */
static void cover_component(const struct spectrum *s, struct component c) {
    const size_t count = partition_order(c.parts, c.part),
                 *member = partition_members(c.parts, c.part);
    for (size_t i = 0; i < count; i++) {
        struct mag reach = MAG_ZERO;
        for (size_t j = 0; j < count; j++)
            mag_raise(&reach,
                      mag_add(distance(s, c.whole, member[i], member[j]), c.row_sums[member[j]]));
        s->radii[c.whole->index[member[i]]] = mag_scale(reach, MARGIN);
    }
}

/* Whether boxes stand a chance with the eigenvalues of a component. */
static bool is_apart_to_first_order(const struct spectrum *s, struct component c) {
    const size_t count = partition_order(c.parts, c.part),
                 *member = partition_members(c.parts, c.part);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < i; j++)
            if (mag_le(distance(s, c.whole, member[i], member[j]),
                       mag_add(*bound_at(c.whole, member[i], member[i]),
                               *bound_at(c.whole, member[j], member[j]))))
                return false;
    return true;
}

static void find_boxes(struct boxes *boxes, const struct spectrum *s, const struct perturbed *p) {
    struct mag *gaps = memory_alloc(p->count * p->count, sizeof *gaps);
    for (size_t k = 0; k < p->count * p->count; k++)
        gaps[k] = distance(s, p, k / p->count, k % p->count);
    boxes_init(boxes, gaps, p->bounds, p->count);
    free(gaps);
}

/* If each disc of the component has a box within it, those hold all its eigenvalues. The boxes are
 * found when they are first needed. */
static bool isolate_component(const struct spectrum *s, struct component c, struct boxes *boxes) {
    const size_t count = partition_order(c.parts, c.part),
                 *member = partition_members(c.parts, c.part);
    if (c.whole->count == 1 || !is_apart_to_first_order(s, c))
        return false;
    if (!boxes->found)
        find_boxes(boxes, s, c.whole);
    for (size_t i = 0; i < count; i++)
        if (!boxes_isolate(boxes, member[i]) ||
            mag_lt(c.row_sums[member[i]], boxes->reach[member[i]]))
            return false;
    for (size_t i = 0; i < count; i++)
        s->radii[c.whole->index[member[i]]] = boxes->reach[member[i]];
    return true;
}

static void enclose(const struct spectrum *s, struct perturbed *p) {
    struct mag *row_sums = memory_alloc(p->count, sizeof *row_sums);
    struct partition parts;
    struct boxes boxes = {0};
    balance(p);
    partition_init(&parts, p->count);
    for (size_t i = 0; i < p->count; i++) {
        row_sums[i] = MAG_ZERO;
        for (size_t j = 0; j < p->count; j++)
            row_sums[i] = mag_add(row_sums[i], *bound_at(p, i, j));
        row_sums[i] = mag_scale(row_sums[i], MARGIN);
        for (size_t j = 0; j < i; j++)
            if (mag_le(distance(s, p, i, j), mag_add(row_sums[i], row_sums[j])))
                partition_join(&parts, i, j);
    }
    partition_finish(&parts);
    for (size_t k = 0; k < parts.count; k++) {
        const struct component component = {p, row_sums, &parts, k};
        struct perturbed reduced = {0};
        if (parts.count > 1 && init_reduced(&reduced, s, component))
            enclose(s, &reduced);
        else if (!isolate_component(s, component, &boxes))
            cover_component(s, component);
        perturbed_clear(&reduced);
    }
    boxes_clear(&boxes);
    partition_clear(&parts);
    free(row_sums);
}

/* The unitary matrix [1 1; i −i]/√2 diagonalises a block [a b; −b a], and mixes the entries beside
 * it. */
static void complexify_block(struct perturbed *p, const struct mag *bounds, size_t i, size_t height,
                             size_t j, size_t width) {
    struct mag sum = MAG_ZERO;
    for (size_t k = 0; k < height * width; k++)
        sum = mag_add(sum, bounds[(i + k / width) * p->count + j + k % width]);
    sum = mag_mul_2exp(sum, -(double)(height + width - 2) / 2);
    for (size_t k = 0; k < height * width; k++)
        *bound_at(p, i + k / width, j + k % width) = sum;
}

void discs_enclose(struct mag *radii, const struct mat *values, const struct mag *bounds,
                   const struct mag *conjugate) {
    const size_t n = values->rows;
    const struct spectrum s = {n, eigenvalue_distances(values), radii};
    struct perturbed p = perturbed_of_order(n);
    for (size_t i = 0; i < n; i++)
        p.index[i] = i;
    for (size_t i = 0; i < n; i += block_order(values, i))
        for (size_t j = 0; j < n; j += block_order(values, j))
            complexify_block(&p, bounds, i, block_order(values, i), j, block_order(values, j));
    for (size_t i = 0; i < n; i += block_order(values, i))
        if (block_order(values, i) == 2)
            *bound_at(&p, i, i + 1) = *bound_at(&p, i + 1, i) =
                mag_add(*bound_at(&p, i, i + 1), conjugate[i]);
    enclose(&s, &p);
    for (size_t i = 0; i < n; i += block_order(values, i))
        if (block_order(values, i) == 2)
            radii[i] = radii[i + 1] = mag_max(radii[i], radii[i + 1]);
    perturbed_clear(&p);
    free(s.distances);
}
