/* Solves the equation again for random neighbours, if its conditioning makes that worth while. */
#include "control/riccati/doubles.h"

#include "base/random.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    NEIGHBOURS = 2,
    NEIGHBOUR_DIGITS = 2,
    /* The amplification is one of norms, and far too large as a rule. Up to this many bits of it,
     * no neighbour is tried. */
    HARMLESS_BITS = 46,
    /* A neighbour may take this many times the precision that the solution took, and this more. */
    PRECISION_FACTOR = 4,
    SPARE_DIGITS = 100,
};

static const double NOTABLE_CHANGE = 0.05;

struct neighbour {
    const struct riccati_problem *rounded;
    uint64_t seed;
};

/* Moves each entry to a random place within its rounding, and takes it as exact there. */
static void move_entries(struct ballmat *m, uint64_t *seed) {
    MPFR_DECL_INIT(error, PREC_DOUBLE);
    for (size_t k = 0; k < m->count; k++) {
        mag_to_mpfr(error, random_uniform(seed), m->radius[k].data);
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
    uint64_t seed = neighbour->seed;
    for (size_t k = 0; k < sizeof all / sizeof all[0]; k++)
        move_entries(all[k], &seed);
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

void doubles_check_solution(const struct riccati_problem *rounded,
                            const struct riccati_solution *solution, const char *name) {
    if (mag_le(solution->amplification, mag_2exp(HARMLESS_BITS)))
        return;
    const long most_digits =
        PRECISION_FACTOR * lround((double)solution->start_prec / BITS_PER_DIGIT) + SPARE_DIGITS;
    bool solved = true, changed = false;
    for (uint64_t seed = 0; seed < NEIGHBOURS && solved && !changed; seed++) {
        const struct riccati_problem problem = {.load = load_neighbour,
                                                .context = &(struct neighbour){rounded, seed}};
        struct digits_goal goal = digits_goal("", NEIGHBOUR_DIGITS, (struct input_digits){0});
        struct riccati_solution other;
        solved = riccati_solve(&other, &problem, &goal, most_digits, &(struct error){0});
        changed = solved && differ(&solution->p, &other.p);
        riccati_solution_clear(&other);
    }
    char consequence[CURE_SIZE];
    snprintf(consequence, sizeof consequence,
             solved ? "%s can change in its leading digits" : "%s may not exist", name);
    if (changed || !solved)
        system_warn_of_doubles(consequence);
}
