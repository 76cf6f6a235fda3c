/* Compares the blocks E and A with those that a sheet has. */
#include "plants/sheet/model/plant_check.h"

#include "arith/ball/algebra.h"
#include "base/report.h"
#include "io/stream/get.h"

/* A sheet's A is recognised even if it was copied from a display with four digits. */
static const double DYNAMICS_TOLERANCE = 1e-3;

/* The tolerance is relative to the largest entry that is expected. */
static bool block_agrees(const struct block *block, const struct ballmat *expected,
                         double tolerance) {
    struct decimals words;
    struct ballmat difference;
    struct error err;
    if (block->rows != expected->rows || block->cols != expected->cols ||
        !block_decimals(&words, block, true, &err))
        return false;
    ballmat_init_decimals(&difference, &words, expected->values.prec);
    ballmat_add(&difference, -1, expected);
    const bool agrees =
        mag_le(ballmat_largest(&difference), mag_scale(ballmat_largest(expected), tolerance));
    ballmat_clear(&difference);
    decimals_clear(&words);
    return agrees;
}

bool plant_check_mass(const struct stream *stream, struct error *err) {
    const struct block *e = stream_peek(stream, "E");
    if (!e)
        return true;
    struct ballmat identity;
    ballmat_init_identity(&identity, e->rows, bits_for_digits(DEFAULT_DIGITS));
    const bool harmless = block_agrees(e, &identity, 0);
    ballmat_clear(&identity);
    return harmless || FAIL_INPUT(err, "the plant has a mass matrix E, but the vortex sheet has "
                                       "none; vs-response simulates any linear plant");
}

void plant_check_dynamics(const struct sheet_system *system, const struct stream *stream) {
    const struct block *a = stream_peek(stream, "A");
    if (!a || stream_peek(stream, "N"))
        return;
    struct ballmat sheet;
    matrices_dynamics(&sheet, system->design_modes, &system->physics,
                      bits_for_digits(DEFAULT_DIGITS));
    if (!block_agrees(a, &sheet, DYNAMICS_TOLERANCE))
        report_ignored("the block A is not that of a vortex sheet, and is not followed: this run "
                       "takes the %zu states for those of a sheet; vs-response simulates any "
                       "linear plant",
                       a->rows);
    ballmat_clear(&sheet);
}
