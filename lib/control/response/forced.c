/* Builds the system whose solutions are the responses of a loop. */
#include "control/response/forced.h"

#include "arith/ball/algebra.h"
#include "control/response/request.h"

/* A column with a one in every `step`-th row from `first` to `end` − 1. */
static void init_ones(struct ballmat *column, size_t rows, size_t first, size_t end, size_t step,
                      mpfr_prec_t prec) {
    ballmat_init(column, rows, 1, end - first, prec);
    for (size_t i = first; i < end; i += step)
        mpfr_set_ui(ballmat_push(column, i, 0, ZERO_RADIUS), 1, MPFR_RNDN);
    ballmat_finish(column);
}

/* Gives `m` so many more rows and columns. With `unit`, its last entry is then 1. */
static void extend(struct ballmat *m, size_t rows, size_t cols, bool unit) {
    struct ballmat larger, one;
    ballmat_init_zero(&larger, m->rows + rows, m->cols + cols, m->values.prec);
    ballmat_add_at(&larger, 0, 0, 1, m);
    ballmat_init_identity(&one, 1, m->values.prec);
    if (unit)
        ballmat_add_at(&larger, m->rows, m->cols, 1, &one);
    ballmat_replace(m, &larger);
    ballmat_clear(&one);
}

/* The column r, which ends after a step unless it `lasts`. */
static void add_reference(struct forced *f, const struct ballmat *r, bool lasts) {
    const size_t n = f->b.rows;
    const bool kept = lasts && f->schedule->timing == TIMING_DISCRETE;
    if (f->schedule->timing == TIMING_SAMPLED) {
        extend(&f->jumps, 1, 0, false);
        extend(&f->reset, 1, 1, !lasts);
        ballmat_negate(&f->reset);
    }
    extend(&f->a, 1, 1, kept);
    extend(&f->b, 1, 0, false);
    if (f->given.e.rows > 0) {
        extend(&f->given.e, 1, 1, true);
        extend(&f->given.a, 1, 1, kept);
        extend(&f->given.b, 1, 0, false);
    }
    extend(&f->gain, 0, 1, false);
    ballmat_add_at(&f->gain, 0, n, 1, r);
    init_ones(&f->initial, n + 1, n, n + 1, 1, f->a.values.prec);
}

/* The chains of entries in [a b; gain 0] show how the propagator fills. */
static bool check_memory(const struct forced *f, struct error *err) {
    struct ballmat corner, graph;
    mpq_t fraction;
    mpq_init(fraction);
    const uint64_t steps = schedule_steps(fraction, f->schedule, f->schedule->rows - 1);
    ballmat_init_zero(&corner, f->b.cols, f->b.cols, f->a.values.prec);
    ballmat_init_quadrants(&graph, &f->a, &f->b, &f->gain, &corner);
    const size_t highest = f->schedule->timing == TIMING_DISCRETE ? steps / 2 + 2 : graph.rows;
    const bool fits = powers_check_memory(&graph, f->a.rows, highest,
                                          "the propagator of so many coupled states", err);
    BALLMAT_CLEAR(&corner, &graph);
    mpq_clear(fraction);
    return fits;
}

bool forced_init(struct forced *f, const struct loop *loop, const struct ballmat *matrices,
                 const struct schedule *schedule, enum forcing forcing, size_t input,
                 struct error *err) {
    *f = (struct forced){.schedule = schedule};
    loop_init_standard(&f->a, &f->b, loop, matrices);
    const bool sampled = schedule->timing == TIMING_SAMPLED;
    const mpfr_prec_t prec = f->a.values.prec;
    if (sampled) {
        loop_split_inputs(&f->a, &f->b, &f->jumps, &matrices[LOOP_K], loop);
        ballmat_init_zero(&f->reset, f->a.rows, f->a.rows, prec);
    }
    if (system_has_e(&loop->system) && (!sampled || loop_is_plain(loop))) {
        ballmat_init_copy(&f->given.e, &matrices[LOOP_E]);
        ballmat_init_copy(&f->given.a, &matrices[LOOP_A]);
        ballmat_init_copy(&f->given.b, &matrices[LOOP_B]);
    }
    ballmat_init_copy(&f->gain, &matrices[LOOP_K]);
    ballmat_negate(&f->gain);
    struct ballmat r;
    const size_t width = loop_width(loop);
    if (forcing != BY_STEP && forcing != BY_IMPULSE) /* B may not have been read */
        input = 0;
    init_ones(&r, f->b.cols, input ? width * (input - 1) : 0,
              input ? width * input : loop->layout.commands, width, prec);
    if (forcing == FROM_X0) {
        ballmat_init_copy(&f->initial, &matrices[LOOP_X0]);
    } else if (forcing == FROM_EVERY_STATE) {
        ballmat_init_identity(&f->initial, loop->layout.plant_states, prec);
        extend(&f->initial, f->a.rows - f->initial.rows, 0, false);
    } else if (forcing == BY_IMPULSE && schedule->timing == TIMING_CONTINUOUS) {
        ballmat_init_mul(&f->initial, &f->b, &r);
    } else {
        add_reference(f, &r, forcing == BY_STEP);
    }
    ballmat_clear(&r);
    if (!check_memory(f, err))
        return false;
    ballmat_init_mul(&f->feedback, &f->b, &f->gain);
    if (sampled) {
        ballmat_init_copy(&f->jump, &f->reset);
        ballmat_addmul(&f->jump, 1, &f->jumps, &f->gain);
    }
    return true;
}

void forced_clear(struct forced *f) {
    BALLMAT_CLEAR(&f->a, &f->b, &f->gain, &f->feedback, &f->initial, &f->reset, &f->jumps, &f->jump,
                  &f->given.e, &f->given.a, &f->given.b);
}
