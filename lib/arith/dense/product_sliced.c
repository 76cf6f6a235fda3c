/* The product of MPFR matrices in fixed point, with exact dot products of 52-bit slices.
 *
 * After scaling, each entry is a fraction x in (−1/2, 1/2). It is stored as x' = x + 1/2, in
 * unsigned slices of weight 2^−52(p+1), and Σ a b = Σ a'b' − (Σ a' + Σ b')/2 + K/4 over K terms.
 *
 * The slices of a are packed in rising order of p and those of b in falling order. All products of
 * one weight, over all k, then form a single dot product, which is what a tile kernel computes.
 * Products whose weight is below the last slice are left out, which halves the work. */
#include "arith/dense/product_sliced.h"

#include "arith/dense/product_bounds.h"
#include "arith/number/significand.h"
#include "arith/simd/tile.h"
#include "base/cpu.h"
#include "base/memory.h"
#include "base/parallel.h"

#include <stdlib.h>
#include <string.h>

__extension__ typedef __int128 wide;

/* By cpu_level. */
static const struct kernel {
    tile_kernel *run;
    double nanoseconds; /* for a pair of slices */
    bool takes_doubles;
} KERNELS[] = {
    {tile_portable, 0.4, false},
#ifdef __x86_64__
    {tile_avx2, 0.12, true},
    {tile_avx512, 0.04, false},
#endif
};

enum {
    /* The most slices that are added for entries whose terms are all small. With more, a scaled sum
     * could be so small that product_scales gives only a bound for it. */
    MOST_EXTRA_SLICES = 8,
    /* Truncation errs by about one unit for each term and slice. These bound the slices beyond
     * those of the precision, and the bits given up to scale both operands into (−1/2, 1/2). */
    SLICES_BEYOND_PREC = MOST_EXTRA_SLICES + 4,
    SCALING_BITS = 3,
    LINE_WORDS = 8, /* in a cache line, from whose start vector loads are fastest */
    STORE_NS = 50,  /* the rough time to carry and round one entry */
};

/* A plain term takes about MPFR_TERM_NS + prec² / this many nanoseconds. */
static const double BIT_PRODUCTS_PER_NS = 8000;

/* One operand: its lines are the rows of a or the columns of b, packed `width` to a panel. */
struct packed {
    const struct mat *from;
    bool by_rows, as_doubles;
    size_t lines, width, inner, slices;
    const long *line_scale, *inner_scale;
    uint64_t *storage, *data;
    wide *sums; /* Σ_k of each slice of each line */
};

struct plan {
    const struct product *product;
    struct product_scales scales;
    struct packed a, b;
    size_t slices;
    double smallest_sum; /* entries whose scaled Σ |a||b| is below this are done by plain MPFR */
    const struct kernel *kernel;
};

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Writes the slices of x / 2^scale + 1/2 to out[0], out[step], … and adds them to `sums`. */
static void split(uint64_t *out, ptrdiff_t step, wide *sums, const struct packed *side,
                  mpfr_srcptr x, long scale) {
    const uint64_t flip = mpfr_signbit(x) ? SLICE_MASK : 0;
    uint64_t carry = flip & 1; /* two's complement */
    for (size_t p = side->slices; p-- > 0;) {
        uint64_t slice = significand_window(x, scale - SLICE_BITS * (long)(p + 1)) & SLICE_MASK;
        slice = (slice ^ flip) + carry;
        carry = slice >> SLICE_BITS;
        slice &= SLICE_MASK;
        if (p == 0)
            slice ^= UINT64_C(1) << (SLICE_BITS - 1);
        out[(ptrdiff_t)p * step] = side->as_doubles ? bits_of((double)(int64_t)slice) : slice;
        sums[p] += slice;
    }
}

static mpfr_srcptr entry_of(const struct packed *side, size_t line, size_t k) {
    return side->by_rows ? mat_at(side->from, line, k) : mat_at(side->from, k, line);
}

static long scale_of(const struct packed *side, size_t line, size_t k) {
    return 1 + side->line_scale[line] + (side->by_rows ? 1 : -1) * side->inner_scale[k];
}

static uint64_t *panel_of(const struct packed *side, size_t panel) {
    return side->data + panel * side->slices * side->inner * side->width;
}

static size_t panels_in(const struct packed *side) {
    return (side->lines + side->width - 1) / side->width;
}

static void pack_panel(void *context, size_t panel) {
    const struct packed *side = context;
    const size_t first = panel * side->width, layer = side->inner * side->width;
    const size_t lines = least(side->width, side->lines - first);
    uint64_t *out = panel_of(side, panel);
    if (lines < side->width)
        memset(out, 0, side->slices * layer * sizeof *out);
    if (!side->by_rows)
        out += (side->slices - 1) * layer;
    for (size_t k = 0; k < side->inner; k++)
        for (size_t line = first; line < first + lines; line++)
            split(out + k * side->width + line - first,
                  side->by_rows ? (ptrdiff_t)layer : -(ptrdiff_t)layer,
                  side->sums + line * side->slices, side, entry_of(side, line, k),
                  scale_of(side, line, k));
}

