/* Hessenberg reduction, Francis's double-shift QR iteration, and eigenvectors by back-substitution
 * (Golub and Van Loan, Matrix Computations, 4th ed., sections 7.4 to 7.6).
 *
 * The file that includes this defines the type `real`, its operations, `at` for an entry of a
 * matrix, the two kernels that apply a reflector, and SCHUR_KERNELS, the name of the table. */
#include "arith/dense/product.h"
#include "numerics/eigen/schur.h"

enum {
    TEMPORARIES = 12,
    EXCEPTIONAL_SHIFT_PERIOD =
        12, /* iterations after which an arbitrary shift breaks a possible cycle */
    /* The limit on the iterations for one eigenvalue. On a defective one the convergence is only
       linear. */
    MOST_ITERATIONS = 300,
    MOST_ITERATIONS_PER_BIT = 4,
};

/* AQ = QT holds throughout. Q is kept transposed, so that its updates run along rows. */
struct schur {
    struct mat *t, q_transposed;
    real *v, *w; /* the reflector I + w vᵀ */
    real *temp;
};

/* Turns the vector in s->v into the reflector that maps it to (image, 0, …, 0). False if it has
 * that form. */
static bool make_reflector(const struct schur *s, size_t length, real *image) {
    real_dot(image, s->v + 1, s->v + 1, length - 1);
    if (real_sign(image) == 0)
        return false;
    real_addmul(image, s->v, s->v);
    real_sqrt(image, image);
    real_scale(image, image, real_sign(s->v) < 0 ? 1 : -1);
    real_sub(s->v, s->v, image);
    real_mul(image + 1, s->v, image); /* −vᵀv / 2 */
    for (size_t k = 0; k < length; k++)
        real_div(s->w + k, s->v + k, image + 1);
    return true;
}

/* Applies the reflector on the indices from `first` as a similarity. T is zero in those rows to the
 * left of `left`, and in those columns below `bottom`. */
static void transform(struct schur *s, size_t first, size_t length, size_t left, size_t bottom) {
    const size_t n = s->t->rows;
    struct mat rows = mat_view(s->t, first, left, length, n - left);
    struct mat columns = mat_view(s->t, 0, first, bottom + 1, length);
    struct mat basis = mat_view(&s->q_transposed, first, 0, length, n);
    reflect_rows(&rows, s->v, s->w);
    reflect_columns(&columns, s->v, s->w);
    reflect_rows(&basis, s->v, s->w);
}

/* Zeros `length` − 1 entries of column `col` below its subdiagonal. */
static void annihilate(struct schur *s, size_t col, size_t length, size_t hi) {
    const size_t first = col + 1;
    for (size_t k = 0; k < length; k++)
        real_set(s->v + k, at(s->t, first + k, col));
    if (!make_reflector(s, length, s->temp))
        return;
    real_set(at(s->t, first, col), s->temp);
    for (size_t k = 1; k < length; k++)
        mat_set_d(s->t, first + k, col, 0);
    transform(s, first, length, first, first + length < hi ? first + length : hi);
}

/* Sets s->v to the first column of (T − s₁)(T − s₂), for the eigenvalues s₁, s₂ of the trailing 2 ×
 * 2 block of the window. It is formed from differences, which stay accurate when the eigenvalues
 * cluster. */
static void shifted_column(const struct schur *s, size_t lo, size_t hi, long iteration) {
    const struct mat *t = s->t;
    real *v = s->v, *p = s->temp, *q = p + 1, *product = p + 2;
    real_sub(p, at(t, lo, lo), at(t, hi - 1, hi - 1));
    real_sub(q, at(t, lo, lo), at(t, hi, hi));
    real_mul(product, at(t, hi - 1, hi), at(t, hi, hi - 1));
    if (iteration % EXCEPTIONAL_SHIFT_PERIOD ==
        0) { /* any complex pair of about the subdiagonal's size */
        real_mul(product, at(t, hi, hi - 1), at(t, hi, hi - 1));
        real_addmul(product, at(t, hi - 1, hi - 2), at(t, hi - 1, hi - 2));
        real_sqrt(p, product);
        real_scale(p, p, -0.8 + 0.3 * sin((double)iteration));
        real_add(q, q, p);
        real_set(p, q);
        real_scale(product, product, -0.4);
    }
    real_mul(v, p, q);
    real_sub(v, v, product);
    real_addmul(v, at(t, lo, lo + 1), at(t, lo + 1, lo));
    real_sub(v + 1, at(t, lo + 1, lo + 1), at(t, lo, lo));
    real_add(v + 1, v + 1, p);
    real_add(v + 1, v + 1, q);
    real_mul(v + 1, v + 1, at(t, lo + 1, lo));
    real_mul(v + 2, at(t, lo + 1, lo), at(t, lo + 2, lo + 1));
}

