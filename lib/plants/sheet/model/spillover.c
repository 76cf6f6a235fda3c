/* Extends A, B and H from the wavenumbers of the design to those of the sheet. */
#include "plants/sheet/model/spillover.h"

#include "arith/ball/algebra.h"
#include "base/memory.h"

#include <stdlib.h>

/* Adds to `m` the rows of `formula` that belong to wavenumbers above the design's, and clears it.
 */
static void add_upper_rows(struct ballmat *m, struct ballmat *formula,
                           const struct sheet_system *system) {
    bool *designed = memory_alloc(formula->rows, sizeof *designed);
    for (size_t i = 0; i < PER_WAVENUMBER * system->design_modes; i++)
        designed[i] = true;
    ballmat_zero_rows(formula, designed);
    ballmat_add(m, 1, formula);
    ballmat_clear(formula);
    free(designed);
}

void spillover_load_a(struct ballmat *a, const struct sheet_system *system, mpfr_prec_t prec) {
    struct ballmat formula;
    sheet_system_load(a, &system->a, prec);
    if (!sheet_system_is_finer(system))
        return;
    matrices_dynamics(&formula, system->modes, &system->physics, prec);
    add_upper_rows(a, &formula, system);
}

void spillover_load_b(struct ballmat *b, const struct sheet_system *system, mpfr_prec_t prec) {
    struct ballmat formula;
    struct mat positions;
    sheet_system_load(b, &system->b, prec);
    if (!sheet_system_is_finer(system))
        return;
    mat_init_decimals(&positions, &system->actuators, prec + CANCELLATION_BITS);
    (system->basis == BASIS_MODAL ? matrices_modal_input : matrices_input)(
        &formula, system->modes, &positions, system->kind);
    add_upper_rows(b, &formula, system);
    mat_clear(&positions);
}

void spillover_load_h(struct ballmat *h, const struct sheet_system *system, mpfr_prec_t prec) {
    struct ballmat formula, columns, formula_columns;
    struct mat positions;
    sheet_system_load(h, &system->h, prec);
    if (!sheet_system_is_finer(system))
        return;
    mat_init_decimals(&positions, &system->sensors, prec + CANCELLATION_BITS);
    matrices_output(&formula, system->modes, &positions);
    ballmat_init_transpose(&formula_columns, &formula);
    ballmat_init_transpose(&columns, h);
    add_upper_rows(&columns, &formula_columns, system);
    ballmat_clear(h);
    ballmat_init_transpose(h, &columns);
    BALLMAT_CLEAR(&formula, &columns);
    mat_clear(&positions);
}
