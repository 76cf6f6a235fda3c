/* What the cost matrix and the covariance of a stable loop share. Each solves a Lyapunov equation,
 * or in discrete time a Stein equation, which is a Riccati equation without inputs. */
#ifndef CONTROL_RESPONSE_STEADY_H
#define CONTROL_RESPONSE_STEADY_H

#include "control/system/system.h"

/* A system with the gain that closes its loop: K, or for a dual system Lᵀ. If the stream has no
 * such gain, it is empty and the system has no inputs. */
struct feedback {
    struct linear_system system;
    struct decimals gain;
};

/* Reads A and the parts asked for. Clear it even after a failure. */
bool feedback_read(struct feedback *f, const struct stream *stream, bool dual, unsigned parts,
                   struct formulation formulation, struct error *err);
void feedback_clear(struct feedback *f);

static inline bool feedback_is_closed(const struct feedback *f) {
    return f->gain.rows > 0;
}

/* The gain on the states of the system as it is loaded. It has no rows if the loop is open. */
void feedback_load_gain(struct ballmat *gain, const struct feedback *f, mpfr_prec_t prec);

/* The equation AᵀX + XA + Q = 0, or in discrete time AᵀXA − X + Q = 0. */
struct steady_problem {
    const char *name; /* of the block for X */
    bool discrete;

    /* Sets `a` and `q` in a struct that is {0}. The caller clears it, even after a failure. */
    bool (*load)(struct weighted_system *m, const struct steady_problem *problem, mpfr_prec_t prec,
                 struct error *err);

    /* The equation is made from these two, of which `noise` may be NULL. The eigenvalues of its A
     * are those of the controlled loop, and of the estimator if `noise` is closed. */
    const struct feedback *control, *noise;
};

struct steady_options {
    long digits;        /* that the user asked for, or 0 */
    long most_digits;   /* a cap on the working precision, or 0 */
    bool discrete;      /* take A and B as discrete, whatever the stream records */
    bool output_weight; /* let Q weigh the outputs, likewise */
};

/* Adds X to the stream. If a loop is not stable, it fails with status 1 and names the pole. */
bool steady_put(struct stream *stream, const struct steady_problem *problem,
                const struct steady_options *options, struct error *err);

#endif
