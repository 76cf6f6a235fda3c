/* A stabilizing solution needs a stabilizable pair (A, B), and a Hamiltonian without eigenvalues on
 * the imaginary axis (Lancaster and Rodman, Algebraic Riccati Equations, 1995, chapter 7). For a
 * discrete equation that Hamiltonian is a Cayley transform, and its axis is the unit circle. */
#include "control/riccati/equation/diagnose.h"

#include "arith/exact/krylov.h"
#include "control/analysis/rank.h"
#include "control/riccati/equation/hamiltonian.h"
#include "numerics/eigen/search.h"

#include <stdio.h>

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

static bool tell_verdict(const struct linear_system *p, struct stability_verdict *verdict,
                         bool proved, struct error *err) {
    const struct system_kind *kind = p->kind;
    char after[256];
    const char *matrix = system_has_e(p) ? "the pencil (A, E)" : "A";
    complex_form_qualify(&verdict->pole, system_is_complex(p));
    if (verdict->stability == NOT_STABLE && proved)
        return FAIL_NO(err, "%s: the eigenvalue %s of %s is %s and does not decay",
                       kind->not_stabilizable, verdict->pole.data, matrix, kind->uncontrollable);
    if (verdict->stability == NOT_STABLE) {
        snprintf(after, sizeof after,
                 " of %s, which does not decay, is %s (if so, the system is %s)", matrix,
                 kind->uncontrollable, kind->not_stabilizable);
        return left_open(p, "the eigenvalue ", verdict->pole.data, after, err);
    }
    snprintf(after, sizeof after, ", which %s %s, decays (if not, the system %s %s)",
             proved ? "is" : "may be", kind->uncontrollable, proved ? "is" : "may be",
             kind->not_stabilizable);
    return verdict->stability == STABLE ||
           left_open(p, "the eigenvalue ", verdict->pole.data, after, err);
}

/* Sampling loses controllability only at periods that are transcendental for rational A, so a
 * sampled design is stabilizable exactly if its continuous plant is. */
bool diagnose_plant(struct diagnosis *d, struct error *err) {
    if (d->plant_examined)
        return true;
    const struct linear_system plant = system_unsampled(d->problem);
    struct stability_verdict verdict = {0};
    struct rank rank;
    bool proved;
    d->plant_examined = true;
    const bool ok = rank_init(&rank, &plant, err) &&
                    rank_stabilizable(&verdict, &proved, &rank, system_is_discrete(&plant), err) &&
                    tell_verdict(&plant, &verdict, proved, err);
    text_clear(&verdict.pole);
    rank_clear(&rank);
    return ok;
}

/* The name of the matrix whose spectrum must avoid the boundary of stability, and of that. */
static const char *spectrum_name(const struct linear_system *p) {
    return system_is_discrete(p) ? "symplectic pencil" : "Hamiltonian";
}

static const char *boundary_name(const struct linear_system *p) {
    return system_is_discrete(p) ? "unit circle" : "imaginary axis";
}

/* A constant solution of the continuous conditions for an optimum holds its input, so it solves
 * those of the sampled design too. */
static bool check_steady_states(const struct linear_system *p, struct error *err) {
    const struct linear_system plant = system_unsampled(p);
    return p->dual || !hamiltonian_pencil_is_singular(&plant) ||
           FAIL_NO(err, "no stabilizing solution: the symplectic pencil is singular at 1, on the "
                        "unit circle, whatever the period");
}

bool diagnose_pencil(struct diagnosis *d, struct error *err) {
    const bool examined = d->pencil_examined;
    d->pencil_examined = true;
    if (system_is_sampled(d->problem))
        return examined || !system_is_exact(d->problem) || check_steady_states(d->problem, err);
    if (examined || !hamiltonian_pencil_is_singular(d->problem))
        return true;
    if (!system_is_exact(d->problem))
        return left_open(d->problem, "there is a solution: the symplectic pencil's eigenvalue ",
                         "-1", " may lie on the unit circle", err);
    return FAIL_NO(err, "no stabilizing solution: the symplectic pencil is singular at -1, on the "
                        "unit circle. That is an eigenvalue, or else some input is left "
                        "undetermined by the cost");
}

/* A mode that the cost does not see is left alone by sampling. Its double eigenvalue on the unit
 * circle is not algebraic, but that of the continuous system is. */
