/* The spectral radius from the growth of a matrix's powers. The first few are left out, since they
 * show the scaling rather than the spectrum. */
#include "arith/ball/spectral_radius.h"

#include "base/random.h"

double ballmat_spectral_radius(const struct ballmat *m) {
    enum { TRANSIENT = 8, COUNTED = 24 };
    struct mat x, image;
    uint64_t seed = 1;
    double growth = 0; /* in bits */
    mat_init(&x, 1, m->cols, m->values.prec);
    mat_init(&image, 1, m->rows, m->values.prec);
    struct mat tail = mat_view(&x, 0, m->cols - m->rows, 1, m->rows);
    for (size_t j = 0; j < x.cols; j++)
        mat_set_d(&x, 0, j, random_probe(&seed));
    for (int power = 0; power < TRANSIENT + COUNTED && isfinite(growth); power++) {
        mat_zero(&image);
        ballmat_apply(&image, m, &x);
        const double size = mat_weighted_max(&image, NULL).log2, shift = floor(size);
        growth = power < TRANSIENT && isfinite(size) ? shift - size : growth + shift;
        if (isfinite(size))
            mat_set_2exp(&tail, &image, -(long)shift);
    }
    growth += mat_weighted_max(&tail, NULL).log2;
    MAT_CLEAR(&x, &image);
    return isfinite(growth) ? exp2(growth / COUNTED) : 0;
}
