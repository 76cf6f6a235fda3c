/* What all time steppers share. */
#include "numerics/ode/stepper.h"

bool ode_rate(struct mat *rate, const struct ode_problem *problem, const struct mat *y) {
    const struct ballmat *linear = problem->linear;
    if (!problem->nonlinear)
        mat_zero(rate);
    else if (!problem->nonlinear(problem->context, rate, y))
        return false;
    for (size_t first = 0; linear && first < y->cols; first += linear->cols) {
        const struct mat part = mat_view(y, 0, first, 1, linear->cols);
        struct mat part_rate = mat_view(rate, 0, first, 1, linear->cols);
        struct ballmat leading = *linear;
        leading.rows = problem->reached && *problem->reached ? *problem->reached : leading.rows;
        ballmat_apply(&part_rate, &leading, &part);
    }
    return true;
}

void stepper_init(struct stepper *stepper, const struct stepper_method *method,
                  struct ode_problem problem, const struct mat *initial, double first_step) {
    *stepper = (struct stepper){.method = method, .problem = problem, .h_next = first_step};
    mat_init_set(&stepper->y, initial, initial->prec);
    mat_init_set(&stepper->y_before, initial, initial->prec);
}

void stepper_clear(struct stepper *stepper) {
    MAT_CLEAR(&stepper->y, &stepper->y_before);
}

void stepper_accept(struct stepper *stepper, double t, const struct mat *y) {
    mat_set(&stepper->y_before, &stepper->y);
    mat_set(&stepper->y, y);
    stepper->t_before = stepper->t;
    stepper->t = t;
}

void stepper_sample(struct mat *y, struct stepper *stepper, double t) {
    const struct mat end =
        mat_view(t < stepper->t ? &stepper->y_before : &stepper->y, 0, 0, 1, y->cols);
    if (stepper->method->sample)
        stepper->method->sample(y, stepper, t);
    else
        mat_set(y, &end);
}

void stepper_take_over(struct stepper *stepper, const struct stepper *from, double h) {
    mat_set(&stepper->y, &from->y);
    stepper->t = from->t;
    stepper_accept(stepper, from->t, &from->y);
    stepper->h_next = h;
    stepper->method->restart(stepper);
}
