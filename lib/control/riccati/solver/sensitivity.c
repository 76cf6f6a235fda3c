/* A change W in the residual moves P, to first order, by the solution of CᵀδP + δP C + W = 0 in the
 * closed loop C. That is δP_ij = ∫ x_iᵀW x_j dt, where x_i is the motion that starts from the i-th
 * unit vector. Let W = ZᵀΔZ, where D bounds Δ (see perturbation.h), and CᵀY + YC + ZᵀDZ = 0. Then
 * the Cauchy-Schwarz inequality gives |δP_ij| ≤ √(Y_ii Y_jj), within a block and between two. Hewer
 * and Kenney use the same monotonicity for norms (SIAM J. Control Optim. 26, 1988).
 *
 * D is best when it is made for the sizes that the channels Z have in those motions. A first bound
 * takes their sizes at t = 0. The sharper one integrates them, by a Lyapunov equation in Cᵀ, and
 * starts from the errors of the system in place of those of the equation. */
#include "control/riccati/solver/sensitivity.h"

#include "arith/dense/product.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "control/riccati/solver/perturbation.h"

#include <stdlib.h>

enum {
    SIZE_BITS = 64,  /* only sizes matter, but they may lie beyond the range of a double */
    MARGIN_BITS = 6, /* by which the error of Y stays below the worst error of P */
};

/* Up to this size, the terms of second order are bounded in norm. Beyond it, a block is fragile. */
static const double SMALL_CURVATURE = 1. / 16;

enum { MOST_PERTURBATIONS = 2 };

/* The channels of a perturbation that one block uses, as a matrix on its scaled states. */
struct block_channels {
    size_t *index;
    struct mat z;
    struct mag *sizes;
};

struct block_view {
    const struct scaled_loop *loop;
    const size_t *members;
    size_t n;
    struct mag *scales; /* on which the errors of the diagonal of the scaled P are measured */
    double bits;        /* to which a Lyapunov equation is solved */
    mpfr_prec_t prec;
    struct block_channels channels[MOST_PERTURBATIONS];
    struct mag error;
};

struct analysis {
    const struct solved_equation *solved;
    bool sharp;
    size_t count;
    struct perturbation perturbations[MOST_PERTURBATIONS];
    struct mag *d[MOST_PERTURBATIONS];
    struct mag *diagonal; /* by state: the scale of P_ii */
    struct block_view *blocks;
    struct sensitivity *result;
};

/* A diagonal entry that may be zero is measured against the largest entry of P, as its digits are.
 */
static struct mag *find_diagonal(const struct ballmat *p) {
    struct mag *diagonal = memory_alloc(p->rows, sizeof *diagonal), largest = MAG_ZERO;
    for (size_t i = 0; i < p->rows; i++)
        mag_raise(&largest, diagonal[i] = ballmat_entry_size(p, i, i));
    if (mag_is_zero(largest))
        largest = ballmat_norm(p);
    for (size_t i = 0; i < p->rows; i++)
        if (mag_is_zero(diagonal[i]))
            diagonal[i] = mag_is_zero(largest) ? MAG_ONE : largest;
    return diagonal;
}

static void block_view_init(struct block_view *b, const struct analysis *a, size_t k) {
    const struct partition *parts = a->solved->parts;
    *b = (struct block_view){&a->solved->blocks[k].loop, partition_members(parts, k),
                             partition_order(parts, k)};
    b->scales = memory_alloc(b->n, sizeof *b->scales);
    struct mag least = MAG_INFINITE, sum = MAG_ZERO;
    for (size_t i = 0; i < b->n; i++) {
        b->scales[i] = mag_mul_2exp(a->diagonal[b->members[i]], 2 * (double)b->loop->scale[i]);
        least = mag_min(least, b->scales[i]);
        sum = mag_add(sum, b->scales[i]);
    }
    const double condition_bits = b->loop->certificate.condition_bits;
    b->bits = condition_bits + mag_bits_over(sum, least) + MARGIN_BITS;
    b->prec = (mpfr_prec_t)fmax(SIZE_BITS, b->bits + condition_bits + CERTIFICATE_SPARE_BITS);
}

static void block_view_clear(struct block_view *b) {
    for (size_t p = 0; p < MOST_PERTURBATIONS; p++) {
        free(b->channels[p].index);
        free(b->channels[p].sizes);
        mat_clear(&b->channels[p].z);
    }
    free(b->scales);
}

/* A discrete state is (I/2 − C)w, where w is that of the continuous equation: see cayley.h. */
static void to_continuous_states(struct mat *z, const struct block_view *b) {
    struct mat f, product;
    mat_init_set(&f, &b->loop->closed, b->prec);
    mat_add_diagonal(&f, -0.5);
    mat_init_mul(&product, z, &f, b->prec);
    MAT_CLEAR(z, &f);
    *z = product;
}

