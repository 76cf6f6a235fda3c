/* Each decoupled block is solved twice, the second time with rounding errors 2^32 times as large.
 * How far the eigenvalues move estimates their error, also where they are defective, and the
 * precision rises until that is small enough. A third run shows what the input's rounding does. */
#include "system/poles.h"

#include "ball/algebra.h"
#include "ball/claim.h"
#include "ball/partition.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/report.h"
#include "stream/put.h"
#include "system/qr.h"

#include <stdlib.h>

enum { COARSER_BITS = 32 };

struct run {
    const struct ballmat *matrix;
    struct partition parts;
    struct mat values;
    double *rounding, *data; /* the errors of each eigenvalue */
};

static double distance(const struct mat *a, size_t i, const struct mat *b, size_t j) {
    MPFR_DECL_INIT(gap, 64);
    double size = -INFINITY;
    for (size_t part = 0; part < 2; part++) {
        mpfr_sub(gap, mat_at(a, i, part), mat_at(b, j, part), MPFR_RNDN);
        size = fmax(size, magnitude_of(gap));
    }
    return size;
}

double poles_distance(const struct poles *a, size_t i, const struct poles *b, size_t j) {
    return distance(&a->values, i, &b->values, j);
}

/* How far each of `values` lies from the eigenvalue it is paired with, of the disturbed block. */
static void measure_shift(double *shift, const struct mat *values, const struct ballmat *block,
                          double data_shift, double rounding_shift) {
    const size_t n = block->rows;
    struct mat disturbed, moved;
    uint64_t seed = 1;
    bool *taken = memory_alloc(n, sizeof *taken);
    mat_init_midpoints(&disturbed, block, values->prec - COARSER_BITS);
    mat_add_noise(&disturbed, block, mag_2exp(data_shift), mag_2exp(rounding_shift), &seed);
    mat_init(&moved, n, 2, disturbed.prec);
    const bool converged = qr_eigenvalues(&moved, &disturbed);
    for (size_t i = 0; i < n; i++) {
        size_t nearest = 0;
        shift[i] = INFINITY;
        for (size_t j = 0; converged && j < n; j++)
            if (!taken[j] && distance(values, i, &moved, j) < shift[i]) {
                shift[i] = distance(values, i, &moved, j);
                nearest = j;
            }
        taken[nearest] = true;
    }
    free(taken);
    MAT_CLEAR(&disturbed, &moved);
}

static void solve_block(void *context, size_t k) {
    const struct run *run = context;
    const size_t first = run->parts.start[k], n = partition_order(&run->parts, k);
    struct mat dense, values = mat_view(&run->values, first, 0, n, 2);
    struct ballmat block;
    report_progress("eigenvalues of order %zu at %ld bits", n, values.prec);
    ballmat_init_part(&block, run->matrix, &run->parts, k);
    mat_init_midpoints(&dense, &block, values.prec);
    const bool converged = qr_eigenvalues(&values, &dense);
    for (size_t i = first; i < first + n; i++) {
        run->rounding[i] = INFINITY;
        run->data[i] = -INFINITY;
    }
    if (converged)
        measure_shift(run->rounding + first, &values, &block, -INFINITY, COARSER_BITS);
    if (converged && ballmat_radius_norm(&block).data.log2 > -INFINITY)
        measure_shift(run->data + first, &values, &block, 0, -INFINITY);
    mat_clear(&dense);
    ballmat_clear(&block);
}

static double modulus(const struct mat *values, size_t i) {
    return fmax(mat_magnitude(values, i, 0).log2, mat_magnitude(values, i, 1).log2);
}

static double matrix_size(const struct run *run) {
    return isfinite(ballmat_norm(run->matrix).log2) ? ballmat_norm(run->matrix).log2 : 0;
}

/* The bits by which the worst eigenvalue misses the goal. */
static double shortfall(const struct run *run, struct poles_goal goal) {
    const double bits = (double)bits_to_write(goal.digits), whole = matrix_size(run);
    double worst = -INFINITY;
    for (size_t i = 0; i < run->values.rows; i++) {
        const double error = run->rounding[i], size = modulus(&run->values, i);
        const double real_size = mat_magnitude(&run->values, i, 0).log2;
        double allowed = real_size - bits;
        if (real_size <= error + 3)
            allowed = (size <= error + 3 ? fmin(whole, 0) : size) - bits - goal.depth;
        worst = fmax(worst, error - fmax(allowed, run->data[i] - 2 * COARSER_BITS));
    }
    return worst;
}

/* An eigenvalue with its place in the run. */
struct entry {
    mpfr_srcptr value;
    size_t index;
};

static int rightmost_first(const void *left, const void *right) {
    const struct entry *a = left, *b = right;
    const int by_real = mpfr_cmp(b->value, a->value);
    const int by_imaginary = mpfr_cmp(b->value + 1, a->value + 1);
    return by_real ? by_real : by_imaginary ? by_imaginary : a->index > b->index ? 1 : -1;
}

