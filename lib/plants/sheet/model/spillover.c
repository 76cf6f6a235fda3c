/* Extends A, B and H from the wavenumbers of the model to those of the sheet. */
#include "plants/sheet/model/spillover.h"

#include "arith/ball/algebra.h"
#include "base/memory.h"

#include <stdlib.h>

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
