/* A stabilizing solution needs a stabilizable pair (A, B), and a Hamiltonian without eigenvalues on
 * the imaginary axis (Lancaster and Rodman, Algebraic Riccati Equations, 1995, chapter 7). */
#include "riccati/diagnose.h"

#include "analysis/rank.h"
#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>

enum { MESSAGE_BITS = 48 };

/* Fails: the rounding of the input leaves open whether <before><pole><after>. */
static bool left_open(const struct linear_system *p, const char *before, const char *pole,
                      const char *after, struct error *err) {
    const struct input_digits input = system_input_digits(p);
    struct text text = {0};
    text_printf(&text, "leaves open whether %s%s%s", before, pole, after);
    if (input.claimed)
        digits_out_of_reach(&input, text.data, err);
    else
        error_set(err, STATUS_NO, "no proven solution: the arithmetic %s", text.data);
    text_clear(&text);
    return false;
}

static bool tell_verdict(const struct linear_system *p, const struct stability_verdict *verdict,
                         bool proved, struct error *err) {
    const struct system_kind *kind = p->kind;
    char after[128];
    if (verdict->stability == NOT_STABLE)
        return FAIL_NO(err, "%s: the eigenvalue %s of %s is %s and does not decay%s",
                       kind->not_stabilizable, verdict->pole.data,
                       system_has_e(p) ? "the pencil (A, E)" : "A", kind->uncontrollable,
                       proved ? "" : ", within the rounding of the input");
    snprintf(after, sizeof after, ", which is %s, decays (if not, the system is %s)",
             kind->uncontrollable, kind->not_stabilizable);
    return verdict->stability == STABLE ||
           left_open(p, "the eigenvalue ", verdict->pole.data, after, err);
}

/* Sampling loses controllability only at periods that are transcendental for rational A, so a
 * sampled design is stabilizable exactly if its continuous plant is. */
bool diagnose_plant(struct diagnosis *d, struct error *err) {
    if (d->plant_examined)
        return true;
    struct linear_system plant = *d->problem;
    struct stability_verdict verdict = {0};
    struct rank rank;
    bool proved;
    d->plant_examined = true;
    if (system_is_sampled(&plant))
        plant.formulation.timing = TIMING_CONTINUOUS;
    const bool ok = rank_init(&rank, &plant, err) &&
                    rank_stabilizable(&verdict, &proved, &rank, system_is_discrete(&plant), err) &&
                    tell_verdict(&plant, &verdict, proved, err);
    text_clear(&verdict.pole);
    rank_clear(&rank);
    return ok;
}

static bool load_hamiltonian(struct loop_matrix *h, const void *context, mpfr_prec_t prec,
                             struct error *err) {
    struct equation equation;
    const bool ok = equation_init(&equation, context, prec, err);
    if (ok)
        equation_hamiltonian(&h->a, &equation);
    equation_clear(&equation);
    return ok;
}

/* The Hamiltonian on some states and their costates:  [A 0; −Q −Aᵀ] − [B; −S] R⁻¹ [Sᵀ Bᵀ]. */
static void init_exact_hamiltonian(struct ratmat *h, const struct linear_system *p,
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

static void exact_hamiltonian(struct ratmat *block, const void *context, struct selection indices) {
    const struct linear_system *p = context;
    const size_t n = system_states(p);
    size_t *list = memory_alloc(2 * indices.count, sizeof *list), *places = list + indices.count;
    struct selection states = {list, 0};
    struct ratmat h;
    for (size_t i = 0; i < n; i++)
        if (selection_find(indices, i) < indices.count ||
            selection_find(indices, n + i) < indices.count)
            list[states.count++] = i;
    for (size_t k = 0; k < indices.count; k++) {
        const size_t index = selection_at(indices, k);
        places[k] = index < n ? selection_find(states, index)
                              : states.count + selection_find(states, index - n);
    }
    init_exact_hamiltonian(&h, p, states);
    ratmat_init_selection(block, &h, (struct selection){places, indices.count},
                          (struct selection){places, indices.count});
    ratmat_clear(&h);
    free(list);
}

/* The spectrum of a Hamiltonian is symmetric about the imaginary axis. So an eigenvalue lies on the
 * axis if the mirror image of its disc meets no other disc. */
static bool is_on_axis(const struct poles *poles, size_t k) {
    if (poles->bounds[k].imaginary)
        return true;
    for (size_t other = 0; other < poles_count(poles); other++)
        if (other != k && poles_mirror_overlap(poles, k, other))
            return false;
    return true;
}

static bool judge(struct diagnosis *d, const struct poles *poles, bool solved, struct error *err) {
    const size_t none = poles_count(poles);
    size_t proved = none, suspect = none;
    d->off_axis = true;
    for (size_t k = 0; k < none && proved == none; k++) {
        if (mat_sign(&poles->values, k, 1) < 0 ||
            mag_lt(pole_error(poles, k), mat_magnitude(&poles->values, k, 0)))
            continue;
        d->off_axis = false;
        if (is_on_axis(poles, k))
            proved = k;
        else if (solved ||
                 mat_sign(&poles->values, k, 0) == 0) /* or else more precision will solve it */
            suspect = k;
    }
    if (proved == none && suspect == none)
        return true;
    struct text value = pole_text(poles, proved < none ? proved : suspect);
    if (proved < none)
        error_set(
            err, STATUS_NO,
            "no stabilizing solution: the Hamiltonian has the eigenvalue %s on the imaginary axis",
            value.data);
    else
        left_open(d->problem, "there is a solution: the Hamiltonian's eigenvalue ", value.data,
                  " may lie on the imaginary axis", err);
    text_clear(&value);
    return false;
}

bool diagnose_hamiltonian(struct diagnosis *d, bool solved, struct error *err) {
    if (d->off_axis || (d->hamiltonian_examined && !solved))
        return true;
    const struct matrix_source source = {d->problem, load_hamiltonian,
                                         system_is_discrete(d->problem) ? NULL : exact_hamiltonian};
    struct poles poles;
    d->hamiltonian_examined = true;
    const bool ok = poles_init(&poles, source, (struct poles_goal){MESSAGE_BITS, d->cap}, err) &&
                    judge(d, &poles, solved, err);
    poles_clear(&poles);
    return ok;
}
