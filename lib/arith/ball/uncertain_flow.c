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

size_t uncertain_flow_count(const struct uncertain_flow *flow) {
    size_t count = 0;
    for (size_t k = 0; k < flow->errors.count; k++)
        count += !mag_is_zero(flow->errors.radius[k].data);
    return count;
}

/* Block `p` of m gets `own` on the diagonal, and column a of `entry` times `error` at the left. */
static void add_variation(struct ballmat *m, size_t p, const struct ballmat *own,
                          const struct ballmat *entry, size_t a, const struct ballmat *error) {
    struct ballmat column;
    ballmat_init_window(&column, entry, 0, a, own->rows, 1);
    ballmat_mul_right(&column, error);
    ballmat_add_at(m, p * own->rows, 0, 1, &column);
    ballmat_add_at(m, p * own->rows, p * own->cols, 1, own);
    ballmat_clear(&column);
}

void uncertain_flow_init_variations(struct ballmat *f, struct ballmat *signals,
                                    const struct uncertain_flow *flow, size_t count) {
    const struct ballmat *errors = &flow->errors;
    const size_t n = flow->f.rows, blocks = 1 + uncertain_flow_count(flow);
    const mpfr_prec_t prec = flow->f.values.prec;
    struct ballmat identity, right;
    struct scratch scratch;
    mpfr_ptr bound = scratch_init(&scratch, prec);
    ballmat_init_identity(&identity, n, prec);
    ballmat_init_window(&right, &flow->right, 0, 0, count, n);
    ballmat_init_zero(f, blocks * n, blocks * n, prec);
    ballmat_init_zero(signals, blocks * count, blocks * n, prec);
    ballmat_add_at(f, 0, 0, 1, &flow->f);
    ballmat_add_at(signals, 0, 0, 1, &right);
    for (size_t a = 0, p = 1; a < errors->rows; a++)
        for (size_t k = errors->start[a]; k < errors->start[a + 1]; k++) {
            const size_t b = errors->col[k];
            struct ballmat error;
            if (mag_is_zero(errors->radius[k].data))
                continue;
            ballmat_init_window(&error, b < n ? &identity : &flow->right, b < n ? b : b - n, 0, 1,
                                n);
            mag_to_mpfr(bound, 1, mag_with_margin(errors->radius[k].data));
            ballmat_scale(&error, bound);
            add_variation(f, p, &flow->f, &flow->left, a, &error);
            add_variation(signals, p++, &right, &flow->through, a, &error);
            ballmat_clear(&error);
        }
    BALLMAT_CLEAR(&identity, &right);
    scratch_clear(&scratch);
}
