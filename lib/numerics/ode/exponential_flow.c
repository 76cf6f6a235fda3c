/* y(τ) = φ_0(τL) y(0) + Σ_j j! τ^{j+1} φ_{j+1}(τL) p_j, on each decoupled block of L. */
#include "numerics/ode/exponential_flow.h"

#include "arith/dense/exponential.h"
#include "arith/number/dot.h"
#include "base/memory.h"
#include "base/parallel.h"

#include <stdlib.h>

enum {
    /* Equal blocks come from symmetries, such as that of sines and cosines, and so lie close. */
    BLOCKS_COMPARED = 4,
    BLOCKS_PER_TASK = 16,
    PRODUCTS_PER_PHI = 6, /* roughly, in forming one from the start */
};

static struct mat square_at(const struct mat *row, size_t first, size_t order) {
    struct mat square = mat_view(row, 0, first, order, order);
    square.stride = order;
    return square;
}

static struct mat block_of(const struct flow *f, size_t block) {
    return square_at(&f->entries, f->first_entry[block], partition_order(&f->blocks, block));
}

static struct mat phi_of(const struct flow *f, const struct flow_span *s, size_t block, size_t k) {
    const size_t order = partition_order(&f->blocks, block);
    return square_at(&s->phi, f->first_entry[block] * f->phi_count + k * order * order, order);
}

static void copy_block(const struct flow *f, const struct ballmat *linear, size_t block) {
    const struct partition *p = &f->blocks;
    struct mat square = block_of(f, block);
    mat_zero(&square);
    for (size_t i = 0; linear && i < square.rows; i++) {
        const size_t row = partition_members(p, block)[i];
        for (size_t k = linear->start[row]; k < linear->start[row + 1]; k++) {
            if (p->part_of[linear->col[k]] != block)
                continue;
            const struct mat value = mat_view(&linear->values, 0, k, 1, 1);
            struct mat entry = mat_view(&square, i, p->local[linear->col[k]], 1, 1);
            mat_set(&entry, &value);
        }
    }
}

static bool blocks_equal(struct mat a, struct mat b) {
    bool equal = a.rows == b.rows;
    for (size_t k = 0; equal && k < a.rows * a.cols; k++)
        equal = mat_is_double(&a) ? a.d[k] == b.d[k] : mpfr_equal_p(a.m + k, b.m + k);
    return equal;
}

static void collect_blocks(struct flow *f, const struct ballmat *linear, mpfr_prec_t prec) {
    size_t entries = 0, used = 0;
    for (size_t block = 0; block < f->blocks.count; block++)
        entries += partition_order(&f->blocks, block) * partition_order(&f->blocks, block);
    mat_init(&f->entries, 1, entries, prec);
    for (size_t block = 0; block < f->blocks.count; block++) {
        f->first_entry[block] = used;
        copy_block(f, linear, block);
        for (size_t back = 1; back <= BLOCKS_COMPARED && back <= f->distinct_count; back++)
            if (blocks_equal(block_of(f, block),
                             block_of(f, f->distinct[f->distinct_count - back])))
                f->first_entry[block] = f->first_entry[f->distinct[f->distinct_count - back]];
        if (f->first_entry[block] == used) {
            f->distinct[f->distinct_count++] = block;
            used += partition_order(&f->blocks, block) * partition_order(&f->blocks, block);
        }
    }
    f->entries.cols = used;
}

static void find_blocks(struct partition *blocks, const struct ballmat *linear) {
    partition_init(blocks, linear ? linear->rows : 1);
    for (size_t i = 0; linear && i < linear->rows; i++)
        for (size_t k = linear->start[i]; k < linear->start[i + 1]; k++)
            if (mat_sign(&linear->values, 0, k) != 0)
                partition_join(blocks, i, linear->col[k]);
    partition_finish(blocks);
}

struct flow_size flow_size_of(const struct ballmat *linear, size_t rows) {
    struct partition blocks;
    struct flow_size size = {0};
    find_blocks(&blocks, linear);
    for (size_t block = 0; block < blocks.count; block++) {
        const double order = (double)partition_order(&blocks, block);
        if (partition_members(&blocks, block)[0] < rows)
            size = (struct flow_size){size.blocks + 1, size.squares + order * order,
                                      size.cubes + pow(order, 3)};
    }
    partition_clear(&blocks);
    return size;
}

