/* Integrates, differentiates and sums Chebyshev series. */
#include "plants/layer/flow/base_flow.h"

#include "base/memory.h"
#include "plants/layer/model/profile.h"

#include <stdlib.h>

enum { SERIES_BITS = 56 };

static double term(const struct mat *series, size_t k) {
    return k < series->cols ? series->d[k] : 0;
}

bool base_flow_init(struct base_flow *base, const struct layer *layer, struct error *err) {
    struct mat series;
    *base = (struct base_flow){strtod(layer->distance, NULL)};
    const bool ok = profile_init_series(&series, layer, SERIES_BITS, err);
    const size_t terms = ok ? series.cols : 0;
    struct mat *u = &base->velocity, *psi = &base->stream_function, *shear = &base->shear;
    if (ok)
        mat_init_set(u, &series, PREC_DOUBLE);
    mat_clear(&series);
    mat_init(psi, 1, terms + 1, PREC_DOUBLE);
    mat_init(shear, 1, terms + 1, PREC_DOUBLE);
    for (size_t k = terms; k > 0; k--) {
        const double n = (double)k;
        psi->d[k] = base->b * ((k == 1 ? 2 : 1) * term(u, k - 1) - term(u, k + 1)) / (2 * n);
        shear->d[k - 1] = (term(shear, k + 1) + 2 * n * term(u, k) / base->b) / (k == 1 ? 2 : 1);
    }
    psi->d[0] = -chebyshev_value(psi, 0);
    return ok && (mag_is_finite(mat_norm(shear)) ||
                  FAIL_INPUT(err, "the profile is out of the range of double precision"));
}

void base_flow_clear(struct base_flow *base) {
    MAT_CLEAR(&base->stream_function, &base->velocity, &base->shear);
}

/* Clenshaw's recurrence. */
double chebyshev_value(const struct mat *series, double s) {
    double last = 0, before = 0;
    for (size_t k = series->cols; k-- > 1;) {
        const double next = series->d[k] + 2 * s * last - before;
        before = last, last = next;
    }
    return series->d[0] + s * last - before;
}

/* The remainder is d² times the divided difference f[s, s, s + d]. The recurrence is differenced
 * twice: `value` is its term at s, `slope` the derivative of that, and `second` the difference. */
void chebyshev_remainders(double *d, size_t count, const struct mat *series, double s) {
    double *storage = memory_alloc(2 * count, sizeof *storage);
    double value[2] = {0}, slope[2] = {0}, *second[2] = {storage, storage + count};
    for (size_t k = series->cols; k-- > 0;) {
        const size_t now = k % 2, last = 1 - now;
        const double factor = k > 0 ? 2 : 1, known = slope[last];
        double *to = second[now];
        const double *from = second[last];
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            to[i] = factor * ((s + d[i]) * from[i] + known) - to[i];
        slope[now] = factor * (s * slope[last] + value[last]) - slope[now];
        value[now] = series->d[k] + factor * s * value[last] - value[now];
    }
    for (size_t i = 0; i < count; i++)
        d[i] *= d[i] * second[0][i];
    free(storage);
}
