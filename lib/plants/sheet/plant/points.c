/* Takes points at equal steps of circulation to Fourier coefficients, by trigonometric
 * interpolation. */
#include "plants/sheet/plant/points.h"

#include "arith/number/complex.h"
#include "arith/number/number.h"
#include "base/report.h"
#include "io/import/table.h"

#include <float.h>
#include <string.h>

enum {
    FEWEST_POINTS = 3,
    MOST_POINTS = 1 << 18, /* the transform of more would take many seconds */
    GUARD_BITS = 64,
};

/* The step from the last point to the first of the next period may be this many times the longest
 * of the others. A wrong period makes it about as long as all of them together. */
static const double MOST_CLOSING_STEP = 2;

/* A last point this close to the first, in steps, repeats it. */
static const double SAME_POINT = 0.01;

/* Rounding that the gain turns into this displacement, or into the sheet's own, ruins a run. */
static const double RUINOUS = 0.05;

static double distance(const struct mat *z, size_t from, size_t to, double shift) {
    return hypot(mat_get_d(z, to, 0) + shift - mat_get_d(z, from, 0),
                 mat_get_d(z, to, 1) - mat_get_d(z, from, 1));
}

/* Checks that the points make up one period, and leaves out a last one that begins the next. */
static bool check_period(struct mat *z, const char *path, struct error *err) {
    double longest = 0;
    for (size_t j = 1; j < z->rows; j++)
        longest = fmax(longest, distance(z, j - 1, j, 0));
    const double closing = distance(z, z->rows - 1, 0, 2 * M_PI);
    if (!(closing <= MOST_CLOSING_STEP * longest && isfinite(longest)))
        return FAIL_INPUT(
            err,
            "%s: x runs from %.4g to %.4g, which is not one period of the sheet; give "
            "x and y of points over a period of 2 pi, in the order of rising x on the "
            "flat sheet",
            path, mat_get_d(z, 0, 0), mat_get_d(z, z->rows - 1, 0));
    z->rows -= closing < SAME_POINT * distance(z, z->rows - 2, z->rows - 1, 0);
    return true;
}

/* Half a unit in the last place of the largest entry of a column, if that has as many digits as the
 * longest. A column of very short numbers, such as 0 and 0.1, is taken as exact. */
static struct mag column_rounding(const struct decimals *d, const struct mat *z, size_t column) {
    enum { EXACT_UP_TO = 2 };
    size_t digits = 0;
    struct mag largest = MAG_ZERO;
    for (size_t k = 0; k < d->count; k++)
        if (d->entries[k].col == column && number_parts(d->entries[k].word).digits > digits)
            digits = number_parts(d->entries[k].word).digits;
    for (size_t j = 0; j < z->rows; j++)
        mag_raise(&largest, mat_magnitude(z, j, column));
    if (digits <= EXACT_UP_TO && column == 1)
        return MAG_ZERO;
    const double leading = floor(mag_bits_over(largest, MAG_ONE) / BITS_PER_DIGIT);
    return mag_scale(mag_10exp(leading + 1 - (double)digits), 0.5);
}

/* The coefficients of ζ = z − γ. */
static void init_transform(struct mat *c, const struct mat *z) {
    struct mat zeta;
    struct fourier fourier;
    mat_init_transpose(&zeta, z, z->prec);
    mat_init(c, 1, fourier_size(z->rows), z->prec);
    for (size_t j = 0; j < z->rows; j++) {
        set_turn(c->m, j, z->rows);
        mpfr_sub(zeta.m + j, zeta.m + j, c->m, MPFR_RNDN);
    }
    fourier_init(&fourier, z->rows, z->prec);
    fourier_from_grid(c, &fourier, &zeta);
    fourier_clear(&fourier);
    mat_clear(&zeta);
}

/* Points that were held in single or double precision have that rounding, however many `digits`
 * they were printed with. It shows as a floor in the upper half of their spectrum. */
