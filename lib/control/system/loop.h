/* The one type of a linear closed loop, for poles, responses, costs and covariances.
 *
 * A loop is a system E dz/dt = Az + Bv with the static feedback v = −Kz and the outputs
 * y = Cz + Dv. Under state feedback those are the blocks of the plant and the gain. An estimator or
 * a delay only makes them larger, and every entry is still an entry of a block as it was read:
 *
 *     z = [x; x̂],  v = [u; Hₚx − Hx̂],   A = [Aₚ 0; 0 A],  B = [Bₚ 0; B L],  K = [0 K; −Hₚ H].
 *
 * loop_read.c puts a loop together, and loop.c loads it. */
#ifndef CONTROL_SYSTEM_LOOP_H
#define CONTROL_SYSTEM_LOOP_H

#include "control/system/system.h"

enum { MOST_DELAY = 1000 };

/* What the user says about the loop. {0} is state feedback, timed as the design records. */
struct loop_options {
    bool output_feedback;
    bool discrete;      /* A and B are discrete, whatever the stream records */
    const char *period; /* or the control is held over this period, a word (see number.h) */
    long delay;         /* the periods or steps by which the control comes late */
};

/* The two streams are one, unless the plant has its own: see plant.h. */
struct loop_source {
    const struct stream *design, *plant;
    struct loop_options options;
};

/* The states are the plant's, then the estimator's, and then the commands that are on their way.
 * The inputs begin with the commands, to which a reference r is added, so that u = r − Kx. */
struct loop_layout {
    size_t plant_states, estimator_states;
    size_t commands, readings;
    size_t applied;    /* the first of the inputs that act on the plant; 0 without a delay */
    size_t innovation; /* the first of those that correct the estimate, which come last */

    /* In a sampled loop, the applied inputs are held over each period. The innovation may act all
     * the time. Every other input is taken at the start of a period, and makes the state jump at
     * its end. */
    bool innovation_flows;
};

struct loop {
    struct linear_system system; /* E, A and B, with the timing of the loop */
    struct decimals gain;        /* empty for an open loop */
    struct decimals c, d, x0;    /* empty if they are absent or were not asked for */
    struct loop_layout layout;
    bool x0_conjugated; /* by transposing a complex row */
};

enum loop_parts {
    LOOP_INPUTS = 1,  /* B, which is otherwise read only if there is a K */
    LOOP_OUTPUTS = 2, /* C or else H, and D; without them the outputs are the plant's states */
    LOOP_INITIAL = 4, /* x0; the other states start from zero */
    LOOP_OPEN = 8,    /* the plant alone, with the timing of the loop */
};

/* Clear it even after a failure. */
bool loop_read(struct loop *loop, const struct loop_source *source, unsigned parts,
               struct error *err);
void loop_clear(struct loop *loop);

static inline bool loop_is_closed(const struct loop *loop) {
    return loop->gain.rows > 0;
}

/* Whether it is just a plant with its gain. */
static inline bool loop_is_plain(const struct loop *loop) {
    return loop->layout.estimator_states == 0 && loop->layout.applied == 0;
}

/* The states that a result shows: all but the commands on their way. */
static inline size_t loop_shown_states(const struct loop *loop) {
    return loop->layout.plant_states + loop->layout.estimator_states;
}

struct input_digits loop_input_digits(const struct loop *loop);

/* As system_as_doubles does, for the system and the gain. */
bool loop_as_doubles(struct loop *rounded, const struct loop *loop);

/* The places of the matrices in the array that loop_load initialises. They are not sampled, and x0
 * is a column. An absent E is the identity, and an absent K, D or x0 is zero. */
enum { LOOP_E, LOOP_A, LOOP_B, LOOP_K, LOOP_C, LOOP_D, LOOP_X0, LOOP_MATRICES };

void loop_load(struct ballmat *matrices, const struct loop *loop, mpfr_prec_t prec);
void loop_load_gain(struct ballmat *k, const struct loop *loop, mpfr_prec_t prec);

/* E⁻¹A and E⁻¹B, from such an array. */
void loop_init_standard(struct ballmat *a, struct ballmat *b, const struct loop *loop,
                        const struct ballmat *matrices);

/* For a sampled loop without its E, and the gain `k` on the same states. Closes the inputs that
 * flow, in `a`, and moves those that jump from `b` to `jumps`. So `b` keeps only the held ones. */
void loop_split_inputs(struct ballmat *a, struct ballmat *b, struct ballmat *jumps,
                       const struct ballmat *k, const struct loop *loop);

/* Takes such a loop from one instant to the next, so that its step is A − BK. Weights in `m` are
 * sampled with it: see sampling.h. It fails on overflow. */
bool loop_sample(struct weighted_system *m, const struct ballmat *k, const struct loop *loop,
                 struct error *err);

/* The same from the array of loop_load. False, leaving both empty, on overflow. */
bool loop_init_sampled(struct ballmat *a, struct ballmat *b, const struct loop *loop,
                       const struct ballmat *matrices);

#endif