static void francis_step(struct schur *s, size_t lo, size_t hi, long iteration) {
    shifted_column(s, lo, hi, iteration);
    if (make_reflector(s, 3, s->temp))
        transform(s, lo, 3, lo, lo + 3 < hi ? lo + 3 : hi);
    for (size_t col = lo; col + 1 < hi; col++)
        annihilate(s, col, col + 2 < hi ? 3 : 2, hi);
}

/* (x, y) = (x + c y, e y), which is a product with S = [1 0; c e] from the right. */
static void shear(real *x, real *y, const real *c, const real *e) {
    real_addmul(x, c, y);
    real_mul(y, y, e);
}

/* Brings the 2 × 2 block at k to triangular form, or if its eigenvalues are complex to [a b; −b a].
 */
static void standardise_pair(struct schur *s, struct mat *values, size_t k) {
    struct mat *t = s->t;
    real *half_gap = s->temp + 2, *root = half_gap + 1, *c = half_gap + 2, *e = half_gap + 3;
    real_sub(half_gap, at(t, k, k), at(t, k + 1, k + 1));
    real_scale(half_gap, half_gap, 0.5);
    real_mul(root, half_gap, half_gap);
    real_addmul(root, at(t, k, k + 1), at(t, k + 1, k));
    if (real_sign(root) >= 0) {
        real_sqrt(root, root);
        real_scale(root, root, real_sign(half_gap) < 0 ? -1 : 1);
        real_add(s->v, half_gap, root); /* s->v is an eigenvector */
        real_set(s->v + 1, at(t, k + 1, k));
        if (make_reflector(s, 2, s->temp))
            transform(s, k, 2, k, k + 1);
        mat_set_d(t, k + 1, k, 0);
        return;
    }
    real_scale(root, root, -1);
    real_sqrt(at(values, k, 1), root);
    real_scale(at(values, k + 1, 1), at(values, k, 1), -1);
    real_div(e, at(values, k, 1), at(t, k, k + 1));
    real_div(c, half_gap, at(t, k, k + 1));
    for (size_t j = k + 2; j < t->cols; j++) {
        real_addmul(at(t, k + 1, j), c, at(t, k, j));
        real_div(at(t, k + 1, j), at(t, k + 1, j), e);
    }
    real_scale(c, c, -1);
    for (size_t i = 0; i < k; i++)
        shear(at(t, i, k), at(t, i, k + 1), c, e);
    for (size_t j = 0; j < t->cols; j++)
        shear(at(&s->q_transposed, k, j), at(&s->q_transposed, k + 1, j), c, e);
    real_sub(at(t, k, k), at(t, k, k), half_gap);
    real_set(at(t, k + 1, k + 1), at(t, k, k));
}

static bool iterate(struct schur *s, struct mat *values, struct mag negligible) {
    struct mat *t = s->t;
    long iteration = 0;
    for (size_t end = t->rows; end > 0;) {
        const size_t hi = end - 1;
        size_t lo = hi;
        while (lo > 0 && mag_lt(negligible, mat_magnitude(t, lo, lo - 1)))
            lo--;
        if (lo > 0)
            mat_set_d(t, lo, lo - 1, 0);
        if (lo + 2 <= hi) {
            if (++iteration > MOST_ITERATIONS + MOST_ITERATIONS_PER_BIT * t->prec)
                return false;
            francis_step(s, lo, hi, iteration);
            continue;
        }
        if (lo < hi)
            standardise_pair(s, values, lo);
        for (size_t k = lo; k <= hi; k++)
            real_set(at(values, k, 0), at(t, k, k));
        end = lo;
        iteration = 0;
    }
    return true;
}

/* The complex z[0] + i z[1] is divided by gap[0] + i gap[1], and gap[2] and gap[3] are overwritten.
 * A gap of zero gives zero: the two eigenvectors are then left as they are, and the residual shows
 * whether that was right. */
static void divide_by_gap(real *z, real *gap) {
    real *square = gap + 2, *first = gap + 3;
    real_dot(square, gap, gap, 2);
    real_dot(first, z, gap, 2);
    real_mul(z, z, gap + 1);
    real_mul(z + 1, z + 1, gap);
    real_sub(z + 1, z + 1, z);
    real_set(z, first);
    if (real_sign(square) != 0) {
        real_div(z, z, square);
        real_div(z + 1, z + 1, square);
    }
}

