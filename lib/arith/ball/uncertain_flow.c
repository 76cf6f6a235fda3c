/* The signals are x, u, and x′ if E is uncertain. With the nominal matrices,
 *
 *     Ex′ = Ax + Bu + w₁,    w₁ = δA x + δB u − δE x′,
 *       u = gain · x + w₂,   w₂ = δgain · x. */
#include "arith/ball/uncertain_flow.h"

#include "arith/ball/algebra.h"
#include "arith/ball/factored.h"

bool uncertain_flow_init(struct uncertain_flow *flow, const struct ballmat *e,
                         const struct ballmat *a, const struct ballmat *b,
                         const struct ballmat *gain) {
    const size_t n = b->rows, m = b->cols;
    const size_t rates = mag_is_zero(ballmat_radius_norm(e).data) ? 0 : n;
    const mpfr_prec_t prec = a->values.prec;
    struct ballmat mass, inverse, inputs, k, identity;
    ballmat_init_nominal(&mass, e);
    const bool regular = ballmat_init_inverse(&inverse, &mass) == INVERTED;
    ballmat_clear(&mass);
    if (!regular)
        return false;
    ballmat_init_nominal(&flow->f, a);
    ballmat_init_nominal(&inputs, b);
    ballmat_init_nominal(&k, gain);
    ballmat_mul_left(&flow->f, &inverse);
    ballmat_mul_left(&inputs, &inverse);
    ballmat_addmul(&flow->f, 1, &inputs, &k);
    ballmat_init_zero(&flow->left, n, n + m, prec);
    ballmat_add_at(&flow->left, 0, 0, 1, &inverse);
    ballmat_add_at(&flow->left, 0, n, 1, &inputs);

    ballmat_init_identity(&identity, m, prec);
    ballmat_init_zero(&flow->right, m + rates, n, prec);
    ballmat_init_zero(&flow->through, m + rates, n + m, prec);
    ballmat_init_zero(&flow->errors, n + m, n + m + rates, prec);
    ballmat_add_at(&flow->right, 0, 0, 1, &k);
    ballmat_add_at(&flow->through, 0, n, 1, &identity);
    ballmat_add_at(&flow->errors, 0, 0, 1, a);
    ballmat_add_at(&flow->errors, 0, n, 1, b);
    ballmat_add_at(&flow->errors, n, 0, 1, gain);
    if (rates) {
        ballmat_add_at(&flow->right, m, 0, 1, &flow->f);
        ballmat_add_at(&flow->through, m, 0, 1, &flow->left);
        ballmat_add_at(&flow->errors, 0, n + m, 1, e);
    }
    BALLMAT_CLEAR(&inverse, &inputs, &k, &identity);
    return true;
}

void uncertain_flow_clear(struct uncertain_flow *flow) {
    BALLMAT_CLEAR(&flow->f, &flow->left, &flow->right, &flow->through, &flow->errors,
                  &flow->initial);
}
