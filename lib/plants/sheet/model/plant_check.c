/* Compares the blocks of a plant with those that the sheet's own equations have. */
#include "plants/sheet/model/plant_check.h"

#include "arith/ball/algebra.h"
#include "arith/ball/claim.h"
#include "base/report.h"
#include "io/provenance/unused.h"
#include "io/stream/get.h"

/* A matrix that has been through doubles is still the same matrix. */
enum { SAME_DIGITS = 13 };

static const mpfr_prec_t CHECK_PREC = 127;

static struct mag row_size(const struct ballmat *m, size_t i) {
    const struct mat row = mat_view(&m->values, 0, m->start[i], 1, m->start[i + 1] - m->start[i]);
    return mat_weighted_max(&row, NULL);
}

static struct mag rounding_of(long digits) {
    return digits_error(digits && digits < SAME_DIGITS ? digits : SAME_DIGITS);
}

/* Whether the rows agree, each on its own scale. A row in which the terms of the formula have
 * cancelled takes the scale of the one before. */
static bool rows_agree(const struct ballmat *given, const struct ballmat *expected,
                       struct mag tolerance) {
    struct ballmat difference;
    struct mag scale = MAG_ZERO;
    bool agree = true;
    ballmat_init_add(&difference, expected, -1, given);
    for (size_t i = 0; agree && i < given->rows; i++) {
        scale = mag_is_zero(row_size(given, i)) ? scale : row_size(given, i);
        agree = mag_le(row_size(&difference, i), mag_mul(scale, tolerance));
    }
    ballmat_clear(&difference);
    return agree;
}

/* Clears `expected`. `slack` is its own relative error. */
static bool block_agrees(const struct block *block, struct ballmat *expected, bool by_columns,
                         struct mag slack) {
    struct decimals words;
    struct ballmat given;
    struct error err;
    bool agrees = block->rows == expected->rows && block->cols == expected->cols &&
                  block_decimals(&words, block, true, &err);
    if (agrees) {
        ballmat_init_decimals(&given, &words, CHECK_PREC);
        if (by_columns) {
            ballmat_transpose(&given);
            ballmat_transpose(expected);
        }
        agrees = rows_agree(&given, expected, mag_add(slack, rounding_of(words.digits)));
        ballmat_clear(&given);
        decimals_clear(&words);
    }
    ballmat_clear(expected);
    return agrees;
}

bool plant_check_mass(const struct stream *stream, struct error *err) {
    const struct block *e = stream_peek(stream, "E");
    if (!e)
        return true;
    struct ballmat identity;
    ballmat_init_identity(&identity, e->rows, CHECK_PREC);
    return block_agrees(e, &identity, false, MAG_ZERO) ||
           FAIL_INPUT(err, "the plant has a mass matrix E, but the vortex sheet has none; "
                           "vs-response simulates any linear plant");
}

void plant_check_dynamics(const struct sheet_system *system, const struct stream *stream) {
    const struct block *a = stream_peek(stream, "A");
    if (!a || unused_is_as_built(stream, a))
        return;
    struct ballmat sheet;
    matrices_dynamics(&sheet, system->model_modes, &system->physics, CHECK_PREC);
    if (!block_agrees(a, &sheet, false, MAG_ZERO))
        report_ignored("the block A is not that of a vortex sheet with blob %g and tension %g, and "
                       "the plant does not follow it: a nonlinear run follows the equations of "
                       "that sheet; make the model with vs-model, or follow A with --linear",
                       physics_value(&system->physics, "blob"),
                       physics_value(&system->physics, "tension"));
}

/* Wavenumber n turns an error in a position into n times as much of its entries. */
static struct mag init_positions(struct mat *positions, const struct decimals *words,
                                 size_t modes) {
    mat_init_decimals(positions, words, CHECK_PREC + CANCELLATION_BITS);
    return mag_scale(mag_mul(rounding_of(words->digits), mat_norm(positions)), (double)modes);
}

void plant_check_actuators(const struct sheet_system *system, const struct stream *stream) {
    struct mat positions;
    struct ballmat b;
    const struct mag slack = init_positions(&positions, &system->actuators, system->model_modes);
    (system->basis == BASIS_MODAL ? matrices_modal_input : matrices_input)(
        &b, system->model_modes, &positions, system->kind);
    if (!block_agrees(stream_peek(stream, "B"), &b, false, slack))
        report_ignored("the block B is not that of the actuators that the block actuators lists, "
                       "and the plant does not follow it: this run computes their effect from "
                       "their places; use vs-model --positions, or leave out --actuation, "
                       "--misplace and --positions");
    mat_clear(&positions);
}

void plant_check_sensors(const struct sheet_system *system, const struct stream *stream) {
    struct mat positions;
    struct ballmat h;
    const struct mag slack = init_positions(&positions, &system->sensors, system->model_modes);
    matrices_output(&h, system->model_modes, &positions);
    if (!block_agrees(stream_peek(stream, "H"), &h, true, slack))
        report_ignored("the block H is not that of the sensors that the block sensors lists, and "
                       "the plant does not follow it: a nonlinear run computes their readings from "
                       "their places; use vs-model --sensor, or follow H with --linear");
    mat_clear(&positions);
}
