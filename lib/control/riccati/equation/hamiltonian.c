/* Forms the Hamiltonian in ball arithmetic, and its diagonal blocks in rational numbers. */
#include "control/riccati/equation/hamiltonian.h"

#include "arith/exact/krylov.h"
#include "base/memory.h"
#include "control/riccati/equation/equation.h"

#include <stdlib.h>

enum { PATTERN_PREC = 64 }; /* where only the places of the entries matter */

struct forming {
    const struct linear_system *system;
    struct ballmat *h;
};

static enum attempt_outcome attempt_hamiltonian(void *context, struct attempt *attempt) {
    const struct forming *f = context;
    struct equation equation;
    const enum attempt_outcome outcome =
        equation_form(&equation, f->system, attempt->prec, attempt->err);
    if (outcome == ATTEMPT_DONE)
        equation_hamiltonian(f->h, &equation);
    equation_clear(&equation);
    return outcome;
}

static bool load_hamiltonian(struct factored *h, const void *context, mpfr_prec_t prec,
                             struct error *err) {
    struct ballmat ball = {0};
    const bool formed =
        precision_search(&(struct precision_plan){prec, 0, "before the Hamiltonian was formed"},
                         attempt_hamiltonian, &(struct forming){context, &ball}, err);
    factored_init(h, &ball);
    return formed;
}

/* The Hamiltonian on some states and their costates:  [A 0; −Q −Aᵀ] − [B; −S] R⁻¹ [Sᵀ Bᵀ]. */
static void init_continuous(struct ratmat *h, const struct linear_system *p,
                            struct selection states) {
    const size_t n = states.count, m = system_inputs(p);
    struct ratmat a, a_transposed, q, b, b_transposed, s, s_transposed, r, left, right;
    system_exact_a(&a, p, states);
    system_exact_q(&q, p, states);
    system_exact_b(&b, p, states, selection_all(m));
    system_exact_s(&s, p, states, selection_all(m));
    system_exact_r(&r, p, selection_all(m));
    ratmat_init_transpose(&a_transposed, &a);
    ratmat_init_transpose(&b_transposed, &b);
    ratmat_init_transpose(&s_transposed, &s);
    ratmat_init(h, 2 * n, 2 * n);
    ratmat_init(&left, 2 * n, m);
    ratmat_init(&right, m, 2 * n);
    ratmat_add_at(h, 0, 0, 1, &a);
    ratmat_add_at(h, n, 0, -1, &q);
    ratmat_add_at(h, n, n, -1, &a_transposed);
    ratmat_add_at(&left, 0, 0, 1, &b);
    ratmat_add_at(&left, n, 0, -1, &s);
    ratmat_add_at(&right, 0, 0, 1, &s_transposed);
    ratmat_add_at(&right, 0, n, 1, &b_transposed);
    ratmat_solve(&r, &right); /* the equation has been formed, so R is not singular */
    ratmat_addmul(h, -1, &left, &right);
    RATMAT_CLEAR(&a, &a_transposed, &q, &b, &b_transposed, &s, &s_transposed, &r, &left, &right);
}

/* Adds a multiple of the identity to the block of order n whose corner is (row, col). */
static void add_identity(struct ratmat *m, size_t row, size_t col, size_t n, long numerator,
                         unsigned long denominator) {
    struct ratmat diagonal;
    ratmat_init(&diagonal, n, n);
    for (size_t i = 0; i < n; i++)
        mpq_set_si(ratmat_at(&diagonal, i, i), numerator, denominator);
    ratmat_add_at(m, row, col, 1, &diagonal);
    ratmat_clear(&diagonal);
}

static void add_with_mirror(struct ratmat *m, size_t row, size_t col, const struct ratmat *block) {
    struct ratmat transposed;
    ratmat_init_transpose(&transposed, block);
    ratmat_add_at(m, row, col, 1, block);
    ratmat_add_at(m, col, row, 1, &transposed);
    ratmat_clear(&transposed);
}

/* [Q (A + I)ᵀ S; A + I 0 B; Sᵀ Bᵀ R], or in continuous time the same without the I. */
static void init_pencil(struct ratmat *t, const struct linear_system *p, struct selection states,
                        struct selection inputs) {
    const size_t n = states.count;
    struct ratmat a, b, q, r, s;
    system_exact_a(&a, p, states);
    system_exact_b(&b, p, states, inputs);
    system_exact_q(&q, p, states);
    system_exact_r(&r, p, inputs);
    system_exact_s(&s, p, states, inputs);
    if (system_is_discrete(p))
        add_identity(&a, 0, 0, n, 1, 1);
    ratmat_init(t, 2 * n + inputs.count, 2 * n + inputs.count);
    ratmat_add_at(t, 0, 0, 1, &q);
    ratmat_add_at(t, 2 * n, 2 * n, 1, &r);
    add_with_mirror(t, n, 0, &a);
    add_with_mirror(t, 0, 2 * n, &s);
    add_with_mirror(t, n, 2 * n, &b);
    RATMAT_CLEAR(&a, &b, &q, &r, &s);
}