void flow_init(struct flow *f, const struct ballmat *linear, size_t length, mpfr_prec_t prec) {
    *f = (struct flow){0};
    find_blocks(&f->blocks, linear);
    f->first_entry = memory_alloc(2 * f->blocks.count, sizeof *f->first_entry);
    f->distinct = f->first_entry + f->blocks.count;
    collect_blocks(f, linear, prec);
    mat_init(&f->operands, FLOW_MOST_TERMS + 1, length, prec);
}

static void forget_spans(struct flow *f) {
    for (size_t k = 0; k < FLOW_SPANS; k++) {
        mat_clear(&f->spans[k].phi);
        f->spans[k] = (struct flow_span){0};
    }
}

void flow_clear(struct flow *f) {
    forget_spans(f);
    partition_clear(&f->blocks);
    free(f->first_entry);
    MAT_CLEAR(&f->entries, &f->operands);
}

void flow_update(struct flow *f, const struct ballmat *linear) {
    struct flow fresh;
    flow_init(&fresh, linear, f->operands.cols, f->operands.prec);
    bool same = fresh.blocks.size == f->blocks.size && fresh.blocks.count == f->blocks.count;
    for (size_t i = 0; same && i < f->blocks.size; i++)
        same = fresh.blocks.part_of[i] == f->blocks.part_of[i];
    for (size_t block = 0; same && block < f->blocks.count; block++)
        same = blocks_equal(block_of(&fresh, block), block_of(f, block));
    flow_clear(same ? &fresh : f);
    if (!same)
        *f = fresh;
}

/* Work on the blocks, which is shared among the threads. */
struct block_work {
    const struct flow *flow;
    const struct flow_span *span, *half; /* `half` may be NULL */
    const struct mat *y;
    size_t blocks, terms;
    void (*on_block)(const struct block_work *work, size_t index);
};

static void run_task(void *context, size_t task) {
    const struct block_work *w = context;
    for (size_t k = task * BLOCKS_PER_TASK; k < w->blocks && k / BLOCKS_PER_TASK == task; k++)
        w->on_block(w, k);
}

/* `products` counts the multiplications for each entry of the distinct blocks. */
static void each_block(struct block_work work, size_t products) {
    const struct mat *entries = &work.flow->entries;
    const double share = (double)work.flow->active / (double)work.flow->blocks.count;
    const double terms = (double)products * (double)entries->cols * share;
    parallel_for((work.blocks + BLOCKS_PER_TASK - 1) / BLOCKS_PER_TASK,
                 mat_is_double(entries) ? terms : terms * MPFR_TERM_NS, run_task, &work);
}

static void form_block(const struct block_work *w, size_t index) {
    const struct flow *f = w->flow;
    const size_t block = f->distinct[index];
    const struct mat linear = block_of(f, block);
    struct mat phi[FLOW_MOST_TERMS + 1] = {0};
    for (size_t k = 0; k < f->phi_count; k++)
        phi[k] = phi_of(f, w->span, block, k);
    if (w->half) {
        const size_t count = f->phi_count * linear.rows * linear.cols;
        const size_t first = f->first_entry[block] * f->phi_count;
        const struct mat from = mat_view(&w->half->phi, 0, first, 1, count);
        struct mat to = mat_view(&w->span->phi, 0, first, 1, count);
        mat_set(&to, &from);
        mat_phi_double_argument(phi, f->phi_count);
    } else if (!mat_phi_unguarded(phi, f->phi_count, &linear, w->span->span)) {
        mat_set_d(&phi[0], 0, 0, NAN);
    }
}

static struct flow_span *find_span(struct flow *f, double span, double slack) {
    for (struct flow_span *s = f->spans; s < f->spans + FLOW_SPANS; s++)
        if (s->span > 0 && fabs(s->span - span) <= slack * span) {
            s->last_use = ++f->uses;
            return s;
        }
    return NULL;
}

static const struct flow_span *get_span(struct flow *f, double span, double slack, size_t terms) {
    /* A linear equation with constant forcing never needs the higher φ-functions. */
    if (terms >= f->phi_count) {
        forget_spans(f);
        f->phi_count = terms <= 1 ? terms + 1 : FLOW_MOST_TERMS + 1;
    }
    struct flow_span *s = find_span(f, span, slack);
    if (s)
        return s;
    const struct flow_span *half = find_span(f, span / 2, slack);
    s = f->spans;
    for (size_t k = 1; k < FLOW_SPANS; k++)
        s = f->spans[k].last_use < s->last_use ? &f->spans[k] : s;
    if (!s->phi.storage)
        mat_init(&s->phi, 1, f->entries.cols * f->phi_count, f->entries.prec);
    s->span = half ? 2 * half->span : span;
    s->last_use = ++f->uses;
    each_block((struct block_work){f, s, half, NULL, f->distinct_active, 0, form_block},
               f->phi_count * partition_largest(&f->blocks) * (half ? 1 : PRODUCTS_PER_PHI));
    return s;
}

