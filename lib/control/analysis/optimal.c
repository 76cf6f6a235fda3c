/* The optimal poles are the stable eigenvalues of a pencil in the state x, the costate p and the
 * input u, whose entries are the data themselves (Van Dooren, SIAM J. Sci. Stat. Comput. 2, 1981):
 *
 *     continuous:   s Ex = Ax + Bu,   s Eᵀp = −Qx − Aᵀp − Su,   0 = Sᵀx + Bᵀp + Ru
 *     discrete:     z Ex = Ax + Bu,   z Aᵀp = −Qx + Eᵀp − Su,   z Bᵀp = −Sᵀx − Ru
 *
 * In the first, u is eliminated. In the second, F − zG, both A and R may be singular, so the matrix
 * is (F + G)⁻¹F without the rows and columns of u. Its eigenvalues are μ = z/(1 + z), so a small
 * pole keeps its digits. */
#include "control/analysis/optimal.h"

#include "arith/ball/algebra.h"
#include "arith/number/complex.h"
#include "arith/number/number.h"
#include "numerics/eigen/stability.h"

#include <stdlib.h>

/* One block of a larger matrix. */
struct placement {
    const struct ballmat *block;
    size_t row, col;
    int sign;
    bool transposed;
};

/* The list ends with a placement that has no block. */
static void assemble(struct factored *m, size_t rows, size_t cols, const struct placement *list) {
    struct ballmat sum;
    ballmat_init_zero(&sum, rows, cols, list->block->values.prec);
    for (; list->block; list++) {
        struct ballmat block;
        (list->transposed ? ballmat_init_transpose : ballmat_init_copy)(&block, list->block);
        ballmat_add_at(&sum, list->row, list->col, list->sign, &block);
        ballmat_clear(&block);
    }
    factored_init(m, &sum);
}

#define ASSEMBLE(m, rows, cols, ...) assemble(m, rows, cols, (struct placement[]){__VA_ARGS__, {0}})

static bool solve(struct factored *m, const struct factored *by) {
    struct ballmat inverse;
    const bool regular = ballmat_init_inverse(&inverse, &by->ball) == INVERTED;
    if (regular)
        factored_solve(m, by, &inverse);
    ballmat_clear(&inverse);
    return regular;
}

/* `e` is NULL for the identity. */
static bool init_hamiltonian(struct factored *h, const struct weighted_system *w,
                             const struct ballmat *e) {
    const size_t n = w->b.rows, m = w->b.cols;
    struct factored inputs, gain, r, mass = {0};
    ASSEMBLE(h, 2 * n, 2 * n, {&w->a, 0, 0, 1}, {&w->q, n, 0, -1}, {&w->a, n, n, -1, true});
    ASSEMBLE(&inputs, 2 * n, m, {&w->b, 0, 0, 1}, {&w->s, n, 0, -1});
    ASSEMBLE(&gain, m, 2 * n, {&w->s, 0, 0, 1, true}, {&w->b, 0, n, 1, true});
    ASSEMBLE(&r, m, m, {&w->r, 0, 0, 1});
    bool regular = solve(&gain, &r);
    factored_addmul(h, -1, &inputs, &gain);
    if (regular && e) {
        ASSEMBLE(&mass, 2 * n, 2 * n, {e, 0, 0, 1}, {e, n, n, 1, true});
        regular = solve(h, &mass);
    }
    FACTORED_CLEAR(&inputs, &gain, &r, &mass);
    return regular;
}

static bool init_symplectic(struct factored *t, const struct weighted_system *w,
                            const struct ballmat *e) {
    const size_t n = w->b.rows, u = 2 * n, order = u + w->b.cols;
    struct factored f, sum;
    ASSEMBLE(&f, order, u, {&w->a, 0, 0, 1}, {&w->q, n, 0, -1}, {e, n, n, 1, true},
             {&w->s, u, 0, -1, true});
    ASSEMBLE(&sum, order, order, {&f.ball, 0, 0, 1}, {&w->b, 0, u, 1}, {&w->s, n, u, -1},
             {&w->r, u, u, -1}, {e, 0, 0, 1}, {&w->a, n, n, 1, true}, {&w->b, u, n, 1, true});
    const bool regular = solve(&f, &sum);
    factored_init_selection(t, &f, selection_all(u), selection_all(u));
    FACTORED_CLEAR(&f, &sum);
    return regular;
}

static bool load_pencil(struct factored *m, const void *context, mpfr_prec_t prec,
                        struct error *err) {
    const struct linear_system *p = context;
    const bool apart = system_has_e(p) && !system_is_sampled(p);
    struct weighted_system w;
    struct ballmat e;
    if (apart)
        system_load_e(&e, p, prec);
    else
        ballmat_init_identity(&e, system_states(p), prec);
    const bool ok = (apart ? system_load_without_e : system_load)(&w, p, prec, err) &&
                    ((system_is_discrete(p) ? init_symplectic(m, &w, &e)
                                            : init_hamiltonian(m, &w, apart ? &e : NULL)) ||
                     FAIL_NO(err, "the pencil of the optimal loop could not be reduced"));
    m->overstated = apart;
    weighted_system_clear(&w);
    ballmat_clear(&e);
    return ok;
}