/* If the pencil's inverse begins with [G F; Fᵀ −Q], the Hamiltonian is [I/2 − F, −G; −Q, Fᵀ − I/2].
 * The states and the inputs must be coupled to no others. */
static void init_discrete(struct ratmat *h, const struct linear_system *p, struct selection states,
                          struct selection inputs) {
    const size_t n = states.count;
    struct ratmat t, x;
    init_pencil(&t, p, states, inputs);
    ratmat_init(&x, t.rows, 2 * n);
    add_identity(&x, n, 0, n, 1, 1);
    add_identity(&x, 0, n, n, 1, 1);
    ratmat_solve(&t, &x);
    ratmat_init_selection(h, &x, selection_all(2 * n), selection_all(2 * n));
    for (size_t k = 0; k < 2 * n * n; k++)
        mpq_neg(h->entries + k, h->entries + k);
    add_identity(h, 0, 0, n, 1, 2);
    add_identity(h, n, n, n, -1, 2);
    RATMAT_CLEAR(&t, &x);
}

static void join_block(struct partition *parts, const struct ballmat *m, size_t row, size_t col) {
    for (size_t i = 0; i < m->rows; i++)
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++)
            partition_join(parts, row + i, col + m->col[k]);
}

/* The sets of states and inputs that the system couples. The inputs are numbered after the states.
 */
static void init_coupled(struct partition *parts, const struct linear_system *p) {
    const size_t n = system_states(p);
    struct weighted_system m;
    system_load(&m, p, PATTERN_PREC, &(struct error){0});
    partition_init(parts, n + system_inputs(p));
    join_block(parts, &m.a, 0, 0);
    join_block(parts, &m.q, 0, 0);
    join_block(parts, &m.b, 0, n);
    join_block(parts, &m.s, 0, n);
    join_block(parts, &m.r, n, n);
    partition_finish(parts);
    weighted_system_clear(&m);
}

/* Splits a set of init_coupled. The caller frees the array, into which `inputs` points. */
static size_t *split_part(struct selection *states, struct selection *inputs,
                          const struct partition *parts, size_t k, size_t n) {
    const struct selection all = partition_selection(parts, k);
    size_t *list = memory_alloc(all.count, sizeof *list);
    *states = (struct selection){all.indices, 0};
    *inputs = (struct selection){list, 0};
    for (size_t i = 0; i < all.count; i++)
        if (all.indices[i] < n)
            states->count++;
        else
            list[inputs->count++] = all.indices[i] - n;
    return list;
}

bool hamiltonian_pencil_is_singular(const struct linear_system *p) {
    struct partition parts;
    bool singular = false;
    init_coupled(&parts, p);
    for (size_t k = 0; k < parts.count && !singular; k++) {
        struct selection states, inputs;
        struct ratmat t;
        size_t *list = split_part(&states, &inputs, &parts, k, system_states(p));
        init_pencil(&t, p, states, inputs);
        singular = krylov_is_singular(&t);
        ratmat_clear(&t);
        free(list);
    }
    partition_clear(&parts);
    return singular;
}

/* Picks some indices of the whole Hamiltonian out of `h`, which is that of `states`. */
static void init_block(struct ratmat *block, const struct ratmat *h, struct selection states,
                       struct selection indices, size_t n) {
    size_t *places = memory_alloc(indices.count, sizeof *places);
    for (size_t k = 0; k < indices.count; k++) {
        const size_t index = selection_at(indices, k);
        places[k] = index < n ? selection_find(states, index)
                              : states.count + selection_find(states, index - n);
    }
    ratmat_init_selection(block, h, (struct selection){places, indices.count},
                          (struct selection){places, indices.count});
    free(places);
}

/* The indices are connected in the Hamiltonian, so they lie in one coupled set of the system. */
static void exact_hamiltonian(struct ratmat *block, const void *context, struct selection indices) {
    const struct linear_system *p = context;
    const size_t n = system_states(p);
    struct partition parts = {0};
    struct selection states, inputs;
    struct ratmat h;
    size_t *list;
    if (system_is_discrete(p)) {
        init_coupled(&parts, p);
        list = split_part(&states, &inputs, &parts, parts.part_of[selection_at(indices, 0) % n], n);
        init_discrete(&h, p, states, inputs);
    } else {
        states = (struct selection){list = memory_alloc(indices.count, sizeof *list), 0};
        for (size_t i = 0; i < n; i++)
            if (selection_find(indices, i) < indices.count ||
                selection_find(indices, n + i) < indices.count)
                list[states.count++] = i;
        init_continuous(&h, p, states);
    }
    init_block(block, &h, states, indices, n);
    ratmat_clear(&h);
    partition_clear(&parts);
    free(list);
}

struct matrix_source hamiltonian_source(const struct linear_system *p) {
    return (struct matrix_source){p, load_hamiltonian,
                                  system_is_sampled(p) ? NULL : exact_hamiltonian};
}
