/* Forms A − BK in balls and in rationals. */
#include "control/analysis/loop.h"

#include "arith/number/number.h"
#include "base/bounds.h"
#include "base/memory.h"
#include "control/analysis/delay_line.h"
#include "numerics/eigen/basis.h"
#include "numerics/eigen/complex_poles.h"

#include <stdlib.h>

/* An error of λ is multiplied by |hλ|, which a stream's exponents keep below this. */
enum { SAMPLING_BITS = 32 };

void system_load_standard(struct factored *a, struct factored *b, const struct linear_system *p,
                          const struct decimals *gain, mpfr_prec_t prec) {
    const bool apart = system_has_e(p) && !system_is_sampled(p);
    struct linear_system given = *p;
    struct ballmat blocks[3] = {0};
    if (apart)
        given.e = (struct decimals){0};
    system_load_a(&blocks[0], &given, prec);
    if (gain && gain->rows > 0) {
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
    const struct loop *loop = context;
    if (!system_is_sampled(&loop->system) || loop->system.dual) {
        system_load_standard(m, NULL, &loop->system, &loop->gain, prec);
        delay_line_narrow(m, loop);
        return true;
    }
    struct ballmat matrices[LOOP_MATRICES], a, b;
    loop_load(matrices, loop, prec);
    const bool ok =
        loop_init_sampled(&a, &b, loop, matrices) ||
        FAIL_INPUT(err, "the period is too long for this A: its exponential is out of range");
    if (ok) {
        factored_init_loop(m, &a, &b, &matrices[LOOP_K]);
        delay_line_narrow(m, loop);
    }
    for (size_t k = 0; k < LOOP_MATRICES; k++)
        ballmat_clear(&matrices[k]);
    return ok;
}

static void exact_loop(struct ratmat *m, const void *context, struct selection states) {
    const struct loop *loop = context;
    system_exact_a(m, &loop->system, states);
    if (loop_is_closed(loop)) {
        const struct selection inputs = selection_all(loop->gain.rows);
        struct ratmat b, k;
        system_exact_b(&b, &loop->system, states, inputs);
        ratmat_init_decimals(&k, &loop->gain, inputs, states);
        ratmat_addmul(m, -1, &b, &k);
        RATMAT_CLEAR(&b, &k);
    }
}

struct matrix_source loop_matrix_source(const struct loop *loop) {
    const bool rational = !system_is_sampled(&loop->system) && delay_line_idle_poles(loop) == 0;
    return (struct matrix_source){loop, load_loop, rational ? exact_loop : NULL};
}

static bool load_block(struct factored *m, const void *context, mpfr_prec_t prec,
                       struct error *err) {
    const struct open_block *block = context;
    struct factored whole;
    (void)err;
    system_load_standard(&whole, NULL, block->system, NULL, prec);
    factored_init_selection(m, &whole, block->states, block->states);
    factored_clear(&whole);
    return true;
}

static void exact_block(struct ratmat *m, const void *context, struct selection indices) {
    const struct open_block *block = context;
    size_t *list = memory_alloc(indices.count, sizeof *list);
    for (size_t i = 0; i < indices.count; i++)
        list[i] = selection_at(block->states, selection_at(indices, i));
    system_exact_a(m, block->system, (struct selection){list, indices.count});
    free(list);
}

struct matrix_source open_block_source(const struct open_block *block) {
    return (struct matrix_source){block, load_block, exact_block};
}

bool system_poles_init(struct poles *poles, const struct linear_system *p,
                       struct matrix_source source, mpfr_prec_t bits, struct error *err) {
    if (!system_is_complex(p))
        return poles_init(poles, source, (struct poles_goal){bits}, err);
    const bool ok = complex_poles_init(poles, source, (struct poles_goal){bits}, err);
    if (p->dual) {
        eigenvalues_conjugate(&poles->values);
        poles_sort(poles, false, bits);
    }
    return ok;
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

bool poles_sample(struct poles *poles, const char *period) {
    bool sampled = true;
    mpfr_t h;
    mpfr_init2(h, poles->values.prec);
    number_parse(h, period);
    for (size_t k = 0; k < poles_count(poles) && sampled; k++)
        sampled = sample_pole(poles, k, h);
    mpfr_clear(h);
    return sampled;
}

static bool is_resolved(const struct poles *poles, mpfr_prec_t bits) {
    for (size_t k = 0; k < poles_count(poles); k++) {
        const struct radius radius = poles->bounds[k].radius;
        const struct mag goal = mag_mul_2exp(eigenvalue_modulus(&poles->values, k), -(double)bits);
        if (mag_lt(mag_max(radius.data, goal), radius.rounding))
            return false;
    }
    return true;
}

static void add_zeros(struct poles *poles, size_t count) {
    struct poles zeros;
    poles_init_blank(&zeros, count, poles->values.prec);
    for (size_t k = 0; k < count; k++)
        zeros.bounds[k] = (struct pole){ZERO_RADIUS, {MAG_ZERO}, .imaginary = true, .real = true};
    poles_append(poles, &zeros);
    poles_clear(&zeros);
}

bool loop_poles_init(struct poles *poles, const struct loop *loop, mpfr_prec_t bits,
                     struct error *err) {
    if (system_is_sampled(&loop->system) && !loop_is_closed(loop) && loop_is_plain(loop)) {
        const struct linear_system plant = system_unsampled(&loop->system);
        const struct loop continuous = loop_view(&plant, NULL);
        if (!system_poles_init(poles, &plant, loop_matrix_source(&continuous), bits + SAMPLING_BITS,
                               err))
            return false;
        if (poles_sample(poles, loop->system.formulation.period) && is_resolved(poles, bits))
            return true;
        poles_clear(poles);
    }
    const bool ok = system_poles_init(poles, &loop->system, loop_matrix_source(loop), bits, err);
    add_zeros(poles, delay_line_idle_poles(loop) / system_state_width(&loop->system));
    return ok;
}
