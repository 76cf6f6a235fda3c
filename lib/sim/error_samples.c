/* Models the errors in the right-hand side of the loop. */
#include "sim/error_samples.h"

#include "arith/ball/algebra.h"
#include "base/random.h"

/* The radii of the input are bounds already, and get the lesser margin. An error on the diagonal
 * moves an eigenvalue at once, so it gets the greater one and one sign: then no luck in the signs
 * of the other entries can cancel it. */
enum {
    ROUNDING_MARGIN_BITS = MARGIN_BITS + 1,
    DIAGONAL_MARGIN = MARGIN,
    INPUT_MARGIN = MARGIN - 1
};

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
                                     (double)(ROUNDING_MARGIN_BITS - d->prec.state)));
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
    ballmat_init_zero(out, loop->at.size, loop->at.size, SAMPLE_PREC);
    add_radii(out, d->controlled ? &loop->closed : &loop->open, live);
    if (d->controlled && loop->plant->command_path != THROUGH_B) /* it is their linear part */
        add_radii(out, &loop->control.effect, live);
}

void error_samples_init(struct error_samples *e, const struct dynamics *d) {
    const size_t size = d->loop->at.plant, live = d->motion->live;
    uint64_t seed = 1;
    e->dynamics = d;
    struct ballmat rounding, input;
    init_of_rounding(&rounding, d, live);
    init_of_input(&input, d, live);
    ballmat_init_set(&e->of_rounding, &rounding, d->prec.state);
    ballmat_init_set(&e->of_input, &input, d->prec.state);
    if (loop_is_linear(d->loop)) {
        struct ballmat sum;
        ballmat_init_add(&sum, d->controlled ? &d->loop->closed : &d->loop->open, 1, &input);
        ballmat_init_set(&e->disturbed, &sum, d->prec.state);
        ballmat_clear(&sum);
    }
    ballmat_add(&input, 1, &rounding);
    ballmat_init_set(&e->of_both, &input, d->prec.state);
    BALLMAT_CLEAR(&rounding, &input);
    mat_init(&e->signs, 1, live < size ? live : size, d->prec.state);
    for (size_t k = 0; k < e->signs.cols; k++)
        mat_set_d(&e->signs, 0, k, d->loop->plant->moves[k] ? random_probe(&seed) : 0);
    mat_init(&e->reading_signs, 1, d->control.readings.cols, d->prec.state);
    for (size_t k = 0; k < e->reading_signs.cols; k++)
        mat_set_d(&e->reading_signs, 0, k, random_probe(&seed));
    mat_set_2exp(&e->reading_signs, &e->reading_signs, ROUNDING_MARGIN_BITS - d->prec.state);
    mat_init(&e->scaled, 1, e->signs.cols, d->prec.state);
}

void error_samples_clear(struct error_samples *e) {
    BALLMAT_CLEAR(&e->of_rounding, &e->of_input, &e->of_both, &e->disturbed);
    MAT_CLEAR(&e->signs, &e->reading_signs, &e->scaled);
}

void error_samples_of_initial(struct mat *error, const struct feedback_loop *loop) {
    const size_t group = loop->plant->group;
    uint64_t seed = 4;
    mat_set(error, &loop->initial_radius);
    for (size_t k = 0; k < error->cols; k++)
        if (mat_sign(error, 0, k) != 0) {
            /* Sums and differences within a group may grow and decay. Unequal weights reach both.
             */
            struct mat entry = mat_view(error, 0, k, 1, 1);
            mat_scale(&entry,
                      copysign(k % group < group / 2 ? 1 : INPUT_MARGIN, random_probe(&seed)));
        }
}

struct mag error_samples_level(const struct error_samples *e, const struct mat *state) {
    const struct dynamics *d = e->dynamics;
    const struct mat x = layout_part(&d->loop->at, state, 0);
    struct mag level = d->ops->rounding ? d->ops->rounding(d->motion, &x) : MAG_ZERO;
    if (d->controlled && loop_commands(d->loop))
        mag_raise(&level, dynamics_intensity(d, state));
    return mag_mul_2exp(level, (double)(ROUNDING_MARGIN_BITS - d->prec.rate));
}

void error_samples_add_nonlinear(struct mat *rate, struct error_samples *e,
                                 const struct mat *state) {
    const struct dynamics *d = e->dynamics;
    const struct mag level = error_samples_level(e, state);
    const struct mag size = mat_weighted_max(state, NULL);
    if (loop_senses(d->loop) && mag_is_regular(size)) {
        const struct mag scale =
            d->ops->reading_scale ? d->ops->reading_scale(d->motion, size) : MAG_ONE;
        struct mat readings = d->control.readings;
        mat_set_2exp(&readings, &e->reading_signs, mag_exponent(scale));
        control_correct(rate, &d->control, &readings);
    }
    if (!mag_is_regular(level))
        return;
    struct mat x_rate = mat_view(rate, 0, 0, 1, e->signs.cols);
    mat_set_2exp(&e->scaled, &e->signs, lround(ceil(mag_bits_over(level, MAG_ONE))));
    mat_axpy(&x_rate, 1, &e->scaled);
    if (d->motion->command_error)
        mat_axpy(&x_rate, 1, d->motion->command_error);
}
