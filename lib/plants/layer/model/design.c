/* Chooses the resolution and the precision of a design, computes its waves, and writes it. */
#include "plants/layer/model/design.h"

#include "arith/ball/precision.h"
#include "arith/number/number.h"
#include "base/bounds.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/report.h"
#include "io/stream/put.h"
#include "plants/layer/model/assembly.h"
#include "plants/layer/model/convergence.h"
#include "plants/layer/model/galerkin.h"
#include "plants/layer/model/profile.h"

#include <stdlib.h>

enum {
    USUAL_DIGITS = 16,
    DESIGN_GUARD_DIGITS = 16, /* for later tools to lose; the Kalman filter takes 12 */

    /* The Gram matrices have a condition number near the fourth power of the functions, and their
     * factors are applied on both sides. */
    CONDITION_POWER = 8,
    SPARE_BITS = 32,

    SEARCH_BITS = 56,     /* of the profile, for the poles in double */
    BYTES_PER_ENTRY = 80, /* beside its number and its digits */
    MATRICES_PER_WAVE = 8,
    SHARED_MATRICES = 16,
};

/* Terms that cancel are told from small ones by working below the parameters' last digits. */
static double parameter_bits(const struct layer *layer) {
    struct decimal entries[] = {{.word = layer->offset},
                                {.word = layer->distance},
                                {.word = layer->sensor_distance},
                                {.word = "1"}};
    return decimals_span_bits(&(struct decimals){.count = 4, .entries = entries});
}

/* The noise is small in the later states, and W must be right on the scale of each. */
static double working_bits(const struct layer *layer, struct digits digits) {
    const double bits = (double)bits_for_digits(digits.written);
    return (layer->sensors && layer->functions ? 2 * bits : bits) + SPARE_BITS +
           CONDITION_POWER * log2((double)(layer->functions + LIFTS)) + parameter_bits(layer);
}

static bool check_size(const struct layer *layer, struct digits digits, struct error *err) {
    const double states = (double)layer_states(layer), block = states / (double)layer->waves;
    const double bits = working_bits(layer, digits);
    if (bits > HIGHEST_PREC)
        return FAIL_INPUT(err, "the digits and the parameters are past the limit of %d bits",
                          HIGHEST_PREC);
    if (states > MAX_DIMENSION)
        return FAIL_INPUT(err, "A would be past the limit of %d rows", MAX_DIMENSION);
    const double number = mat_entry_bytes((mpfr_prec_t)bits);
    const double entries =
        states * (block * (layer->sensors ? 1.5 : 1) + READINGS * (double)layer->sensors) +
        8 * (double)layer->waves * (double)layer->pairs;
    const double matrices = MATRICES_PER_WAVE * (double)layer->waves + SHARED_MATRICES;
    return memory_check(entries * (number + 1.5 * (double)digits.written + BYTES_PER_ENTRY) +
                            matrices * block * block / 4 * number,
                        "the model", err);
}

static bool resolve(struct convergence *c, const struct layer *layer, struct error *err) {
    struct mat series;
    const bool ok = profile_init_series(&series, layer, SEARCH_BITS, err) &&
                    (layer->design == DESIGN_SHEET || convergence_find(c, layer, &series, err));
    mat_clear(&series);
    return ok;
}

static void put_convergence(struct stream *stream, const struct convergence *c) {
    const struct mag error = c->error.about;
    if (mag_is_finite(error))
        stream_put_magnitude(stream, "discretisation_error", error);
    if (!mag_is_finite(error))
        report_note("warning: %zu functions are too few: the growing poles have not begun to "
                    "converge; raise --functions, or leave it out",
                    c->functions);
    else if (mag_lt(digits_error(CONVERGED_DIGITS), error))
        report_note("warning: %zu functions are too few: the growing poles are off by about %.1g "
                    "of their growth rates; raise --functions, or leave it out",
                    c->functions, mag_to_double(error));
    if (c->next_growing)
        report_note("wave %zu grows too, and the design leaves it out; raise -N to control it",
                    c->next_growing);
}

struct job {
    struct wave *waves;
    bool *ok;
    struct galerkin galerkin;
};

static void compute_wave(void *context, size_t index) {
    struct job *job = context;
    job->ok[index] = galerkin_init_wave(&job->waves[index], &job->galerkin, index + 1);
}

static bool init_viscous(struct wave *waves, const struct layer *layer, mpfr_prec_t prec,
                         struct error *err) {
    const size_t count = (size_t)layer->waves;
    struct mat series;
    bool ok = profile_init_series(&series, layer, prec, err);
    if (ok) {
        struct job job = {waves, memory_alloc(count, sizeof *job.ok)};
        report_progress("the matrices, at %ld bits", prec);
        galerkin_init(&job.galerkin, layer, &series, (size_t)layer->functions, prec);
        parallel_for(count, MPFR_TERM_NS * (double)count * pow((double)layer->functions, 3),
                     compute_wave, &job);
        for (size_t k = 0; ok && k < count; k++)
            ok = job.ok[k] || FAIL_NO(err, "rounding spoils the energy of wave %zu", k + 1);
        galerkin_clear(&job.galerkin);
        free(job.ok);
    }
    mat_clear(&series);
    return ok;
}

bool design_put(struct stream *stream, const struct layer *given, long asked, struct error *err) {
    const struct digits digits =
        digits_of_formula("vs-layer", asked ? asked : USUAL_DIGITS, DESIGN_GUARD_DIGITS);
    struct layer layer = *given;
    struct convergence convergence = {0};
    if (!check_size(&layer, digits, err) || !resolve(&convergence, &layer, err))
        return false;
    layer.functions = (long)convergence.functions;
    if (!check_size(&layer, digits, err))
        return false;
    const mpfr_prec_t prec = (mpfr_prec_t)working_bits(&layer, digits);
    const size_t count = (size_t)layer.waves;
    struct wave *waves = memory_alloc(count, sizeof *waves);
    for (size_t k = 0; layer.design == DESIGN_SHEET && k < count; k++)
        wave_init_sheet(&waves[k], &layer, k + 1, prec);
    const bool ok = layer.design == DESIGN_SHEET || init_viscous(waves, &layer, prec, err);
    if (ok) {
        layer_put(stream, &layer);
        if (layer.design == DESIGN_VISCOUS)
            put_convergence(stream, &convergence);
        assembly_put(stream, &layer, waves, digits);
    }
    for (size_t k = 0; k < count; k++)
        wave_clear(&waves[k]);
    free(waves);
    return ok;
}