/* Replaces μ by z = μ/(1 − μ). A disc that comes near μ = 1 becomes infinite. */
static void undo_transform(struct poles *poles, size_t k) {
    struct pole *pole = &poles->bounds[k];
    mpfr_ptr z = mat_at(&poles->values, k, 0);
    struct mat work; /* the conjugate of 1 − μ, and two spare numbers */
    mat_init(&work, 2, 2, poles->values.prec);
    mpfr_ptr rest = work.m, spare = rest + 2;
    mpfr_ui_sub(rest, 1, z, MPFR_RNDN);
    mpfr_set(rest + 1, z + 1, MPFR_RNDN);
    const struct mag distance = eigenvalue_modulus(&work, 0);
    const struct mag room = mag_sub_lower(distance, mag_with_margin(pole_error(poles, k)));
    pole->imaginary = pole->imaginary && pole->real;
    if (mag_is_zero(room)) {
        pole->radius.data = MAG_INFINITE;
    } else {
        complex_mul(z, z, rest, spare);
        mpfr_fmma(spare, rest, rest, rest + 1, rest + 1, MPFR_RNDN);
        mpfr_div(z, z, spare, MPFR_RNDN);
        mpfr_div(z + 1, z + 1, spare, MPFR_RNDN);
        pole->radius = radius_mul(pole->radius, mag_div(MAG_ONE, mag_mul(distance, room)));
        pole->radius.rounding =
            mag_add(pole->radius.rounding, mag_mul_2exp(eigenvalue_modulus(&poles->values, k),
                                                        4 - (double)poles->values.prec));
    }
    mat_clear(&work);
}

/* No more than half of the eigenvalues can be stable. False unless that many are proved to be. */
static bool init_stable_half(struct poles *stable, struct poles *all, bool discrete) {
    const size_t n = poles_count(all) / 2;
    size_t count = 0;
    poles_init_blank(stable, n, all->values.prec);
    for (size_t k = 0; k < 2 * n && count < n; k++) {
        if (discrete)
            undo_transform(all, k);
        if (pole_stability(all, k, discrete) == STABLE)
            poles_copy(stable, count++, all, k);
    }
    return count == n;
}

/* The gain, as uncertain as its last written digit. It shares the text of `gain`. */
static struct decimals as_printed(const struct decimals *gain) {
    struct decimals printed = *gain;
    printed.digits += gain->guard;
    printed.guard = 0;
    printed.row_errors = printed.col_errors = NULL;
    for (size_t k = 0; k < gain->count; k++) {
        const long written = (long)number_parts(gain->entries[k].word).digits;
        printed.digits = written > printed.digits ? written : printed.digits;
    }
    return printed;
}

/* The loop with no error but the printing of the gain. It keeps the wider ball of all the errors,
 * which shows the entries that are negligible. */
static bool load_written(struct factored *m, const void *context, mpfr_prec_t prec,
                         struct error *err) {
    const struct loop *loop = context;
    const struct decimals gain = as_printed(&loop->gain);
    struct linear_system exact = loop->system;
    struct factored rounded;
    (void)err;
    exact.a.digits = exact.b.digits = exact.e.digits = 0;
    system_load_standard(m, NULL, &exact, &gain, prec);
    system_load_standard(&rounded, NULL, &loop->system, &loop->gain, prec);
    ballmat_replace(&m->ball, &rounded.ball);
    factored_clear(&rounded);
    return true;
}

/* A disc that misses the pole of the written gain is widened to take it in. */
static void cover_written(struct poles *optimal, const struct poles *written) {
    size_t *nearest = eigenvalues_match(&optimal->values, &written->values);
    for (size_t k = 0; k < poles_count(optimal); k++) {
        if (!poles_overlap(optimal, k, written, nearest[k]))
            optimal->bounds[k].radius.data =
                mag_add(eigenvalue_distance(&optimal->values, k, &written->values, nearest[k]),
                        pole_error(written, nearest[k]));
        optimal->bounds[k].sensitivity = written->bounds[nearest[k]].sensitivity;
    }
    free(nearest);
}

void optimal_poles_tighten(struct poles *poles, const struct loop *loop, mpfr_prec_t bits) {
    const struct linear_system *p = &loop->system;
    const bool discrete = system_is_discrete(p);
    struct poles all, optimal = {0}, written = {0};
    struct error err;
    bool better =
        system_poles_init(&all, p, (struct matrix_source){p, load_pencil}, bits, &err) &&
        init_stable_half(&optimal, &all, discrete) &&
        system_poles_init(&written, p, (struct matrix_source){loop, load_written}, bits, &err);
    if (better) {
        cover_written(&optimal, &written);
        better = mag_lt(poles_worst_error(&optimal, discrete), poles_worst_error(poles, discrete));
    }
    poles_clear(better ? poles : &optimal);
    if (better)
        *poles = optimal;
    poles_clear(&all);
    poles_clear(&written);
}
