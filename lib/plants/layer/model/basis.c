/* The Legendre series of the basis, from ∫Pⱼ = (Pⱼ₊₁ − Pⱼ₋₁)/(2j + 1). */
#include "plants/layer/model/basis.h"

struct legendre_sum basis_function(size_t j, size_t derivative) {
    static const struct legendre_sum OF_LIFTS[LIFTS][DERIVATIVES] = {
        {{1, {{0, 1, 1}}}, {0}, {0}},
        {{2, {{1, 6, 5}, {3, -1, 5}}}, {2, {{0, 1, 1}, {2, -1, 1}}}, {1, {{1, -3, 1}}}},
    };
    const long k = 2 * (long)j + 1;
    if (j < LIFTS)
        return OF_LIFTS[j][derivative];
    if (derivative == 2)
        return (struct legendre_sum){1, {{j, 1, 1}}};
    if (derivative == 1)
        return (struct legendre_sum){2, {{j - 1, -1, k}, {j + 1, 1, k}}};
    return (struct legendre_sum){
        3, {{j - 2, 1, k * (k - 2)}, {j, -2, (k - 2) * (k + 2)}, {j + 2, 1, k * (k + 2)}}};
}

void legendre_values(double *p, size_t count, double s) {
    for (size_t k = 0; k < count; k++) {
        const double n = (double)k;
        p[k] = k == 0 ? 1 : k == 1 ? s : ((2 * n - 1) * s * p[k - 1] - (n - 1) * p[k - 2]) / n;
    }
}

void basis_values(double *values, size_t count, size_t derivative, const double *p) {
    for (size_t j = 0; j < count; j++) {
        const struct legendre_sum f = basis_function(j, derivative);
        values[j] = 0;
        for (const struct legendre_term *t = f.terms; t < f.terms + f.count; t++)
            values[j] += legendre_weight(t) * p[t->degree];
    }
}
