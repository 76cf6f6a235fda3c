/* The one interface of a plant, which is all that a run knows of it. With the intensities g of its
 * actuators, a plant moves and is read by
 *
 *     dx/dt = a x + b g + the rest,        y = h x, or what `sense` gives.
 *
 * It comes in three forms. `struct plant` describes it, and holds for any precision. `form` gives
 * its matrices in high precision, where they can cancel exactly against the controller's. `start`
 * gives a `struct motion`, which follows one pass over the time in one arithmetic. An
 * implementation keeps the first and the last as the first members of structs of its own.
 *
 * States, intensities and readings are rows. Whatever is marked optional may be left zero. */
#ifndef SIM_PLANT_H
#define SIM_PLANT_H

#include "arith/number/certainty.h"
#include "arith/number/decimals.h"
#include "numerics/ode/stepper.h"

struct feedback_loop;

/* How a plant takes a command. */
enum command_path {
    THROUGH_B,       /* as b g, which the loop's matrix has */
    THROUGH_ACTUATE, /* by `actuate` alone; b is its linearisation */
    AS_DESIGNED,     /* with the very effect that the design expects, and `actuate` adds the rest */
};

struct plant {
    const struct plant_ops *ops;
    size_t size;      /* of x */
    size_t view_size; /* of the controller's coordinates: see struct plant_model */
    enum command_path command_path;
    bool by_actuator; /* b has a column for each actuator, whatever the basis of the design */
    bool own_law;     /* `command` takes the place of the gain */

    /* The blocks that the matrices and the start come from, for their digits. Optional. */
    const struct decimals *matrices[3], *start;

    /* By component of x. The perturbation energy squares those with the weight 1, which are kept
     * right on their own scale. An error evolves linearly while it is small in the second weights,
     * which only a plant with `review` needs. Rounding moves only the components in `moves`. */
    const struct mag *energy_weights, *slope_weights;
    const bool *moves;
    size_t group;  /* so many neighbouring components grow or decay together */
    bool can_fold; /* even a small slope of the error could bring about an ending */

    const char *description; /* of its resolution, for a line of progress; optional */

    bool mixes_precisions;  /* `add_rate` can work with more bits than x has */
    double filter_interval; /* between two calls of `filter`, or 0 */
};

/* In MPFR, and sparse. */
struct plant_model {
    /* `a` need not be the whole linear part. What it leaves out is in `add_rate`, or is known only
     * to the plant's own stepper. `b` is read only under control, and `h` only if it is needed. */
    struct ballmat a, b, h;

    /* The controller keeps its estimate and its samples in coordinates of the plant's choice. The
     * first matrix takes x to them under state feedback. The others lead from them to the states
     * of the design, which K acts on, and back. An empty one is the identity. */
    struct ballmat projection, to_states, from_states;

    struct mat start, start_radius; /* x at t = 0, and its rounding; given as zeroed rows */
    double *growth; /* by component, its growth rate without control; optional, and is freed */
};

/* The gain magnifies errors that are small only beside the largest component, as are those of
 * transforms. All other operations err in proportion to each component. So the state can often stay
 * in double while `add_rate` works with many more bits. */
struct run_precision {
    mpfr_prec_t state, rate;
};

enum { REASON_SIZE = 320 };

/* Why a run has ended early. It is a result, and no failure. */
struct ending {
    const char *outcome;      /* such as "blow-up" or "not resolved"; NULL while the run goes on */
    const char *cause;        /* one word */
    char reason[REASON_SIZE]; /* a clause, for the user */
    bool unexplained;         /* rounding may be the cause, so a second precision must confirm it */
    bool from_start;          /* it has grown from the errors of the start, and so has no digits */
};

/* What a plant tells the run. It sets these in `start`, and keeps them up to date in `review`. All
 * but the first are optional. */