/* Replaces C = [c[0] c[1]; c[2] c[3]] by the X with XΛ_j − Λ_i X = C, for the blocks of Λ at i and
 * j. A real eigenvalue counts as a pair with b = 0, and C has zeros in the row or column that it
 * lacks. The part of C that commutes with [0 1; −1 0] acts as one complex number, and the part that
 * anticommutes as another. */
static void solve_blocks(real *c, const struct mat *values, size_t i, size_t j) {
    real *commuting = c + 4, *anticommuting = c + 6, *gap = c + 8;
    real_sub(gap, at(values, j, 0), at(values, i, 0));
    if (block_order(values, i) + block_order(values, j) == 2 && real_sign(gap) != 0) {
        real_div(c, c, gap);
        return;
    }
    real_add(commuting, c, c + 3);
    real_sub(commuting + 1, c + 1, c + 2);
    real_sub(anticommuting, c, c + 3);
    real_add(anticommuting + 1, c + 1, c + 2);
    real_sub(gap + 1, at(values, j, 1), at(values, i, 1));
    divide_by_gap(commuting, gap);
    real_add(gap + 1, at(values, j, 1), at(values, i, 1));
    divide_by_gap(anticommuting, gap);
    real_add(c, commuting, anticommuting);
    real_add(c + 1, commuting + 1, anticommuting + 1);
    real_sub(c + 2, anticommuting + 1, commuting + 1);
    real_sub(c + 3, commuting, anticommuting);
    for (size_t k = 0; k < 4; k++)
        real_scale(c + k, c + k, 0.5);
}

/* Column block j of the unit upper triangular X with TX = XΛ. X is stored transposed. */
static void back_substitute(struct mat *x, const struct mat *t, const struct mat *values, size_t j,
                            struct mat *work) {
    const size_t width = block_order(values, j);
    real *c = at(work, 0, 0);
    for (size_t end = j; end > 0;) {
        const size_t i = block_start(values, end - 1), height = end - i;
        mat_zero(work);
        for (size_t p = 0; p < height; p++)
            for (size_t q = 0; q < width; q++)
                real_dot(c + 2 * p + q, at(t, i + p, end), at(x, j + q, end), j + width - end);
        solve_blocks(c, values, i, j);
        for (size_t p = 0; p < height; p++)
            for (size_t q = 0; q < width; q++)
                real_set(at(x, j + q, i + p), c + 2 * p + q);
        end = i;
    }
}

static bool eigenvectors(struct mat *values, struct mat *v, struct mat *a) {
    const size_t n = a->rows;
    const struct mag negligible = mag_mul_2exp(mat_norm(a), -(double)a->prec);
    struct mat work, reflector, x = {0}, product = {0};
    mat_init(&work, 1, TEMPORARIES, a->prec);
    mat_init(&reflector, 2, n, a->prec);
    struct schur s = {
        .t = a, .v = at(&reflector, 0, 0), .w = at(&reflector, 1, 0), .temp = at(&work, 0, 0)};
    mat_init_identity(&s.q_transposed, n, a->prec);
    mat_zero(values);
    for (size_t col = 0; col + 2 < n; col++)
        annihilate(&s, col, n - col - 1, n - 1);
    const bool converged = iterate(&s, values, negligible);
    if (converged) {
        mat_init_identity(&x, n, a->prec);
        for (size_t j = 0; j < n; j += block_order(values, j))
            back_substitute(&x, a, values, j, &work);
        mat_init_mul(&product, &x, &s.q_transposed, a->prec);
        mat_transpose(v, &product);
    }
    MAT_CLEAR(&work, &reflector, &x, &product, &s.q_transposed);
    return converged;
}

static void decouple(struct mat *z, const struct mat *values, const size_t *cluster) {
    struct mat work;
    mat_init(&work, 1, TEMPORARIES, z->prec);
    struct mat block = mat_view(&work, 0, 0, 1, 4);
    real *c = at(&work, 0, 0);
    for (size_t i = 0; i < z->rows; i += block_order(values, i))
        for (size_t j = 0; j < z->cols; j += block_order(values, j)) {
            const size_t height = block_order(values, i), width = block_order(values, j);
            mat_zero(&block);
            if (cluster[i] != cluster[j] || cluster[i] == NO_CLUSTER) {
                for (size_t k = 0; k < height * width; k++)
                    real_set(c + 2 * (k / width) + k % width, at(z, i + k / width, j + k % width));
                solve_blocks(c, values, i, j);
            }
            for (size_t k = 0; k < height * width; k++)
                real_set(at(z, i + k / width, j + k % width), c + 2 * (k / width) + k % width);
        }
    mat_clear(&work);
}

const struct schur_kernels SCHUR_KERNELS = {eigenvectors, decouple};
