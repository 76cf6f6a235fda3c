/* Forms A − BK in balls and in rationals. */
#include "control/analysis/loop.h"

#include "arith/number/number.h"
#include "base/bounds.h"
#include "base/memory.h"
#include "numerics/eigen/basis.h"

#include <stdlib.h>

void system_load_standard(struct factored *a, struct factored *b, const struct linear_system *p,
                          const struct decimals *gain, mpfr_prec_t prec) {
    const bool apart = system_has_e(p) && !system_is_sampled(p);
    struct linear_system given = *p;
    struct ballmat blocks[3] = {0};
    if (apart)
        given.e = (struct decimals){0};
    system_load_a(&blocks[0], &given, prec);
    if (gain) {
        system_load_b(&blocks[1], &given, prec);
        ballmat_init_decimals(&blocks[2], gain, prec);
    }
    factored_init_loop(a, &blocks[0], &blocks[1], &blocks[2]);
    if (b) {
        system_load_b(&blocks[1], &given, prec);
        factored_init(b, &blocks[1]);
    }
    if (!apart)
        return;
    struct factored e;
    struct ballmat inverse;
    system_load_e(&blocks[0], p, prec);
    factored_init(&e, &blocks[0]);
    system_invert_e(&inverse, p, prec);
    factored_solve(a, &e, &inverse);
    a->overstated = true;
    if (b)
        factored_solve(b, &e, &inverse);
    factored_clear(&e);
    ballmat_clear(&inverse);
}

static bool load_loop(struct factored *m, const void *context, mpfr_prec_t prec,
                      struct error *err) {
    const struct system_loop *loop = context;
    (void)err;
    system_load_standard(m, NULL, loop->system, loop->gain, prec);
    if (loop->states.indices) {
        struct factored whole = *m;
        factored_init_selection(m, &whole, loop->states, loop->states);
        factored_clear(&whole);
    }
    return true;
}

static void exact_loop(struct ratmat *m, const void *context, struct selection indices) {
    const struct system_loop *loop = context;
    size_t *list = memory_alloc(indices.count, sizeof *list);
    for (size_t i = 0; i < indices.count; i++)
        list[i] = selection_at(loop->states, selection_at(indices, i));
    const struct selection states = {list, indices.count};
    system_exact_a(m, loop->system, states);
    if (loop->gain) {
        const struct selection inputs = selection_all(loop->gain->rows);
        struct ratmat b, k;
        system_exact_b(&b, loop->system, states, inputs);
        ratmat_init_decimals(&k, loop->gain, inputs, states);
        ratmat_addmul(m, -1, &b, &k);
        RATMAT_CLEAR(&b, &k);
    }
    free(list);
}

struct matrix_source system_loop_source(const struct system_loop *loop) {
    return (struct matrix_source){loop, load_loop,
                                  system_is_sampled(loop->system) ? NULL : exact_loop};
}

static struct system_loop view_of(const struct loop *loop) {
    return (struct system_loop){&loop->system, loop_is_closed(loop) ? &loop->gain : NULL};
}

static bool load_any_loop(struct factored *m, const void *context, mpfr_prec_t prec,
                          struct error *err) {
    const struct loop *loop = context;
    const struct system_loop view = view_of(loop);
    if (!system_is_sampled(&loop->system))
        return load_loop(m, &view, prec, err);
    struct ballmat matrices[LOOP_MATRICES], a, b;
    loop_load(matrices, loop, prec);
    const bool ok =
        loop_init_sampled(&a, &b, loop, matrices) ||
        FAIL_INPUT(err, "the period is too long for this A: its exponential is out of range");
    if (ok)
        factored_init_loop(m, &a, &b, &matrices[LOOP_K]);
    for (size_t k = 0; k < LOOP_MATRICES; k++)
        ballmat_clear(&matrices[k]);
    return ok;
}

static void exact_any_loop(struct ratmat *m, const void *context, struct selection indices) {
    const struct system_loop view = view_of(context);
    exact_loop(m, &view, indices);
}

struct matrix_source loop_matrix_source(const struct loop *loop) {
    return (struct matrix_source){loop, load_any_loop,
                                  system_is_sampled(&loop->system) ? NULL : exact_any_loop};
}

/* Replaces λ by exp(hλ). False if that leaves the range of a stream, or the disc is too wide for
 * |exp(z) − 1| ≤ 2|z|. */
static bool sample_pole(struct poles *poles, size_t k, mpfr_srcptr period) {
    struct pole *pole = &poles->bounds[k];
    mpfr_ptr re = mat_at(&poles->values, k, 0), im = mat_at(&poles->values, k, 1);
    const bool at_zero = pole->real && pole->imaginary;
    mpfr_mul(re, re, period, MPFR_RNDN);
    mpfr_mul(im, im, period, MPFR_RNDN);
    struct radius radius = radius_mul(pole->radius, mag_of(period));
    radius.rounding = mag_add(radius.rounding,
                              mag_mul_2exp(mag_add(eigenvalue_modulus(&poles->values, k), MAG_ONE),
                                           3 - (double)poles->values.prec));
    if (mpfr_cmpabs_ui(re, MAX_EXPONENT) > 0 || mag_lt(MAG_ONE, radius_total(radius)))
        return false;
    struct scratch scratch;
    mpfr_ptr modulus = scratch_init(&scratch, poles->values.prec);
    mpfr_exp(modulus, re, MPFR_RNDN);
    mpfr_sin_cos(im, re, im, MPFR_RNDN);
    mpfr_mul(re, re, modulus, MPFR_RNDN);
    mpfr_mul(im, im, modulus, MPFR_RNDN);
    pole->radius = at_zero ? ZERO_RADIUS : radius_mul(radius, mag_mul_2exp(mag_of(modulus), 1));
    pole->sensitivity.about =
        mag_mul(pole->sensitivity.about, mag_mul(mag_of(period), mag_of(modulus)));
    pole->imaginary = false;
    scratch_clear(&scratch);
    return true;
}

bool system_loop_poles(struct poles *poles, const struct system_loop *loop, mpfr_prec_t bits,
                       struct error *err) {
    /* An error of λ is multiplied by |hλ|, which a stream's exponents keep below this. */
    enum { EXPONENT_BITS = 32 };
    if (system_is_sampled(loop->system) && !loop->gain) {
        const struct linear_system plant = system_unsampled(loop->system);
        const struct system_loop continuous = {&plant, NULL, loop->states};
        if (!poles_init(poles, system_loop_source(&continuous),
                        (struct poles_goal){bits + EXPONENT_BITS}, err))
            return false;
        mpfr_t period;
        mpfr_init2(period, poles->values.prec);
        number_parse(period, loop->system->formulation.period);
        bool sampled = true;
        for (size_t k = 0; k < poles_count(poles) && sampled; k++)
            sampled =
                sample_pole(poles, k, period) &&
                mag_le(poles->bounds[k].radius.rounding,
                       mag_max(poles->bounds[k].radius.data,
                               mag_mul_2exp(eigenvalue_modulus(&poles->values, k), -(double)bits)));
        mpfr_clear(period);
        if (sampled)
            return true;
        poles_clear(poles);
    }
    return poles_init(poles, system_loop_source(loop), (struct poles_goal){bits}, err);
}
