/* A plant under a controller, with the linear part of the whole formed in high precision. Its state
 * is a row: see struct layout. */
#ifndef SIM_FEEDBACK_LOOP_H
#define SIM_FEEDBACK_LOOP_H

#include "sim/controller.h"
#include "sim/options.h"

struct feedback_loop {
    const struct plant *plant;
    const struct controller *controller;
    struct layout at;
    struct ballmat open, closed; /* the linear part of the rate, without and with control */
    struct control_matrices control;
    struct mat initial, initial_radius; /* the first state, and how far it may be off */
    double *growth;                     /* see struct plant_model */
};

/* Clear it even after a failure. */
bool feedback_loop_init(struct feedback_loop *loop, const struct plant *plant,
                        const struct controller *controller, const struct resumption *earlier,
                        mpfr_prec_t prec, struct error *err);
void feedback_loop_clear(struct feedback_loop *loop);

/* Enough precision to form products of the blocks of both, with `bits` to spare. */
mpfr_prec_t loop_prec(const struct plant *plant, const struct controller *c, mpfr_prec_t bits);

/* What limits the accuracy of their matrices. */
struct input_digits loop_matrix_digits(const struct plant *plant, const struct controller *c);

/* The same for the start too, which may be the end of an earlier run. */
struct input_digits run_input_digits(const struct run_options *o, const struct feedback_loop *loop);

/* Whether the intensities must be as right as the energies. */
static inline bool run_keeps_intensities(const struct run_options *o,
                                         const struct feedback_loop *loop) {
    return o->arith == ARITH_MPFR || loop->controller->limit > 0;
}

/* Whether the intensities, and the readings, are evaluated apart from the matrix. */
static inline bool loop_commands(const struct feedback_loop *loop) {
    return controller_commands(loop->controller, loop->plant);
}

static inline bool loop_senses(const struct feedback_loop *loop) {
    return loop->at.estimate && loop->plant->ops->sense;
}

/* Whether the matrix is the whole rate. */
static inline bool loop_is_linear(const struct feedback_loop *loop) {
    const struct plant_ops *ops = loop->plant->ops;
    return !ops->add_rate && !ops->create_stepper && !loop_commands(loop);
}

/* Whether the controller adds nothing to the plant but terms of the matrix. */
static inline bool loop_is_bare(const struct feedback_loop *loop) {
    return loop->at.size == loop->at.plant && !loop_commands(loop);
}

/* The size of the motion: that of its start, or what the sensors' noise makes of it. */
static inline struct mag loop_size_of_motion(const struct feedback_loop *loop) {
    return mag_max(mat_weighted_max(&loop->initial, NULL),
                   ballmat_largest(&loop->control.noise_gain));
}

#endif
