/* Reads a plant with its gain, outputs and initial condition, and loads them. */
#include "control/response/loop.h"

#include "arith/ball/algebra.h"
#include "control/system/sampling.h"
#include "io/stream/get.h"

static bool read_outputs(struct loop *loop, const struct stream *stream, struct error *err) {
    const size_t n = system_states(&loop->plant), m = system_inputs(&loop->plant);
    const char *name = system_output_name(stream);
    if (name && !stream_get_shaped(&loop->c, stream, name, ANY_SIZE, n, "to match A", err))
        return false;
    if (name && loop->c.rows == 0)
        return FAIL_INPUT(err, "the shapes do not fit: %s is empty", name);
    if (m == 0 || !stream_find(stream, "D"))
        return true;
    /* MATLAB and Octave take the scalar 0 for a D of any shape. */
    if (!stream_get(&loop->d, stream, "D", err))
        return false;
    const bool zero = loop->d.count == 0;
    decimals_clear(&loop->d);
    return zero || stream_get_shaped(&loop->d, stream, "D", name ? loop->c.rows : n, m,
                                     "to match the outputs and the inputs", err);
}

static bool read_initial(struct loop *loop, const struct stream *stream, struct error *err) {
    const size_t n = system_states(&loop->plant);
    const struct block *given = stream_find(stream, "x0");
    if (!given)
        return FAIL_INPUT(err, "no block x0 in the input; add an initial condition with vs-pack "
                               "x0=..., or ask for --step, --growth or --frequencies");
    const bool row = given->rows == 1;
    return stream_get_shaped(&loop->x0, stream, "x0", row ? 1 : n, row ? n : 1, "to match A", err);
}

bool loop_read(struct loop *loop, const struct stream *stream, unsigned parts, struct error *err) {
    *loop = (struct loop){0};
    const bool closed = stream_find(stream, "K"), inputs = closed || (parts & LOOP_INPUTS);
    if (parts & LOOP_DISCRETE)
        loop->formulation.timing = TIMING_DISCRETE;
    else if (!formulation_read(&loop->formulation, stream, false, err))
        return false;
    if (!system_read_as(&loop->plant, stream, false, SYSTEM_A | (inputs ? 0 : SYSTEM_NO_B),
                        (struct formulation){0}, err))
        return false;
    if (closed && !system_read_gain(&loop->k, &loop->plant, stream, err))
        return false;
    return (!(parts & LOOP_OUTPUTS) || read_outputs(loop, stream, err)) &&
           (!(parts & LOOP_INITIAL) || read_initial(loop, stream, err));
}

void loop_clear(struct loop *loop) {
    system_clear(&loop->plant);
    decimals_clear(&loop->k);
    decimals_clear(&loop->c);
    decimals_clear(&loop->d);
    decimals_clear(&loop->x0);
}

struct input_digits loop_input_digits(const struct loop *loop) {
    struct input_digits input = system_input_digits(&loop->plant);
    const struct decimals *const others[] = {&loop->k, &loop->c, &loop->d, &loop->x0};
    for (size_t k = 0; k < sizeof others / sizeof others[0]; k++)
        input_digits_add(&input, others[k]);
    return input;
}

static void load_or_zero(struct ballmat *m, const struct decimals *from, size_t rows, size_t cols,
                         mpfr_prec_t prec) {
    if (from->rows > 0)
        ballmat_init_decimals(m, from, prec);
    else
        ballmat_init_zero(m, rows, cols, prec);
}

void loop_load(struct ballmat *matrices, const struct loop *loop, mpfr_prec_t prec) {
    const size_t n = system_states(&loop->plant), m = system_inputs(&loop->plant);
    struct weighted_system plant;
    system_load_without_e(&plant, &loop->plant, prec, &(struct error){0}); /* only weights fail */
    system_load_e(&matrices[LOOP_E], &loop->plant, prec);
    matrices[LOOP_A] = plant.a;
    matrices[LOOP_B] = plant.b;
    load_or_zero(&matrices[LOOP_K], &loop->k, m, n, prec);
    if (loop->c.rows > 0)
        ballmat_init_decimals(&matrices[LOOP_C], &loop->c, prec);
    else
        ballmat_init_identity(&matrices[LOOP_C], n, prec);
    load_or_zero(&matrices[LOOP_D], &loop->d, matrices[LOOP_C].rows, m, prec);
    load_or_zero(&matrices[LOOP_X0], &loop->x0, n, 1, prec);
    if (matrices[LOOP_X0].rows != n)
        ballmat_transpose(&matrices[LOOP_X0]);
}

void loop_init_standard(struct ballmat *a, struct ballmat *b, const struct loop *loop,
                        const struct ballmat *matrices) {
    struct ballmat inverse;
    ballmat_init_copy(a, &matrices[LOOP_A]);
    ballmat_init_copy(b, &matrices[LOOP_B]);
    if (!system_has_e(&loop->plant))
        return;
    system_invert_e(&inverse, &loop->plant, a->values.prec);
    ballmat_mul_left(a, &inverse);
    ballmat_mul_left(b, &inverse);
    ballmat_clear(&inverse);
}

bool loop_init_sampled(struct ballmat *a, struct ballmat *b, const struct loop *loop,
                       const struct ballmat *matrices) {
    struct weighted_system plant = {0};
    loop_init_standard(&plant.a, &plant.b, loop, matrices);
    const bool ok = sampling_apply(&plant, loop->formulation.period, false);
    *a = *b = (struct ballmat){0};
    ballmat_replace(a, &plant.a);
    ballmat_replace(b, &plant.b);
    weighted_system_clear(&plant);
    return ok;
}
