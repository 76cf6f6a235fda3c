#include "riccati/diagnose.h"

#include "ball/claim.h"
#include "dense/finite_field.h"
#include "number/number.h"
#include "system/poles.h"
#include "system/rank.h"
#include "system/subsystems.h"

enum { MESSAGE_DIGITS = 12, LARGEST_EXACT_ORDER = 2000 };

static struct text eigenvalue_text(const struct poles *poles, size_t k) {
    struct text text = {0};
    mpfr_srcptr re = mat_at(&poles->values, k, 0), im = mat_at(&poles->values, k, 1);
    if (!mpfr_zero_p(re) || mpfr_zero_p(im))
        number_print(&text, re, MESSAGE_DIGITS);
    if (!mpfr_zero_p(im)) {
        text_puts(&text, !mpfr_zero_p(re) && mpfr_sgn(im) > 0 ? "+" : "");
        number_print(&text, im, MESSAGE_DIGITS);
        text_putc(&text, 'i');
    }
    return text;
}

static const char *within_rounding(const struct linear_system *p) {
    return system_digits(p) ? ", within the rounding of the input" : "";
}

static bool not_stabilizable(const char *value, const struct linear_system *p, struct error *err) {
    return FAIL_NO(err,
                   p->dual ? "not detectable, so the dual system is not stabilizable: the "
                             "eigenvalue %s of A is unobservable and does not decay%s"
                           : "not stabilizable: the eigenvalue %s of A is uncontrollable and "
                             "does not decay%s",
                   value, within_rounding(p));
}

/* Whether [A B] is exactly short of full rank. A chain of k integrators would otherwise take k
 * times the precision to tell from a cluster of eigenvalues. */
static bool zero_is_uncontrollable(const struct linear_system *p) {
    const size_t n = p->a.rows;
    struct residues columns, zero;
    if (!system_plant_is_exact(p) || n + p->b.cols > LARGEST_EXACT_ORDER)
        return false;
    residues_init(&columns, n + p->b.cols, n);
    residues_init(&zero, n, n);
    residues_place(&columns, 0, 0, &p->a, true, 1);
    residues_place(&columns, n, 0, &p->b, true, 1);
    const size_t rank = residues_krylov_rank(&zero, &columns);
    residues_clear(&columns);
    residues_clear(&zero);
    return rank < n;
}

static bool check_stabilizable(const struct linear_system *p, struct error *err) {
    struct rank rank;
    struct poles stuck = {0};
    if (!rank_find(&rank, p, err))
        return false;
    if (rank.rank < p->a.rows && zero_is_uncontrollable(p))
        return not_stabilizable("0", p, err);
    bool ok = rank_uncontrollable(&stuck, &rank, p, 20, err);
    if (ok && stuck.values.rows > 0 && mpfr_sgn(mat_at(&stuck.values, 0, 0)) >= 0) {
        struct text value = eigenvalue_text(&stuck, 0); /* the rightmost */
        ok = not_stabilizable(value.data, p, err);
        text_clear(&value);
    }
    poles_clear(&stuck);
    return ok;
}

/* The Hamiltonian modulo a prime, as the Schur complement of 2R in twice
 *     [R Sᵀ Bᵀ; B A 0; −S −Q −Aᵀ].
 * False if the problem is not exact, or too large. */
