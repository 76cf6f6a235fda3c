/* The controller of a run. The data goes through its stages in this order:
 *
 *     sensors → noise → estimator → gain → hold → limit → failure
 *
 * The estimator is dX̂/dt = AX̂ + Bg + L(y − HX̂), with the matrices of the design. It is given the
 * intensities as they leave the limit, and knows nothing of the plant or of failures.
 *
 * Wherever the stages are linear they end up in the loop's matrix, from `struct control_matrices`.
 * `struct control` evaluates the others, in the arithmetic of a run. */
#ifndef SIM_CONTROLLER_H
#define SIM_CONTROLLER_H

#include "arith/number/number.h"
#include "control/system/plant.h"
#include "sim/plant.h"

struct controller {
    enum feedback feedback;
    double control_from;
    const char *noise; /* a decimal word: the root of its spectral density in each reading */
    long seed;
    double period;      /* over which the control is held, or 0 if it is continuous */
    long delay;         /* the periods by which a sample comes late */
    double limit;       /* on each intensity, or 0 */
    const bool *failed; /* by actuator, whether it stays off; NULL if none does */

    struct decimals k, a, b, h, l; /* empty if they were not read */

    /* If the design's inputs are not the single actuators, this turns a matrix with a column for
     * each input into one with a column for each actuator. */
    void (*to_actuators)(struct ballmat *m);
};

/* Reads K, the period, and under output feedback the estimator. B is read for that, or if asked
 * for, as a plant's own law may need it. Fails if the design is discrete and has no period. */
bool controller_read(struct controller *c, const struct stream *design, bool with_b,
                     struct error *err);

/* The same without the period and the estimator. */
bool controller_read_gain(struct controller *c, const struct stream *design, bool with_b,
                          struct error *err);
void controller_clear(struct controller *c);

/* Initialises K, with a row for each input, or for each actuator. */
void controller_load_gain(struct ballmat *k, const struct controller *c, bool by_actuator,
                          mpfr_prec_t prec);

static inline bool controller_has_noise(const struct controller *c) {
    return c->noise && number_parts(c->noise).digits > 0;
}

/* Whether some stage treats the actuators one by one, so that the plant's b must too. */
static inline bool controller_needs_actuators(const struct controller *c) {
    return c->failed || c->limit > 0;
}

/* The state of the loop is that of the plant, followed by these parts in the controller's
 * coordinates. The last three are constant between the times at which they jump: see jumps.h. */
struct layout {
    size_t plant, part, size; /* the lengths of x, of each further part, and of the whole */
    size_t estimate;          /* where each part begins, or 0 if there is none */
    size_t noise;             /* L times the sensors' noise */
    size_t queue;             /* under a delay, a ring of the last delay + 1 samples */
    size_t held;              /* the sample on which a held control acts */
    size_t seen;              /* what the gain acts on: the sample, the estimate or x */
};

struct layout layout_of(const struct plant *plant, const struct controller *c);

/* The part that begins at `first`, which is x for 0. */
static inline struct mat layout_part(const struct layout *at, const struct mat *state,
                                     size_t first) {
    return mat_view(state, 0, first, 1, first ? at->part : at->plant);
}

/* In the controller's coordinates and in high precision. Those of no use are empty. */
struct control_matrices {
    struct ballmat estimator, correction; /* A − LH, and L */
    struct ballmat noise_gain;            /* L times the level of the noise */
    int noise_level;                      /* the noise is constant over times of 2^−noise_level */
    struct ballmat expected;              /* −BK */
    struct ballmat input, b;   /* under a limit, the design's B and the plant's, by actuator */
    struct ballmat projection; /* the plant's, for a sample of x */

    /* These act on the loop's state. */
    struct ballmat gain;    /* −K by actuator, if the intensities are evaluated */
    struct ballmat effect;  /* −bK without the actuators that have failed */
    struct mag *gain_sizes; /* the largest intensity that a unit of each component causes */
};

/* Whether a run must evaluate the intensities, because their effect is not all in its matrix. */
static inline bool controller_commands(const struct controller *c, const struct plant *plant) {
    return c->feedback != FEEDBACK_NONE && (plant->command_path != THROUGH_B || c->limit > 0);
}

/* Clear them even after a failure. */
bool control_matrices_init(struct control_matrices *m, const struct controller *c,
                           const struct plant *plant, const struct plant_model *model,
                           struct error *err);
void control_matrices_clear(struct control_matrices *m);

struct control {
    const struct controller *controller;
    struct layout at;
    struct ballmat correction, noise_gain, projection, gain, input, b;
    struct mat readings, noise, g;
    struct mat bounds, is_free; /* by actuator: ±limit and 0 if it is clipped, or else 0 and 1 */
    struct mat excess;          /* what the limit has added to g */
};

void control_init(struct control *c, const struct controller *controller,
                  const struct control_matrices *m, struct layout at, mpfr_prec_t prec);
void control_clear(struct control *c);

/* The stages. Each takes the loop's state or its rate. */

/* Sets the noise to that of the interval with this number, of length 2^−level. */
void control_renew_noise(struct mat *state, struct control *c, int level, uint64_t interval);

/* Adds Ly to the rate of the estimate. */
void control_correct(struct mat *rate, const struct control *c, const struct mat *y);

/* Sets c->g = −K times what the gain sees. */
void control_apply_gain(struct control *c, const struct mat *state);

/* Takes the sample with this number, and puts the one in force that is due. Before the first that
 * is zero. Doing so twice is harmless. */
void control_hold(struct mat *state, const struct control *c, uint64_t number);

/* Where the queue keeps the sample with this number. */
static inline size_t layout_queued(const struct layout *at, uint64_t number) {
    return at->queue + number % ((at->held - at->queue) / at->part) * at->part;
}

/* Decides from c->g which actuators are clipped from now on: see limit.h. Returns whether that has
 * changed. */
bool control_settle_limit(struct control *c);

/* Clips those in c->g, sets c->excess, and tells the estimator. */
void control_apply_limit(struct mat *rate, struct control *c);

/* Clips all entries of a matrix of intensities that pass the limit. */
void controller_apply_limit(struct mat *g, const struct controller *c);

/* Sets the intensities of the actuators that have failed to zero. */
void controller_apply_failure(struct mat *g, const struct controller *c);

#endif