static struct mag binary_rounding(const struct mat *c, size_t digits) {
    enum { MOST_PRINTED_DIGITS = 24, FLOOR_MARGIN = 4 };
    const size_t half = PER_MODE * (c->cols / PER_MODE / 2 + 1);
    const struct mat upper = mat_view(c, 0, half, 1, c->cols - half);
    const struct mag floor = mag_scale(mat_weighted_max(&upper, NULL), FLOOR_MARGIN);
    const double spacing = 2 * M_PI * (digits <= FLT_DECIMAL_DIG ? FLT_EPSILON : DBL_EPSILON);
    return digits <= MOST_PRINTED_DIGITS && mag_le(floor, mag_of_double(spacing)) ? floor
                                                                                  : MAG_ZERO;
}

/* The points may begin at any multiple of π, such as −π. This counts γ from 0 again. A mean that is
 * no more than rounding is dropped, since nothing would ever make it decay. */
static void centre(struct mat *c, struct mag rounding) {
    mpfr_t pi;
    long turns = 0;
    mpfr_init2(pi, c->prec);
    mpfr_const_pi(pi, MPFR_RNDN);
    mpfr_remquo(c->m + X_RE, &turns, c->m + X_RE, pi, MPFR_RNDN);
    mpfr_clear(pi);
    for (size_t k = PER_MODE; turns % 2 && k < c->cols; k++)
        if (k / PER_MODE % 2)
            mpfr_neg(c->m + k, c->m + k, MPFR_RNDN);
    for (size_t k = 0; k < PER_MODE; k++)
        if (mag_le(mat_magnitude(c, 0, k), rounding))
            mat_set_d(c, 0, k, 0);
}

/* Copies the wavenumbers that the run has, and warns if the others amount to more than rounding. */
static void keep_wavenumbers(struct sheet *s, struct mat *c, size_t points, const char *path,
                             double tolerance) {
    const size_t modes = s->system.modes;
    const size_t room =
        PER_MODE * (modes + 1 + (s->how.nyquist == NYQUIST_KEEP && points == 2 * modes + 2));
    struct mat top = mat_view(c, 0, c->cols - PER_MODE, 1, PER_MODE);
    if (points % 2 == 0 && points / 2 <= modes) /* it now stands for two wavenumbers */
        mat_scale(&top, 0.5);
    const struct mat from = mat_view(c, 0, 0, 1, c->cols < room ? c->cols : room);
    struct mat to = mat_view(&s->points, 0, 0, 1, from.cols);
    mat_set(&to, &from);
    const struct mat rest = mat_view(c, 0, from.cols, 1, c->cols - from.cols);
    const struct mag dropped = mat_weighted_max(&rest, NULL);
    if (mag_lt(mag_max(s->point_rounding, mag_scale(mat_weighted_max(c, NULL), tolerance)),
               dropped) &&
        mag_lt(s->cutoff, dropped))
        report_note("warning: %s has wavenumbers above %zu, with coefficients up to %.1g, and they "
                    "are left out; --modes %zu keeps them all",
                    path, modes, mag_to_double(dropped), points / 2);
}

/* The states of the design leave out the mean, so a controlled run would seem to stall at it. */
static void note_mean(const struct mat *c, const char *path, double tolerance) {
    const double y = mat_get_d(c, 0, Y_RE);
    if (mag_lt(mag_scale(mat_weighted_max(c, NULL), tolerance), mat_magnitude(c, 0, Y_RE)))
        report_note("%s has the mean height %.3g, on which no gain acts, so an energy of about "
                    "%.3g will remain; subtract the mean from y to see the energy decay",
                    path, y, 2 * M_PI * y * y);
}