static bool init_exact_hamiltonian(struct residues *h, const struct linear_system *p) {
    const size_t n = p->a.rows, m = p->b.cols;
    struct residues pencil;
    *h = (struct residues){0};
    if (system_digits(p) != 0 || 2 * n + m > LARGEST_EXACT_ORDER)
        return false;
    residues_init(&pencil, m + 2 * n, m + 2 * n);
    for (int twice = 0; twice <= 1; twice++) {
        residues_place(&pencil, 0, 0, &p->r, twice, 1);
        residues_place(&pencil, 0, m, &p->s, true, 1);
        residues_place(&pencil, 0, m + n, &p->b, true, 1);
        residues_place(&pencil, m, 0, &p->b, false, 1);
        residues_place(&pencil, m, m, &p->a, false, 1);
        residues_place(&pencil, m + n, 0, &p->s, false, -1);
        residues_place(&pencil, m + n, m, &p->q, twice, -1);
        residues_place(&pencil, m + n, m + n, &p->a, true, -1);
    }
    const bool regular = residues_eliminate(&pencil, m);
    if (regular)
        residues_init(h, 2 * n, 2 * n);
    for (size_t i = 0; i < h->rows; i++)
        for (size_t j = 0; j < h->cols; j++)
            *residues_at(h, i, j) = *residues_at(&pencil, m + i, m + j);
    residues_clear(&pencil);
    return regular;
}

static bool on_axis(const char *value, const struct linear_system *p, struct error *err) {
    return FAIL_NO(err,
                   "no stabilizing solution: the Hamiltonian has the eigenvalue %s on the "
                   "imaginary axis%s",
                   value, within_rounding(p));
}

bool diagnose_whole(struct diagnosis *d, struct error *err) {
    struct residues h;
    if (d->whole_examined)
        return true;
    d->whole_examined = true;
    if (!check_stabilizable(d->problem, err))
        return false;
    const bool singular = init_exact_hamiltonian(&h, d->problem) && !residues_eliminate(&h, h.rows);
    residues_clear(&h);
    return !singular || on_axis("0", d->problem, err);
}

struct block_choice {
    const struct linear_system *problem;
    const struct partition *parts;
    size_t k;
};

static bool build_hamiltonian(struct ballmat *h, const void *context, mpfr_prec_t prec,
                              struct error *err) {
    const struct block_choice *choice = context;
    struct equation whole, part;
    const bool ok = equation_init(&whole, choice->problem, prec, err);
    if (ok) {
        equation_init_part(&part, &whole, choice->parts, choice->k);
        equation_hamiltonian(h, &part);
        equation_clear(&part);
    }
    equation_clear(&whole);
    return ok;
}

/* Eigenvalues come in mirror pairs λ, −λ*, so one that stands alone near the axis is on it. Two
 * together may be a pair just off it, which exact arithmetic can tell: it would find no zero and no
 * double eigenvalue. */
static bool may_be_on_axis(const struct poles *poles, size_t k, const struct linear_system *p) {
    struct residues h;
    bool crowded = false;
    for (size_t other = 0; other < poles->values.rows; other++)
        crowded = crowded || (other != k && poles_distance(poles, k, poles, other) <=
                                                fmax(poles->error[k], poles->error[other]) + 4);
    if (!crowded || !init_exact_hamiltonian(&h, p))
        return true;
    const bool may =
        !mpfr_zero_p(mat_at(&poles->values, k, 1)) && !residues_has_simple_spectrum(&h);
    residues_clear(&h);
    return may;
}

bool diagnose_block(bool *off_axis, struct diagnosis *d, const struct partition *parts, size_t k,
                    mpfr_prec_t bits, struct error *err) {
    const struct block_choice choice = {d->problem, parts, k};
    const struct poles_goal goal = {(long)((double)bits / BITS_PER_DIGIT), 2 * d->span_bits,
                                    d->cap};
    struct poles poles;
    bool ok = poles_init(&poles, build_hamiltonian, &choice, goal, err);
    *off_axis = ok;
    for (size_t i = 0; ok && i < poles.values.rows; i++) {
        if (!mpfr_zero_p(mat_at(&poles.values, i, 0)) || mpfr_sgn(mat_at(&poles.values, i, 1)) < 0)
            continue;
        *off_axis = false;
        if (may_be_on_axis(&poles, i, d->problem)) {
            struct text value = eigenvalue_text(&poles, i);
            ok = on_axis(value.data, d->problem, err);
            text_clear(&value);
        }
    }
    d->some_off_axis = d->some_off_axis || *off_axis;
    poles_clear(&poles);
    return ok;
}
