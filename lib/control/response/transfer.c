/* Adds up the transfer matrices of the decoupled blocks, each between the inputs and the outputs
 * that reach it.
 *
 * The pruned entries of A, which are bounded by r cᵀ, couple all the blocks. So r becomes the
 * radius of one more input and c that of one more output. With R the resolvent of what was kept,
 * the blocks then bound a = |CR|r, b = cᵀ|RB| and γ = cᵀ|R|r, and the pruned entries change G by at
 * most ab/(1 − γ). The slack is one more input in the same way. */
#include "control/response/transfer.h"

#include "arith/ball/algebra.h"
#include "arith/ball/partition.h"
#include "base/memory.h"

#include <stdlib.h>

/* The further inputs, counted from the last true one. */
enum { SLACK_INPUT, PRUNED_INPUT, FURTHER_INPUTS };

struct transfer_block {
    struct pencil pencil;
    size_t *inputs, *outputs;
};

void descriptor_clear(struct descriptor *system) {
    pruned_clear(&system->a);
    BALLMAT_CLEAR(&system->e, &system->b, &system->c, &system->d, &system->slack);
}

static void crop(struct ballmat *m, size_t row, size_t col, size_t rows, size_t cols) {
    struct ballmat window;
    ballmat_init_window(&window, m, row, col, rows, cols);
    ballmat_replace(m, &window);
}

void descriptor_select(struct descriptor *system, size_t output, size_t outputs, size_t input,
                       size_t inputs) {
    crop(&system->b, 0, input, system->b.rows, inputs);
    crop(&system->c, output, 0, outputs, system->c.cols);
    crop(&system->d, output, input, outputs, inputs);
}

/* Sets m to a copy of `from` with more rows and columns. */
static void init_padded(struct ballmat *m, const struct ballmat *from, size_t rows, size_t cols) {
    ballmat_init_zero(m, from->rows + rows, from->cols + cols, from->values.prec);
    ballmat_add_at(m, 0, 0, 1, from);
}

/* Initialises B and Cᵀ, with their further columns if those are needed. */
static void init_ports(struct ballmat *b, struct ballmat *c_transpose, const struct descriptor *s) {
    const size_t n = s->b.rows, further = s->a.row || s->slack.count;
    struct ballmat rows, cols;
    init_padded(b, &s->b, 0, further * FURTHER_INPUTS);
    init_padded(c_transpose, &s->c, further, 0);
    ballmat_transpose(c_transpose);
    if (s->slack.count)
        ballmat_add_at(b, 0, s->b.cols + SLACK_INPUT, 1, &s->slack);
    if (!s->a.row)
        return;
    ballmat_init(&rows, n, 1, n, b->values.prec);
    ballmat_init(&cols, n, 1, n, b->values.prec);
    for (size_t i = 0; i < n; i++) {
        ballmat_push(&rows, i, 0, s->a.row[i]);
        ballmat_push(&cols, i, 0, (struct radius){s->a.col[i], MAG_ZERO});
    }
    ballmat_finish(&rows);
    ballmat_finish(&cols);
    ballmat_add_at(b, 0, s->b.cols + PRUNED_INPUT, 1, &rows);
    ballmat_add_at(c_transpose, 0, s->c.rows, 1, &cols);
    BALLMAT_CLEAR(&rows, &cols);
}

/* False, with nothing to clear, if no input or no output reaches these states. */
static bool block_init(struct transfer_block *block, const struct descriptor *s,
                       const struct ballmat *b, const struct ballmat *c_transpose,
                       struct selection states) {
    struct selection inputs, outputs;
    block->inputs = ballmat_columns_used(&inputs, b, states);
    block->outputs = ballmat_columns_used(&outputs, c_transpose, states);
    if (inputs.count == 0 || outputs.count == 0) {
        free(block->inputs);
        free(block->outputs);
        return false;
    }
    ballmat_init_selection(&block->pencil.e, &s->e, states, states);
    ballmat_init_selection(&block->pencil.a, &s->a.kept, states, states);
    ballmat_init_selection(&block->pencil.b, b, states, inputs);
    ballmat_init_selection(&block->pencil.c, c_transpose, states, outputs);
    ballmat_transpose(&block->pencil.c);
    block->pencil.width = s->is_complex ? 2 : 1;
    pencil_prepare(&block->pencil);
    return true;
}

