/* With M = [A − λI, B], σ_min² is the smallest eigenvalue of G = MM*, which is block diagonal when
 * the pair is.
 *
 * A change Δ of M moves every singular value by a factor within 1 ± ‖M⁺Δ‖ (Eisenstat and Ipsen,
 * SIAM J. Numer. Anal. 32, 1995). If row i of Δ has a norm of at most ρ_i, then ‖M⁺Δ‖ ≤ Σ ρ_i
 * √(G⁻¹)_ii. That bound does not suffer from rows of very different sizes, which the sheet has.
 *
 * The digits are an estimate all the same: the smallest eigenvalue comes from an iteration with no
 * certificate, and the blocks of rounded data are coupled within their radii. It is used only while
 * the relative change of σ is small, and σ is otherwise unknown. */
#include "control/analysis/authority.h"

#include "arith/ball/precision.h"
#include "arith/dense/extremal.h"
#include "arith/dense/product.h"
#include "arith/dense/solve.h"
#include "arith/exact/spectrum.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/report.h"
#include "control/analysis/loop.h"
#include "control/analysis/poles_put.h"
#include "control/analysis/subsystems.h"

#include <stdlib.h>

enum {
    FIRST_GUARD_BITS =
        64, /* of λ, enough while σ is no further below ‖M‖; G has twice the bits of λ */
    ROUGH_PREC = 128,
    BELOW_DATA_BITS = 6, /* our own error need be no further below that of the data */
};

/* The relative error that the lower bound in double may have. */
static const double ROUGH_MARGIN = 1e-3;

struct subsystem {
    struct mat a, gram;
    struct radius *row_radii; /* of [A B] */
    struct radius all_rows;

    /* Enough to rule the block out for a distant λ, by Henrici's bound
     * σ_min(A − λI) ≥ dist(λ, spectrum) − (departure from normality). */
    struct mat spectrum; /* in double */
    double departure;
    double centre; /* of the real parts of that spectrum */
};

/* What is known of one σ. */
struct hold {
    struct radius error; /* relative */
    bool listed;         /* among the uncontrollable eigenvalues */
    bool zero;
};

struct authority {
    const struct rank *rank;
    mpfr_prec_t bits;
    struct subsystems pair;
    struct poles poles;
    struct subsystem *blocks; /* by rising centre */
    double reach;             /* no block's bound vanishes further than this from its centre */
    struct radius all_rows;   /* the largest of any block */
    struct mat sigma;
    struct hold *holds;
};

static struct radius row_radius(const struct ballmat *m, size_t i) {
    struct radius sum = ZERO_RADIUS;
    for (size_t k = m->start[i]; k < m->start[i + 1]; k++)
        sum = radius_add(sum, m->radius[k]);
    return sum;
}

static void bound_spectrum(struct subsystem *block) {
    struct eigenbasis basis;
    struct mat rough;
    mat_init_set(&rough, &block->a, ROUGH_PREC);
    if (eigenbasis_init(&basis, &rough, EIGEN_DIRECT)) {
        const double all = mag_to_double(mag_sqr(mat_norm(&rough)));
        const double diagonal = mag_to_double(mag_sqr(mat_norm(&basis.values)));
        mat_init_set(&block->spectrum, &basis.values, PREC_DOUBLE);
        if (isnormal(all))
            block->departure = sqrt(fmax(all - diagonal, 0)) + ROUGH_MARGIN * sqrt(all) / 100;
    }
    eigenbasis_clear(&basis);
    mat_clear(&rough);
}

static void prepare_block(void *context, size_t k) {
    const struct authority *w = context;
    const struct selection states = partition_selection(&w->pair.parts, k);
    struct subsystem *block = &w->blocks[k];
    subsystems_init_dense_part(&block->a, &block->gram, &w->pair, k);
    block->row_radii = memory_alloc(states.count, sizeof *block->row_radii);
    block->all_rows = ZERO_RADIUS;
    for (size_t i = 0; i < states.count; i++) {
        block->row_radii[i] = radius_add(row_radius(&w->pair.a, states.indices[i]),
                                         row_radius(&w->pair.b, states.indices[i]));
        block->all_rows = radius_add(block->all_rows, block->row_radii[i]);
    }
    block->departure = INFINITY;
    if (w->pair.parts.count > 1)
        bound_spectrum(block);
}

static double lower_bound(const struct subsystem *block, double re, double im) {
    double nearest = INFINITY;
    for (size_t i = 0; i < block->spectrum.rows; i++)
        nearest = fmin(nearest, fmax(fabs(mat_get_d(&block->spectrum, i, 0) - re),
                                     fabs(mat_get_d(&block->spectrum, i, 1) - im)));
    return fmax(0, (1 - ROUGH_MARGIN) * nearest - block->departure);
}

