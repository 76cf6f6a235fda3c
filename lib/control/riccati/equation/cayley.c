/* The two ways to the Cayley transform. The first is block elimination in the second. */
#include "control/riccati/equation/cayley.h"

static void init_shifted(struct ballmat *shifted, const struct ballmat *a) {
    ballmat_init_identity(shifted, a->rows, a->values.prec);
    ballmat_add(shifted, 1, a);
}

/* a = I/2 − f */
static void init_generator(struct ballmat *a, const struct ballmat *f) {
    ballmat_init_identity(a, f->rows, f->values.prec);
    ballmat_mul_2exp(a, -1);
    ballmat_add(a, -1, f);
}

/* With F = (A + I)⁻¹ and D = FB, the sum w of a state x and its successor has x = Fw − Du. The step
 * changes xᵀPx by 2wᵀP((I/2 − F)w + Du), as a unit of time does for dw/dt = (I/2 − F)w + Du. So
 * that is the continuous system, and its cost is the discrete one, written in w and u. */
bool cayley_init_system(struct weighted_system *continuous,
                        const struct weighted_system *discrete) {
    struct ballmat shifted, f, cross;
    *continuous = (struct weighted_system){0};
    init_shifted(&shifted, &discrete->a);
    const enum inversion result = ballmat_init_inverse(&f, &shifted);
    ballmat_clear(&shifted);
    if (result != INVERTED)
        return false;
    init_generator(&continuous->a, &f);
    ballmat_init_mul(&continuous->b, &f, &discrete->b);
    ballmat_init_copy(&continuous->q, &discrete->q);
    ballmat_congruence(&continuous->q, &f);

    ballmat_init_copy(&cross, &discrete->s); /* S − QD */
    ballmat_addmul(&cross, -1, &discrete->q, &continuous->b);
    ballmat_init_transpose(&continuous->s, &f);
    ballmat_mul_right(&continuous->s, &cross);
    ballmat_init_copy(&continuous->r, &discrete->r);
    ballmat_addmul_transposed(&continuous->r, -1, &continuous->b, &cross);
    ballmat_addmul_transposed(&continuous->r, -1, &discrete->s, &continuous->b);
    BALLMAT_CLEAR(&f, &cross);
    return true;
}

/* The pencil at z = −1, in its symmetric form [Q (A + I)ᵀ S; A + I 0 B; Sᵀ Bᵀ R]. */
static void init_pencil(struct ballmat *pencil, const struct weighted_system *m) {
    const size_t n = m->a.rows;
    const mpfr_prec_t prec = m->a.values.prec;
    struct ballmat shifted, transposed, zero, no_columns, states, inputs;
    init_shifted(&shifted, &m->a);
    ballmat_init_transpose(&transposed, &shifted);
    ballmat_init_zero(&zero, n, n, prec);
    ballmat_init_quadrants(&states, &m->q, &transposed, &shifted, &zero);
    ballmat_init_zero(&no_columns, n, 0, prec);
    ballmat_init_quadrants(&inputs, &m->s, &no_columns, &m->b, &no_columns);
    ballmat_clear(&transposed);
    ballmat_init_transpose(&transposed, &inputs);
    ballmat_init_quadrants(pencil, &states, &inputs, &transposed, &m->r);
    BALLMAT_CLEAR(&shifted, &transposed, &zero, &no_columns, &states, &inputs);
}

/* In blocks of order n, the inverse begins with [G F; Fᵀ −Q], and A = I/2 − F. */
enum inversion cayley_init_from_pencil(struct ballmat *a, struct ballmat *g, struct ballmat *q,
                                       const struct weighted_system *discrete) {
    const size_t n = discrete->a.rows;
    struct ballmat pencil, inverse, f;
    init_pencil(&pencil, discrete);
    const enum inversion result = ballmat_init_inverse(&inverse, &pencil);
    ballmat_clear(&pencil);
    if (result != INVERTED)
        return result;
    ballmat_init_window(g, &inverse, 0, 0, n, n);
    ballmat_init_window(&f, &inverse, 0, n, n, n);
    init_generator(a, &f);
    ballmat_init_window(q, &inverse, n, n, n, n);
    ballmat_negate(q);
    BALLMAT_CLEAR(&inverse, &f);
    return INVERTED;
}
