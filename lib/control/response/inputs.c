/* Each group of rows gets an orthonormal basis by the method of Gram and Schmidt. What that ignores
 * is measured afterwards in ball arithmetic, so a wrong guess of a group or a rank is harmless. */
#include "control/response/inputs.h"

#include "arith/ball/algebra.h"
#include "arith/ball/partition.h"
#include "arith/ball/pruned.h"
#include "arith/dense/qr.h"
#include "base/memory.h"

#include <stdlib.h>

enum {
    FEWEST_INPUTS = 16, /* with fewer, there is little to gain */
    /* What is left of a row counts as noise if it exceeds the radii by no more than this. The
     * rotation is given up if it makes the errors larger by twice as many bits. */
    NOISE_BITS = 8,
};

/* The 2-norm of row i, and a bound on that of its radii. */
struct row_size {
    struct mag norm;
    struct radius radius;
};

static struct row_size size_of_row(const struct ballmat *m, size_t i) {
    struct pruned row = {0};
    ballmat_init_window(&row.kept, m, i, 0, 1, m->cols);
    const struct row_size size = {ballmat_norm(&row.kept), pruned_error_norm(&row)};
    pruned_clear(&row);
    return size;
}

static struct radius largest_relative_radius(const struct ballmat *b) {
    struct radius worst = ZERO_RADIUS;
    for (size_t i = 0; i < b->rows; i++) {
        const struct row_size size = size_of_row(b, i);
        if (!mag_is_zero(size.norm)) {
            mag_raise(&worst.data, mag_div(size.radius.data, size.norm));
            mag_raise(&worst.rounding, mag_div(size.radius.rounding, size.norm));
        }
    }
    mag_raise(&worst.rounding, mag_2exp(-(double)b->values.prec));
    return worst;
}

static void init_groups(struct partition *groups, const struct ballmat *b) {
    struct ballmat transpose, gram;
    ballmat_init_transpose(&transpose, b);
    ballmat_init_symmetric_mul(&gram, b, &transpose);
    ballmat_zero_vanishing(&gram);
    partition_init(groups, b->rows);
    partition_join_entries(groups, &gram);
    partition_finish(groups);
    BALLMAT_CLEAR(&transpose, &gram);
}

struct factors {
    struct mat l, u; /* u starts as zero, and has `rank` rows so far */
    size_t rank;
};

/* Expands `row`, which is row i of B, in the basis from row `first` of u on, and extends that basis
 * if something is left. False if there is no room. */
static bool expand_row(struct factors *f, struct mat *row, size_t i, size_t first,
                       struct mag noise) {
    const struct mat basis = mat_view(&f->u, first, 0, f->rank - first, f->u.cols);
    struct mat components = mat_view(&f->l, i, first, 1, f->l.cols - first);
    if (!qr_orthonormalise(row, &basis, &components, noise))
        return true;
    if (f->rank == f->u.rows)
        return false;
    struct mat next = mat_row(&f->u, f->rank++);
    mat_set(&next, row);
    return true;
}

static bool factorise(struct factors *f, const struct ballmat *b, const struct partition *groups,
                      struct mag noise) {
    struct mat rows;
    bool ok = true;
    mat_init_midpoints(&rows, b, b->values.prec);
    mat_init(&f->l, b->rows, b->cols, rows.prec);
    mat_init(&f->u, b->cols, b->cols, rows.prec);
    for (size_t group = 0; ok && group < groups->count; group++) {
        const size_t first = f->rank, *member = partition_members(groups, group);
        for (size_t k = 0; ok && k < partition_order(groups, group); k++) {
            struct mat row = mat_row(&rows, member[k]);
            ok = expand_row(f, &row, member[k], first, noise);
        }
    }
    mat_clear(&rows);
    return ok;
}

/* ‖UUᵀ − I‖, which bounds the distance from U to a matrix with orthonormal rows. */
static struct mag distance_from_orthogonal(const struct ballmat *u) {
    struct ballmat transpose, gap;
    ballmat_init_transpose(&transpose, u);
    ballmat_init_identity(&gap, u->rows, u->values.prec);
    ballmat_addmul(&gap, -1, u, &transpose);
    const struct mag distance = mag_add(ballmat_norm(&gap), ballmat_radius_norm(&gap).rounding);
    BALLMAT_CLEAR(&transpose, &gap);
    return distance;
}

/* Sets the radii of `slack`. False if they are much larger than those of B. */
static bool measure_slack(struct ballmat *slack, const struct ballmat *b, const struct ballmat *l,
                          const struct factors *f, struct radius relative) {
    const struct mat basis = mat_view(&f->u, 0, 0, f->rank, f->u.cols);
    struct ballmat u, used, rest;
    ballmat_init_dense(&u, &basis);
    ballmat_init_window(&used, l, 0, 0, l->rows, f->rank);
    ballmat_init_copy(&rest, b);
    ballmat_addmul(&rest, -1, &used, &u);
    const struct mag skew = distance_from_orthogonal(&u);
    const struct mag most =
        mag_scale(mag_mul_2exp(radius_total(relative), 2 * NOISE_BITS), (double)b->cols);
    bool ok = true;
    ballmat_init(slack, b->rows, 1, b->rows, b->values.prec);
    for (size_t i = 0; i < b->rows; i++) {
        const struct mag norm = size_of_row(l, i).norm;
        struct row_size left = size_of_row(&rest, i);
        const struct mag error = mag_add(left.norm, mag_mul(skew, norm));
        struct mag *cause =
            mag_lt(relative.data, relative.rounding) ? &left.radius.rounding : &left.radius.data;
        *cause = mag_add(*cause, error);
        ballmat_push(slack, i, 0, left.radius);
        ok = ok && mag_le(error, mag_mul(most, norm));
    }
    ballmat_finish(slack);
    BALLMAT_CLEAR(&u, &used, &rest);
    return ok;
}

void inputs_rotate(struct ballmat *b, struct ballmat *slack) {
    struct partition groups = {0};
    struct factors f = {0};
    struct ballmat l = {0}, measured = {0};
    ballmat_init_zero(slack, b->rows, 1, b->values.prec);
    if (b->cols < FEWEST_INPUTS || 4 * b->count < b->rows * b->cols)
        return;
    init_groups(&groups, b);
    const struct radius relative = largest_relative_radius(b);
    const struct mag noise = mag_mul_2exp(radius_total(relative), NOISE_BITS);
    if (2 * partition_largest(&groups) <= b->cols && factorise(&f, b, &groups, noise)) {
        ballmat_init_dense(&l, &f.l);
        if (measure_slack(&measured, b, &l, &f, relative)) {
            ballmat_replace(b, &l);
            ballmat_replace(slack, &measured);
        }
    }
    BALLMAT_CLEAR(&l, &measured);
    MAT_CLEAR(&f.l, &f.u);
    partition_clear(&groups);
}
