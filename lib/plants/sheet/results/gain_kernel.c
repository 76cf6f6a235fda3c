/* Writes g = −KX as g = −∫ (kx Re ζ + ky Im ζ) dγ. If a row of K acts on the coefficient x̂ₙ as
 * a Re x̂ₙ + b Im x̂ₙ, then kx has the coefficient (a + ib)/4π, and likewise for y. */
#include "plants/sheet/results/gain_kernel.h"

#include "arith/number/complex.h"
#include "base/bounds.h"
#include "base/memory.h"
#include "io/stream/get.h"
#include "io/stream/put.h"
#include "plants/sheet/model/coordinates.h"
#include "plants/sheet/model/sheet_system.h"

#include <stdlib.h>

/* For the rounding of the transforms, and for a kernel that is small at some γ. */
enum { GUARD_BITS = 64 };

/* The bytes of text that an entry takes besides its digits. */
enum { TEXT_BYTES = 10 };

/* A multiple of the design's grid, with enough points to draw a smooth curve. */
static size_t kernel_points(const struct controller *c) {
    enum { FEWEST_POINTS = 256 };
    const size_t own = grid_points(c->k.cols / PER_WAVENUMBER);
    return own * ((FEWEST_POINTS + own - 1) / own);
}

static void init_table(struct mat *table, const struct controller *c, mpfr_prec_t prec) {
    const size_t points = kernel_points(c);
    struct ballmat k, from_states;
    struct fourier fourier;
    struct mat gain, coefficients, grid, weights;
    controller_load_gain(&k, c, true, prec);
    mat_init_midpoints(&gain, &k, prec);
    coordinates_from_states(&from_states, c->k.cols / PER_WAVENUMBER, prec);
    fourier_init(&fourier, points, prec);
    mat_init(table, points, 1 + 2 * gain.rows, prec);
    mat_init(&coefficients, 1, fourier_size(points), prec);
    struct mat of_design = mat_view(&coefficients, 0, 0, 1, from_states.rows);
    mat_init(&grid, 2, points, prec);
    mat_init(&weights, 1, coefficients.cols, prec);
    for (size_t j = 0; j < weights.cols; j++) { /* from_states has the other factor of 1/2 */
        set_turn(weights.m + j, 1, 1);
        mpfr_ui_div(weights.m + j, 1, weights.m + j, MPFR_RNDN);
    }
    for (size_t j = 0; j < points; j++)
        set_turn(mat_at(table, j, 0), j, points);
    for (size_t actuator = 0; actuator < gain.rows; actuator++) {
        const struct mat row = mat_row(&gain, actuator);
        struct mat columns = mat_view(table, 0, 1 + 2 * actuator, points, 2);
        mat_zero(&coefficients);
        ballmat_apply(&of_design, &from_states, &row);
        mat_mul_entries(&coefficients, &weights);
        fourier_to_grid(&grid, &fourier, &coefficients);
        mat_transpose(&columns, &grid);
    }
    MAT_CLEAR(&gain, &coefficients, &grid, &weights);
    fourier_clear(&fourier);
    BALLMAT_CLEAR(&k, &from_states);
}

/* The error relative to the smallest row. Each entry of K adds at most its error over 2π to kx and
 * to ky, and in the modal basis an actuator's gain is a sum over an orthonormal basis. */
static struct mag relative_error(const struct mat *table, const struct controller *c) {
    struct ballmat k;
    ballmat_init_decimals(&k, &c->k, table->prec);
    struct mag *sizes = ballmat_column_sizes(&k), error = MAG_ZERO, smallest = MAG_INFINITE;
    const struct mag of_entry =
        mag_add(c->k.digits ? digits_error(c->k.digits + c->k.guard) : MAG_ZERO,
                mag_2exp(GUARD_BITS / 4.0 - (double)table->prec));
    for (size_t j = 0; j < k.cols; j++)
        error = mag_add(error, mag_mul(sizes[j], of_entry));
    error = mag_scale(error, (c->to_actuators ? sqrt((double)k.rows) : 1) / (2 * M_PI));
    for (size_t i = 0; i < table->rows; i++) {
        const struct mat row = mat_view(table, i, 1, 1, table->cols - 1);
        smallest = mag_min(smallest, mat_weighted_max(&row, NULL));
    }
    free(sizes);
    ballmat_clear(&k);
    return mag_is_zero(error) ? MAG_ZERO : mag_div(error, smallest);
}

static bool put_kernel(struct stream *stream, const struct controller *c, long asked,
                       struct error *err) {
    struct input_digits input = {0};
    input_digits_add(&input, &c->k);
    const struct digits_goal goal = digits_goal("vs-energy", asked, input);
    const mpfr_prec_t prec = digits_goal_bits(&goal) + GUARD_BITS;
    const size_t actuators = c->k.rows;
    const double entries = 2 * (double)actuators * (double)kernel_points(c);
    if (2 * actuators >= MAX_DIMENSION)
        return FAIL_INPUT(err, "the kernel would be past the limit of %d columns", MAX_DIMENSION);
    if (!memory_check(entries * (3 * mat_entry_bytes(prec) + (double)goal.carried + TEXT_BYTES),
                      "the kernel", err))
        return false;
    struct mat table;
    struct digits digits;
    struct text labels = {0};
    init_table(&table, c, prec);
    const bool ok = digits_estimate(&digits, "kernel", &goal,
                                    (struct estimate){relative_error(&table, c)}, err);
    text_puts(&labels, "gamma");
    for (size_t j = 1; j <= actuators; j++)
        text_printf(&labels, " x%zu y%zu", j, j);
    if (ok)
        stream_put_table(stream, "kernel", &table, digits, labels.data);
    text_clear(&labels);
    mat_clear(&table);
    return ok;
}

bool gain_kernel_put(struct stream *stream, long asked, struct error *err) {
    struct sheet_system system;
    struct controller c = {FEEDBACK_STATE};
    const bool ok = sheet_system_read(&system, stream, ANY_SIZE, 0, err) &&
                    controller_read_gain(&c, stream, false, err) &&
                    sheet_system_read_basis(&c, stream, err) && put_kernel(stream, &c, asked, err);
    sheet_system_clear(&system);
    controller_clear(&c);
    return ok;
}
