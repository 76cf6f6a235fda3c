/* The scales and precisions of the blocks of a solved equation. */
#include "control/riccati/rounding/solved.h"

#include "base/memory.h"
#include "base/parallel.h"

#include <stdlib.h>

enum {
    SIZE_BITS = 64,  /* only sizes matter, but they may lie beyond the range of a double */
    MARGIN_BITS = 6, /* by which the error of a solution stays below its least diagonal entry */
};

/* A diagonal entry that may be zero is measured against the largest entry of P, as its digits are.
 */
void solved_find_diagonal(struct solved_equation *s) {
    const struct ballmat *p = s->p;
    struct mag largest = MAG_ZERO;
    s->diagonal = memory_alloc(p->rows, sizeof *s->diagonal);
    for (size_t i = 0; i < p->rows; i++)
        mag_raise(&largest, s->diagonal[i] = ballmat_entry_size(p, i, i));
    if (mag_is_zero(largest))
        largest = ballmat_norm(p);
    for (size_t i = 0; i < p->rows; i++)
        if (mag_is_zero(s->diagonal[i]))
            s->diagonal[i] = mag_is_zero(largest) ? MAG_ONE : largest;
}

void solved_each_block(const struct solved_equation *s, void (*task)(void *context, size_t k),
                       void *context) {
    const bool many = 2 * partition_largest(s->parts) <= s->parts->size;
    parallel_for(s->parts->count, many ? INFINITY : 0, task, context);
}

struct mag block_loop_scale(const struct block_loop *b, const struct solved_equation *s, size_t i) {
    return mag_mul_2exp(s->diagonal[b->members[i]], 2 * (double)b->loop->scale[i]);
}

struct block_loop block_loop_of(const struct solved_equation *s, size_t k) {
    struct block_loop b = {&s->blocks[k].loop, partition_members(s->parts, k),
                           partition_order(s->parts, k)};
    struct mag least = MAG_INFINITE, sum = MAG_ZERO;
    for (size_t i = 0; i < b.n; i++) {
        least = mag_min(least, block_loop_scale(&b, s, i));
        sum = mag_add(sum, block_loop_scale(&b, s, i));
    }
    const double condition_bits = b.loop->certificate.condition_bits;
    b.bits = condition_bits + mag_bits_over(sum, least) + MARGIN_BITS;
    b.prec = (mpfr_prec_t)fmax(SIZE_BITS, b.bits + condition_bits + CERTIFICATE_SPARE_BITS);
    return b;
}

void block_loop_rescale(struct ballmat *form, const struct block_loop *b, long sign) {
    long *exponents = memory_alloc(b->n, sizeof *exponents);
    for (size_t i = 0; i < b->n; i++)
        exponents[i] = sign * b->loop->scale[i];
    ballmat_scale_2exp(form, exponents, exponents);
    free(exponents);
}
