/* The standard form of a linear system in rational numbers, for proofs. */
#include "control/system/system.h"

#include "arith/ball/partition.h"
#include "base/memory.h"

#include <stdlib.h>

/* The columns of E⁻¹ (or of E⁻ᵀ) that belong to some states. Only the rows listed are not zero. */
struct inverse_columns {
    struct ratmat entries;
    struct selection rows;
    size_t *storage;
};

/* Lists the states that E couples to the given ones. */
static size_t list_coupled(size_t *list, const struct decimals *e, struct selection states) {
    struct partition parts;
    partition_init(&parts, e->rows);
    for (size_t k = 0; k < e->count; k++)
        partition_join(&parts, e->entries[k].row, e->entries[k].col);
    partition_finish(&parts);
    bool *touched = memory_alloc(parts.count, sizeof *touched);
    for (size_t k = 0; k < states.count; k++)
        touched[parts.part_of[selection_at(states, k)]] = true;
    size_t count = 0;
    for (size_t i = 0; i < e->rows; i++)
        if (touched[parts.part_of[i]])
            list[count++] = i;
    free(touched);
    partition_clear(&parts);
    return count;
}

static void transpose(struct ratmat *a) {
    struct ratmat transposed;
    ratmat_init_transpose(&transposed, a);
    ratmat_clear(a);
    *a = transposed;
}

static void inverse_columns_init(struct inverse_columns *f, const struct linear_system *p,
                                 struct selection states, bool transposed) {
    f->storage = memory_alloc(p->e.rows, sizeof *f->storage);
    f->rows = (struct selection){f->storage, list_coupled(f->storage, &p->e, states)};
    struct ratmat e;
    ratmat_init_decimals(&e, &p->e, f->rows, f->rows);
    if (transposed)
        transpose(&e);
    ratmat_init(&f->entries, f->rows.count, states.count);
    for (size_t k = 0; k < states.count; k++)
        mpq_set_ui(ratmat_at(&f->entries, selection_find(f->rows, selection_at(states, k)), k), 1,
                   1);
    ratmat_solve(&e, &f->entries);
    ratmat_clear(&e);
}

static void inverse_columns_clear(struct inverse_columns *f) {
    ratmat_clear(&f->entries);
    free(f->storage);
}

/* product = fᵀm */
static void init_transposed_mul(struct ratmat *product, const struct ratmat *f,
                                const struct ratmat *m) {
    struct ratmat transposed;
    ratmat_init_transpose(&transposed, f);
    ratmat_init_mul(product, &transposed, m);
    ratmat_clear(&transposed);
}

/* Some rows and columns of E⁻¹M, or of E⁻ᵀM. */
static void init_solved(struct ratmat *solved, const struct linear_system *p, bool transposed,
                        const struct decimals *from, struct selection states,
                        struct selection cols) {
    struct inverse_columns f;
    struct ratmat m;
    inverse_columns_init(&f, p, states, !transposed);
    ratmat_init_decimals(&m, from, f.rows, cols);
    init_transposed_mul(solved, &f.entries, &m);
    ratmat_clear(&m);
    inverse_columns_clear(&f);
}

static bool states_are_ex(const struct linear_system *p) {
    return system_has_e(p) && (p->parts & SYSTEM_STATES_EX);
}

void system_exact_a(struct ratmat *a, const struct linear_system *p, struct selection states) {
    if (!system_has_e(p)) {
        ratmat_init_decimals(a, &p->a, states, states);
    } else if (!states_are_ex(p)) {
        init_solved(a, p, false, &p->a, states, states);
    } else {
        struct inverse_columns f;
        struct ratmat given;
        inverse_columns_init(&f, p, states, false);
        ratmat_init_decimals(&given, &p->a, states, f.rows);
        ratmat_init_mul(a, &given, &f.entries);
        ratmat_clear(&given);
        inverse_columns_clear(&f);
    }
}

void system_exact_b(struct ratmat *b, const struct linear_system *p, struct selection states,
                    struct selection inputs) {
    if (system_has_e(p) && !states_are_ex(p))
        init_solved(b, p, false, &p->b, states, inputs);
    else
        ratmat_init_decimals(b, &p->b, states, inputs);
}

void system_exact_s(struct ratmat *s, const struct linear_system *p, struct selection states,
                    struct selection inputs) {
    if (states_are_ex(p))
        init_solved(s, p, true, &p->s, states, inputs);
    else
        ratmat_init_decimals(s, &p->s, states, inputs);
}

/* w = fᵀwf */
static void transform_weight(struct ratmat *w, const struct ratmat *f) {
    struct ratmat half;
    ratmat_init_mul(&half, w, f);
    ratmat_clear(w);
    init_transposed_mul(w, f, &half);
    ratmat_clear(&half);
}

/* The weight on the states x. */
static void init_state_weight(struct ratmat *q, const struct linear_system *p,
                              struct selection states) {
    const struct selection weighed = p->c.rows > 0 ? selection_all(p->c.rows) : states;
    ratmat_init_decimals(q, &p->q, weighed, weighed);
    ratmat_symmetrise(q);
    if (p->c.rows > 0) {
        struct ratmat c;
        ratmat_init_decimals(&c, &p->c, weighed, states);
        transform_weight(q, &c);
        ratmat_clear(&c);
    }
}

void system_exact_q(struct ratmat *q, const struct linear_system *p, struct selection states) {
    if (!states_are_ex(p)) {
        init_state_weight(q, p, states);
        return;
    }
    struct inverse_columns f;
    inverse_columns_init(&f, p, states, false);
    init_state_weight(q, p, f.rows);
    transform_weight(q, &f.entries);
    inverse_columns_clear(&f);
}

void system_exact_r(struct ratmat *r, const struct linear_system *p, struct selection inputs) {
    ratmat_init_decimals(r, &p->r, inputs, inputs);
    ratmat_symmetrise(r);
}
