#include "ode/ode.h"

#include "ode/tableau.h"

void ode_init(struct ode *ode, struct ode_system system, const struct mat *start,
              double first_step) {
    *ode = (struct ode){.system = system, .h_next = first_step};
    mat_init_set(&ode->y, start, start->prec);
    mat_init_set(&ode->before, start, start->prec);
    mat_init(&ode->error, 1, start->cols, start->prec);
    mat_init(&ode->point, 1, start->cols, start->prec);
    mat_init(&ode->stages, ALL_STAGES, start->cols, start->prec);
}

void ode_clear(struct ode *ode) {
    MAT_CLEAR(&ode->y, &ode->before, &ode->error, &ode->point, &ode->stages);
}

void ode_restart(struct ode *ode) {
    ode->has_rate = false;
}

/* out = base + h Σ weights_k stage_k, where `base` may be NULL. */
static void combine(struct mat *out, const struct ode *ode, const struct mat *base, double h,
                    const double weights[ALL_STAGES]) {
    mat_zero(out);
    for (size_t k = 0; k < ALL_STAGES; k++) {
        const struct mat stage = mat_view(&ode->stages, k, 0, 1, out->cols);
        if (weights[k] != 0)
            mat_axpy(out, h * weights[k], &stage);
    }
    if (base)
        mat_axpy(out, 1, base);
}

/* The stages first … end − 1. Leaves in `point` where the last was taken. */
static bool take_stages(struct ode *ode, const struct mat *base, double h, size_t first,
                        size_t end) {
    for (size_t k = first; k < end; k++) {
        struct mat stage = mat_row(&ode->stages, k);
        combine(&ode->point, ode, base, h, STAGE_WEIGHTS[k]);
        if (!ode->system.rate(ode->system.context, &stage, &ode->point))
            return false;
    }
    return true;
}

/* log2 of the error over the tolerance. The fifth-order estimate, times its ratio to the
 * third-order one, behaves like one of order 8. */
static double try_step(struct ode *ode, double h) {
    const struct ode_system *system = &ode->system;
    if (!take_stages(ode, &ode->y, h, 1, END_STAGE + 1))
        return INFINITY;
    const double for_samples = system->trial(system->context, &ode->y, &ode->point);
    combine(&ode->error, ode, NULL, h, THIRD_ORDER_ERROR);
    const double third = system->error(system->context, &ode->error);
    combine(&ode->error, ode, NULL, h, FIFTH_ORDER_ERROR);
    const double fifth = system->error(system->context, &ode->error);
    ode->cubic_suffices = third <= for_samples; /* the cubic errs by 0.6 of that */
    if (!isfinite(fifth))
        return fifth;
    const double ratio = fifth - magnitude_add(2 * fifth, 2 * third + log2(0.01)) / 2;
    mat_scale(&ode->error, exp2(ratio));
    return fifth + ratio;
}

bool ode_step(struct ode *ode, double t_stop, double h_min, double h_max) {
    struct mat first = mat_row(&ode->stages, 0);
    const struct mat last = mat_row(&ode->stages, END_STAGE);
    if (ode->has_rate)
        mat_set(&first, &last);
    else if (!ode->system.rate(ode->system.context, &first, &ode->y))
        return false;
    double h = fmin(ode->h_next, h_max), most_growth = 5;
    ode->has_rate = false;
    while (h >= h_min && ode->t + h > ode->t) {
        const double t = ode->t + 1.01 * h < t_stop ? ode->t + h : t_stop;
        const double taken = t - ode->t, excess = try_step(ode, taken);
        const double factor = fmax(0.2, 0.9 * exp2(-excess / 8));
        if (excess <= 0) {
            mat_set(&ode->before, &ode->y);
            mat_set(&ode->y, &ode->point);
            ode->t_before = ode->t;
            ode->t = t;
            ode->h_next = taken < h / 2 ? h : taken * fmin(factor, most_growth);
            ode->has_rate = true;
            ode->has_dense = false;
            return true;
        }
        h = taken * factor;
        most_growth = 1;
    }
    return false;
}

void ode_sample(struct mat *y, struct ode *ode, double t) {
    const double h = ode->t - ode->t_before, s = (t - ode->t_before) / h;
    const struct mat before = mat_view(&ode->before, 0, 0, 1, y->cols);
    if (t >= ode->t) {
        const struct mat now = mat_view(&ode->y, 0, 0, 1, y->cols);
        mat_set(y, &now);
        return;
    }
    /* The cubic through the two ends costs no further stages, and has to do if they fail. */
    if (!ode->has_dense && !ode->cubic_suffices)
        ode->has_dense = take_stages(ode, &ode->before, h, END_STAGE + 1, ALL_STAGES);
    double weights[ALL_STAGES];
    for (size_t k = 0; k < ALL_STAGES; k++) {
        double high = 0;
        for (size_t term = DENSE_TERMS; ode->has_dense && term-- > 0;)
            high = (high + DENSE_WEIGHTS[term][k]) * (term % 2 ? s : 1 - s);
        const double whole = STAGE_WEIGHTS[END_STAGE][k], start = k == 0, end = k == END_STAGE;
        weights[k] = s * (whole + (1 - s) * (start - whole + s * (2 * whole - start - end + high)));
    }
    combine(y, ode, &before, h, weights);
}
