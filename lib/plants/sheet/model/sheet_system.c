/* Reads the model of a sheet from a stream. */
#include "plants/sheet/model/sheet_system.h"

#include "arith/ball/algebra.h"
#include "base/bounds.h"
#include "base/choice.h"
#include "base/memory.h"
#include "io/stream/get.h"
#include "plants/sheet/model/modal_basis.h"
#include "plants/sheet/model/positions.h"

#include <stdlib.h>

const char *const ACTUATION_NAMES[] = {"linear", "exact", "matched", NULL};

static bool read_size(struct sheet_system *system, const struct stream *stream, size_t states,
                      struct error *err) {
    if (states == ANY_SIZE) {
        const struct block *a = stream_require(stream, "A", err);
        if (!a)
            return false;
        states = a->rows;
    }
    system->modes = system->model_modes = states / PER_WAVENUMBER;
    double stated = (double)system->modes;
    if (!stream_get_double(&stated, stream, "N", err))
        return false;
    if (states == 0 || states % PER_WAVENUMBER != 0)
        return FAIL_INPUT(err,
                          "the shapes do not fit: a sheet has 4N states, not %zu; vs-model makes "
                          "one, and vs-response simulates any linear plant",
                          states);
    if ((double)states != PER_WAVENUMBER * stated)
        return FAIL_INPUT(err,
                          "the shapes do not fit: a sheet has 4N states, but there are %zu "
                          "and N is %g",
                          states, stated);
    return system->modes <= MAX_MODES || FAIL_INPUT(err, "N is past the limit of %d", MAX_MODES);
}

static bool read_finer_size(struct sheet_system *system, const struct stream *stream, size_t states,
                            struct error *err) {
    if (!read_size(system, stream, ANY_SIZE, err))
        return false;
    system->modes = states / PER_WAVENUMBER;
    if (states % PER_WAVENUMBER != 0)
        return FAIL_INPUT(err, "the shapes do not fit: a sheet has 4M states, not %zu", states);
    return system->modes >= system->model_modes ||
           FAIL_INPUT(err,
                      "a sheet of %zu wavenumbers is coarser than its model; --modes must be at "
                      "least N, which is %zu",
                      system->modes, system->model_modes);
}

static bool read_physics(struct sheet_system *system, const struct stream *stream,
                         struct error *err) {
    struct physics_parameters parameters = {0};
    for (size_t k = 0; PHYSICS_REGISTRY[k]; k++) {
        const char *name = PHYSICS_REGISTRY[k]->name;
        struct decimals *scalar = &system->parameters[k];
        if (stream_find(stream, name) &&
            !stream_get_shaped(scalar, stream, name, 1, 1, "(a scalar)", err))
            return false;
        parameters.words[k] = scalar->count ? scalar->entries->word : NULL;
    }
    return physics_select(&system->physics, &parameters, err);
}

static bool read_parameters(struct sheet_system *system, const struct stream *stream,
                            struct error *err) {
    double constrained = 1;
    const bool ok =
        stream_get_choice(AS_CHOICE(&system->kind.actuator), stream, "actuator", ACTUATOR_NAMES,
                          err) &&
        stream_get_choice(AS_CHOICE(&system->basis), stream, "basis", BASIS_NAMES, err) &&
        stream_get_double(&constrained, stream, "constrained", err) &&
        read_physics(system, stream, err);
    system->kind.constrained = constrained != 0;
    return ok;
}

static bool read_initial(struct sheet_system *system, const struct stream *stream,
                         struct error *err) {
    const struct block *given = stream_find(stream, "x0");
    if (!given)
        return true;
    const bool row = given->rows == 1;
    const bool whole = (row ? given->cols : given->rows) == PER_WAVENUMBER * system->modes;
    const size_t states = PER_WAVENUMBER * (whole ? system->modes : system->model_modes);
    if (!stream_get_shaped(
            &system->x0, stream, "x0", row ? 1 : states, row ? states : 1,
            sheet_system_is_finer(system) ? "to match A, or else --modes" : "to match A", err))
        return false;
    if (row)
        decimals_transpose(&system->x0);
    return true;
}

static bool check_modal(size_t inputs, struct error *err) {
    return (inputs > 0 && inputs % 2 == 0) ||
           FAIL_INPUT(err, "the shapes do not fit: in the modal basis B has 2Nc columns");
}

static bool read_positions(struct decimals *positions, const struct stream *stream,
                           const char *name, size_t count, const char *reason, struct error *err) {
    return stream_get_shaped(positions, stream, name, count, 2, reason, err) &&
           positions_check(positions, name, err);
}

