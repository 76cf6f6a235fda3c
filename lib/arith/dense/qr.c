/* The method of Gram and Schmidt. A row that the first projection shortens by much is projected
 * once more, which is enough (Giraud, Langou, Rozložník and van den Eshof, Numer. Math. 101, 2005).
 */
#include "arith/dense/qr.h"

#include "arith/dense/product.h"

void qr_project_out(struct mat *rows, const struct mat *basis, struct mat *components) {
    struct mat columns, transposed, along;
    if (basis->rows == 0)
        return;
    mat_init_transpose(&columns, rows, rows->prec);
    mat_init_mul(&transposed, basis, &columns, rows->prec);
    mat_init_transpose(&along, &transposed, rows->prec);
    if (components) {
        struct mat own = mat_view(components, 0, 0, rows->rows, basis->rows);
        mat_axpy(&own, 1, &along);
    }
    mat_scale(&along, -1);
    mat_addmul(rows, &along, basis);
    MAT_CLEAR(&columns, &transposed, &along);
}

/* Divides the row by its length, which it leaves in `length`. */
static void normalise(mpfr_ptr length, struct mat *row) {
    if (mat_is_double(row)) {
        mag_to_mpfr(length, 1, mat_norm(row));
        mat_scale(row, 1 / mpfr_get_d(length, MPFR_RNDN));
        return;
    }
    vector_dot(length, row->m, 1, row->m, 1, row->cols);
    mpfr_sqrt(length, length, MPFR_RNDN);
    for (size_t j = 0; j < row->cols; j++)
        mpfr_div(row->m + j, row->m + j, length, MPFR_RNDN);
}

bool qr_orthonormalise(struct mat *row, const struct mat *basis, struct mat *components,
                       struct mag negligible) {
    const struct mag before = mat_norm(row);
    qr_project_out(row, basis, components);
    if (mag_lt(mag_mul_2exp(mat_norm(row), 1), before))
        qr_project_out(row, basis, components);
    if (!mag_is_regular(before) || mag_le(mat_norm(row), mag_mul(before, negligible)))
        return false;
    struct scratch scratch;
    mpfr_ptr length = scratch_init(&scratch, row->prec);
    normalise(length, row);
    if (components && components->cols > basis->rows)
        mat_set_mpfr(components, 0, basis->rows, length);
    scratch_clear(&scratch);
    return true;
}
