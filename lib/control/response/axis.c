/* With Ê = E + A, the map to the axis gives
 *
 *     C(zE − A)⁻¹B = 2CÊ⁻¹E (sÊ − (A − E))⁻¹B − CÊ⁻¹B,
 *
 * and Ê is invertible, since a stable loop has no pole at −1. */
#include "control/response/axis.h"

#include "arith/ball/algebra.h"
#include "arith/number/number.h"
#include "control/analysis/loop.h"
#include "control/system/complex_form.h"
#include "control/system/sampling.h"
#include "numerics/eigen/stability.h"

enum { ROUGH_BITS = 24, MOST_INVERSION_PREC = 1 << 14 };

bool axis_check_stable(struct poles *poles, const struct loop *loop, const char *result,
                       struct error *err) {
    const bool discrete = system_is_discrete(&loop->system);
    const struct input_digits input = loop_input_digits(loop);
    struct stability_verdict verdict = {STABLE};
    size_t which;
    if (!poles_init(poles, loop_matrix_source(loop), (struct poles_goal){ROUGH_BITS}, err))
        return false;
    poles_sort(poles, discrete, ROUGH_BITS);
    bool ok = poles_stability(&which, poles, discrete) == STABLE ||
              stability_decide(&verdict, loop_matrix_source(loop), discrete, err);
    complex_form_qualify(&verdict.pole, system_is_complex(&loop->system));
    if (ok && verdict.stability == NOT_STABLE) {
        ok = FAIL_NO(err, "not stable: the loop has the eigenvalue %s, so it has no %s",
                     verdict.pole.data, result);
    } else if (ok && verdict.stability == STABILITY_UNKNOWN) {
        ok = input.claimed
                 ? digits_out_of_reach(&input, "leaves open whether the loop is stable", err)
                 : FAIL_NO(err, "could not tell whether the eigenvalue %s of the loop is stable",
                           verdict.pole.data);
    }
    text_clear(&verdict.pole);
    return ok;
}

/* The columns of B through which the plant, and not the estimator, takes its inputs. */
static void init_plant_inputs(struct ballmat *inputs, const struct ballmat *b,
                              const struct loop_layout *at) {
    struct ballmat window;
    ballmat_init_window(&window, b, 0, at->applied, at->plant_states, at->commands);
    ballmat_init_zero(inputs, b->rows, at->commands, b->values.prec);
    ballmat_add_at(inputs, 0, 0, 1, &window);
    ballmat_clear(&window);
}

/* Samples E, A and B in place. `more` has further inputs that are held, and is sampled too. */
static bool sample(struct ballmat *m, struct ballmat *more, const struct loop *loop,
                   struct error *err) {
    const size_t n = m[LOOP_B].rows, inputs = m[LOOP_B].cols;
    struct weighted_system plant = {0};
    struct ballmat jumps, own;
    loop_init_standard(&plant.a, &plant.b, loop, m);
    loop_split_inputs(&plant.a, &plant.b, &jumps, &m[LOOP_K], loop);
    init_plant_inputs(&own, &plant.b, &loop->layout);
    plant.b.cols += own.cols;
    ballmat_add_at(&plant.b, 0, inputs, 1, &own);
    const bool ok =
        sampling_apply(&plant, loop->system.formulation.period, false) ||
        FAIL_NO(err, "the period is too long for this A: its exponential is out of range");
    if (ok) {
        BALLMAT_CLEAR(&m[LOOP_E], &m[LOOP_B], more);
        ballmat_init_identity(&m[LOOP_E], n, own.values.prec);
        ballmat_replace(&m[LOOP_A], &plant.a);
        ballmat_init_window(&m[LOOP_B], &plant.b, 0, 0, n, inputs);
        ballmat_add(&m[LOOP_B], 1, &jumps);
        ballmat_init_window(more, &plant.b, 0, inputs, n, own.cols);
    }
    weighted_system_clear(&plant);
    BALLMAT_CLEAR(&jumps, &own);
    return ok;
}

