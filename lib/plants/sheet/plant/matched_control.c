/* Asks the gain for a velocity, and matches the intensities to it. */
#include "plants/sheet/plant/matched_control.h"

#include <stdlib.h>

void matched_control_init(struct matched_control *c, const struct sheet_system *system,
                          const struct ballmat *feedback, struct induction *induction) {
    const mpfr_prec_t prec = induction->grid->prec;
    *c = (struct matched_control){.feedback_sizes = ballmat_column_sizes(feedback)};
    matching_init(&c->matching, system, induction);
    ballmat_init_set(&c->feedback, feedback, prec);
    mat_init(&c->wanted, 1, feedback->rows, prec);
    /* What is remembered at first is true as well: the flat sheet needs no intensities. */
    mat_init(&c->shapes, REMEMBERED_SHAPES, feedback->cols, prec);
    mat_init(&c->intensities, REMEMBERED_SHAPES, system->actuators.rows, prec);
}

void matched_control_clear(struct matched_control *c) {
    matching_clear(&c->matching);
    ballmat_clear(&c->feedback);
    free(c->feedback_sizes);
    MAT_CLEAR(&c->wanted, &c->shapes, &c->intensities);
}

static void set_wanted(struct matched_control *c, const struct mat *shape) {
    mat_zero(&c->wanted);
    ballmat_apply(&c->wanted, &c->feedback, shape);
}

static bool recall(struct mat *g, struct matched_control *c, const struct mat *shape) {
    for (size_t k = 0; k < REMEMBERED_SHAPES; k++) {
        const struct mat known = mat_row(&c->shapes, k), intensities = mat_row(&c->intensities, k);
        struct mat *difference = &c->wanted;
        mat_set(difference, shape);
        mat_axpy(difference, -1, &known);
        if (mag_is_zero(mat_weighted_max(difference, NULL))) {
            mat_set(g, &intensities);
            return true;
        }
    }
    return false;
}

bool matched_control_intensities(struct mat *g, struct matched_control *c,
                                 const struct mat *shape) {
    if (recall(g, c, shape))
        return true;
    set_wanted(c, shape);
    if (!matching_solve(g, &c->matching, shape, &c->wanted))
        return false;
    struct mat known = mat_row(&c->shapes, c->oldest);
    struct mat intensities = mat_row(&c->intensities, c->oldest);
    mat_set(&known, shape);
    mat_set(&intensities, g);
    c->oldest = (c->oldest + 1) % REMEMBERED_SHAPES;
    return true;
}

bool matched_control_sizes(struct mat *g, struct mag *sizes, struct matched_control *c,
                           const struct mat *shape) {
    set_wanted(c, shape);
    return matching_solve_with_sizes(g, sizes, &c->matching, shape, &c->wanted, c->feedback_sizes);
}
