/* Integrates over each interval the polynomial through the samples nearest to it. In Newton's form
 * the last terms of that polynomial estimate its error. */
#include "numerics/ode/quadrature.h"

enum { MOST_POINTS = 10 };

struct estimate quadrature_of_samples(double *parts, const double *t, const double *f,
                                      size_t count) {
    const size_t points = count < MOST_POINTS ? count : MOST_POINTS;
    double error = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        const double h = t[i + 1] - t[i];
        double nodes[MOST_POINTS], differences[MOST_POINTS], basis[MOST_POINTS + 1] = {1};
        double term = 0, term_before = 0;
        parts[i] = 0;
        for (size_t k = 0, low = i, high = i; k < points; k++) {
            const size_t next = k == 0                                    ? i
                                : (k % 2 && high + 1 < count) || low == 0 ? ++high
                                                                          : --low;
            nodes[k] = (t[next] - t[i]) / h;
            differences[k] = f[next];
            for (size_t j = k; j-- > 0;)
                differences[j] = (differences[j + 1] - differences[j]) / (nodes[k] - nodes[j]);
            double moment = 0; /* of the product of s − nodes[j] over j < k, which `basis` holds */
            for (size_t j = k + 1; j-- > 0;) {
                moment += basis[j] / (double)(j + 1);
                basis[j + 1] += basis[j];
                basis[j] *= -nodes[k];
            }
            term_before = term;
            term = h * differences[0] * moment;
            parts[i] += term;
        }
        /* One term may vanish by chance, so the one before counts too where the series is long. */
        error += fabs(term) + (points == MOST_POINTS ? fabs(term_before) : 0);
    }
    return (struct estimate){mag_of_double(error)};
}