static void block_channels_init(struct block_channels *c, const struct block_view *b,
                                const struct perturbation *w) {
    const struct ballmat *all = &w->channels;
    struct selection used;
    c->index = ballmat_columns_used(&used, all, (struct selection){b->members, b->n});
    const size_t count = used.count;
    c->sizes = memory_alloc(count, sizeof *c->sizes);
    mat_init(&c->z, count, b->n, b->prec);
    for (size_t i = 0; i < b->n; i++)
        for (size_t k = all->start[b->members[i]]; k < all->start[b->members[i] + 1]; k++) {
            const size_t row = selection_find(used, all->col[k]);
            mpfr_mul_2si(mat_at(&c->z, row, i), ballmat_value(all, k), b->loop->scale[i],
                         MPFR_RNDN);
        }
    if (w->discrete)
        to_continuous_states(&c->z, b);
}

/* X = ∫ x xᵀ dt, summed over the motions that start from each unit vector over √P_ii. */
static void init_gramian(struct mat *x, const struct block_view *b) {
    struct certificate dual = b->loop->certificate;
    struct mat closed, starts;
    dual.solver.transposed = true;
    mat_init_transpose(&closed, &b->loop->closed, b->loop->closed.prec);
    mat_init(&starts, b->n, b->n, SIZE_BITS);
    for (size_t i = 0; i < b->n; i++)
        mag_to_mpfr(mat_at(&starts, i, i), 1, mag_div(MAG_ONE, b->scales[i]));
    mat_init(x, b->n, b->n, b->prec);
    certificate_add_solution(x, &dual, &closed, &starts, b->bits);
    MAT_CLEAR(&closed, &starts);
}

static void measure_at_start(struct block_channels *c, const struct block_view *b) {
    struct mag *starts = memory_alloc(b->n, sizeof *starts);
    for (size_t i = 0; i < b->n; i++)
        starts[i] = mag_div(MAG_ONE, mag_sqrt(b->scales[i]));
    for (size_t k = 0; k < c->z.rows; k++) {
        const struct mat row = mat_row(&c->z, k);
        c->sizes[k] = mat_weighted_max(&row, starts);
    }
    free(starts);
}

/* The roots of the diagonal of ZXZᵀ. One that cancels to zero keeps the size that it had. */
static void measure_in_motion(struct block_channels *c, const struct mat *x) {
    struct mat zx;
    struct scratch scratch;
    mpfr_ptr square = scratch_init(&scratch, x->prec);
    mat_init_mul(&zx, &c->z, x, x->prec);
    for (size_t k = 0; k < zx.rows; k++) {
        vector_dot(square, mat_at(&zx, k, 0), 1, mat_at(&c->z, k, 0), 1, zx.cols);
        if (mpfr_regular_p(square))
            c->sizes[k] = mag_sqrt(mag_of(square));
    }
    scratch_clear(&scratch);
    mat_clear(&zx);
}

static void measure_block(void *context, size_t k) {
    const struct analysis *a = context;
    struct block_view *b = &a->blocks[k];
    struct mat gramian = {0};
    block_view_init(b, a, k);
    if (a->sharp)
        init_gramian(&gramian, b);
    for (size_t p = 0; p < a->count; p++) {
        block_channels_init(&b->channels[p], b, &a->perturbations[p]);
        measure_at_start(&b->channels[p], b);
        if (a->sharp)
            measure_in_motion(&b->channels[p], &gramian);
    }
    mat_clear(&gramian);
}

/* The D of perturbation p. The caller frees it. */
static struct mag *find_bound(const struct analysis *a, size_t p) {
    const size_t count = a->perturbations[p].channels.cols;
    struct mag *d = memory_alloc(2 * count, sizeof *d), *sizes = d + count;
    for (size_t k = 0; k < count; k++)
        sizes[k] = MAG_ZERO;
    for (size_t block = 0; block < a->solved->parts->count; block++) {
        const struct block_channels *c = &a->blocks[block].channels[p];
        for (size_t k = 0; k < c->z.rows; k++)
            mag_raise(&sizes[c->index[k]], c->sizes[k]);
    }
    perturbation_bound(d, &a->perturbations[p], sizes);
    return d;
}

