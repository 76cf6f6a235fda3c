/* Models the errors in the right-hand side of the loop. */
#include "plants/sheet/run/disturbance.h"

#include "arith/ball/algebra.h"
#include "base/random.h"

/* The factor by which the samples exceed the rounding errors of the arithmetic, as a power of two.
 */
enum { ROUNDING_MARGIN_BITS = 3 };

/* The same for the radii of the input, which are already bounds. An error on the diagonal moves an
 * eigenvalue at once, so it gets the greater weight and one sign: then no luck in the signs of the
 * other entries can cancel it. */
static const double INPUT_MARGIN = 3, DIAGONAL_MARGIN = 4;

/* The precision of these samples, until they are rounded to the arithmetic of the run. */
enum { SAMPLE_PREC = 63 };

static void init_of_rounding(struct ballmat *out, const struct dynamics *d, size_t live) {
    const struct ballmat *linear = &d->linear;
    uint64_t seed = 2;
    ballmat_init(out, linear->rows, linear->cols, linear->start[live], SAMPLE_PREC);
    for (size_t i = 0; i < live; i++)
        for (size_t k = linear->start[i]; k < linear->start[i + 1]; k++)
            mag_to_mpfr(ballmat_push(out, i, linear->col[k], ZERO_RADIUS), random_probe(&seed),
                        mag_mul_2exp(mat_magnitude(&linear->values, 0, k),
                                     (double)(ROUNDING_MARGIN_BITS - d->prec)));
    ballmat_finish(out);
}

/* How far the radii in row i can move an eigenvalue through cycles of one and two entries. That
 * does not depend on the scaling of the states. */
static struct mag diagonal_shift(const struct ballmat *m, size_t i) {
    struct mag shift = MAG_ZERO;
    for (size_t k = m->start[i]; k < m->start[i + 1]; k++) {
        if (mag_is_zero(m->radius[k].data) || m->col[k] >= m->rows)
            continue;
        const size_t mirror = ballmat_find(m, m->col[k], i);
        if (mirror < m->count)
            shift = mag_add(shift, mag_sqrt(mag_mul(m->radius[k].data, m->radius[mirror].data)));
    }
    return shift;
}

/* Adds errors within the radii of `m` to the leading rows of `sum`. */
static void add_radii(struct ballmat *sum, const struct ballmat *m, size_t live) {
    const size_t rows = live < m->rows ? live : m->rows;
    uint64_t seed = 3;
    struct ballmat errors, diagonal;
    ballmat_init(&errors, sum->rows, sum->cols, m->start[rows], SAMPLE_PREC);
    ballmat_init(&diagonal, sum->rows, sum->cols, rows, SAMPLE_PREC);
    for (size_t i = 0; i < rows; i++) {
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++)
            if (m->col[k] != i && m->col[k] < live && !mag_is_zero(m->radius[k].data))
                mag_to_mpfr(ballmat_push(&errors, i, m->col[k], ZERO_RADIUS),
                            INPUT_MARGIN * random_probe(&seed), m->radius[k].data);
        mag_to_mpfr(ballmat_push(&diagonal, i, i, ZERO_RADIUS), DIAGONAL_MARGIN,
                    diagonal_shift(m, i));
    }
    ballmat_finish(&errors);
    ballmat_finish(&diagonal);
    ballmat_add(sum, 1, &errors);
    ballmat_add(sum, 1, &diagonal);
    BALLMAT_CLEAR(&errors, &diagonal);
}

static void init_of_input(struct ballmat *out, const struct dynamics *d, size_t live) {
    const struct feedback_loop *loop = d->loop;
    ballmat_init_zero(out, loop->size, loop->size, SAMPLE_PREC);
    add_radii(out, d->controlled ? &loop->closed : &loop->open, live);
    if (d->controlled && actuation_has_terms(&d->actuators)) /* BK is their linear part */
        add_radii(out, &loop->actuation.velocity, live);
}