static bool check_unseen_modes(const struct linear_system *p, struct error *err) {
    const size_t n = system_states(p), m = system_inputs(p);
    struct ratmat a, transposed, q, s, weights, quotient;
    struct poles poles = {0};
    system_exact_a(&a, p, selection_all(n));
    system_exact_q(&q, p, selection_all(n));
    system_exact_s(&s, p, selection_all(n), selection_all(m));
    ratmat_init_transpose(&transposed, &a);
    ratmat_init(&weights, n, n + m);
    ratmat_add_at(&weights, 0, 0, 1, &q);
    ratmat_add_at(&weights, 0, n, 1, &s);
    bool ok =
        !krylov_init_quotient(&quotient, &transposed, &weights) || quotient.rows == 0 ||
        poles_init(&poles, rational_source(&quotient), (struct poles_goal){MESSAGE_BITS}, err);
    for (size_t k = 0; ok && k < poles_count(&poles); k++)
        if (poles.bounds[k].imaginary && mat_sign(&poles.values, k, 1) >= 0) {
            struct text value = pole_text(&poles, k);
            complex_form_qualify(&value, system_is_complex(p));
            ok =
                FAIL_NO(err,
                        "no stabilizing solution: %s the mode of the eigenvalue %s, so its sampled "
                        "pole stays on the unit circle",
                        p->dual ? "the noise does not reach" : "the cost does not see", value.data);
            text_clear(&value);
        }
    poles_clear(&poles);
    RATMAT_CLEAR(&a, &transposed, &q, &s, &weights, &quotient);
    return ok;
}

/* Pole k of the Hamiltonian, for a message. In discrete time that is z = (1 + 2s)/(1 − 2s), where s
 * is taken to be imaginary: see cayley.h. */
static struct text boundary_text(const struct linear_system *p, const struct poles *poles,
                                 size_t k) {
    if (!system_is_discrete(p))
        return pole_text(poles, k);
    struct poles circle;
    struct scratch scratch;
    mpfr_ptr angle = scratch_init(&scratch, poles->values.prec);
    poles_init_blank(&circle, 1, poles->values.prec);
    mpfr_mul_2si(angle, mat_at(&poles->values, k, 1), 1, MPFR_RNDN);
    mpfr_atan(angle, angle, MPFR_RNDN);
    mpfr_mul_2si(angle, angle, 1, MPFR_RNDN);
    mpfr_sin_cos(mat_at(&circle.values, 0, 1), mat_at(&circle.values, 0, 0), angle, MPFR_RNDN);
    if (mag_lt(mat_magnitude(&circle.values, 0, 0), mag_2exp(-MESSAGE_BITS)))
        mat_set_d(&circle.values, 0, 0, 0);
    const struct text text = pole_text(&circle, 0);
    poles_clear(&circle);
    scratch_clear(&scratch);
    return text;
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

static bool judge(struct diagnosis *d, const struct poles *poles, bool last_resort,
                  struct error *err) {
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
        else if (last_resort ||
                 mat_sign(&poles->values, k, 0) == 0) /* or else more precision will solve it */
            suspect = k;
    }
    if (proved == none && suspect == none)
        return true;
    const struct linear_system *p = d->problem;
    if (proved == none && system_is_sampled(p) && system_is_exact(p))
        return check_unseen_modes(p, err) && check_steady_states(p, err);
    struct text value = boundary_text(p, poles, proved < none ? proved : suspect);
    complex_form_qualify(&value, system_is_complex(p));
    char before[64], after[64];
    snprintf(before, sizeof before, "there is a solution: the %s's eigenvalue ", spectrum_name(p));
    snprintf(after, sizeof after, " may lie on the %s", boundary_name(p));
    if (proved < none)
        error_set(err, STATUS_NO, "no stabilizing solution: the %s has the eigenvalue %s on the %s",
                  spectrum_name(p), value.data, boundary_name(p));
    else
        left_open(p, before, value.data, after, err);
    text_clear(&value);
    return false;
}

/* Discs about the poles of a sampled design may never settle, but these reasons are exact. */
static bool check_as_written(const struct linear_system *p, struct error *err) {
    struct error reason;
    return (check_unseen_modes(p, &reason) && check_steady_states(p, &reason)) ||
           left_open(p, "there is a solution; as it is written there is ", reason.message, "", err);
}

bool diagnose_hamiltonian(struct diagnosis *d, bool last_resort, struct error *err) {
    if (d->off_axis || (d->hamiltonian_examined && !last_resort))
        return true;
    if (system_is_sampled(d->problem) && !system_is_exact(d->problem) &&
        !check_as_written(d->problem, err))
        return false;
    const struct matrix_source source = hamiltonian_source(d->problem);
    struct poles poles;
    d->hamiltonian_examined = true;
    const bool ok = poles_init(&poles, source, (struct poles_goal){MESSAGE_BITS, d->cap}, err) &&
                    judge(d, &poles, last_resort, err);
    poles_clear(&poles);
    return ok;
}