static int by_centre(const void *left, const void *right) {
    const struct subsystem *a = left, *b = right;
    return (a->centre > b->centre) - (a->centre < b->centre);
}

/* In this order, each λ need look only at the blocks around it. */
static void sort_blocks(struct authority *w) {
    w->all_rows = ZERO_RADIUS;
    for (size_t k = 0; k < w->pair.parts.count; k++) {
        struct subsystem *block = &w->blocks[k];
        double low = INFINITY, high = -INFINITY;
        for (size_t i = 0; i < block->spectrum.rows; i++) {
            low = fmin(low, mat_get_d(&block->spectrum, i, 0));
            high = fmax(high, mat_get_d(&block->spectrum, i, 0));
        }
        const bool known = isfinite(block->departure);
        block->centre = known ? (low + high) / 2 : 0;
        w->reach = fmax(w->reach, known ? (high - low) / 2 + block->departure : INFINITY);
        mag_raise(&w->all_rows.data, block->all_rows.data);
        mag_raise(&w->all_rows.rounding, block->all_rows.rounding);
    }
    qsort(w->blocks, w->pair.parts.count, sizeof *w->blocks, by_centre);
}

/* The number of blocks whose centre is below `re`. */
static size_t blocks_below(const struct authority *w, double re) {
    size_t low = 0, high = w->pair.parts.count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (w->blocks[middle].centre < re)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* For a real A and a complex λ = x + iy, A − λI is taken in its real form [A − x, y; −y, A − x]. A
 * complex A is in a real form already, and that of a dual system is conjugated. */
static void init_gram(struct mat *gram, const struct subsystem *block, mpfr_srcptr lambda,
                      const struct linear_system *p) {
    const size_t n = block->a.rows,
                 copies = mpfr_zero_p(lambda + 1) || system_is_complex(p) ? 1 : 2;
    struct mat shifted, transposed;
    mat_init(&shifted, copies * n, copies * n, block->a.prec);
    mat_init(gram, copies * n, copies * n, block->a.prec);
    for (size_t corner = 0; corner < copies * n; corner += n) {
        struct mat a = mat_view(&shifted, corner, corner, n, n);
        struct mat g = mat_view(gram, corner, corner, n, n);
        mat_set(&a, &block->a);
        mat_set(&g, &block->gram);
        for (size_t i = 0; i < n; i++) {
            mpfr_sub(mat_at(&a, i, i), mat_at(&a, i, i), lambda, MPFR_RNDN);
            if (system_is_complex(p))
                (i % 2 == p->dual ? mpfr_add : mpfr_sub)(mat_at(&a, i, i ^ 1), mat_at(&a, i, i ^ 1),
                                                         lambda + 1, MPFR_RNDN);
            if (copies == 2)
                mpfr_mul_si(mat_at(&shifted, corner + i, n - corner + i), lambda + 1,
                            corner ? -1 : 1, MPFR_RNDN);
        }
    }
    mat_init_transpose(&transposed, &shifted, shifted.prec);
    mat_addmul(gram, &shifted, &transposed);
    MAT_CLEAR(&shifted, &transposed);
}

/* Lowers σ to that of the block, and returns the block's share of the relative error. */
static struct radius try_block(mpfr_ptr sigma, const struct subsystem *block, mpfr_srcptr lambda,
                               struct radius of_lambda, const struct authority *w) {
    struct radius error = {MAG_ZERO, MAG_INFINITE};
    struct mat inverse;
    init_gram(&inverse, block, lambda, w->rank->system);
    const struct mag roundoff = mag_scale(mag_mul_2exp(mat_norm(&inverse), -(double)inverse.prec),
                                          (double)(inverse.rows * inverse.rows));
    if (mat_invert(&inverse, NULL) &&
        mag_lt(mag_mul(roundoff, mat_norm(&inverse)), mag_2exp(-FIRST_GUARD_BITS))) {
        struct scratch scratch;
        mpfr_ptr own = scratch_init(&scratch, mpfr_get_prec(sigma));
        error.rounding = mag_mul(roundoff, mat_norm(&inverse));
        for (size_t i = 0; i < block->a.rows; i++)
            error = radius_add(error, radius_mul(radius_add(block->row_radii[i], of_lambda),
                                                 mag_sqrt(mat_magnitude(&inverse, i, i))));
        extremal_largest(own, &inverse, w->bits + BELOW_DATA_BITS);
        mpfr_rec_sqrt(own, own, MPFR_RNDN);
        mpfr_min(sigma, sigma, own, MPFR_RNDN);
        scratch_clear(&scratch);
    } else if (mag_lt(mag_mul_2exp(mag_sqrt(roundoff), FIRST_GUARD_BITS),
                      mag_add(block->all_rows.data, of_lambda.data))) {
        error = (struct radius){MAG_INFINITE, MAG_ZERO}; /* σ is far below the radii of the data */
    }
    mat_clear(&inverse);
    return error;
}

static struct radius share_of_distant(struct radius rows, struct radius of_lambda, double bound) {
    return radius_mul(radius_add(rows, of_lambda), mag_of_double(1 / bound));
}

/* Takes in the blocks on one side of eigenvalue i, either those that may hold it or the others. */
static void measure_side(const struct authority *w, size_t i, bool upwards, bool distant) {
    const struct radius of_lambda = w->poles.bounds[i].radius;
    mpfr_srcptr lambda = mat_at(&w->poles.values, i, 0);
    mpfr_ptr sigma = w->sigma.m + i;
    struct radius *error = &w->holds[i].error;
    const double re = mpfr_get_d(lambda, MPFR_RNDN), im = mpfr_get_d(lambda + 1, MPFR_RNDN);
    const size_t below = blocks_below(w, re), count = upwards ? w->pair.parts.count - below : below;
    for (size_t k = 0; k < count; k++) {
        const struct subsystem *block = &w->blocks[upwards ? below + k : below - 1 - k];
        const double beyond = (1 - ROUGH_MARGIN) * fabs(block->centre - re) - w->reach;
        if (beyond > 0 && !distant)
            return;
        if (beyond > 0 && mpfr_cmp_d(sigma, beyond) <= 0) {
            *error = radius_add(*error, share_of_distant(w->all_rows, of_lambda, beyond));
            return;
        }
        const double bound = lower_bound(block, re, im);
        if ((bound > 0 || beyond > 0) == distant)
            *error = radius_add(*error, mpfr_cmp_d(sigma, bound) > 0
                                            ? try_block(sigma, block, lambda, of_lambda, w)
                                            : share_of_distant(block->all_rows, of_lambda, bound));
    }
}

static bool repeats_previous(const struct authority *w, size_t i) {
    return i > 0 &&
           mag_is_zero(eigenvalue_distance(&w->poles.values, i, &w->poles.values, i - 1)) &&
           mag_le(pole_error(&w->poles, i), pole_error(&w->poles, i - 1)) &&
           w->holds[i].listed == w->holds[i - 1].listed;
}

/* Where the rank is left open, a listed eigenvalue gets a rounded 0 only if σ cannot be told from
 * it.
 */
static void measure(void *context, size_t i) {
    const struct authority *w = context;
    struct hold *hold = &w->holds[i];
    hold->error = ZERO_RADIUS;
    hold->zero = hold->listed && !rank_is_within_rounding(w->rank);
    if (hold->zero || repeats_previous(w, i))
        return;
    report_progress("authority over eigenvalue %zu of %zu", i + 1, w->sigma.cols);
    mpfr_set_inf(w->sigma.m + i, 1);
    for (int pass = 0; pass < 4; pass++)
        measure_side(w, i, pass % 2, pass / 2);
    hold->zero = hold->listed && !mag_lt(radius_total(hold->error), MAG_ONE);
    if (hold->zero) {
        hold->error = ZERO_RADIUS;
        mpfr_set_zero(w->sigma.m + i, 1);
    }
}

/* Whether the discs of the exact A tell all its distinct eigenvalues apart. */
static bool discs_separate(const struct authority *w) {
    struct partition clusters;
    struct spectrum_counts counts;
    struct ratmat a;
    struct poles all; /* of the matrix as it is loaded, which may be a real form */
    poles_init_blank(&all, 0, w->poles.values.prec);
    for (size_t k = 0; k < system_state_width(w->rank->system); k++) {
        eigenvalues_conjugate(&all.values);
        poles_append(&all, &w->poles);
    }
    poles_clusters(&clusters, &all);
    poles_clear(&all);
    system_exact_a(&a, w->rank->system, selection_all(clusters.size));
    const bool separate =
        spectrum_prove(&counts, &a) && clusters.count == counts.distinct + (counts.zeros > 0);
    ratmat_clear(&a);
    partition_clear(&clusters);
    return separate;
}

/* Marks the eigenvalues whose discs meet an uncontrollable one's. Returns false if for exact data
 * that may take in a controllable eigenvalue nearby. */
static bool mark_uncontrollable(struct authority *w, const struct poles *uncontrollable) {
    size_t marked = 0;
    for (size_t i = 0; i < poles_count(&w->poles); i++) {
        for (size_t j = 0; j < poles_count(uncontrollable); j++)
            w->holds[i].listed |= poles_overlap(&w->poles, i, uncontrollable, j);
        marked += w->holds[i].listed;
    }
    return marked == poles_count(uncontrollable) || !system_plant_is_exact(w->rank->system) ||
           discs_separate(w);
}

static void forget(struct authority *w) {
    for (size_t k = 0; w->blocks && k < w->pair.parts.count; k++) {
        MAT_CLEAR(&w->blocks[k].a, &w->blocks[k].gram, &w->blocks[k].spectrum);
        free(w->blocks[k].row_radii);
    }
    free(w->blocks);
    free(w->holds);
    mat_clear(&w->sigma);
    poles_clear(&w->poles);
    subsystems_clear(&w->pair);
    *w = (struct authority){w->rank, w->bits};
}

static enum attempt_outcome try_precision(void *context, struct attempt *attempt) {
    struct authority *w = context;
    const struct linear_system *p = w->rank->system;
    const size_t n = system_states(p) / system_state_width(p);
    const struct open_block whole = {p, selection_all(system_states(p))};
    struct poles uncontrollable = {0};
    forget(w);
    w->holds = memory_alloc(n, sizeof *w->holds);
    const bool ok =
        subsystems_init(&w->pair, p, 2 * attempt->prec, attempt->err) &&
        system_poles_init(&w->poles, p, open_block_source(&whole), attempt->prec, attempt->err) &&
        rank_uncontrollable(&uncontrollable, w->rank, attempt->prec, attempt->err);
    const bool marked = ok && mark_uncontrollable(w, &uncontrollable);
    poles_clear(&uncontrollable);
    if (!marked)
        return ok ? ATTEMPT_SHORT : ATTEMPT_FAILED;
    w->blocks = memory_alloc(w->pair.parts.count, sizeof *w->blocks);
    mat_init(&w->sigma, 1, n, w->bits + FIRST_GUARD_BITS);
    parallel_for(w->pair.parts.count, INFINITY, prepare_block, w);
    sort_blocks(w);
    parallel_for(n, INFINITY, measure, w);
    double missing = 0;
    for (size_t i = 0; i < n; i++) {
        if (repeats_previous(w, i)) {
            w->holds[i] = w->holds[i - 1];
            mpfr_set(w->sigma.m + i, w->sigma.m + i - 1, MPFR_RNDN);
        }
        const struct radius error = w->holds[i].error;
        if (mag_lt(error.data, MAG_INFINITE))
            missing =
                fmax(missing, mag_bits_over(error.rounding,
                                            mag_max(mag_2exp(-(double)w->bits),
                                                    mag_mul_2exp(error.data, -BELOW_DATA_BITS))));
    }
    return missing > 0 ? attempt_short_by(attempt, missing) : ATTEMPT_DONE;
}

/* Fills the third column, and counts the values that have no right digit. */
static size_t fill_sigma(struct poles_table *table, const struct authority *w) {
    size_t unknown = 0;
    for (size_t i = 0; i < w->sigma.cols; i++) {
        /* The blocks of rounded data are coupled within their radii, which can double the error. */
        const struct mag error = mag_add(mag_mul_2exp(radius_total(w->holds[i].error), 1),
                                         mag_2exp(-(double)w->bits - BELOW_DATA_BITS));
        mpfr_ptr entry = mat_at(&table->values, i, 2);
        mpfr_set(entry, w->sigma.m + i, MPFR_RNDN);
        table->rounded_zeros |= w->holds[i].zero && rank_is_within_rounding(w->rank);
        if (mag_lt(error, mag_mul_2exp(digits_error(1), -1))) {
            mag_raise(&table->error, error);
        } else {
            mpfr_set_nan(entry);
            unknown++;
        }
    }
    return unknown;
}

static bool has_zeros(const struct authority *w) {
    for (size_t i = 0; i < w->sigma.cols; i++)
        if (w->holds[i].zero)
            return true;
    return false;
}

bool authority_put(struct stream *stream, const struct rank *rank, const struct digits_goal *goal,
                   struct error *err) {
    struct authority w = {rank, digits_goal_bits(goal)};
    struct poles_table table = {0};
    const struct precision_plan plan = {w.bits + FIRST_GUARD_BITS, HIGHEST_PREC / 2,
                                        "before the authority could be resolved"};
    bool ok = precision_search(&plan, try_precision, &w, err) &&
              poles_table_init(&table, 3, &w.poles, "authority", goal, UNRESOLVED_NAN, err);
    table.estimated = true;
    const size_t unknown = ok ? fill_sigma(&table, &w) : 0;
    if (ok && unknown == w.sigma.cols)
        ok = digits_out_of_reach(&goal->input, "leaves no digit of the singular values certain",
                                 err);
    else if (unknown > 0)
        report_note("the rounding of the input leaves no digit of %zu of the singular values "
                    "certain; they are written as NaN",
                    unknown);
    if (ok && rank_is_within_rounding(rank) && has_zeros(&w))
        report_note("the singular values of some eigenvalues that may be uncontrollable "
                    "cannot be told from zero; they are written as a rounded 0");
    ok = ok && poles_table_put(stream, "authority", "Re Im sigma", &table, goal, err);
    mat_clear(&table.values);
    forget(&w);
    return ok;
}
