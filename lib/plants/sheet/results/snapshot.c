/* Takes a sample out of a saved run, and carries the error of X over to the sheet. */
#include "plants/sheet/results/snapshot.h"

#include <float.h>

/* A sheet below 2^−FLAT_BITS is linear to more digits than a double has. */
enum { FLAT_BITS = 60 };

/* The rounding of a transform in double, relative to the largest coefficient. */
static const double TRANSFORM_ERROR = 8 * DBL_EPSILON;

double snapshot_amplitude(const struct snapshot *s, size_t coordinate, size_t n) {
    const double *c = s->zeta.d + PER_MODE * n + (coordinate == OF_X ? X_RE : Y_RE);
    return hypot(c[0], c[1]);
}

/* The error that vs-simulate has estimated is usually far below what the label of X allows. That
 * estimate also holds for y on its own scale. */
static void set_noise(struct snapshot *s, const struct saved_run *run, size_t sample) {
    const struct mat x = mat_row(&run->x, sample);
    struct mag whole = mat_weighted_max(&x, NULL);
    if (run->estimate.rows > 0) {
        const struct mat estimate = mat_row(&run->estimate, sample);
        mag_raise(&whole, mat_weighted_max(&estimate, NULL));
    }
    mag_raise(&whole, mat_weighted_max(&s->mean, NULL));
    const double size = mag_to_double(mag_mul_2exp(whole, (double)s->shift));
    double height = mag_to_double(mag_mul_2exp(mat_magnitude(&s->mean, 0, OF_Y), (double)s->shift));
    for (size_t n = 1; n <= s->modes + 1; n++)
        height = fmax(height, snapshot_amplitude(s, OF_Y, n));
    const bool estimated = run->simulated && !mag_is_zero(run->energy_error.about);
    const double relative = mag_to_double(saved_run_entry_error(run).about) + TRANSFORM_ERROR;
    s->noise[OF_X] = relative * size;
    s->noise[OF_Y] = estimated ? fmin(s->noise[OF_X], relative * height + TRANSFORM_ERROR * size)
                               : s->noise[OF_X];
}

/* The spectrum of a sheet falls, so where it has fallen below the noise the true coefficients are
 * taken to be no larger than twice the computed ones beyond. Each stands for n and −n. */
static void set_errors(struct snapshot *s, size_t coordinate) {
    double envelope = 0;
    for (size_t n = s->modes + 1; n > 0; n--) {
        envelope = fmax(envelope, snapshot_amplitude(s, OF_X, n) + snapshot_amplitude(s, OF_Y, n));
        double error = 2 * M_SQRT2 * fmin(s->noise[coordinate], 3 * envelope);
        for (size_t order = 0; order < DERIVATIVES; order++, error *= (double)n)
            s->error[coordinate][order] += error;
    }
    s->error[coordinate][0] += s->noise[coordinate]; /* of the mean */
}

void snapshot_init(struct snapshot *s, const struct saved_run *run,
                   const struct ballmat *from_states, size_t sample) {
    struct mat all;
    *s = (struct snapshot){.modes = run->system.modes};
    mat_init(&all, 1, from_states->rows, run->x.prec);
    saved_run_coefficients(&all, from_states, &run->x, &run->rest, sample);
    mat_init(&s->mean, 1, COORDINATES, all.prec);
    mat_gather_columns(&s->mean, &all, (const size_t[]){X_RE, Y_RE});
    struct mat mean = mat_view(&all, 0, 0, 1, PER_MODE);
    mat_zero(&mean);
    const long exponent = mag_exponent(mat_weighted_max(&all, NULL));
    s->shift = exponent < -FLAT_BITS ? -FLAT_BITS - exponent : 0;
    mat_init(&s->zeta, 1, all.cols, PREC_DOUBLE);
    mat_set_2exp(&s->zeta, &all, s->shift);
    mat_clear(&all);
    set_noise(s, run, sample);
    set_errors(s, OF_X);
    set_errors(s, OF_Y);
}

void snapshot_clear(struct snapshot *s) {
    MAT_CLEAR(&s->zeta, &s->mean);
}
