/* Interpolates each intensity over a step, and searches the interpolant. */
#include "sim/limit.h"

#include "sim/margins.h"

/* The nodes are Chebyshev's, and one more than a dense output of degree 7 needs. The interpolant is
 * scanned so finely that an excursion between two of the points is within any tolerance. */
enum { MOST_NODES = 9, SCANNED_POINTS = 256 };

bool limit_settle(struct dynamics *d, const struct mat *state) {
    return d->controlled && d->loop->controller->limit > 0 && dynamics_command(d, state) &&
           control_settle_limit(&d->control);
}

struct interpolant {
    size_t count;
    double nodes[MOST_NODES];
    struct mat values; /* the intensities over the limit: a row for each node */
};

/* How far actuator k is on the wrong side of the limit at the share s of the step. */
static double excess_at(const struct interpolant *p, size_t k, int side, double s) {
    double sum = 0, weights = 0;
    for (size_t i = 0; i < p->count; i++) { /* the barycentric formula */
        const double gap = s == p->nodes[i] ? 0x1p-100 : s - p->nodes[i];
        const double weight = (i % 2 ? -1 : 1) * (i == 0 || i + 1 == p->count ? 0.5 : 1) / gap;
        sum += weight * *mat_at_d(&p->values, i, k);
        weights += weight;
    }
    return side == 0 ? fabs(sum / weights) - 1 : 1 - side * sum / weights;
}

/* An interpolant of this degree leaves the range of its values by less than that range. */
static bool may_cross(const struct interpolant *p, size_t k, int side) {
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < p->count; i++) {
        low = fmin(low, *mat_at_d(&p->values, i, k));
        high = fmax(high, *mat_at_d(&p->values, i, k));
    }
    const double least = 2 * low - high, most = 2 * high - low;
    return side == 0 ? most > 1 || least < -1 : side > 0 ? least < 1 : most > -1;
}

/* A kink that is passed by the share δ of the step causes a relative error of about δ². */
static double first_share(const struct interpolant *p, const struct mat *bounds, double tolerance) {
    const double late = sqrt(tolerance) / MARGIN;
    double first = 1;
    for (size_t k = 0; k < p->values.cols; k++) {
        const int side = mat_sign(bounds, 0, k);
        double before = 0, after = may_cross(p, k, side) ? 1.0 / SCANNED_POINTS : INFINITY;
        while (before < first && after <= 1 && excess_at(p, k, side, after) <= tolerance)
            before = after, after += 1.0 / SCANNED_POINTS;
        if (before >= first || after > 1)
            continue;
        while (after - before > late / 2) {
            const double middle = (before + after) / 2;
            *(excess_at(p, k, side, middle) <= tolerance ? &before : &after) = middle;
        }
        first = fmin(first, after + late / 2);
    }
    return first;
}

double limit_first_kink(struct dynamics *d, struct stepper *stepper, double tolerance) {
    const struct controller *controller = d->loop->controller;
    if (!d->controlled || controller->limit == 0 || controller->period > 0)
        return stepper->t;
    const double h = stepper->t - stepper->t_before;
    struct interpolant p = {stepper->method->sample ? MOST_NODES : 2};
    struct mat state;
    bool known = true;
    mat_init(&state, 1, d->loop->at.size, d->prec.state);
    mat_init(&p.values, p.count, d->control.g.cols, PREC_DOUBLE);
    for (size_t i = 0; known && i < p.count; i++) {
        struct mat row = mat_row(&p.values, i);
        p.nodes[i] = (1 - cos(M_PI * (double)i / (double)(p.count - 1))) / 2;
        stepper_sample(&state, stepper,
                       i + 1 < p.count ? stepper->t_before + p.nodes[i] * h : stepper->t);
        known = dynamics_command(d, &state);
        mat_scale(&d->control.g, 1 / controller->limit);
        mat_set(&row, &d->control.g);
    }
    const double share = known ? first_share(&p, &d->control.bounds, tolerance) : 1;
    const double t = stepper->t_before + share * h;
    MAT_CLEAR(&state, &p.values);
    return share < 1 && t > stepper->t_before ? t : stepper->t;
}