void flow_prepare(struct flow *f, double span, double slack, size_t terms) {
    get_span(f, span, slack, terms);
}

/* Both of these set the block's part of y to Σ_k φ_k operands_k. The terms are summed from the
 * last, which is the smallest. */
static void apply_double(const struct block_work *w, size_t block) {
    const struct flow *f = w->flow;
    const size_t order = partition_order(&f->blocks, block);
    const size_t *member = partition_members(&f->blocks, block);
    const double *phi = phi_of(f, w->span, block, 0).d;
    for (size_t first = 0; first < w->y->cols; first += f->blocks.size)
        for (size_t i = 0; i < order; i++) {
            double sum = 0;
            for (size_t k = w->terms + 1; k-- > 0;) {
                const double *row = phi + (k * order + i) * order;
                const double *operand = mat_at_d(&f->operands, k, first);
                for (size_t j = 0; j < order; j++)
                    sum += row[j] * operand[member[j]];
            }
            w->y->d[first + member[i]] = sum;
        }
}

static void apply_mpfr(const struct block_work *w, size_t block) {
    const struct flow *f = w->flow;
    const size_t order = partition_order(&f->blocks, block);
    const size_t *member = partition_members(&f->blocks, block);
    mpfr_srcptr phi = phi_of(f, w->span, block, 0).m;
    const size_t count = (w->terms + 1) * order;
    uint32_t *in_phi = memory_alloc(2 * count, sizeof *in_phi), *in_operands = in_phi + count;
    for (size_t n = 0; n < count; n++) {
        const size_t k = w->terms - n / order, j = n % order;
        in_phi[n] = (uint32_t)(k * order * order + j);
        in_operands[n] = (uint32_t)(k * f->operands.stride + member[j]);
    }
    for (size_t first = 0; first < w->y->cols; first += f->blocks.size)
        for (size_t i = 0; i < order; i++) {
            mpfr_ptr sum = w->y->m + first + member[i];
            mpfr_set_zero(sum, 1);
            dot_add(sum, (struct dot_factors){phi + i * order, .index = in_phi},
                    (struct dot_factors){f->operands.m + first, .index = in_operands}, count);
        }
    free(in_phi);
}

/* Makes the blocks active in which `rows` has a nonzero entry, and as many again, since it costs
 * all the φ-functions that are known. */
static void activate(struct flow *f, const struct mat *rows) {
    size_t needed = f->active;
    for (size_t j = 0; needed < f->blocks.count && j < rows->cols; j++) {
        const size_t block = f->blocks.part_of[j % f->blocks.size];
        for (size_t i = 0; block >= needed && i < rows->rows; i++)
            needed = mat_sign(rows, i, j) != 0 ? block + 1 : needed;
    }
    if (needed == f->active)
        return;
    f->active = 2 * needed < f->blocks.count ? 2 * needed : f->blocks.count;
    while (f->distinct_active < f->distinct_count && f->distinct[f->distinct_active] < f->active)
        f->distinct_active++;
    forget_spans(f);
}

void flow_advance(struct mat *y, struct flow *f, const struct mat *p, double span, double slack) {
    activate(f, y);
    activate(f, p);
    const struct flow_span *s = get_span(f, span, slack, p->rows);
    struct mat operand = mat_view(&f->operands, 0, 0, 1, y->cols);
    double weight = s->span;
    mat_set(&operand, y);
    for (size_t j = 0; j < p->rows; j++) {
        const struct mat coefficient = mat_view(p, j, 0, 1, y->cols);
        operand = mat_view(&f->operands, j + 1, 0, 1, y->cols);
        mat_set(&operand, &coefficient);
        mat_scale(&operand, weight);
        weight *= (double)(j + 1) * s->span;
    }
    each_block((struct block_work){f, s, NULL, y, f->active, p->rows,
                                   mat_is_double(y) ? apply_double : apply_mpfr},
               (p->rows + 1) * y->cols / f->blocks.size);
}