/* Whether the sheet's rate has this component at all. */
static bool can_move(const struct dynamics *d, size_t k) {
    const size_t n = k / PER_MODE, modes = d->scenario->system.modes;
    const bool real = k % PER_MODE == X_RE || k % PER_MODE == Y_RE;
    if (n == 0)
        return real && actuation_has_terms(&d->actuators);
    return n <= modes || (real && d->scenario->nyquist == NYQUIST_KEEP);
}

void disturbance_init(struct disturbance *e, const struct dynamics *d) {
    const size_t sheet = d->loop->sheet_size, live = live_size(&d->live, d->loop->size);
    uint64_t seed = 1;
    e->dynamics = d;
    struct ballmat rounding, input;
    init_of_rounding(&rounding, d, live);
    init_of_input(&input, d, live);
    ballmat_init_set(&e->of_rounding, &rounding, d->prec);
    ballmat_init_set(&e->of_input, &input, d->prec);
    ballmat_init_copy(&e->precise_input, &input);
    ballmat_add(&input, 1, &rounding);
    ballmat_init_set(&e->of_both, &input, d->prec);
    BALLMAT_CLEAR(&rounding, &input);
    mat_init(&e->signs, 1, live < sheet ? live : sheet, d->prec);
    for (size_t k = 0; k < e->signs.cols; k++)
        mat_set_d(&e->signs, 0, k, can_move(d, k) ? random_probe(&seed) : 0);
    mat_init(&e->reading_signs, 1, d->sensors.correction.cols, d->prec);
    for (size_t k = 0; k < e->reading_signs.cols; k++)
        mat_set_d(&e->reading_signs, 0, k, random_probe(&seed));
    mat_set_2exp(&e->reading_signs, &e->reading_signs, ROUNDING_MARGIN_BITS - d->prec);
    mat_init(&e->scaled, 1, e->signs.cols, d->prec);
}

void disturbance_clear(struct disturbance *e) {
    BALLMAT_CLEAR(&e->of_rounding, &e->of_input, &e->of_both, &e->precise_input);
    MAT_CLEAR(&e->signs, &e->reading_signs, &e->scaled);
}

void disturbance_of_initial(struct mat *error, const struct feedback_loop *loop) {
    uint64_t seed = 4;
    mat_set(error, &loop->initial_radius);
    for (size_t k = 0; k < error->cols; k++)
        if (mat_sign(error, 0, k) != 0) {
            /* x̂ₙ ∓ ŷₙ grow and decay. With one of them three times the other, both get a share. */
            struct mat entry = mat_view(error, 0, k, 1, 1);
            mat_scale(&entry,
                      copysign(k % PER_MODE < Y_RE ? 1 : INPUT_MARGIN, random_probe(&seed)));
        }
}

struct mag disturbance_level(const struct disturbance *e, const struct mat *state) {
    const struct dynamics *d = e->dynamics;
    if (d->scenario->linear)
        return MAG_ZERO;
    struct mag level = live_rounding_noise(&d->live, state);
    if (d->controlled && actuation_has_terms(&d->actuators))
        mag_raise(&level,
                  mat_weighted_max(state, actuation_sizes(&d->loop->actuation, &d->actuators)));
    return mag_mul_2exp(level, (double)(ROUNDING_MARGIN_BITS - d->velocity_prec));
}

void disturbance_add_nonlinear(struct mat *rate, struct disturbance *e, const struct mat *state) {
    const struct dynamics *d = e->dynamics;
    const struct mag level = disturbance_level(e, state);
    if (sensing_has_terms(&d->sensors) && !mag_is_zero(mat_weighted_max(state, NULL))) {
        struct mat estimate_rate = mat_view(rate, 0, d->loop->sheet_size, 1, d->loop->sheet_size);
        ballmat_apply(&estimate_rate, &d->sensors.correction, &e->reading_signs);
    }
    if (!mag_is_regular(level))
        return;
    struct mat sheet_rate = mat_view(rate, 0, 0, 1, e->signs.cols);
    mat_set_2exp(&e->scaled, &e->signs, lround(ceil(mag_bits_over(level, MAG_ONE))));
    mat_axpy(&sheet_rate, 1, &e->scaled);
    actuation_add_error(&sheet_rate, &d->actuators);
}