static void collect(struct poles *poles, const struct run *run) {
    const size_t n = run->values.rows;
    const double whole = matrix_size(run);
    struct entry *order = memory_alloc(n, sizeof *order);
    *poles = (struct poles){.error = memory_alloc(n, sizeof(double)), .data_error = -INFINITY};
    for (size_t i = 0; i < n; i++) {
        for (size_t part = 0; part < 2; part++)
            if (mat_magnitude(&run->values, i, part).log2 <=
                fmax(run->rounding[i] + 3, fmin(run->data[i] + 1, whole - 8)))
                mpfr_set_zero(mat_at(&run->values, i, part), 1);
        const double size = modulus(&run->values, i);
        poles->data_error = fmax(poles->data_error, run->data[i] - (isfinite(size) ? size : whole));
        order[i] = (struct entry){mat_at(&run->values, i, 0), i};
    }
    qsort(order, n, sizeof *order, rightmost_first);
    mat_init(&poles->values, n, 2, run->values.prec);
    for (size_t i = 0; i < n; i++) {
        mpfr_set(mat_at(&poles->values, i, 0), order[i].value, MPFR_RNDN);
        mpfr_set(mat_at(&poles->values, i, 1), order[i].value + 1, MPFR_RNDN);
        poles->error[i] = fmax(run->rounding[order[i].index], run->data[order[i].index]);
    }
    free(order);
}

/* Fills `poles` if the goal is met; if not, says by how many bits it is missed. */
static bool try_matrix(struct poles *poles, double *missing, const struct ballmat *matrix,
                       struct poles_goal goal, struct error *err) {
    const size_t n = matrix->rows;
    struct run run = {.matrix = matrix};
    partition_init(&run.parts, n);
    partition_join_entries(&run.parts, matrix);
    partition_finish(&run.parts);
    const double largest = (double)partition_largest(&run.parts);
    const bool fits = memory_check(6 * largest * largest * mat_entry_bytes(matrix->values.prec),
                                   "the largest coupled block", err);
    if (fits) {
        run.rounding = memory_alloc(2 * n, sizeof(double));
        run.data = run.rounding + n;
        mat_init(&run.values, n, 2, matrix->values.prec);
        parallel_for(run.parts.count, 2 * largest <= (double)n ? INFINITY : 0, solve_block, &run);
        *missing = shortfall(&run, goal);
        if (*missing <= 0)
            collect(poles, &run);
    }
    free(run.rounding);
    mat_clear(&run.values);
    partition_clear(&run.parts);
    return fits;
}

bool poles_init(struct poles *poles, matrix_builder *build, const void *context,
                struct poles_goal goal, struct error *err) {
    *poles = (struct poles){0};
    for (mpfr_prec_t prec = bits_to_write(goal.digits) + 96; prec <= goal.cap;) {
        struct ballmat matrix;
        double missing = 0;
        if (!build(&matrix, context, prec, err))
            return false;
        ballmat_zero_vanishing(&matrix);
        const bool ok = try_matrix(poles, &missing, &matrix, goal, err);
        ballmat_clear(&matrix);
        if (!ok || missing <= 0)
            return ok;
        /* A double eigenvalue gains only half of the bits added. */
        prec += (mpfr_prec_t)fmin(fmax(2 * missing + 16, (double)prec / 2), 2 * (double)prec);
    }
    return FAIL_NO(err,
                   "the precision cap of %.0f digits was reached before the eigenvalues settled",
                   floor((double)goal.cap / BITS_PER_DIGIT));
}

struct loop {
    const struct decimals *a, *b, *k;
};

static bool build_loop(struct ballmat *m, const void *context, mpfr_prec_t prec,
                       struct error *err) {
    const struct loop *loop = context;
    (void)err;
    ballmat_init_decimals(m, loop->a, prec);
    if (loop->k) {
        struct ballmat b, k;
        ballmat_init_decimals(&b, loop->b, prec);
        ballmat_init_decimals(&k, loop->k, prec);
        ballmat_addmul(m, -1, &b, &k);
        BALLMAT_CLEAR(&b, &k);
    }
    return true;
}

bool poles_init_loop(struct poles *poles, const struct decimals *a, const struct decimals *b,
                     const struct decimals *k, long digits, struct error *err) {
    const double depth =
        decimals_span_bits(a) + (k ? decimals_span_bits(b) + decimals_span_bits(k) : 0);
    return poles_init(poles, build_loop, &(struct loop){a, b, k},
                      (struct poles_goal){digits, depth, HIGHEST_PREC}, err);
}

void poles_clear(struct poles *poles) {
    mat_clear(&poles->values);
    free(poles->error);
    *poles = (struct poles){0};
}

void poles_put(struct stream *stream, const char *name, const struct poles *poles, long digits,
               bool asked) {
    struct digits claim = digits_guarded(digits);
    const double sure = fmax(1, floor(-poles->data_error / BITS_PER_DIGIT));
    if (sure + GUARD_DIGITS < (double)digits && asked)
        report_note("the rounding of the input leaves only %.0f digits of %s certain", sure, name);
    else if (sure + GUARD_DIGITS < (double)digits)
        claim.right = (long)sure;
    stream_put_table(stream, name, &poles->values, claim, "Re Im");
}
