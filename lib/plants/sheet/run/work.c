/* The costs of the parts of a step. The constants are from profiles on a processor with AVX2. */
#include "plants/sheet/run/work.h"

#include "arith/dense/limbs.h"
#include "numerics/ode/exponential_flow.h"

/* A multiplication and an addition in double: in a vector loop, and through a table of indices. */
static const double VECTOR_NS = 0.25, INDEXED_NS = 1.2;

/* What a point of the grid costs outside the sum over pairs, and what a pair costs within it. In
 * multiple precision these are for each limb, and for each product of two limbs. */
static const double POINT_NS = 40, PAIR_NS = 1.5, POINT_LIMB_NS = 200, PAIR_LIMB_NS = 2;

/* An exponential takes about this many products of blocks, and a product costs this much to call.
 */
static const double PRODUCTS_PER_EXPONENTIAL = 16, CALL_NS = 100;

/* For each evaluation, the operations on whole rows and the functions of L that are applied. */
static const double ROW_OPERATIONS[METHODS] = {[EXPLICIT] = 10, [EXPONENTIAL] = 50};
static const double ADVANCES = 12;

/* An exponential step forms about one new set of φ-functions. It costs this many exponentials. */
static const double EXPONENTIALS_PER_STEP = 3;

static double work_of_terms(const struct dynamics *d) {
    if (d->scenario->linear)
        return 0;
    const double points = (double)d->live.present->grid.points;
    const double devices =
        (double)(d->loop->actuation.positions.rows + d->loop->sensing.positions.rows);
    const bool alternate = d->scenario->quadrature == QUADRATURE_ALTERNATE;
    const double pairs = points * (points / (alternate ? 4 : 2) + devices);
    const double limbs = (double)limbs_for((double)d->velocity_prec);
    return d->velocity_prec == PREC_DOUBLE
               ? POINT_NS * points + PAIR_NS * pairs
               : limbs * (POINT_LIMB_NS * points + PAIR_LIMB_NS * limbs * pairs);
}

void work_model_set(struct work_model *w, struct monitor *m) {
    const struct dynamics *d = m->dynamics;
    const struct ballmat *linear = monitor_problem(m).linear;
    const struct flow_size size = flow_size_of(linear, live_size(&d->live, m->size));
    const bool in_double = d->prec == PREC_DOUBLE;
    const double vector = in_double ? VECTOR_NS : MPFR_TERM_NS;
    const double indexed = in_double ? INDEXED_NS : MPFR_TERM_NS;
    const double length = (double)((m->shadows + 1) * m->size),
                 parts = length / (double)linear->rows;
    *w = (struct work_model){.terms = work_of_terms(d) * (m->linearise ? parts : 1),
                             .row = vector * length,
                             .product = indexed * parts * (double)linear->count,
                             .advance = indexed * parts * size.squares,
                             .exponential = PRODUCTS_PER_EXPONENTIAL *
                                            (vector * size.cubes + CALL_NS * size.blocks)};
}

double work_of_step(const struct work_model *w, enum method method, double evaluations) {
    const double each = w->terms + ROW_OPERATIONS[method] * w->row;
    if (method == EXPLICIT)
        return evaluations * (each + w->product);
    return evaluations * (each + ADVANCES * w->advance) + EXPONENTIALS_PER_STEP * w->exponential;
}
