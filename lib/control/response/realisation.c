/* The input u stays an unknown, with the equation 0 = r − Kx − u. So neither E⁻¹A nor A − BK is
 * formed, and a sparse A stays sparse. Only a loop with many inputs is closed by the product BK,
 * where that decouples it or the inputs far outnumber the states. */
#include "control/response/realisation.h"

#include "arith/ball/algebra.h"
#include "arith/ball/partition.h"
#include "arith/number/number.h"
#include "control/response/inputs.h"

#include <string.h>

enum { FEW_INPUTS = 16 };

static void init_bordered(struct descriptor *s, const struct ballmat *plant) {
    const size_t n = plant[LOOP_B].rows, m = plant[LOOP_B].cols;
    const mpfr_prec_t prec = plant[LOOP_A].values.prec;
    struct ballmat minus_k, identity, zero, no_rows, no_columns;
    ballmat_init_copy(&minus_k, &plant[LOOP_K]);
    ballmat_negate(&minus_k);
    ballmat_init_identity(&identity, m, prec);
    ballmat_init_zero(&zero, n, m, prec);
    ballmat_init_zero(&no_rows, 0, n, prec);
    ballmat_init_zero(&no_columns, n + m, 0, prec);
    ballmat_init_quadrants(&s->b, &zero, &no_columns, &identity, &no_columns);
    ballmat_negate(&identity);
    ballmat_init_quadrants(&s->a.kept, &plant[LOOP_A], &plant[LOOP_B], &minus_k, &identity);
    ballmat_init_zero(&s->e, n + m, n + m, prec);
    ballmat_add_at(&s->e, 0, 0, 1, &plant[LOOP_E]);
    ballmat_init_quadrants(&s->c, &plant[LOOP_C], &plant[LOOP_D], &no_rows, &no_rows);
    ballmat_init_zero(&s->d, s->c.rows, m, prec);
    BALLMAT_CLEAR(&minus_k, &identity, &zero, &no_rows, &no_columns);
}

/* Whether the plant has a few large blocks, which a gain that shares its symmetry keeps apart. */
static bool may_stay_decoupled(const struct ballmat *plant) {
    struct partition parts;
    partition_init(&parts, plant[LOOP_A].rows);
    partition_join_stored(&parts, &plant[LOOP_A]);
    partition_join_stored(&parts, &plant[LOOP_E]);
    partition_finish(&parts);
    const size_t largest = partition_largest(&parts), inputs = plant[LOOP_B].cols;
    const bool may =
        inputs > FEW_INPUTS / 2 && 2 * largest < parts.size && parts.size <= inputs * largest;
    partition_clear(&parts);
    return may;
}

/* False, with nothing to clear, if the loop is better left bordered. */
static bool init_closed(struct descriptor *s, const struct ballmat *plant) {
    const size_t n = plant[LOOP_B].rows, m = plant[LOOP_B].cols;
    const bool open = plant[LOOP_K].count == 0;
    struct ballmat feedback;
    if (!open && (s->is_complex || (4 * m <= n && !may_stay_decoupled(plant))))
        return false;
    ballmat_init_mul(&feedback, &plant[LOOP_B], &plant[LOOP_K]);
    ballmat_negate(&feedback);
    pruned_init(&s->a, &feedback);
    ballmat_add(&s->a.kept, 1, &plant[LOOP_A]);
    if (!open && !s->a.row && (m <= FEW_INPUTS || m < n)) {
        pruned_clear(&s->a);
        return false;
    }
    ballmat_init_copy(&s->e, &plant[LOOP_E]);
    ballmat_init_copy(&s->b, &plant[LOOP_B]);
    ballmat_init_copy(&s->c, &plant[LOOP_C]);
    ballmat_addmul(&s->c, -1, &plant[LOOP_D], &plant[LOOP_K]);
    ballmat_init_copy(&s->d, &plant[LOOP_D]);
    return true;
}

bool realisation_init(struct descriptor *system, const struct loop *loop,
                      const struct ballmat *matrices, bool any_rotation, struct error *err) {
    struct ballmat plant[LOOP_MATRICES], a = {0}, b = {0}, identity = {0};
    memcpy(plant, matrices, sizeof plant);
    *system = (struct descriptor){0};
    if (loop->system.formulation.timing == TIMING_SAMPLED) {
        if (!loop_init_sampled(&a, &b, loop, matrices))
            return FAIL_NO(err,
                           "the period is too long for this A: its exponential is out of range");
        ballmat_init_identity(&identity, a.rows, a.values.prec);
        plant[LOOP_E] = identity;
        plant[LOOP_A] = a;
        plant[LOOP_B] = b;
    }
    system->is_complex = system_is_complex(&loop->system);
    const bool closed = init_closed(system, plant);
    if (!closed)
        init_bordered(system, plant);
    if (!loop_is_plain(loop))
        descriptor_select(system, 0, system->c.rows, 0, loop->layout.commands);
    if (closed && any_rotation && !system->is_complex && system->d.count == 0)
        inputs_rotate(&system->b, &system->slack);
    BALLMAT_CLEAR(&a, &b, &identity);
    return true;
}

struct complex_point realisation_point(mpfr_ptr z, const struct loop *loop, const char *omega) {
    const struct formulation *f = &loop->system.formulation;
    const struct mag error = mag_2exp(3 - (double)mpfr_get_prec(z));
    number_parse(z + 1, omega);
    mpfr_set_zero(z, 1);
    if (f->timing == TIMING_CONTINUOUS)
        return (struct complex_point){z, {MAG_ZERO, mag_mul(error, mag_of(z + 1))}};
    number_parse(z, f->timing == TIMING_SAMPLED ? f->period : "1");
    mpfr_mul(z + 1, z + 1, z, MPFR_RNDN);
    const struct mag angle = mag_of(z + 1);
    mpfr_sin_cos(z + 1, z, z + 1, MPFR_RNDN);
    return (struct complex_point){z, {MAG_ZERO, mag_mul(error, mag_add(angle, MAG_ONE))}};
}