/* Takes over the matrices that it uses. */
static void close_loop(struct descriptor *s, struct ballmat *m, struct ballmat *plant_inputs,
                       const struct loop_layout *at, enum axis_ports ports) {
    ballmat_addmul(&m[LOOP_A], -1, &m[LOOP_B], &m[LOOP_K]);
    ballmat_replace(&s->a.kept, &m[LOOP_A]);
    ballmat_replace(&s->e, &m[LOOP_E]);
    if (ports == ROUND_THE_LOOP) {
        ballmat_replace(&s->b, plant_inputs);
        ballmat_init_window(&s->c, &m[LOOP_K], at->applied, 0, at->commands, s->b.rows);
        ballmat_negate(&s->c);
        ballmat_init_zero(&s->d, at->commands, at->commands, s->b.values.prec);
        return;
    }
    ballmat_addmul(&m[LOOP_C], -1, &m[LOOP_D], &m[LOOP_K]);
    ballmat_replace(&s->b, &m[LOOP_B]);
    ballmat_replace(&s->c, &m[LOOP_C]);
    ballmat_replace(&s->d, &m[LOOP_D]);
    descriptor_select(s, 0, s->c.rows, 0, at->commands);
}

static enum inversion map_to_axis(struct descriptor *s) {
    struct ballmat sum, inverse;
    ballmat_init_add(&sum, &s->e, 1, &s->a.kept);
    const enum inversion result = ballmat_init_inverse(&inverse, &sum);
    if (result == INVERTED) {
        ballmat_mul_right(&s->c, &inverse);
        ballmat_addmul(&s->d, -1, &s->c, &s->b);
        ballmat_mul_right(&s->c, &s->e);
        ballmat_mul_2exp(&s->c, 1);
        ballmat_add(&s->a.kept, -1, &s->e);
        ballmat_replace(&s->e, &sum);
    }
    BALLMAT_CLEAR(&sum, &inverse);
    return result;
}

bool axis_system_init(struct descriptor *system, const struct loop *loop, enum axis_ports ports,
                      mpfr_prec_t prec, struct error *err) {
    struct ballmat m[LOOP_MATRICES], plant_inputs;
    *system = (struct descriptor){0};
    loop_load(m, loop, prec);
    init_plant_inputs(&plant_inputs, &m[LOOP_B], &loop->layout);
    const bool ok = !system_is_sampled(&loop->system) || sample(m, &plant_inputs, loop, err);
    if (ok)
        close_loop(system, m, &plant_inputs, &loop->layout, ports);
    for (size_t k = 0; k < LOOP_MATRICES; k++)
        ballmat_clear(&m[k]);
    ballmat_clear(&plant_inputs);
    const enum inversion result =
        ok && system_is_discrete(&loop->system) ? map_to_axis(system) : INVERTED;
    if (result == SINGULAR_AT_PRECISION && prec < MOST_INVERSION_PREC) {
        descriptor_clear(system);
        return axis_system_init(system, loop, ports, 2 * prec, err);
    }
    return ok && (result == INVERTED || FAIL_NO(err, "could not tell a pole of the loop from -1"));
}

static bool is_identity(const struct ballmat *e) {
    for (size_t k = 0; k < e->count && k < e->rows; k++)
        if (e->col[k] != k || e->start[k] != k || mpfr_cmp_ui(ballmat_value(e, k), 1) != 0 ||
            !mag_is_zero(radius_total(e->radius[k])))
            return false;
    return e->count == e->rows;
}

bool axis_init_quotient(struct factored *m, const struct ballmat *e, struct ballmat *a,
                        struct error *err) {
    struct ballmat copy, inverse;
    struct factored mass;
    factored_init(m, a);
    if (is_identity(e))
        return true;
    if (ballmat_init_inverse(&inverse, e) != INVERTED)
        return FAIL_NO(err, "E is too ill-conditioned for this; try more --digits");
    ballmat_init_copy(&copy, e);
    factored_init(&mass, &copy);
    factored_solve(m, &mass, &inverse);
    factored_clear(&mass);
    ballmat_clear(&inverse);
    return true;
}

void axis_to_frequency(mpfr_ptr nu, const struct loop *loop) {
    if (!system_is_discrete(&loop->system))
        return;
    struct scratch scratch;
    mpfr_ptr period = scratch_init(&scratch, mpfr_get_prec(nu));
    number_parse(period, system_is_sampled(&loop->system) ? loop->system.formulation.period : "1");
    mpfr_atan(nu, nu, MPFR_RNDN);
    mpfr_mul_2si(nu, nu, 1, MPFR_RNDN);
    mpfr_div(nu, nu, period, MPFR_RNDN);
    scratch_clear(&scratch);
}
