/* The costs of the parts of a step. The constants are from profiles on a processor with AVX2. */
#include "sim/work.h"

#include "numerics/ode/exponential_flow.h"

/* A multiplication and an addition in double: in a vector loop, and through a table of indices. */
static const double VECTOR_NS = 0.25, INDEXED_NS = 1.2;

/* An exponential takes about this many products of blocks, and a product costs this much to call.
 */
static const double PRODUCTS_PER_EXPONENTIAL = 16, CALL_NS = 100;

/* For each evaluation, the operations on whole rows and the functions of L that are applied. */
static const double ROW_OPERATIONS[METHODS] = {[EXPLICIT] = 10, [EXPONENTIAL] = 50};
static const double ADVANCES = 12;

/* An exponential step forms about one new set of φ-functions. It costs this many exponentials. */
static const double EXPONENTIALS_PER_STEP = 3;

void work_model_set(struct work_model *w, struct monitor *m) {
    const struct dynamics *d = m->dynamics;
    const struct ballmat *linear = monitor_problem(m).linear;
    const struct flow_size size = flow_size_of(linear, d->motion->live);
    const bool in_double = d->prec.state == PREC_DOUBLE;
    const double vector = in_double ? VECTOR_NS : MPFR_TERM_NS;
    const double indexed = in_double ? INDEXED_NS : MPFR_TERM_NS;
    const double length = (double)((m->shadows + 1) * m->size),
                 parts = length / (double)linear->rows;
    *w = (struct work_model){.terms = d->motion->work * (m->linearise ? parts : 1),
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