static bool take_points(struct sheet *s, const struct decimals *d, const char *path,
                        const struct controller *controller, double tolerance, struct error *err) {
    size_t digits = 0;
    for (size_t k = 0; k < d->count; k++)
        if (number_parts(d->entries[k].word).digits > digits)
            digits = number_parts(d->entries[k].word).digits;
    struct mat z, c;
    mat_init_decimals(&z, d,
                      loop_prec(&s->plant, controller, bits_for_digits((long)digits)) + GUARD_BITS);
    const bool ok = check_period(&z, path, err);
    if (ok) {
        s->point_rounding = mag_max(column_rounding(d, &z, 0), column_rounding(d, &z, 1));
        mat_init(&s->points, 1, s->plant.size, z.prec);
        init_transform(&c, &z);
        mag_raise(&s->point_rounding, binary_rounding(&c, digits));
        centre(&c, s->point_rounding);
        if (controller->feedback != FEEDBACK_NONE)
            note_mean(&c, path, tolerance);
        keep_wavenumbers(s, &c, z.rows, path, tolerance);
        mat_clear(&c);
    }
    mat_clear(&z);
    return ok;
}

bool points_read(struct sheet *s, const char *path, const struct controller *controller,
                 double tolerance, struct error *err) {
    static const char *const columns[] = {"x", "y", NULL};
    struct decimals d = {0};
    const struct import_hints hints = {.columns = columns};
    const char *source = table_is_literal(path) ? "--start" : path;
    if (!(table_is_literal(path) ? table_parse(&d, path, strlen(path), source, hints, err)
                                 : table_load(&d, path, hints, err)))
        return false;
    if (d.rows == 2)
        decimals_transpose(&d);
    const bool ok = ((d.cols == 2 && d.rows >= FEWEST_POINTS && d.rows <= MOST_POINTS) ||
                     FAIL_INPUT(err,
                                "%s is %zu by %zu, but --start needs two columns, x and y, for %d "
                                "to %d points",
                                source, d.rows, d.cols, FEWEST_POINTS, MOST_POINTS)) &&
                    take_points(s, &d, source, controller, tolerance, err);
    s->began_with_points = true;
    decimals_clear(&d);
    return ok;
}

/* The coefficients that are no larger than the rounding are taken to be nothing else. The loop
 * moves the sheet at its rate times them, for the time 2/N in which the top wavenumbers decay. Real
 * actuators also move it by their whole intensity times its displacement. */
void points_check_rounding(const struct sheet *s, const struct feedback_loop *loop) {
    if (s->points.cols == 0 || loop->controller->feedback == FEEDBACK_NONE)
        return;
    struct mat noise, rate;
    mat_init_set(&noise, &loop->initial, loop->initial.prec);
    mat_init(&rate, 1, noise.cols, noise.prec);
    for (size_t k = 0; k < noise.cols; k++)
        if (mag_lt(s->point_rounding, mat_magnitude(&noise, 0, k)))
            mat_set_d(&noise, 0, k, 0);
    ballmat_apply(&rate, &loop->closed, &noise);
    const struct mag size = mat_weighted_max(&loop->initial, NULL);
    struct mag fastest = mat_weighted_max(&rate, NULL);
    if (s->how.actuation == ACTUATION_EXACT)
        mag_raise(&fastest, mag_mul(size, mat_weighted_max(&noise, loop->control.gain_sizes)));
    const struct mag moved = mag_scale(fastest, 2 / (double)s->system.model_modes);
    if (mag_lt(mag_max(s->point_rounding, mag_min(size, mag_of_double(RUINOUS))), moved) &&
        mag_lt(s->point_rounding, size))
        report_note(
            "warning: K magnifies the rounding of the points of --start, about %.1g, into a "
            "displacement of about %.1g, which can blow the sheet up; give the points more "
            "digits, or remove their rounding with --cutoff %.1g",
            mag_to_double(s->point_rounding), mag_to_double(mag_min(moved, mag_10exp(300))),
            mag_to_double(s->point_rounding));
    MAT_CLEAR(&noise, &rate);
}
