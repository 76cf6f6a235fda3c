/* Small-sample statistical condition estimates (Kenney and Laub, SIAM J. Sci. Comput. 15, 1994).
 * If an output changes by Σ g_k δ_k, then random δ_k within the radii r_k change it by about the
 * 2-norm of the g_k r_k. The worst case is their 1-norm, at most √count times as much. */
#include "arith/ball/probing.h"

#include "arith/ball/algebra.h"
#include "base/memory.h"
#include "base/random.h"

#include <stdlib.h>

enum {
    /* The largest of PROBES changes is below 1/MARGIN of the 2-norm with a chance of 10^−5. */
    PROBES = 4,
    MARGIN = 20,
    SPARE_BITS = 64, /* so that our rounding is small beside the changes that are measured */
};

/* The midpoints, taken as exact, and unless `seed` is NULL moved at random within the data's radii.
 */
static void init_point(struct ballmat *point, const struct ballmat *from, mpfr_prec_t prec,
                       uint64_t *seed) {
    MPFR_DECL_INIT(noise, 64);
    ballmat_init(point, from->rows, from->cols, from->count, prec);
    for (size_t i = 0; i < from->rows; i++)
        for (size_t k = from->start[i]; k < from->start[i + 1]; k++) {
            mag_to_mpfr(noise, seed ? random_probe(seed) : 0, from->radius[k].data);
            if (!mpfr_zero_p(noise) || !mpfr_zero_p(ballmat_value(from, k)))
                mpfr_add(ballmat_push(point, i, from->col[k], ZERO_RADIUS), ballmat_value(from, k),
                         noise, MPFR_RNDN);
        }
    ballmat_finish(point);
}

static void clear_all(struct ballmat *list, size_t count) {
    for (size_t k = 0; k < count; k++)
        ballmat_clear(&list[k]);
}

static bool evaluate_point(struct ballmat *outputs, const struct ball_function *f,
                           const struct ballmat *inputs, mpfr_prec_t prec, uint64_t *seed) {
    struct ballmat *point = memory_alloc(f->inputs, sizeof *point);
    for (size_t k = 0; k < f->inputs; k++)
        init_point(&point[k], &inputs[k], prec, seed);
    const bool ok = f->evaluate(outputs, point, f->context);
    clear_all(point, f->inputs);
    free(point);
    return ok;
}

/* Counts the entries that have a radius from the data, and finds a precision that resolves it. */
static size_t survey(mpfr_prec_t *prec, const struct ballmat *inputs, size_t count) {
    size_t uncertain = 0;
    double bits = 0;
    for (const struct ballmat *m = inputs; m < inputs + count; m++) {
        bits = fmax(bits, (double)m->values.prec);
        for (size_t k = 0; k < m->count; k++)
            if (mag_is_regular(m->radius[k].data)) {
                uncertain++;
                bits = fmax(bits, mag_bits_over(mag_of(ballmat_value(m, k)), m->radius[k].data));
            }
    }
    *prec = (mpfr_prec_t)bits + SPARE_BITS;
    return uncertain;
}

static void tighten(struct ballmat *output, const struct ballmat *changes, size_t stride,
                    double factor) {
    for (size_t i = 0; i < output->rows; i++)
        for (size_t k = output->start[i]; k < output->start[i + 1]; k++) {
            struct mag change = MAG_ZERO;
            for (size_t p = 0; p < PROBES; p++)
                mag_raise(&change, ballmat_entry_size(&changes[p * stride], i, output->col[k]));
            if (mag_is_regular(
                    change)) /* no change at all may only mean that it was not resolved */
                output->radius[k].data = mag_min(output->radius[k].data, mag_scale(change, factor));
        }
}

void probing_tighten(struct ballmat *outputs, const struct ball_function *f,
                     const struct ballmat *inputs) {
    mpfr_prec_t prec = 0;
    const size_t uncertain = survey(&prec, inputs, f->inputs), count = f->outputs;
    if (uncertain == 0)
        return;
    struct ballmat *centre = memory_alloc((PROBES + 1) * count, sizeof *centre);
    struct ballmat *changes = centre + count;
    uint64_t seed = 1;
    bool ok = evaluate_point(centre, f, inputs, prec, NULL);
    for (size_t p = 0; ok && p < PROBES; p++) {
        ok = evaluate_point(changes + p * count, f, inputs, prec, &seed);
        for (size_t k = 0; ok && k < count; k++)
            ballmat_add(&changes[p * count + k], -1, &centre[k]);
    }
    for (size_t k = 0; ok && k < count; k++)
        tighten(&outputs[k], changes + k, count, MARGIN * sqrt((double)uncertain));
    clear_all(centre, (PROBES + 1) * count);
    free(centre);
}