/* A row for each block, with ones at its inputs or at its outputs. */
static void init_incidence(struct ballmat *m, const struct transfer *t, bool inputs, size_t cols,
                           mpfr_prec_t prec) {
    size_t count = 0;
    for (const struct transfer_block *block = t->blocks; block < t->blocks + t->count; block++)
        count += inputs ? block->pencil.b.cols : block->pencil.c.rows;
    ballmat_init(m, t->count, cols, count, prec);
    for (size_t k = 0; k < t->count; k++) {
        const struct transfer_block *block = &t->blocks[k];
        const size_t *ports = inputs ? block->inputs : block->outputs;
        for (size_t j = 0; j < (inputs ? block->pencil.b.cols : block->pencil.c.rows); j++)
            mpfr_set_ui(ballmat_push(m, k, ports[j], ZERO_RADIUS), 1, MPFR_RNDN);
    }
    ballmat_finish(m);
}

/* The real or the imaginary part of a matrix in its real form, or a copy of a real matrix. */
static void init_part(struct ballmat *part, const struct ballmat *m, size_t width, size_t which) {
    ballmat_init(part, m->rows / width, m->cols / width, m->count, m->values.prec);
    for (size_t i = which; which < width && i < m->rows; i += width)
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++)
            if (m->col[k] % width == 0)
                ballmat_push_value(part, i / width, m->col[k] / width, ballmat_value(m, k),
                                   m->radius[k]);
    ballmat_finish(part);
}

static void init_start(struct transfer *t, const struct ballmat *d, size_t rows, size_t cols) {
    struct ballmat outputs, inputs, parts[2];
    init_incidence(&outputs, t, false, rows, d->values.prec);
    init_incidence(&inputs, t, true, cols, d->values.prec);
    ballmat_transpose(&outputs);
    ballmat_mul_right(&outputs, &inputs);
    ballmat_drop_radii(&outputs);
    init_part(t->start, &outputs, t->width, 0);
    for (size_t k = 0; k < 2; k++) {
        init_part(&parts[k], d, t->width, k);
        ballmat_add_at(t->start, 0, 0, 1, &parts[k]);
    }
    mat_zero(&t->start->values);
    ballmat_init_copy(&t->start[1], t->start);
    for (size_t k = 0; k < 2; k++) {
        ballmat_drop_radii(&parts[k]);
        ballmat_add_at(&t->start[k], 0, 0, 1, &parts[k]);
    }
    BALLMAT_CLEAR(&outputs, &inputs, &parts[0], &parts[1]);
}

bool transfer_init(struct transfer *t, const struct descriptor *system, struct error *err) {
    struct partition parts;
    struct ballmat b, c_transpose;
    partition_init(&parts, system->b.rows);
    partition_join_stored(&parts, &system->a.kept);
    partition_join_stored(&parts, &system->e);
    for (size_t i = 0; system->is_complex && i < parts.size; i += 2)
        partition_join(&parts, i, i + 1);
    partition_finish(&parts);
    const size_t width = system->is_complex ? 2 : 1;
    *t = (struct transfer){system->c.rows, system->b.cols, .width = width};
    const bool fits =
        memory_check(pencil_bytes(partition_largest(&parts) / width, system->b.values.prec),
                     "the frequency response of so many coupled states", err);
    if (fits) {
        t->blocks = memory_alloc(parts.count, sizeof *t->blocks);
        init_ports(&b, &c_transpose, system);
        for (size_t k = 0; k < parts.count; k++)
            t->count += block_init(&t->blocks[t->count], system, &b, &c_transpose,
                                   partition_selection(&parts, k));
        init_start(t, &system->d, c_transpose.cols, b.cols);
        BALLMAT_CLEAR(&b, &c_transpose);
    }
    partition_clear(&parts);
    return fits;
}

void transfer_clear(struct transfer *t) {
    for (size_t k = 0; k < t->count; k++) {
        pencil_clear(&t->blocks[k].pencil);
        free(t->blocks[k].inputs);
        free(t->blocks[k].outputs);
    }
    free(t->blocks);
    BALLMAT_CLEAR(&t->start[0], &t->start[1]);
}

static void add_block(struct transfer_value *g, const struct transfer_block *block,
                      const struct pencil_value *v) {
    struct ballmat *real = &g->real.kept;
    const size_t width = block->pencil.width;
    for (size_t i = 0; i < v->g.rows; i++)
        for (size_t j = 0; 2 * j < v->g.cols; j++) {
            const size_t k = ballmat_find(real, block->outputs[width * i] / width,
                                          block->inputs[width * j] / width);
            mpfr_ptr re = ballmat_value(real, k), im = ballmat_value(&g->imaginary, k);
            mpfr_add(re, re, mat_at(&v->g, i, 2 * j), MPFR_RNDN);
            mpfr_add(im, im, mat_at(&v->g, i, 2 * j + 1), MPFR_RNDN);
            const struct mag own =
                mag_mul_2exp(mag_max(mag_of(re), mag_of(im)), 1 - (double)real->values.prec);
            real->radius[k] =
                radius_add(real->radius[k],
                           (struct radius){*magmat_at(&v->error.data, i, j),
                                           mag_add(*magmat_at(&v->error.rounding, i, j), own)});
        }
}

