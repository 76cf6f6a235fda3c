/* The step has the blocks [M 0 G; −K 0 0; 0 I 0]. With the states that K reads as S x, the narrow
 * one is [M 0 −GKSᵀ; S 0 0; 0 I 0]. */
#include "control/analysis/delay_line.h"

#include "arith/ball/algebra.h"
#include "base/memory.h"

#include <stdlib.h>

/* The states that the commands depend on. The caller frees the array, into which `read` points. */
static size_t *states_read(struct selection *read, const struct loop *loop) {
    const struct decimals *k = &loop->gain;
    size_t *list = memory_alloc(k->cols, sizeof *list), count = 0;
    for (size_t e = 0; e < k->count && k->entries[e].row < loop->layout.commands; e++)
        list[k->entries[e].col] = 1;
    for (size_t j = 0; j < k->cols; j++)
        if (list[j])
            list[count++] = j;
    *read = (struct selection){list, count};
    return list;
}

static size_t stages_of(const struct loop *loop) {
    return loop->layout.applied ? loop->layout.applied / loop->layout.commands - 1 : 0;
}

size_t delay_line_idle_poles(const struct loop *loop) {
    struct selection read;
    if (stages_of(loop) == 0)
        return 0;
    free(states_read(&read, loop));
    return read.count < loop->layout.commands
               ? stages_of(loop) * (loop->layout.commands - read.count)
               : 0;
}

/* The rows from `first` on have a 1 in these columns, and then the rest of the line is shifted. */
static void init_line(struct factored *line, size_t first, struct selection read, size_t stages,
                      mpfr_prec_t prec) {
    const size_t waiting = stages * read.count, order = first + waiting;
    struct ballmat ones;
    ballmat_init(&ones, order, order, waiting, prec);
    for (size_t i = 0; i < waiting; i++) {
        const size_t from = i < read.count ? selection_at(read, i) : first + i - read.count;
        mpfr_set_ui(ballmat_push(&ones, first + i, from, ZERO_RADIUS), 1, MPFR_RNDN);
    }
    ballmat_finish(&ones);
    factored_init(line, &ones);
}

void delay_line_narrow(struct factored *m, const struct loop *loop) {
    if (delay_line_idle_poles(loop) == 0)
        return;
    const size_t shown = loop_shown_states(loop), commands = loop->layout.commands;
    const struct selection states = selection_all(shown);
    struct selection read;
    size_t *list = states_read(&read, loop), *ends = memory_alloc(2 * commands, sizeof *ends);
    for (size_t i = 0; i < commands; i++) {
        ends[i] = shown + i;
        ends[commands + i] = m->ball.cols - commands + i;
    }
    struct factored own, gain, applied, fed_back, narrow;
    struct ballmat zero;
    factored_init_selection(&own, m, states, states);
    factored_init_selection(&gain, m, (struct selection){ends, commands}, read);
    factored_init_selection(&applied, m, states, (struct selection){ends + commands, commands});
    ballmat_init_zero(&zero, shown, read.count, m->ball.values.prec);
    factored_init(&fed_back, &zero);
    factored_addmul(&fed_back, 1, &applied, &gain);
    init_line(&narrow, shown, read, stages_of(loop), m->ball.values.prec);
    factored_add_at(&narrow, 0, 0, &own);
    factored_add_at(&narrow, 0, narrow.ball.cols - read.count, &fed_back);
    FACTORED_CLEAR(m, &own, &gain, &applied, &fed_back);
    *m = narrow;
    free(list);
    free(ends);
}
