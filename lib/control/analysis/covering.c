/* Covers the plane of λ with squares, on each of which M(λ) = [A − λE, B] is proved to have full
 * rank. With an approximate right inverse X = [X₁; X₂] at the centre λ₀, and for |λ − λ₀| ≤ h,
 *
 *     |I − M(λ) X| ≤ |I − M(λ₀) X| + (δA + (|λ₀| + h) δE) |X₁| + δB |X₂| + h |E X₁|.
 *
 * If the spectral radius of that is below 1, MX is not singular. Otherwise the square is quartered,
 * unless even h = 0 nearly fails. By symmetry the upper half of the unit disc is enough, and its
 * outside is the same problem with A and E exchanged. The work is in double, whose errors join the
 * radii.
 */
#include "control/analysis/covering.h"

#include "arith/ball/neumann.h"
#include "arith/dense/least_norm.h"
#include "arith/dense/product.h"
#include "base/memory.h"

#include <complex.h>
#include <stdlib.h>

enum { LARGEST_ORDER = 64, MOST_LEVELS = 44 };

static const double MOST_WORK = 2e8;        /* squares times n² (n + inputs): under a second */
static const double SQUARE_OVERHEAD = 2e4;  /* in the same units */
static const double UNDERFLOW = 0x1p-400;   /* covers what is too small for a double */
static const double LEAST_WEIGHT = 0x1p-10; /* of a column, relative to the most uncertain */
/* With less room than this at h = 0, the squares would shrink without end along the edge of
 * failure. */
static const double LEAST_ROOM = 1.25;

static const double HALF_DIAGONAL = 0.70711; /* of a unit square, rounded up */

/* M(λ) = fixed − λ moving. Both are n × (n + inputs), and scaled to order one. */
struct pencil {
    struct mat fixed, moving, fixed_radius, moving_radius;
    double *weights; /* a column that is less certain is used less by X */
    double work_left;
};

/* Copies m, with entry (i, j) divided by 2^(rows[i] + cols[j]), to the columns from `first` on. */
static void place(struct mat *value, struct mat *radius, const struct ballmat *m, size_t first,
                  const long *rows, const long *cols) {
    /* An entry of M and its products with X are rounded fewer times than this. */
    const double roundoff = 0x1p-52 * (2 * (double)value->cols + 8);
    MPFR_DECL_INIT(scaled, 64);
    for (size_t i = 0; i < m->rows; i++)
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++) {
            const long exponent = -rows[i] - cols[m->col[k]];
            mpfr_mul_2si(scaled, ballmat_value(m, k), exponent, MPFR_RNDN);
            const double entry = mpfr_get_d(scaled, MPFR_RNDN);
            *mat_at_d(value, i, first + m->col[k]) = entry;
            *mat_at_d(radius, i, first + m->col[k]) =
                mag_to_double(mag_mul_2exp(radius_total(m->radius[k]), (double)exponent)) +
                roundoff * fabs(entry) + UNDERFLOW;
        }
}

static struct mag row_size(const struct ballmat *m, size_t i) {
    struct mag size = MAG_ZERO;
    for (size_t k = m->start[i]; k < m->start[i + 1]; k++)
        mag_raise(&size, ballmat_upper_bound(m, k));
    return size;
}

/* The exponents that bring each row of E, and then each column of B, to order one. */
static void find_scales(long *rows, long *inputs, const struct ballmat *e,
                        const struct ballmat *b) {
    struct ballmat scaled;
    long *down = memory_alloc(e->rows, sizeof *down);
    for (size_t i = 0; i < e->rows; i++)
        down[i] = -(rows[i] = mag_exponent(row_size(e, i)));
    ballmat_init_copy(&scaled, b);
    ballmat_scale_2exp(&scaled, down, inputs);
    struct mag *sizes = ballmat_column_sizes(&scaled);
    for (size_t j = 0; j < b->cols; j++)
        inputs[j] = mag_exponent(sizes[j]);
    ballmat_clear(&scaled);
    free(sizes);
    free(down);
}

