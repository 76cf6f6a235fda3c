/* The interface of an adaptive time stepper for dy/dt = L y + N(y). The state y is a row, in double
 * or in MPFR, and a stepper works in the arithmetic of the initial condition that it is given.
 *
 * A method is one file that defines a `struct stepper_method`, declared at the end of this header.
 */
#ifndef NUMERICS_ODE_STEPPER_H
#define NUMERICS_ODE_STEPPER_H

#include "arith/ball/ballmat.h"

/* The equation, and the measure of its errors. Each function is passed `context`. */
struct ode_problem {
    void *context;

    /* L, a square sparse matrix in the arithmetic of y, or NULL for none. If y is longer than the
     * order of L, it consists of several vectors side by side, and L acts on each of them. The
     * matrix belongs to the caller, who calls `restart` after changing it. */
    const struct ballmat *linear;

    /* Sets rate = N(y). Returns false if y lies outside the domain of N; the step is then tried
     * again, shorter. The caller may change N slightly between steps without a restart. NULL
     * stands for N = 0. */
    bool (*nonlinear)(void *context, struct mat *rate, const struct mat *y);

    /* Must be called with the two ends of each trial step, before `error_ratio`, since tolerances
     * may be relative to them. Returns the error ratio that a sample within the step may have. That
     * may exceed 1, because the errors of samples do not accumulate as those of steps do. */
    struct mag (*set_tolerances)(void *context, const struct mat *before, const struct mat *after);

    /* An error in y over the error that is tolerated. A step is accepted at a ratio up to 1. */
    struct mag (*error_ratio)(void *context, const struct mat *error);

    /* Unless it is NULL or 0, only so many leading components of each vector are nonzero, and L
     * links them to no others. `nonlinear` may raise the number. */
    const size_t *reached;
};

/* Sets rate = L y + N(y), for methods that treat both terms alike. False where N is. */
bool ode_rate(struct mat *rate, const struct ode_problem *problem, const struct mat *y);

/* What every stepper has, and the caller may read. A method keeps it as the first member of its own
 * state. Before the first step both ends are the initial condition, at t = 0. */
struct stepper {
    const struct stepper_method *method;
    struct ode_problem problem;
    double t_before, t; /* the two ends of the last step */
    struct mat y_before, y;
    double h_next; /* the step that will be tried next */
};

struct stepper_method {
    /* `first_step` is a guess, which the error control corrects. */
    struct stepper *(*create)(struct ode_problem problem, const struct mat *initial,
                              double first_step);
    void (*destroy)(struct stepper *stepper);

    /* Discards whatever was computed from L and N. The caller calls it when either has changed
     * abruptly, as when a control is switched, and ends a step at that time by `t_stop`. */
    void (*restart)(struct stepper *stepper);

    /* Takes one accepted step, which ends at `t_stop` at the latest, and then exactly there. It may
     * exceed h_max by a hundredth to reach t_stop. The last call of the problem's `set_tolerances`
     * is for that step. Returns false, leaving t and y as they were, if the error calls for a step
     * shorter than h_min. */
    bool (*step)(struct stepper *stepper, double t_stop, double h_min, double h_max);

    /* Sets `y` to the first y->cols components of the solution at a time within the last step. It
     * may evaluate N, and so must come before any change to the problem. NULL for a method without
     * dense output, whose steps must end at the samples. */
    void (*sample)(struct mat *y, struct stepper *stepper, double t);

    /* The longest step that is stable if the Jacobian of the whole right-hand side has eigenvalues
     * up to `fastest_rate` in modulus, in the left half plane. It may be INFINITY. */
    double (*stability_limit)(const struct stepper *stepper, double fastest_rate);

    /* The longest step that follows e^{growth_rate t} to about this relative tolerance. */
    double (*accuracy_limit)(const struct stepper *stepper, double growth_rate, double tolerance);

    /* The estimated local error of the last step, as a row like y, valid until the next step. */
    const struct mat *(*error_estimate)(const struct stepper *stepper);
};

/* As `sample`. Without dense output, t must be one of the ends of the last step. */
void stepper_sample(struct mat *y, struct stepper *stepper, double t);

/* Lets `stepper` go on from where `from` stands, on the same problem, with a step of about h. */
void stepper_take_over(struct stepper *stepper, const struct stepper *from, double h);

/* For a method's `create` and `destroy`: the members of `struct stepper`. */
void stepper_init(struct stepper *stepper, const struct stepper_method *method,
                  struct ode_problem problem, const struct mat *initial, double first_step);
void stepper_clear(struct stepper *stepper);

/* For a method's `step`: records that an accepted step has led to (t, y). */
void stepper_accept(struct stepper *stepper, double t, const struct mat *y);

/* An explicit Runge-Kutta method of order 8. */
extern const struct stepper_method DORMAND_PRINCE;

/* An exponential method of variable order, which integrates L exactly. Its cost grows as the cube
 * of the order of L's decoupled blocks. It is stable at any step while the derivative of N is
 * smaller than L, and under a constant N it is exact. It evaluates N afresh in each step, so it
 * needs a restart only when L changes. */
extern const struct stepper_method EXPONENTIAL_RUNGE_KUTTA;

#endif
