/* An uncontrollable mode has a left eigenvector, which is zero on every block of A that lacks its
 * eigenvalue. So only blocks with a common eigenvalue can cancel each other's inputs. */
#include "control/analysis/independent.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "control/analysis/subsystems.h"
#include "numerics/eigen/enclosure.h"
#include "numerics/eigen/poles.h"

#include <stdlib.h>

/* The real parts that one eigenvalue can have. */
struct extent {
    size_t group, pole;
    double low, high;
};

struct spectra {
    const struct factored *a;
    struct partition blocks;
    const struct partition *groups; /* of the blocks that share inputs */
    struct poles poles;             /* in the order of blocks.member */
};

static bool stands_alone(const struct spectra *s, size_t block) {
    const size_t group = s->groups->part_of[*partition_members(&s->blocks, block)];
    return partition_order(s->groups, group) == partition_order(&s->blocks, block);
}

static void enclose_block(void *context, size_t k) {
    const struct spectra *s = context;
    const struct selection states = partition_selection(&s->blocks, k);
    if (stands_alone(s, k))
        return;
    struct mat values = mat_view(&s->poles.values, s->blocks.start[k], 0, states.count, 2);
    struct radius *radii = memory_alloc(states.count, sizeof *radii);
    struct factored block;
    factored_init_selection(&block, s->a, states, states);
    eigenvalues_enclose(&values, radii, &block, EIGEN_REFINED, MAG_ONE);
    for (size_t i = 0; i < states.count; i++)
        s->poles.bounds[s->blocks.start[k] + i].radius =
            radius_mul(radii[i], mag_with_margin(MAG_ONE));
    factored_clear(&block);
    free(radii);
}

static struct extent extent_of(const struct spectra *s, size_t pole) {
    mpfr_srcptr re = mat_at(&s->poles.values, pole, 0);
    const double radius = nextafter(mag_to_double(pole_error(&s->poles, pole)), INFINITY);
    return (struct extent){s->groups->part_of[s->blocks.member[pole]], pole,
                           nextafter(mpfr_get_d(re, MPFR_RNDD) - radius, -INFINITY),
                           nextafter(mpfr_get_d(re, MPFR_RNDU) + radius, INFINITY)};
}

static int lowest_first(const void *left, const void *right) {
    const struct extent *a = left, *b = right;
    return a->group != b->group ? (a->group > b->group) - (a->group < b->group)
                                : (a->low > b->low) - (a->low < b->low);
}

static void join_common_eigenvalues(struct partition *parts, const struct spectra *s) {
    struct extent *extents = memory_alloc(parts->size, sizeof *extents);
    size_t count = 0;
    for (size_t k = 0; k < parts->size; k++)
        if (!stands_alone(s, s->blocks.part_of[s->blocks.member[k]]))
            extents[count++] = extent_of(s, k);
    qsort(extents, count, sizeof *extents, lowest_first);
    for (const struct extent *p = extents, *end = extents + count; p < end; p++)
        for (const struct extent *q = p + 1; q < end && q->group == p->group && q->low <= p->high;
             q++)
            if (poles_overlap(&s->poles, p->pole, &s->poles, q->pole))
                partition_join(parts, s->blocks.member[p->pole], s->blocks.member[q->pole]);
    free(extents);
}

/* It is left open for more to be joined. */
static void init_blocks(struct partition *parts, const struct linear_system *p,
                        const struct factored *a) {
    partition_init(parts, a->ball.rows);
    partition_join_stored(parts, &a->ball);
    subsystems_join_parts_of_states(parts, p);
}

void independent_parts_init(struct partition *parts, const struct linear_system *p,
                            const struct factored *a, const struct ballmat *b) {
    const size_t n = b->rows;
    init_blocks(parts, p, a);
    subsystems_join_shared_inputs(parts, b);
    partition_finish(parts);
    if (system_plant_is_exact(p))
        return;
    struct partition groups = *parts;
    struct spectra s = {a, .groups = &groups};
    init_blocks(&s.blocks, p, a);
    partition_finish(&s.blocks);
    if (subsystems_fit(&s.blocks, a->ball.values.prec, &(struct error){0})) {
        poles_init_blank(&s.poles, n, a->ball.values.prec);
        parallel_for(s.blocks.count, 2 * partition_largest(&s.blocks) <= n ? INFINITY : 0,
                     enclose_block, &s);
        init_blocks(parts, p, a);
        join_common_eigenvalues(parts, &s);
        partition_finish(parts);
        partition_clear(&groups);
    }
    poles_clear(&s.poles);
    partition_clear(&s.blocks);
}