static void choose_weights(struct pencil *p) {
    double largest = 0;
    p->weights = memory_alloc(p->fixed.cols, sizeof *p->weights);
    for (size_t j = 0; j < p->fixed.cols; j++) {
        for (size_t i = 0; i < p->fixed.rows; i++)
            p->weights[j] += *mat_at_d(&p->fixed_radius, i, j) + *mat_at_d(&p->moving_radius, i, j);
        largest = fmax(largest, p->weights[j]);
    }
    for (size_t j = 0; j < p->fixed.cols; j++)
        p->weights[j] = fmax(p->weights[j] / largest, LEAST_WEIGHT);
}

/* The transpose of X, as rows of its real parts followed by its imaginary parts. */
static bool init_right_inverse(struct mat *x, const struct pencil *p, double complex at) {
    const size_t n = p->fixed.rows, width = p->fixed.cols;
    struct mat real_form, units;
    mat_init(&real_form, 2 * width, 2 * n, PREC_DOUBLE);
    mat_init(&units, n, 2 * n, PREC_DOUBLE);
    mat_init(x, n, 2 * width, PREC_DOUBLE);
    for (size_t i = 0; i < n; i++) {
        *mat_at_d(&units, i, i) = 1;
        for (size_t j = 0; j < width; j++) {
            const double complex entry =
                (*mat_at_d(&p->fixed, i, j) - at * *mat_at_d(&p->moving, i, j)) / p->weights[j];
            *mat_at_d(&real_form, j, i) = *mat_at_d(&real_form, width + j, n + i) = creal(entry);
            *mat_at_d(&real_form, j, n + i) = cimag(entry);
            *mat_at_d(&real_form, width + j, i) = -cimag(entry);
        }
    }
    const bool found = mat_least_norm(x, &real_form, &units) && mag_is_finite(mat_norm(x));
    for (size_t k = 0; k < n * 2 * width; k++)
        x->d[k] /= p->weights[k % width];
    MAT_CLEAR(&real_form, &units);
    return found;
}

/* Sets `at_centre` and `slope`, so that the bound on |I − M(λ) X| is the first plus h times the
 * second. */
static void bound_defect(double *at_centre, double *slope, const struct pencil *p,
                         const struct mat *x, double complex at) {
    const size_t n = p->fixed.rows, width = p->fixed.cols;
    double *sizes = memory_alloc(width, sizeof *sizes);
    for (size_t k = 0; k < n; k++) {
        const double *re = mat_at_d(x, k, 0), *im = re + width;
        for (size_t j = 0; j < width; j++)
            sizes[j] = hypot(re[j], im[j]);
        for (size_t i = 0; i < n; i++) {
            double complex fixed = 0, moving = 0;
            double fixed_error = 0, moving_error = 0;
            for (size_t j = 0; j < width; j++) {
                fixed += *mat_at_d(&p->fixed, i, j) * (re[j] + im[j] * I);
                moving += *mat_at_d(&p->moving, i, j) * (re[j] + im[j] * I);
                fixed_error += *mat_at_d(&p->fixed_radius, i, j) * sizes[j];
                moving_error += *mat_at_d(&p->moving_radius, i, j) * sizes[j];
            }
            at_centre[i * n + k] = cabs(fixed - at * moving - (i == k)) + fixed_error +
                                   cabs(at) * moving_error + UNDERFLOW;
            slope[i * n + k] = cabs(moving) + moving_error;
        }
    }
    free(sizes);
}

static bool contracts(const double *at_centre, double weight, const double *slope, double h,
                      size_t n) {
    struct mag *m = memory_alloc(n * n, sizeof *m);
    for (size_t k = 0; k < n * n; k++)
        m[k] = mag_with_margin(mag_of_double(weight * at_centre[k] + h * slope[k]));
    const bool converges = neumann_converges(m, n);
    free(m);
    return converges;
}

enum disc_verdict { DISC_PROVED, DISC_TOO_WIDE, DISC_HOPELESS };

static enum disc_verdict try_disc(struct pencil *p, double complex centre, double radius) {
    const size_t n = p->fixed.rows;
    enum disc_verdict verdict = DISC_HOPELESS;
    double *at_centre = memory_alloc(2 * n * n, sizeof *at_centre), *slope = at_centre + n * n;
    struct mat x;
    p->work_left -= (double)(n * n * p->fixed.cols) + SQUARE_OVERHEAD;
    if (init_right_inverse(&x, p, centre) && p->work_left > 0) {
        bound_defect(at_centre, slope, p, &x, centre);
        verdict = contracts(at_centre, 1, slope, radius, n)       ? DISC_PROVED
                  : contracts(at_centre, LEAST_ROOM, slope, 0, n) ? DISC_TOO_WIDE
                                                                  : DISC_HOPELESS;
    }
    mat_clear(&x);
    free(at_centre);
    return verdict;
}

