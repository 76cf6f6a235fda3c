/* The operations of schur_template.h in MPFR. */
#include "arith/dense/mat.h"
#include "base/parallel.h"

typedef __mpfr_struct real;

static real *at(const struct mat *a, size_t i, size_t j) {
    return mat_at(a, i, j);
}
static int real_sign(const real *x) {
    return mpfr_sgn(x);
}
static void real_set(real *x, const real *a) {
    mpfr_set(x, a, MPFR_RNDN);
}
static void real_add(real *x, const real *a, const real *b) {
    mpfr_add(x, a, b, MPFR_RNDN);
}
static void real_sub(real *x, const real *a, const real *b) {
    mpfr_sub(x, a, b, MPFR_RNDN);
}
static void real_mul(real *x, const real *a, const real *b) {
    mpfr_mul(x, a, b, MPFR_RNDN);
}
static void real_div(real *x, const real *a, const real *b) {
    mpfr_div(x, a, b, MPFR_RNDN);
}
static void real_addmul(real *x, const real *a, const real *b) {
    mpfr_fma(x, a, b, x, MPFR_RNDN);
}
static void real_sqrt(real *x, const real *a) {
    mpfr_sqrt(x, a, MPFR_RNDN);
}

static void real_scale(real *x, const real *a, double factor) {
    if (factor == 0.5)
        mpfr_div_2ui(x, a, 1, MPFR_RNDN);
    else
        mpfr_mul_d(x, a, factor, MPFR_RNDN);
}

static void real_dot(real *x, const real *a, const real *b, size_t count) {
    vector_dot(x, a, 1, b, 1, count);
}

/* A reflector, and the rows or columns that it acts on. */
struct reflection {
    const real *v, *w;
    const struct mat *a;
    size_t length, entry_step, line_step;
};

static void reflect_line(void *context, size_t line) {
    const struct reflection *r = context;
    real *x = r->a->m + line * r->line_step;
    struct scratch first, second;
    real *dot = scratch_init(&first, r->a->prec), *term = scratch_init(&second, r->a->prec);
    vector_dot(dot, r->v, 1, x, r->entry_step, r->length);
    for (size_t k = 0; k < r->length && !mpfr_zero_p(dot); k++) {
        real_mul(term, dot, r->w + k);
        real_add(x + k * r->entry_step, x + k * r->entry_step, term);
    }
    scratch_clear(&first);
    scratch_clear(&second);
}

static double reflection_ns(const struct mat *a) {
    return 2 * MPFR_TERM_NS * (double)(a->rows * a->cols);
}

/* a += w vᵀa */
static void reflect_rows(struct mat *a, const real *v, const real *w) {
    parallel_for(a->cols, reflection_ns(a), reflect_line,
                 &(struct reflection){v, w, a, a->rows, a->stride, 1});
}

/* a += av wᵀ */
static void reflect_columns(struct mat *a, const real *v, const real *w) {
    parallel_for(a->rows, reflection_ns(a), reflect_line,
                 &(struct reflection){v, w, a, a->cols, 1, a->stride});
}

#define SCHUR_KERNELS SCHUR_MPFR
#include "numerics/eigen/schur_template.h"