/* An operand of few bits, such as a correction, needs fewer slices than the product. */
static size_t slices_to_hold(const struct packed *side, size_t most) {
    long longest = 1;
    for (size_t line = 0; line < side->lines && longest < SLICE_BITS * (long)most; line++)
        for (size_t k = 0; k < side->inner; k++) {
            mpfr_srcptr x = entry_of(side, line, k);
            if (mpfr_zero_p(x))
                continue;
            const long fraction_bits = scale_of(side, line, k) - mpfr_get_exp(x) + side->from->prec;
            longest = fraction_bits > longest ? fraction_bits : longest;
        }
    return least(most, (size_t)(longest + SLICE_BITS - 1) / SLICE_BITS);
}

static void pack(struct packed *side, size_t most_slices) {
    side->slices = slices_to_hold(side, most_slices);
    const size_t words = panels_in(side) * side->slices * side->inner * side->width;
    side->storage = memory_resize(NULL, words + LINE_WORDS, sizeof(uint64_t));
    side->data =
        side->storage + (LINE_WORDS - (uintptr_t)side->storage / sizeof(uint64_t) % LINE_WORDS);
    side->sums = memory_alloc(side->lines * side->slices, sizeof(wide));
    parallel_for(panels_in(side), 2 * (double)words, pack_panel, side);
}

/* column[d] holds a tile's sums of weight 2^−52(d+1), for d = 0 … slices. */
typedef wide tile_column[TILE_ROWS][TILE_COLS];

static void multiply_tile(tile_column *column, const struct plan *plan, size_t row_panel,
                          size_t col_panel) {
    const struct packed *a = &plan->a, *b = &plan->b;
    const size_t end = product_row_end(plan->product, (row_panel + 1) * TILE_ROWS - 1);
    const size_t cols = least(TILE_COLS, least(end, b->lines) - col_panel * TILE_COLS);
    memset(column, 0, (plan->slices + 1) * sizeof *column);
    for (size_t d = 0; d < plan->slices && d + 1 < a->slices + b->slices; d++) {
        const size_t first = d < b->slices ? 0 : d + 1 - b->slices, last = least(d, a->slices - 1);
        const uint64_t *left = panel_of(a, row_panel) + first * a->inner * TILE_ROWS;
        const uint64_t *right =
            panel_of(b, col_panel) + (b->slices - 1 - (d - first)) * a->inner * TILE_COLS;
        const size_t terms = (last - first + 1) * a->inner;
        for (size_t k = 0; k < terms; k += TILE_TERMS) {
            struct tile_sums sums;
            plan->kernel->run(&sums, left + k * TILE_ROWS, right + k * TILE_COLS,
                              least(TILE_TERMS, terms - k), cols);
            for (size_t i = 0; i < TILE_ROWS; i++)
                for (size_t j = 0; j < cols; j++) {
                    column[d][i][j] += sums.high[i][j];
                    column[d + 1][i][j] += sums.low[i][j];
                }
        }
    }
}

/* The limbs that hold a result: slices + 2 fractional slices, so that halving is exact, and a
 * signed whole part. */
static size_t result_limbs(size_t slices) {
    return (SLICE_BITS * (slices + 2) + 63) / 64 + 1;
}

/* Removes the bias from entry (i, j), carries, and rounds it into c. */
static void store_entry(const struct plan *plan, tile_column *column, size_t i, size_t j,
                        mp_limb_t *limbs) {
    const struct packed *a = &plan->a, *b = &plan->b;
    const size_t count = result_limbs(plan->slices);
    const size_t point = 64 * (count - 1);
    struct significand_writer writer =
        significand_begin(limbs, point - SLICE_BITS * (plan->slices + 1));
    wide carry = 0; /* of twice the sum: 2 Σ a'b' − Σ a' − Σ b' + K/2 */
    for (size_t d = plan->slices + 1; d-- > 0;) {
        carry += 2 * column[d][i % TILE_ROWS][j % TILE_COLS];
        carry -= d < a->slices ? a->sums[i * a->slices + d] : 0;
        carry -= d < b->slices ? b->sums[j * b->slices + d] : 0;
        carry += d == 0 ? (wide)a->inner << (SLICE_BITS - 1) : 0;
        significand_append(&writer, (uint64_t)carry, SLICE_BITS);
        carry >>= SLICE_BITS;
    }
    limbs[count - 1] = (mp_limb_t)carry;
    mpfr_t sum;
    significand_view(sum, limbs, count,
                     1 - (long)point + plan->scales.row[i] + plan->scales.col[j]);
    mpfr_ptr c = mat_at(plan->product->c, i, j);
    if (plan->product->accumulate)
        mpfr_add(c, c, sum, MPFR_RNDN);
    else
        mpfr_set(c, sum, MPFR_RNDN);
}

/* A task multiplies one panel of b by this many panels of a, while it stays in the cache. */
enum { PANELS_PER_TASK = 8 };

static size_t tasks_per_column(const struct plan *plan) {
    return (panels_in(&plan->a) + PANELS_PER_TASK - 1) / PANELS_PER_TASK;
}

