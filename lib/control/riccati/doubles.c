/* Solves the equation again for two opposite neighbours, if its conditioning makes that worth
 * while. */
#include "control/riccati/doubles.h"

#include "base/random.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    NEIGHBOUR_DIGITS = 2,
    /* The amplification is one of norms, and far too large as a rule. Up to this many bits of it,
     * no neighbour is tried. */
    HARMLESS_BITS = 46,
    /* A neighbour may take this many times the precision that the solution took, and this more. */
    PRECISION_FACTOR = 4,
    SPARE_DIGITS = 100,
    /* A larger equation takes too long to fail again. */
    LARGEST_REFUSED = 32,
};

static const double NOTABLE_CHANGE = 0.05;

struct neighbour {
    const struct riccati_problem *rounded;
    int side; /* 1 or −1 */
};

/* Moves each entry to a random place within its rounding, and takes it as exact there. */
static void move_entries(struct ballmat *m, int side, uint64_t *seed) {
    MPFR_DECL_INIT(error, PREC_DOUBLE);
    for (size_t k = 0; k < m->count; k++) {
        mag_to_mpfr(error, side * random_uniform(seed), m->radius[k].data);
        mpfr_add(ballmat_value(m, k), ballmat_value(m, k), error, MPFR_RNDN);
        m->radius[k].data = MAG_ZERO;
    }
}

static bool load_neighbour(struct given_system *given, const void *context, mpfr_prec_t prec,
                           struct error *err) {
    const struct neighbour *neighbour = context;
    if (!riccati_problem_load(given, neighbour->rounded, prec, err))
        return false;
    struct weighted_system *m = &given->m;
    struct ballmat *const all[] = {&m->a, &m->b, &m->q, &m->r, &m->s, &given->e, &given->k};
    uint64_t seed = 0;
    for (size_t k = 0; k < sizeof all / sizeof all[0]; k++)
        move_entries(all[k], neighbour->side, &seed);
    ballmat_symmetrise(&m->q);
    ballmat_symmetrise(&m->r);
    return true;
}

static bool differ(const struct ballmat *p, const struct ballmat *other) {
    struct ballmat gap;
    struct mag *scales = ballmat_reference_scales(p, SCALE_DIAGONAL);
    bool notable = false;
    ballmat_init_add(&gap, p, -1, other);
    for (size_t i = 0; i < p->rows; i++)
        for (size_t k = p->start[i]; k < p->start[i + 1]; k++)
            notable = notable || mag_lt(mag_scale(scales[k], NOTABLE_CHANGE),
                                        ballmat_entry_size(&gap, i, p->col[k]));
    ballmat_clear(&gap);
    free(scales);
    return notable;
}

static bool solve_neighbour(struct riccati_solution *solution, struct neighbour neighbour,
                            mpfr_prec_t start_prec) {
    const long most_digits =
        PRECISION_FACTOR * lround((double)start_prec / BITS_PER_DIGIT) + SPARE_DIGITS;
    const struct riccati_problem problem = {.load = load_neighbour, .context = &neighbour};
    struct digits_goal goal = digits_goal("", NEIGHBOUR_DIGITS, (struct input_digits){0});
    return riccati_solve(solution, &problem, &goal, most_digits, &(struct error){0});
}

void doubles_check_refusal(const struct linear_system *rounded) {
    bool solved = false;
    for (int side = -1; side <= 1 && !solved && system_states(rounded) <= LARGEST_REFUSED;
         side += 2) {
        struct riccati_solution other;
        solved = solve_neighbour(&other,
                                 (struct neighbour){&(struct riccati_problem){rounded}, side}, 0);
        riccati_solution_clear(&other);
    }
    if (solved)
        system_warn_of_doubles("there may be a solution after all");
}

void doubles_check_solution(const struct riccati_problem *rounded,
                            const struct riccati_solution *solution, const char *name) {
    if (mag_le(solution->amplification, mag_2exp(HARMLESS_BITS)))
        return;
    bool solved = true, changed = false;
    for (int side = -1; side <= 1 && solved && !changed; side += 2) {
        struct riccati_solution other;
        solved = solve_neighbour(&other, (struct neighbour){rounded, side}, solution->start_prec);
        changed = solved && differ(&solution->p, &other.p);
        riccati_solution_clear(&other);
    }
    char consequence[CURE_SIZE];
    snprintf(consequence, sizeof consequence,
             solved ? "%s can change in its leading digits" : "%s may not exist", name);
    if (changed || !solved)
        system_warn_of_doubles(consequence);
}