static bool read_matrices(struct sheet_system *system, const struct stream *stream, unsigned parts,
                          struct error *err) {
    const size_t n = PER_WAVENUMBER * system->model_modes;
    const struct block *b = stream_peek(stream, "B");
    return (!(parts & SHEET_A) || stream_get_square(&system->a, stream, "A", err)) &&
           (!(parts & SHEET_INITIAL) || read_initial(system, stream, err)) &&
           (!(parts & SHEET_B) ||
            (stream_get_shaped(&system->b, stream, "B", n, ANY_SIZE, "for 4N states", err) &&
             (system->basis != BASIS_MODAL || check_modal(system->b.cols, err)))) &&
           (!(parts & SHEET_H) ||
            stream_get_shaped(&system->h, stream, "H", ANY_SIZE, n, "to match A", err)) &&
           (!(parts & SHEET_ACTUATORS) ||
            read_positions(&system->actuators, stream, "actuators", b ? b->cols : ANY_SIZE,
                           "to match B", err)) &&
           (!(parts & SHEET_SENSORS) ||
            ((system->h.rows % 2 == 0 || FAIL_INPUT(err, "H must have two rows for each sensor")) &&
             read_positions(&system->sensors, stream, "sensors", system->h.rows / 2, "to match H",
                            err)));
}

/* Gives each side of a matrix that runs over the states the size of the sheet. */
static void pad_matrices(struct sheet_system *system) {
    size_t *const sides[] = {&system->a.rows, &system->a.cols, &system->b.rows, &system->h.cols,
                             &system->x0.rows};
    for (size_t k = 0; k < sizeof sides / sizeof sides[0]; k++)
        if (*sides[k] > 0)
            *sides[k] = PER_WAVENUMBER * system->modes;
}

bool sheet_system_read(struct sheet_system *system, const struct stream *stream, size_t states,
                       unsigned parts, struct error *err) {
    *system = (struct sheet_system){0};
    if (!(parts & SHEET_FINER ? read_finer_size : read_size)(system, stream, states, err) ||
        !read_parameters(system, stream, err))
        return false;
    if (sheet_system_is_finer(system)) /* spillover follows from the positions */
        parts |= (parts & SHEET_B ? SHEET_ACTUATORS : 0) | (parts & SHEET_H ? SHEET_SENSORS : 0);
    if (!read_matrices(system, stream, parts, err))
        return false;
    pad_matrices(system);
    return true;
}

void sheet_system_clear(struct sheet_system *system) {
    struct decimals *const all[] = {&system->a,         &system->b,       &system->h,
                                    &system->actuators, &system->sensors, &system->x0};
    for (size_t k = 0; k < sizeof all / sizeof all[0]; k++)
        decimals_clear(all[k]);
    for (size_t k = 0; k < MOST_PHYSICS; k++)
        decimals_clear(&system->parameters[k]);
}

bool sheet_system_read_basis(struct controller *c, const struct stream *design, struct error *err) {
    int basis = BASIS_ACTUATOR;
    if (c->feedback != FEEDBACK_NONE &&
        !stream_get_choice(&basis, design, "basis", BASIS_NAMES, err))
        return false;
    c->to_actuators = basis == BASIS_MODAL ? modal_columns_to_actuators : NULL;
    return basis != BASIS_MODAL || check_modal(c->k.rows, err);
}

/* Adds to `m` the rows of `formula` that belong to wavenumbers above the model's, and clears it.
 */
static void add_upper_rows(struct ballmat *m, struct ballmat *formula,
                           const struct sheet_system *system) {
    bool *designed = memory_alloc(formula->rows, sizeof *designed);
    for (size_t i = 0; i < PER_WAVENUMBER * system->model_modes; i++)
        designed[i] = true;
    ballmat_zero_rows(formula, designed);
    ballmat_add(m, 1, formula);
    ballmat_clear(formula);
    free(designed);
}

void spillover_load_a(struct ballmat *a, const struct sheet_system *system, mpfr_prec_t prec) {
    struct ballmat formula;
    ballmat_init_decimals(a, &system->a, prec);
    if (!sheet_system_is_finer(system))
        return;
    matrices_dynamics(&formula, system->modes, &system->physics, prec);
    add_upper_rows(a, &formula, system);
}

void spillover_load_b(struct ballmat *b, const struct sheet_system *system, mpfr_prec_t prec) {
    struct ballmat formula;
    struct mat positions;
    ballmat_init_decimals(b, &system->b, prec);
    if (!sheet_system_is_finer(system))
        return;
    mat_init_decimals(&positions, &system->actuators, prec + CANCELLATION_BITS);
    (system->basis == BASIS_MODAL ? matrices_modal_input : matrices_input)(
        &formula, system->modes, &positions, system->kind);
    add_upper_rows(b, &formula, system);
    mat_clear(&positions);
}

void spillover_load_h(struct ballmat *h, const struct sheet_system *system, mpfr_prec_t prec) {
    struct ballmat formula;
    struct mat positions;
    ballmat_init_decimals(h, &system->h, prec);
    if (!sheet_system_is_finer(system))
        return;
    mat_init_decimals(&positions, &system->sensors, prec + CANCELLATION_BITS);
    matrices_output(&formula, system->modes, &positions);
    ballmat_transpose(&formula);
    ballmat_transpose(h);
    add_upper_rows(h, &formula, system);
    ballmat_transpose(h);
    mat_clear(&positions);
}
