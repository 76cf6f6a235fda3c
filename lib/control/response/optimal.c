/* With Φ = (sE − A)⁻¹, the loop has G = (CΦB + D)(I + KΦB)⁻¹. On the imaginary axis an optimal gain
 * satisfies Kalman's equality (Anderson and Moore, Optimal Control: Linear Quadratic Methods,
 * section 5.2),
 *
 *     (I + KΦB)* R (I + KΦB) = [ΦB; I]* [Q S; Sᵀ R] [ΦB; I].
 *
 * So GR⁻¹G* does not depend on K. It takes v to −y in
 *
 *     sEx = Ax + Bu,    −sEᵀλ = Qx + Aᵀλ + Su + Cᵀv,    0 = Sᵀx + Bᵀλ + Ru + Dᵀv,    y = Cx + Du.
 */
#include "control/response/optimal.h"

#include "arith/ball/algebra.h"
#include "control/response/request.h"

#include <string.h>

enum { MOST_PORTS = 32, CHECK_PREC = 128 };

/* A ball about r₁₁ that holds every eigenvalue. */
static void init_weight(struct ballmat *weight, const struct ballmat *r) {
    struct ballmat rest;
    ballmat_init_window(weight, r, 0, 0, 1, 1);
    if (weight->count == 0)
        return;
    ballmat_init_identity(&rest, r->rows, r->values.prec);
    ballmat_scale(&rest, ballmat_value(weight, 0));
    ballmat_add(&rest, -1, r);
    *weight->radius = pruned_error_norm(&(struct pruned){rest});
    weight->radius->data = mag_add(weight->radius->data, ballmat_norm(&rest));
    ballmat_clear(&rest);
}

static bool has_scalar_r(const struct linear_system *design) {
    struct weighted_system m;
    struct ballmat weight = {0};
    const struct mag rounding = mag_scale(digits_error(system_digits(design)), 4);
    if (system_load_without_e(&m, design, CHECK_PREC, &(struct error){0}))
        init_weight(&weight, &m.r);
    const bool scalar = weight.count > 0 && mpfr_sgn(ballmat_value(&weight, 0)) > 0 &&
                        mag_lt(weight.radius->data, mag_mul(mag_min(rounding, digits_error(2)),
                                                            mag_of(ballmat_value(&weight, 0))));
    weighted_system_clear(&m);
    ballmat_clear(&weight);
    return scalar;
}

bool optimal_response_read(struct linear_system *design, const struct loop *loop,
                           const struct stream *stream) {
    const size_t m = loop->gain.rows, p = loop->c.rows ? loop->c.rows : loop->gain.cols;
    /* A gain of which fewer digits were asked for is to have no more in its response. */
    const bool shortened = strstr(loop->gain.cure, "vs-care") || strstr(loop->gain.cure, "vs-gain");
    *design = (struct linear_system){0};
    return loop->gain.digits && !shortened &&
           loop->system.formulation.timing == TIMING_CONTINUOUS && m <= MOST_PORTS &&
           p <= (m == loop_width(loop) ? MOST_PORTS : m) &&
           system_design_is_current(&loop->system, stream, "K") &&
           system_read(design, stream, false, SYSTEM_A | SYSTEM_Q | SYSTEM_R_AND_S,
                       &(struct error){0}) &&
           !system_is_exact(design) && has_scalar_r(design);
}

static void add_transpose_at(struct ballmat *a, size_t row, size_t col, int sign,
                             const struct ballmat *b) {
    struct ballmat transpose;
    ballmat_init_transpose(&transpose, b);
    ballmat_add_at(a, row, col, sign, &transpose);
    ballmat_clear(&transpose);
}

void optimal_response_init(struct optimal_response *o, const struct linear_system *design,
                           const struct ballmat *matrices) {
    const struct ballmat *c = &matrices[LOOP_C], *d = &matrices[LOOP_D];
    const size_t n = c->cols, order = 2 * n + d->cols;
    const mpfr_prec_t prec = c->values.prec;
    struct descriptor *s = &o->system;
    struct weighted_system m;
    *s = (struct descriptor){.is_complex = system_is_complex(design)};
    system_load_without_e(&m, design, prec, &(struct error){0}); /* reading has tried this */
    init_weight(&o->weight, &m.r);
    ballmat_init_zero(&s->e, order, order, prec);
    ballmat_add_at(&s->e, 0, 0, 1, &matrices[LOOP_E]);
    add_transpose_at(&s->e, n, n, -1, &matrices[LOOP_E]);
    ballmat_init_zero(&s->a.kept, order, order, prec);
    ballmat_add_at(&s->a.kept, 0, 2 * n, 1, &m.b);
    ballmat_add_at(&s->a.kept, n, 2 * n, 1, &m.s);
    add_transpose_at(&s->a.kept, 2 * n, 0, 1, &m.s);
    add_transpose_at(&s->a.kept, 2 * n, n, 1, &m.b);
    ballmat_add_at(&s->a.kept, 2 * n, 2 * n, 1, &m.r);
    ballmat_add_at(&s->a.kept, 0, 0, 1, &m.a);
    ballmat_add_at(&s->a.kept, n, 0, 1, &m.q);
    add_transpose_at(&s->a.kept, n, n, 1, &m.a);
    ballmat_init_zero(&s->b, order, c->rows, prec);
    add_transpose_at(&s->b, n, 0, 1, c);
    add_transpose_at(&s->b, 2 * n, 0, 1, d);
    ballmat_init_zero(&s->c, c->rows, order, prec);
    ballmat_add_at(&s->c, 0, 0, 1, c);
    ballmat_add_at(&s->c, 0, 2 * n, 1, d);
    ballmat_init_zero(&s->d, c->rows, c->rows, prec);
    weighted_system_clear(&m);
}

void optimal_response_clear(struct optimal_response *o) {
    descriptor_clear(&o->system);
    ballmat_clear(&o->weight);
}

/* The square of an optimal loop's singular value lies in the product of the two balls. The distance
 * from the value at hand is counted too, so a gain that is not the optimal one gains nothing. */
void optimal_response_tighten(const struct singular_value *s, const struct singular_value *square,
                              const struct optimal_response *o) {
    struct scratch scratch;
    const mpfr_prec_t prec = mpfr_get_prec(s->value);
    mpfr_ptr gap = scratch_init(&scratch, prec);
    mpfr_fmms(gap, s->value, s->value, square->value, ballmat_value(&o->weight, 0), MPFR_RNDA);
    const struct radius error =
        radius_add(radius_mul(*square->radius, ballmat_upper_bound(&o->weight, 0)),
                   radius_mul(*o->weight.radius, mag_of(square->value)));
    const struct mag squared = mag_add(radius_total(error), mag_of(gap));
    const struct mag reach = mag_min(mag_div(squared, mag_of(s->value)), mag_sqrt(squared));
    if (mag_is_finite(s->radius->data))
        s->radius->data = mag_min(s->radius->data, reach);
    scratch_clear(&scratch);
}