struct motion {
    /* Only so many leading components of the loop's state may be nonzero. The others lie dormant,
     * and may hide no more than the `rounding` of the rate. */
    size_t live;
    size_t reached; /* the same for any stage of a step so far, which `add_rate` must keep true */

    /* The largest eigenvalue of the loop's matrix, over all components and over the live ones. If
     * they are 0, the run estimates them. */
    double fastest_rate, live_rate;
    double terms_rate;     /* the same for the linear terms in `add_rate` */
    double nonlinear_rate; /* the frequency that the nonlinear terms add, in quadrature */
    double stiffening;     /* the share by which the present state raises `live_rate` */
    double steepness;      /* the nonlinear terms change growth rates by about this share */
    double work;           /* the nanoseconds of one evaluation, roughly */

    /* Under `own_law`: by component of what the gain sees, the largest intensity that a unit of it
     * causes, and a sample of any error that `actuate` makes in this step beyond rounding. */
    const struct mag *command_sizes;
    const struct mat *command_error;

    const char *warning;              /* for the user, if the result of this pass is kept */
    const struct estimate *own_error; /* relative, of the state: that of a grid, say */
    struct ending ending;
};

/* Only the first three are required. With no others the plant is linear: see linear_plant.h. */
struct plant_ops {
    void (*form)(struct plant_model *model, const struct plant *plant, mpfr_prec_t prec);

    /* The loop outlives the motion. */
    struct motion *(*start)(const struct feedback_loop *loop, struct run_precision precision);
    void (*stop)(struct motion *motion);

    /* Adds the rest of dx/dt. False if x is out of bounds; the step is then tried again, shorter.
     * With `nearby`, x is close to that of the last call and must be treated in the same way, so
     * that the difference of the two results is a derivative. `actuate` and `sense` follow such a
     * call, and refer to its x. No result may depend on the number of threads. */
    bool (*add_rate)(struct mat *rate, struct motion *motion, const struct mat *x, bool nearby);

    /* Sets g from what the gain sees, in the controller's coordinates. False if there is none. */
    bool (*command)(struct mat *g, struct motion *motion, const struct mat *seen);

    /* Adds the effect of the intensities that really act. */
    void (*actuate)(struct mat *rate, struct motion *motion, const struct mat *g);

    /* Sets y. Each reading may be off by a unit in the last place of 1, or else of what the second
     * gives for a state of this size. */
    void (*sense)(struct mat *y, struct motion *motion);
    struct mag (*reading_scale)(const struct motion *motion, struct mag size);

    /* Called before each controlled step under `own_law`. */
    void (*prepare)(struct motion *motion, const struct mat *seen, double tolerance);

    /* The rounding error of each component of `add_rate`, in units of the last place of 1. */
    struct mag (*rounding)(const struct motion *motion, const struct mat *x);

    /* A guess at the factor by which the loop magnifies rounding, for the first precision. */
    struct mag (*magnification)(const struct feedback_loop *loop, bool with_intensities);

    /* Looks at x and its estimated error at the start and after each step, and may set the ending.
     * The error is NULL in a pass that is not watched. */
    void (*review)(struct motion *motion, const struct mat *x, const struct mat *error, double t);

    /* Sets the ending when the steps have collapsed; a plant with `review` needs it. The state is
     * `racing` if it moves far faster than the linear loop could move it. */
    void (*collapse)(struct motion *motion, bool racing);

    /* Changes the state at fixed intervals, and each sample. The row has x at its head and errors
     * of x at each multiple of `stride`, which lose the same. Returns whether anything changed. */
    bool (*filter)(struct mat *row, const struct plant *plant, size_t stride);

    /* The stepper of a stiff plant. It solves dy/dt = ode_rate(y) + any linear operator that the
     * plant keeps to itself, which acts on x and on its errors as `filter` does. */
    struct stepper *(*create_stepper)(struct motion *motion, struct ode_problem problem,
                                      const struct mat *initial, size_t stride);
};

#endif
