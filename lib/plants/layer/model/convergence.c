/* Compares the poles at three resolutions, in double precision. The two finer ones must agree much
 * better than the coarsest does with them, or no error is estimated. */
#include "plants/layer/model/convergence.h"

#include "arith/ball/claim.h"
#include "arith/dense/lapack.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/report.h"
#include "plants/layer/model/galerkin.h"
#include "plants/layer/model/profile.h"

#include <stdlib.h>

/* Fewer than the first would not resolve the thin layers at the slots, on which a gain depends. */
enum { LEAST_CHOSEN = 48, MOST_CHOSEN = 600, RESOLUTIONS = 3 };

/* Differences below this are taken for rounding. */
static const double ROUNDING = 1e-9;

/* With a larger error, nothing is said of the next wave. */
static const double TELLING_ERROR = 1e-3;

static const double LEAST_SHARE_OF_MODULUS = 0.01;

/* The poles of some waves, a row of `functions` for each. */
struct spectrum {
    size_t first, waves, functions;
    double complex *poles;
    const struct galerkin *galerkin;
};

/* Poles that cannot be found are NaN. The walls' states feel no others, and are left out. */
static void find_poles(void *context, size_t index) {
    const struct spectrum *s = context;
    const size_t order = s->functions;
    double complex *a = memory_alloc(order * order, sizeof *a), *poles = s->poles + index * order;
    struct wave w;
    const bool ok = galerkin_init_wave(&w, s->galerkin, s->first + index);
    for (size_t k = 0; k < order * order; k++)
        a[k] = mat_get_d(&w.a[RE], k / order, k % order) +
               I * mat_get_d(&w.a[IM], k / order, k % order);
    if (!ok || !mag_is_finite(mag_add(mat_norm(&w.a[RE]), mat_norm(&w.a[IM]))) ||
        !lapack_eigenvalues(poles, a, order))
        for (size_t k = 0; k < order; k++)
            poles[k] = NAN;
    wave_clear(&w);
    free(a);
}

static void spectrum_init(struct spectrum *s, const struct layer *layer, const struct mat *series,
                          size_t first, size_t last, size_t functions) {
    enum { NS_PER_CUBE = 10 };
    const size_t waves = last - first + 1;
    struct galerkin g;
    report_progress("the poles with %zu functions", functions);
    galerkin_init(&g, layer, series, functions, PREC_DOUBLE);
    *s = (struct spectrum){first, waves, functions,
                           memory_alloc(waves * functions, sizeof *s->poles), &g};
    parallel_for(waves, NS_PER_CUBE * (double)waves * pow((double)functions, 3), find_poles, s);
    s->galerkin = NULL;
    galerkin_clear(&g);
}

static double rightmost(const struct spectrum *s) {
    double most = -INFINITY;
    for (size_t k = 0; k < s->waves * s->functions; k++)
        most = fmax(most, creal(s->poles[k]));
    return most;
}

/* How far the watched poles of `from` are from the nearest of the same wave in `to`. */
static double distance_to(const struct spectrum *from, const struct spectrum *to) {
    const double watched = fmin(0, rightmost(from));
    double worst = 0;
    for (size_t k = 0; k < from->waves * from->functions; k++) {
        const double complex pole = from->poles[k];
        const double complex *others = to->poles + k / from->functions * to->functions;
        double nearest = INFINITY;
        if (creal(pole) < watched)
            continue;
        for (size_t j = 0; j < to->functions; j++)
            nearest = fmin(nearest, cabs(others[j] - pole));
        const double scale = fmax(fabs(creal(pole)), LEAST_SHARE_OF_MODULUS * cabs(pole));
        worst = fmax(worst, scale > 0 ? nearest / scale : INFINITY);
    }
    return worst;
}

static double distance(const struct spectrum *a, const struct spectrum *b) {
    return fmax(distance_to(a, b), distance_to(b, a));
}

/* The error of the first. */
static double judge(const struct spectrum s[RESOLUTIONS]) {
    const double coarse = distance(&s[0], &s[2]), fine = distance(&s[1], &s[2]);
    return fine <= fmax(coarse / 2, ROUNDING) ? coarse + fine : INFINITY;
}

/* About a quarter more, in eights. */
static size_t finer(size_t functions) {
    return (functions + functions / 5) / 8 * 8 + 8;
}

/* A growing wave needs about as many functions as the profile does. */
static size_t first_functions(const struct layer *layer, const struct mat *series) {
    const size_t terms = profile_terms(series, digits_error(CONVERGED_DIGITS + 1)) / 8 * 8;
    return layer->functions       ? (size_t)layer->functions
           : terms < LEAST_CHOSEN ? LEAST_CHOSEN
           : terms < MOST_CHOSEN  ? terms
                                  : MOST_CHOSEN;
}

bool convergence_find(struct convergence *c, const struct layer *layer, const struct mat *series,
                      struct error *err) {
    const double allowed = mag_to_double(digits_error(CONVERGED_DIGITS + 1));
    const size_t waves = (size_t)layer->waves;
    struct spectrum s[RESOLUTIONS], next;
    if (!lapack_load(err))
        return false;
    for (size_t k = 0; k < RESOLUTIONS; k++)
        spectrum_init(&s[k], layer, series, 1, waves,
                      k > 0 ? finer(s[k - 1].functions) : first_functions(layer, series));
    while (!layer->functions && judge(s) > allowed && s[1].functions <= MOST_CHOSEN) {
        free(s[0].poles);
        s[0] = s[1];
        s[1] = s[2];
        spectrum_init(&s[2], layer, series, 1, waves, finer(s[1].functions));
    }
    const double error = judge(s);
    spectrum_init(&next, layer, series, waves + 1, waves + 1, s[0].functions);
    *c = (struct convergence){s[0].functions,
                              {mag_of_double(error)},
                              error < TELLING_ERROR && rightmost(&next) > 0 ? waves + 1 : 0};
    for (size_t k = 0; k < RESOLUTIONS; k++)
        free(s[k].poles);
    free(next.poles);
    return layer->functions || error <= allowed ||
           FAIL_NO(err,
                   "the growing poles have not converged to %d digits with %zu functions; choose "
                   "a number with --functions, or a thicker or more viscous layer",
                   CONVERGED_DIGITS, c->functions);
}
