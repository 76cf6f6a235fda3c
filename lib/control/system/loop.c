/* Loads a loop as ball matrices, and samples it. */
#include "control/system/loop.h"

#include "arith/ball/algebra.h"
#include "control/system/sampling.h"

struct input_digits loop_input_digits(const struct loop *loop) {
    struct input_digits input = system_input_digits(&loop->system);
    const struct decimals *const others[] = {&loop->gain, &loop->c, &loop->d, &loop->x0};
    for (size_t k = 0; k < sizeof others / sizeof others[0]; k++)
        input_digits_add(&input, others[k]);
    return input;
}

bool loop_as_doubles(struct loop *rounded, const struct loop *loop) {
    *rounded = *loop;
    const bool in_gain = decimals_take_as_doubles(&rounded->gain);
    return system_as_doubles(&rounded->system, &loop->system) || in_gain;
}

static void load_or_zero(struct ballmat *m, const struct decimals *from, size_t rows, size_t cols,
                         mpfr_prec_t prec) {
    if (from->rows > 0)
        ballmat_init_decimals(m, from, prec);
    else
        ballmat_init_zero(m, rows, cols, prec);
}

void loop_load_gain(struct ballmat *k, const struct loop *loop, mpfr_prec_t prec) {
    load_or_zero(k, &loop->gain, system_inputs(&loop->system), system_states(&loop->system), prec);
}

/* The real form of a complex column has two columns, of which the first is the state. */
static void load_initial(struct ballmat *x0, const struct loop *loop, mpfr_prec_t prec) {
    struct ballmat given;
    load_or_zero(&given, &loop->x0, system_states(&loop->system), 1, prec);
    ballmat_init_window(x0, &given, 0, 0, given.rows, 1);
    ballmat_clear(&given);
    for (size_t i = 1; loop->x0_conjugated && i < x0->rows; i += 2)
        for (size_t k = x0->start[i]; k < x0->start[i + 1]; k++)
            mpfr_neg(ballmat_value(x0, k), ballmat_value(x0, k), MPFR_RNDN);
}

void loop_load(struct ballmat *matrices, const struct loop *loop, mpfr_prec_t prec) {
    const struct linear_system unsampled = system_unsampled(&loop->system);
    const size_t n = system_states(&unsampled), m = system_inputs(&unsampled);
    struct weighted_system plant;
    system_load_without_e(&plant, &unsampled, prec, &(struct error){0}); /* only weights fail */
    system_load_e(&matrices[LOOP_E], &unsampled, prec);
    matrices[LOOP_A] = plant.a;
    matrices[LOOP_B] = plant.b;
    loop_load_gain(&matrices[LOOP_K], loop, prec);
    if (loop->c.rows > 0) {
        ballmat_init_decimals(&matrices[LOOP_C], &loop->c, prec);
    } else {
        ballmat_init_identity(&matrices[LOOP_C], loop->layout.plant_states, prec);
        matrices[LOOP_C].cols = n;
    }
    load_or_zero(&matrices[LOOP_D], &loop->d, matrices[LOOP_C].rows, m, prec);
    load_initial(&matrices[LOOP_X0], loop, prec);
}

void loop_init_standard(struct ballmat *a, struct ballmat *b, const struct loop *loop,
                        const struct ballmat *matrices) {
    struct ballmat inverse;
    ballmat_init_copy(a, &matrices[LOOP_A]);
    ballmat_init_copy(b, &matrices[LOOP_B]);
    if (!system_has_e(&loop->system))
        return;
    system_invert_e(&inverse, &loop->system, a->values.prec);
    ballmat_mul_left(a, &inverse);
    ballmat_mul_left(b, &inverse);
    ballmat_clear(&inverse);
}

/* The columns from `first` to `end` − 1, with zeros for the others. */
static void init_columns(struct ballmat *part, const struct ballmat *b, size_t first, size_t end) {
    struct ballmat window;
    ballmat_init_window(&window, b, 0, first, b->rows, end - first);
    ballmat_init_zero(part, b->rows, b->cols, b->values.prec);
    ballmat_add_at(part, 0, first, 1, &window);
    ballmat_clear(&window);
}

void loop_split_inputs(struct ballmat *a, struct ballmat *b, struct ballmat *jumps,
                       const struct ballmat *k, const struct loop *loop) {
    const struct loop_layout *at = &loop->layout;
    struct ballmat innovation, held;
    init_columns(jumps, b, 0, at->applied);
    if (loop_is_plain(loop))
        return;
    init_columns(&innovation, b, at->innovation, b->cols);
    if (at->innovation_flows)
        ballmat_addmul(a, -1, &innovation, k);
    else
        ballmat_add(jumps, 1, &innovation);
    init_columns(&held, b, at->applied, at->innovation);
    ballmat_replace(b, &held);
    ballmat_clear(&innovation);
}

bool loop_sample(struct weighted_system *m, const struct ballmat *k, const struct loop *loop,
                 struct error *err) {
    struct ballmat jumps;
    loop_split_inputs(&m->a, &m->b, &jumps, k, loop);
    const bool ok =
        sampling_apply(m, loop->system.formulation.period, false) ||
        FAIL_INPUT(err, "the period is too long for this A: its exponential is out of range");
    if (ok)
        ballmat_add(&m->b, 1, &jumps);
    ballmat_clear(&jumps);
    return ok;
}

bool loop_init_sampled(struct ballmat *a, struct ballmat *b, const struct loop *loop,
                       const struct ballmat *matrices) {
    struct weighted_system plant = {0};
    loop_init_standard(&plant.a, &plant.b, loop, matrices);
    const struct implicit_plant given = {&matrices[LOOP_E], &matrices[LOOP_A], &matrices[LOOP_B]};
    const bool ok = loop_is_plain(loop) && system_has_e(&loop->system)
                        ? sampling_apply_given(&plant, &given, loop->system.formulation.period)
                        : loop_sample(&plant, &matrices[LOOP_K], loop, &(struct error){0});
    *a = *b = (struct ballmat){0};
    ballmat_replace(a, &plant.a);
    ballmat_replace(b, &plant.b);
    weighted_system_clear(&plant);
    return ok;
}