/* w += ZᵀDZ, which uses up Z. */
static void add_weighted_square(struct mat *w, struct block_channels *c, const struct mag *d) {
    MPFR_DECL_INIT(root, SIZE_BITS);
    struct mat transposed, square;
    for (size_t k = 0; k < c->z.rows; k++) {
        mag_to_mpfr(root, 1, mag_sqrt(d[c->index[k]]));
        for (size_t i = 0; i < c->z.cols; i++)
            mpfr_mul(mat_at(&c->z, k, i), mat_at(&c->z, k, i), root, MPFR_RNDN);
    }
    mat_init_transpose(&transposed, &c->z, c->z.prec);
    mat_init(&square, w->rows, w->cols, w->prec);
    mat_symmetric_mul(&square, &transposed, &c->z);
    mat_axpy(w, 1, &square);
    MAT_CLEAR(&transposed, &square);
}

/* Solves CᵀY + YC + W = 0, and returns a bound on the error. */
static struct mag init_solution(struct mat *y, const struct block_view *b, const struct mat *w) {
    const struct scaled_loop *loop = b->loop;
    mat_init(y, b->n, b->n, w->prec);
    if (mag_is_zero(mat_norm(w)))
        return MAG_ZERO;
    certificate_add_solution(y, &loop->certificate, &loop->closed, w, b->bits);
    return certificate_error(&loop->certificate, &loop->closed, y, w, b->bits);
}

static struct mag relative_size(const struct block_view *b, const struct mat *y, struct mag error) {
    struct mag worst = MAG_ZERO;
    for (size_t i = 0; i < b->n; i++)
        mag_raise(&worst, mag_div(mag_add(mat_magnitude(y, i, i), error), b->scales[i]));
    return worst;
}

/* The relative change in P that the quadratic term δP G δP makes when δP = Y. */
static struct mag quadratic_effect(const struct block_view *b, const struct mat *y,
                                   const struct solved_equation *solved, size_t k) {
    struct ballmat part;
    struct mat g, gy, w, z;
    long *down = memory_alloc(b->n, sizeof *down);
    for (size_t i = 0; i < b->n; i++)
        down[i] = -b->loop->scale[i];
    ballmat_init_part(&part, &solved->equation->g, solved->parts, k);
    ballmat_scale_2exp(&part, down, down);
    mat_init_midpoints(&g, &part, y->prec);
    mat_init_mul(&gy, &g, y, y->prec);
    mat_init_mul(&w, y, &gy, y->prec);
    const struct mag error = init_solution(&z, b, &w), effect = relative_size(b, &z, error);
    MAT_CLEAR(&g, &gy, &w, &z);
    ballmat_clear(&part);
    free(down);
    return effect;
}

/* The least x with x = 1 + linear · x + quadratic · x², or infinity if there is none. It is the
 * factor by which the terms of second order enlarge one of first order. */
static double enlargement(double linear, double quadratic) {
    const double discriminant = (1 - linear) * (1 - linear) - 4 * quadratic;
    return discriminant > 0 ? 2 / (1 - linear + sqrt(discriminant)) : INFINITY;
}

static void bound_block(void *context, size_t k) {
    const struct analysis *a = context;
    struct block_view b = a->blocks[k];
    struct mat w, y;
    mat_init(&w, b.n, b.n, b.prec);
    for (size_t p = 0; p < a->count; p++)
        add_weighted_square(&w, &b.channels[p], a->d[p]);
    const struct mag error = init_solution(&y, &b, &w), first_order = relative_size(&b, &y, error);

    /* The terms of second order are δCᵀδP + δP δC and δP G δP. */
    const struct equation_norms *norms = &b.loop->norms;
    const struct mag inverse_norm = b.loop->certificate.inverse_norm;
    const struct mag loop_change = mag_add(norms->data.a, mag_mul(norms->data.g, b.loop->p_norm));
    double linear = 2 * mag_to_double(mag_mul(inverse_norm, loop_change));
    double quadratic =
        mag_to_double(mag_mul(mag_mul(inverse_norm, norms->midpoints.g), mat_norm(&y)));
    const bool fragile = a->solved->nominal || !(linear + quadratic < SMALL_CURVATURE);
    if (fragile) { /* Norms overstate too much here, so the terms are estimated along Y. */
        linear = fmin(mag_to_double(first_order), 0.5);
        quadratic =
            mag_is_zero(first_order)
                ? 0
                : mag_to_double(mag_div(quadratic_effect(&b, &y, a->solved, k), first_order));
    }
    double factor = enlargement(linear, quadratic);
    const bool lost = fragile && !mag_lt(mag_scale(first_order, factor), digits_error(1));
    factor = lost ? INFINITY : factor;
    for (size_t i = 0; i < b.n; i++) {
        const struct mag bound = mag_scale(mag_add(mat_magnitude(&y, i, i), error), factor);
        a->result->factors[b.members[i]] = mag_mul_2exp(mag_sqrt(bound), -(double)b.loop->scale[i]);
    }
    a->blocks[k].error = mag_scale(first_order, factor);
    a->result->footing[k] = lost ? LOST : fragile ? FRAGILE : FIRM;
    MAT_CLEAR(&w, &y);
    block_view_clear(&b);
}

