/* Fits the logarithm of the spectrum by weighted least squares, and extrapolates the width. */
#include "plants/sheet/results/strip.h"

#include "base/memory.h"

#include <stdlib.h>

/* A coefficient counts as resolved down to this share of the largest. The share is fixed, and the
 * weights fall to zero over the last decade above it, so that the fit is a continuous function of
 * the sheet and does not depend on the tolerance of the run. */
static const double FLOOR = 1e-6;

/* The form is asymptotic, so the lowest wavenumbers are left out: those up to the largest one. And
 * the upper half of the grid's wavenumbers is distorted by aliasing. */
enum { ALIASED_FROM = 2, FEWEST_FITTED = 4 };

/* A spectrum does not have the fitted form if its scatter about the fit gives the width a standard
 * error above the first number plus the second times the width. */
static const double MOST_SCATTER = 0.03, MOST_RELATIVE_SCATTER = 0.15;

/* The basis of the fit, with the data as a further column. */
enum { CONSTANT, LOG_N, MINUS_N, LOG_AMPLITUDE, COLUMNS };

struct point {
    double of[COLUMNS], weight;
    double error, weight_slope; /* of the logarithm of the amplitude, and by it */
};

static double amplitude(const struct snapshot *s, size_t n) {
    return hypot(snapshot_amplitude(s, OF_X, n), snapshot_amplitude(s, OF_Y, n));
}

static size_t collect(struct point *points, const struct snapshot *s, double level) {
    size_t leading = 1, count = 0;
    for (size_t n = 2; n <= s->modes; n++)
        leading = amplitude(s, n) > amplitude(s, leading) ? n : leading;
    const double least = level * amplitude(s, leading);
    for (size_t n = leading + 1; n <= (s->modes + 1) / ALIASED_FROM; n++)
        if (amplitude(s, n) > least)
            points[count++] =
                (struct point){{1, log((double)n), -(double)n, log(amplitude(s, n) / least)},
                               (double)n * fmin(1, log10(amplitude(s, n) / least)),
                               M_SQRT2 * hypot(s->noise[OF_X], s->noise[OF_Y]) / amplitude(s, n),
                               amplitude(s, n) < 10 * least ? (double)n / M_LN10 : 0};
    return count;
}

static double inner(const struct point *points, size_t count, size_t a, size_t b) {
    double sum = 0;
    for (size_t k = 0; k < count; k++)
        sum += points[k].weight * points[k].of[a] * points[k].of[b];
    return sum;
}

static struct fitted fit(const struct snapshot *s, double level) {
    struct point *points = memory_alloc(s->modes, sizeof *points);
    const size_t count = collect(points, s, level);
    struct fitted width = {NAN, 0};
    if (count >= FEWEST_FITTED) {
        /* Gram-Schmidt leaves in the column of ρ what the other two cannot explain. */
        for (size_t done = CONSTANT; done < MINUS_N; done++)
            for (size_t later = done + 1; later < COLUMNS; later++) {
                const double share =
                    inner(points, count, done, later) / inner(points, count, done, done);
                for (size_t k = 0; k < count; k++)
                    points[k].of[later] -= share * points[k].of[done];
            }
        const double square = inner(points, count, MINUS_N, MINUS_N);
        width.value = inner(points, count, MINUS_N, LOG_AMPLITUDE) / square;
        double misfit = 0;
        for (const struct point *p = points; p < points + count; p++) {
            const double residual = p->of[LOG_AMPLITUDE] - width.value * p->of[MINUS_N];
            /* An error moves both the point and its weight. */
            width.error += p->error * fabs(p->of[MINUS_N]) / square *
                           (p->weight + p->weight_slope * fabs(residual));
            misfit += p->weight * residual * residual;
        }
        const double scatter = sqrt(misfit / (double)(count - LOG_AMPLITUDE) / square);
        if (scatter > MOST_SCATTER + MOST_RELATIVE_SCATTER * fabs(width.value))
            width = (struct fitted){NAN, 0};
    }
    free(points);
    return width;
}

/* The bound on the error of X is the same for every wavenumber, and is usually far too large for
 * the smallest ones. A fit without them is less sensitive, and confirms the full one where they
 * agree.
 */
struct fitted strip_width(const struct snapshot *s) {
    enum { COARSER_FITS = 3 };
    struct fitted width = fit(s, FLOOR);
    for (int k = 1; k <= COARSER_FITS; k++) {
        const struct fitted coarser = fit(s, FLOOR * pow(10, k));
        width.error = fmin(width.error, coarser.error + fabs(coarser.value - width.value));
    }
    return width;
}

/* Where the line through samples i − 1 and i reaches zero. */
static double zero_of_line(const double *times, const double *widths, size_t i) {
    return widths[i] < widths[i - 1]
               ? times[i] + widths[i] * (times[i] - times[i - 1]) / (widths[i - 1] - widths[i])
               : NAN;
}

struct fitted strip_closing_time(const double *times, const double *widths, size_t count,
                                 size_t modes) {
    /* A grid cannot tell a strip narrower than this from none, and aliasing then spoils the fit. */
    const double narrowest = 1 / (double)modes;
    size_t end = 0;
    while (end < count && !(widths[end] < narrowest))
        end++;
    if (end < 3)
        return (struct fitted){NAN, 0};
    const size_t last = end - 1;
    const double time = zero_of_line(times, widths, last);
    const double earlier = zero_of_line(times, widths, last - 1);
    const double slope = widths[last] / (time - times[last]);
    const double steps_ahead = (time - times[last]) / (times[last] - times[last - 1]);
    const double error = fabs(time - earlier) * fmax(1, steps_ahead) + narrowest / slope;
    return (struct fitted){isfinite(error) ? time : NAN, error};
}