/* The square has the side 2^−level. */
static bool cover(struct pencil *p, double complex centre, int level) {
    const double side = ldexp(1, -level);
    if (cabs(centre) > 1 + side)
        return true;
    const enum disc_verdict verdict = try_disc(p, centre, HALF_DIAGONAL * side);
    bool covered = verdict == DISC_TOO_WIDE && level < MOST_LEVELS;
    for (int k = 0; covered && k < 4; k++)
        covered = cover(p, centre + side / 4 * ((k % 2 ? 1 : -1) + (k / 2 ? I : -I)), level + 1);
    return covered || verdict == DISC_PROVED;
}

static void pencil_clear(struct pencil *p) {
    MAT_CLEAR(&p->fixed, &p->moving, &p->fixed_radius, &p->moving_radius);
    free(p->weights);
}

/* A in units of E, as an exponent. */
static long time_scale(const struct ballmat *a, const long *rows) {
    struct mag size = MAG_ZERO;
    for (size_t i = 0; i < a->rows; i++)
        mag_raise(&size, mag_mul_2exp(row_size(a, i), -(double)rows[i]));
    return mag_exponent(size);
}

/* The pencils for λ/2^unit inside the unit disc and outside it. Returns that unit. */
static long init_pencils(struct pencil pencils[2], const struct ballmat *a, const struct ballmat *e,
                         const struct ballmat *b) {
    const size_t n = a->rows;
    long *rows = memory_alloc(3 * n + b->cols, sizeof *rows);
    long *of_e = rows + n, *of_a = of_e + n, *of_b = of_a + n;
    find_scales(rows, of_b, e, b);
    const long unit = time_scale(a, rows);
    for (size_t j = 0; j < n; j++)
        of_a[j] = unit;
    for (int outside = 0; outside < 2; outside++) {
        struct pencil *p = &pencils[outside];
        struct mat *const parts[] = {&p->fixed, &p->moving, &p->fixed_radius, &p->moving_radius};
        for (size_t k = 0; k < 4; k++)
            mat_init(parts[k], n, n + b->cols, PREC_DOUBLE);
        place(parts[outside], parts[2 + outside], a, 0, rows, of_a);
        place(parts[!outside], parts[2 + !outside], e, 0, rows, of_e);
        place(&p->fixed, &p->fixed_radius, b, n, rows, of_b);
        choose_weights(p);
        p->work_left = MOST_WORK;
    }
    free(rows);
    return unit;
}

static bool has_room_at(struct pencil pencils[2], double complex at) {
    const bool outside = cabs(at) > 1;
    return try_disc(&pencils[outside], outside ? 1 / at : at, 1) != DISC_HOPELESS;
}

bool covering_proves_controllable(const struct ballmat *a, const struct ballmat *e,
                                  const struct ballmat *b, const struct mat *suspects) {
    if (a->rows > LARGEST_ORDER)
        return false;
    struct pencil pencils[2];
    struct mat points;
    double complex mean = 0;
    bool proved = true;
    mat_init(&points, suspects->rows, 2, PREC_DOUBLE);
    mat_set_2exp(&points, suspects, -init_pencils(pencils, a, e, b));
    for (size_t k = 0; proved && k < points.rows; k++) {
        const double complex at = points.d[2 * k] + points.d[2 * k + 1] * I;
        proved = has_room_at(pencils, at);
        mean += at / (double)points.rows;
    }
    /* Rounding splits a defective eigenvalue far more than it moves the mean. */
    proved = proved && has_room_at(pencils, mean);
    for (int k = 0; proved && k < 4; k++)
        proved = cover(&pencils[k / 2], k % 2 - 0.5 + 0.5 * I, 0);
    pencil_clear(&pencils[0]);
    pencil_clear(&pencils[1]);
    mat_clear(&points);
    return proved;
}