static struct radius radius_at(const struct ballmat *m, size_t i, size_t j) {
    const size_t k = ballmat_find(m, i, j);
    return k < m->count ? m->radius[k] : ZERO_RADIUS;
}

/* Turns the further inputs and the further output into the bounds that they stand for. */
static enum regularity absorb_ports(struct transfer_value *g, const struct transfer *t) {
    const size_t p = t->outputs, m = t->inputs;
    const struct ballmat *all = &g->real.kept;
    struct radius *a = memory_alloc(p, sizeof *a);
    struct mag *b = memory_alloc(m + 1, sizeof *b);
    const struct mag gamma = radius_total(radius_at(all, p, m + PRUNED_INPUT));
    const struct mag room = mag_sub_lower(MAG_ONE, mag_with_margin(gamma));
    struct radius largest = ZERO_RADIUS;
    for (size_t j = 0; j <= m + SLACK_INPUT; j++)
        b[j] = mag_div(radius_total(radius_at(all, p, j)), room);
    for (size_t i = 0; i < p; i++) {
        a[i] = radius_at(all, i, m + PRUNED_INPUT);
        largest = radius_add(largest, a[i]);
        const struct radius slack =
            radius_add(radius_at(all, i, m + SLACK_INPUT), radius_mul(a[i], b[m + SLACK_INPUT]));
        g->slack =
            radius_add(g->slack, (struct radius){mag_sqr(slack.data), mag_sqr(slack.rounding)});
    }
    g->slack = (struct radius){mag_sqrt(g->slack.data), mag_sqrt(g->slack.rounding)};
    g->real.row = a;
    g->real.col = b;
    crop(&g->real.kept, 0, 0, p, m);
    crop(&g->imaginary, 0, 0, p, m);
    if (!mag_is_zero(room))
        return REGULAR;
    return mag_lt(largest.rounding, largest.data) ? UNPROVED_WITHIN_DATA : UNPROVED_AT_PRECISION;
}

enum regularity transfer_init_value(struct transfer_value *g, const struct transfer *t,
                                    const struct complex_point *point) {
    *g = (struct transfer_value){.slack = ZERO_RADIUS};
    ballmat_init_copy(&g->real.kept, &t->start[0]);
    ballmat_init_copy(&g->imaginary, &t->start[1]);
    for (const struct transfer_block *block = t->blocks; block < t->blocks + t->count; block++) {
        struct pencil_value value;
        const enum regularity result = pencil_init_value(&value, &block->pencil, point);
        if (result != REGULAR)
            return result;
        add_block(g, block, &value);
        pencil_value_clear(&value);
    }
    return t->start->rows > t->outputs ? absorb_ports(g, t) : REGULAR;
}

void transfer_value_clear(struct transfer_value *g) {
    pruned_clear(&g->real);
    ballmat_clear(&g->imaginary);
}

/* The real matrix with [re −im; im re] for each entry, which has each singular value twice. */
static void init_real_form(struct ballmat *form, const struct transfer_value *g) {
    const struct ballmat *parts[] = {&g->real.kept, &g->imaginary}, *m = parts[0];
    ballmat_init(form, 2 * m->rows, 2 * m->cols, 4 * m->count, m->values.prec);
    for (size_t i = 0; i < form->rows; i++)
        for (size_t k = m->start[i / 2]; k < m->start[i / 2 + 1]; k++)
            for (size_t j = 0; j < 2; j++)
                mpfr_mul_si(ballmat_push(form, i, 2 * (size_t)m->col[k] + j, ZERO_RADIUS),
                            ballmat_value(parts[i % 2 != j], k), i % 2 < j ? -1 : 1, MPFR_RNDN);
    ballmat_finish(form);
}

void transfer_value_extremes(const struct singular_value *largest,
                             const struct singular_value *smallest, const struct transfer_value *g,
                             mpfr_prec_t bits) {
    struct ballmat form;
    init_real_form(&form, g);
    singular_extremes(largest, smallest, &form, radius_add(pruned_error_norm(&g->real), g->slack),
                      bits);
    ballmat_clear(&form);
}

struct radius transfer_value_entry(mpfr_ptr z, const struct transfer_value *g) {
    mpfr_set_zero(z, 1);
    mpfr_set_zero(z + 1, 1);
    if (g->imaginary.count > 0) {
        mpfr_set(z, ballmat_value(&g->real.kept, 0), MPFR_RNDN);
        mpfr_set(z + 1, ballmat_value(&g->imaginary, 0), MPFR_RNDN);
    }
    return pruned_error_norm(&g->real);
}