/* Bounds the effect of the perturbations, and clears them. */
static void analyse(struct sensitivity *s, struct analysis *a) {
    const struct partition *parts = a->solved->parts;
    const double work = 2 * partition_largest(parts) <= parts->size ? INFINITY : 0;
    *s = (struct sensitivity){memory_alloc(parts->size, sizeof *s->factors),
                              memory_alloc(parts->count, sizeof *s->footing), MAG_ZERO};
    a->result = s;
    a->diagonal = find_diagonal(a->solved->p);
    a->blocks = memory_alloc(parts->count, sizeof *a->blocks);
    parallel_for(parts->count, work, measure_block, a);
    for (size_t p = 0; p < a->count; p++) {
        a->d[p] = find_bound(a, p);
        perturbation_clear(&a->perturbations[p]);
    }
    parallel_for(parts->count, work, bound_block, a);
    for (size_t k = 0; k < parts->count; k++)
        mag_raise(&s->error, a->blocks[k].error);
    for (size_t p = 0; p < a->count; p++)
        free(a->d[p]);
    free(a->blocks);
    free(a->diagonal);
}

/* False if the equation has no system, or its gain cannot be formed. */
static bool perturb_system(struct perturbation *w, const struct solved_equation *solved) {
    if (!solved->system)
        return false;
    double condition_bits = 0; /* which bounds what cancels in the gain */
    for (size_t k = 0; k < solved->parts->count; k++)
        condition_bits = fmax(condition_bits, solved->blocks[k].loop.certificate.condition_bits);
    const mpfr_prec_t prec = 2 * (mpfr_prec_t)(SIZE_BITS + condition_bits);
    struct weighted_system m;
    struct ballmat p;
    struct error err;
    ballmat_init_set(&p, solved->p, prec); /* Its radii would keep R + BᵀPB from being inverted. */
    ballmat_drop_radii(&p);
    const bool formed =
        system_load(&m, solved->system, prec, &err) &&
        perturbation_init_system(w, &m, system_is_discrete(solved->system), &p, solved->parts);
    weighted_system_clear(&m);
    ballmat_clear(&p);
    return formed;
}

static bool has_errors(const struct perturbation *w) {
    for (size_t t = 0; t < w->terms; t++)
        if (w->errors[t].count > 0)
            return true;
    return false;
}

static void analyse_cheaply(struct sensitivity *s, const struct solved_equation *solved) {
    struct analysis a = {solved, .count = 1};
    perturbation_init_equation(a.perturbations, solved->equation, true, solved->p, solved->parts);
    analyse(s, &a);
}

/* Returns whether the errors are those of the system. */
static bool analyse_sharply(struct sensitivity *s, const struct solved_equation *solved) {
    struct analysis a = {solved, .sharp = true};
    const bool by_system = perturb_system(a.perturbations, solved);
    struct perturbation *rest = &a.perturbations[by_system ? 1 : 0];
    perturbation_init_equation(rest, solved->equation, !by_system, solved->p, solved->parts);
    const bool hampered = by_system && has_errors(rest);
    a.count = hampered ? 2 : 1;
    analyse(s, &a);
    perturbation_clear(rest);
    s->hampered = hampered;
    return by_system;
}

static void give_up(struct sensitivity *s, const struct partition *parts) {
    for (size_t i = 0; i < parts->size; i++)
        s->factors[i] = MAG_INFINITE;
    for (size_t k = 0; k < parts->count; k++)
        s->footing[k] = LOST;
    s->error = MAG_INFINITE;
}

void sensitivity_init(struct sensitivity *s, const struct solved_equation *solved,
                      struct mag enough) {
    if (solved->nominal) {
        if (!analyse_sharply(s, solved))
            give_up(s, solved->parts);
        return;
    }
    analyse_cheaply(s, solved);
    if (mag_le(s->error, enough))
        return;
    struct sensitivity sharper;
    analyse_sharply(&sharper, solved);
    s->hampered = sharper.hampered;
    const bool better = mag_lt(sharper.error, s->error);
    sensitivity_clear(better ? s : &sharper);
    if (better)
        *s = sharper;
}

void sensitivity_clear(struct sensitivity *s) {
    free(s->factors);
    free(s->footing);
    *s = (struct sensitivity){0};
}