static void compute_tile(const struct plan *plan, size_t row_panel, size_t col_panel,
                         tile_column *column, mp_limb_t *limbs) {
    const struct mat *c = plan->product->c;
    bool multiplied = false;
    for (size_t i = row_panel * TILE_ROWS; i < least(c->rows, (row_panel + 1) * TILE_ROWS); i++)
        for (size_t j = col_panel * TILE_COLS;
             j < least(product_row_end(plan->product, i), (col_panel + 1) * TILE_COLS); j++) {
            const double sum = plan->scales.sums[i * c->cols + j];
            if (sum >= plan->smallest_sum) {
                if (!multiplied)
                    multiply_tile(column, plan, row_panel, col_panel);
                multiplied = true;
                store_entry(plan, column, i, j, limbs);
            } else if (sum > 0) {
                product_plain_entry(plan->product, i, j);
            } else if (!plan->product->accumulate) {
                mpfr_set_zero(mat_at(c, i, j), 1);
            }
        }
}

static void compute_task(void *context, size_t task) {
    const struct plan *plan = context;
    const size_t first = task % tasks_per_column(plan) * PANELS_PER_TASK;
    tile_column *column = memory_resize(NULL, plan->slices + 1, sizeof *column);
    mp_limb_t *limbs = memory_resize(NULL, result_limbs(plan->slices), sizeof *limbs);
    for (size_t panel = first; panel < least(panels_in(&plan->a), first + PANELS_PER_TASK); panel++)
        compute_tile(plan, panel, task / tasks_per_column(plan), column, limbs);
    free(limbs);
    free(column);
}

/* Fixed point errs by the same amount in every entry, so one whose terms are all small needs more
 * slices. Takes the number of slices at which tiles and plain entries together cost least. */
static void choose_slices(struct plan *plan) {
    const struct mat *c = plan->product->c;
    const double prec = (double)c->prec, entries = (double)(c->rows * c->cols);
    const double lost_bits =
        log2((double)plan->a.inner * (prec / SLICE_BITS + SLICES_BEYOND_PREC)) + SCALING_BITS;
    const size_t fewest = (size_t)ceil((prec + lost_bits) / SLICE_BITS);

    const double per_plain_term = MPFR_TERM_NS + prec * prec / BIT_PRODUCTS_PER_NS;
    double best = INFINITY;
    for (size_t slices = fewest; slices < fewest + MOST_EXTRA_SLICES; slices++) {
        const double smallest = exp2(prec + lost_bits - (double)(SLICE_BITS * slices));
        size_t plain = 0;
        for (size_t k = 0; k < c->rows * c->cols; k++)
            plain += plan->scales.sums[k] > 0 && plan->scales.sums[k] < smallest;
        const double cost =
            entries * plan->kernel->nanoseconds * (double)(slices * (slices + 1)) / 2 +
            (double)plain * per_plain_term;
        if (cost < best) {
            best = cost;
            plan->slices = slices;
            plan->smallest_sum = smallest;
        }
        if (plain == 0)
            break;
    }
}

/* Upper bounds on the magnitudes. Returns whether all entries are finite. */
static bool exponents_of(struct mag *out, const struct mat *a) {
    for (size_t i = 0; i < a->rows; i++)
        for (size_t j = 0; j < a->cols; j++) {
            mpfr_srcptr x = mat_at(a, i, j);
            if (!mpfr_regular_p(x) && !mpfr_zero_p(x))
                return false;
            *out++ = mpfr_zero_p(x) ? MAG_ZERO : mag_2exp((double)mpfr_get_exp(x));
        }
    return true;
}

bool product_sliced(const struct product *product) {
    const size_t rows = product->c->rows, inner = product->a->cols, cols = product->c->cols;
    struct plan plan = {.product = product, .kernel = &KERNELS[cpu_level()]};
    struct mag *left = memory_resize(NULL, (rows + cols) * inner, sizeof *left);
    struct mag *right = left + rows * inner;
    const bool finite = exponents_of(left, product->a) && exponents_of(right, product->b);
    if (finite)
        product_scales_init(&plan.scales, left, right, rows, inner, cols);
    free(left);
    if (!finite)
        return false;

    plan.a = (struct packed){
        product->a, true,  plan.kernel->takes_doubles,    rows,
        TILE_ROWS,  inner, .line_scale = plan.scales.row, .inner_scale = plan.scales.inner};
    plan.b = (struct packed){
        product->b, false, plan.kernel->takes_doubles,    cols,
        TILE_COLS,  inner, .line_scale = plan.scales.col, .inner_scale = plan.scales.inner};
    choose_slices(&plan);
    pack(&plan.a, plan.slices);
    pack(&plan.b, plan.slices);
    parallel_for(panels_in(&plan.b) * tasks_per_column(&plan),
                 (double)(rows * cols) * (double)(STORE_NS + inner), compute_task, &plan);
    free(plan.a.storage);
    free(plan.a.sums);
    free(plan.b.storage);
    free(plan.b.sums);
    product_scales_clear(&plan.scales);
    return true;
}
