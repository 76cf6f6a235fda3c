/* Reads the sheet, and describes it to a run. */
#include "plants/sheet/plant/sheet.h"

#include "base/memory.h"
#include "io/stream/get.h"
#include "plants/sheet/model/matching.h"
#include "plants/sheet/model/plant_check.h"
#include "sim/linear_plant.h"

#include <stdlib.h>

/* Rounding grows at the rate M/2 at most, and so by no more than e² in the first time over M. A
 * longer time than the second would be coarse beside the motion of the lowest wavenumbers. The
 * filter's interval does not depend on the steps, so that a filtered run converges as they shrink.
 */
static const double FILTER_TIME_BY_MODES = 4, LONGEST_FILTER_TIME = 1.0 / 16;

static const struct plant_ops LINEAR_SHEET = {sheet_form, linear_plant_start, linear_plant_stop,
                                              .filter = sheet_filter};

bool sheet_read(struct sheet *s, const struct sheet_options *how, const struct stream *stream,
                enum feedback feedback, struct error *err) {
    *s = (struct sheet){.how = *how, .stream = stream, .cutoff = number_magnitude(how->cutoff)};
    const bool output = feedback == FEEDBACK_OUTPUT;
    const bool placed = how->actuation != ACTUATION_LINEAR || sheet_is_misplaced(s);
    const unsigned parts = (how->has_start ? 0 : SHEET_INITIAL) | (how->linear ? SHEET_A : 0) |
                           (feedback != FEEDBACK_NONE ? SHEET_B : 0) | (output ? SHEET_H : 0) |
                           (output && !how->linear ? SHEET_SENSORS : 0) |
                           (placed ? SHEET_ACTUATORS : 0) | (how->modes ? SHEET_FINER : 0);
    if (block_is_string(stream_peek(stream, "layer"), "viscous") ||
        block_is_string(stream_peek(stream, "layer"), "sheet"))
        return FAIL_INPUT(err, "the plant is a shear layer between walls, which vs-flow simulates");
    if (!plant_check_mass(stream, err) ||
        !sheet_system_read(&s->system, stream,
                           how->modes ? PER_WAVENUMBER * (size_t)how->modes : ANY_SIZE, parts, err))
        return false;
    const struct physics_ops *law = physics_self_induction(&s->system.physics);
    if (law->fixed_quadrature && how->quadrature != QUADRATURE_ALTERNATE)
        return FAIL_INPUT(err, "--quadrature does not go with a model with --%s: %s", law->name,
                          law->fixed_quadrature);
    if (!how->linear)
        plant_check_dynamics(&s->system, stream);
    if (placed)
        plant_check_actuators(&s->system, stream);
    if (output && !how->linear)
        plant_check_sensors(&s->system, stream);
    return true;
}

static bool check_places(const struct sheet *s, struct error *err) {
    const struct decimals *designed = &s->system.actuators;
    if (s->how.positions.rows > 0 && s->how.positions.rows != designed->rows)
        return FAIL_INPUT(err, "the shapes do not fit: --positions has %zu actuators, the gain %zu",
                          s->how.positions.rows, designed->rows);
    struct mat positions;
    size_t k = 0;
    sheet_init_actuators(&positions, s, bits_for_digits(DEFAULT_DIGITS));
    while (k < designed->rows &&
           mat_sign(&positions, k, 1) == (*decimals_word(designed, k, 1) == '-' ? -1 : 1))
        k++;
    mat_clear(&positions);
    return k == designed->rows ||
           FAIL_INPUT(err, "actuator %zu has been moved across the sheet", k + 1);
}

static void init_components(struct sheet *s) {
    const size_t size = s->plant.size;
    s->plant.energy_weights = s->weights = memory_alloc(2 * size, sizeof *s->weights);
    s->plant.slope_weights = s->weights + size;
    s->plant.moves = s->moves = memory_alloc(size, sizeof *s->moves);
    for (size_t k = 0; k < size; k++) {
        const size_t n = k / PER_MODE;
        const bool real = k % PER_MODE == X_RE || k % PER_MODE == Y_RE;
        s->weights[k] = k % PER_MODE >= Y_RE ? MAG_ONE : MAG_ZERO;
        s->weights[size + k] = mag_of_double((double)n);
        s->moves[k] = n == 0 ? real && s->how.actuation != ACTUATION_LINEAR
                             : n <= s->system.modes || (real && s->how.nyquist == NYQUIST_KEEP);
    }
}

/* Matched actuation gives the wavenumbers of the design exactly the velocity −BKX, if it knows the
 * present shape and the actuators as they are. */
static enum command_path path_of(const struct sheet *s, const struct controller *c,
                                 bool own_design) {
    if (s->how.actuation == ACTUATION_LINEAR)
        return THROUGH_B;
    return s->plant.own_law && own_design && c->feedback == FEEDBACK_STATE && c->period == 0 &&
                   !s->plant.by_actuator
               ? AS_DESIGNED
               : THROUGH_ACTUATE;
}

bool sheet_connect(struct sheet *s, struct controller *c, const struct stream *design,
                   struct error *err) {
    const struct sheet_system *system = &s->system;
    const size_t size = fourier_size(grid_points(system->modes));
    const double filter_time =
        fmin(LONGEST_FILTER_TIME, FILTER_TIME_BY_MODES / (double)system->modes);
    if (!sheet_system_read_basis(c, design, err))
        return false;
    const size_t seen_modes = (c->k.cols + PER_WAVENUMBER - 1) / PER_WAVENUMBER;
    if (seen_modes > system->modes && s->how.actuation == ACTUATION_MATCHED)
        return FAIL_INPUT(err,
                          "--actuation matched needs a sheet with all wavenumbers of the "
                          "design; give --modes %zu",
                          seen_modes);
    s->design_states = c->k.cols;
    s->plant = (struct plant){
        .ops = s->how.linear ? &LINEAR_SHEET : &NONLINEAR_SHEET,
        .size = size,
        .view_size = seen_modes > system->modes ? fourier_size(grid_points(seen_modes)) : size,
        .by_actuator = sheet_is_misplaced(s) || sheet_system_needs_actuators(system, c),
        .own_law = s->how.actuation == ACTUATION_MATCHED,
        .matrices = {&system->a, &system->b, &system->h},
        .start = &system->x0,
        .group = PER_MODE,
        .can_fold = physics_self_induction(&system->physics)->singular_at_fold,
        .mixes_precisions = !s->how.linear,
        .filter_interval = mag_is_zero(s->cutoff) ? 0 : ldexp(1, ilogb(filter_time))};
    s->plant.command_path = path_of(s, c, design == s->stream);
    init_components(s);
    return (!sheet_is_misplaced(s) || check_places(s, err)) &&
           (!s->plant.own_law ||
            (sheet_system_read(&s->design, design, ANY_SIZE, SHEET_ACTUATORS, err) &&
             matching_check(&s->design, loop_prec(&s->plant, c, PREC_DOUBLE), err)));
}

void sheet_clear(struct sheet *s) {
    sheet_system_clear(&s->system);
    sheet_system_clear(&s->design);
    mat_clear(&s->points);
    free(s->weights);
    free(s->moves);
}
