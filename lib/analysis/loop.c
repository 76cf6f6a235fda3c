/* Forms A − BK in balls and in rationals. */
#include "analysis/loop.h"

#include "base/memory.h"

#include <stdlib.h>

static bool load_loop(struct loop_matrix *m, const void *context, mpfr_prec_t prec,
                      struct error *err) {
    const struct system_loop *loop = context;
    (void)err;
    system_load_a(&m->a, loop->system, prec);
    if (loop->states.indices) {
        struct ballmat block;
        ballmat_init_selection(&block, &m->a, loop->states, loop->states);
        ballmat_replace(&m->a, &block);
    }
    if (loop->gain) {
        system_load_b(&m->b, loop->system, prec);
        ballmat_init_decimals(&m->k, loop->gain, prec);
    }
    return true;
}

static void exact_loop(struct ratmat *m, const void *context, struct selection indices) {
    const struct system_loop *loop = context;
    size_t *list = memory_alloc(indices.count, sizeof *list);
    for (size_t i = 0; i < indices.count; i++)
        list[i] = selection_at(loop->states, selection_at(indices, i));
    const struct selection states = {list, indices.count};
    system_exact_a(m, loop->system, states);
    if (loop->gain) {
        const struct selection inputs = selection_all(loop->gain->rows);
        struct ratmat b, k;
        system_exact_b(&b, loop->system, states, inputs);
        ratmat_init_decimals(&k, loop->gain, inputs, states);
        ratmat_addmul(m, -1, &b, &k);
        RATMAT_CLEAR(&b, &k);
    }
    free(list);
}

struct matrix_source system_loop_source(const struct system_loop *loop) {
    return (struct matrix_source){loop, load_loop,
                                  system_is_sampled(loop->system) ? NULL : exact_loop};
}
