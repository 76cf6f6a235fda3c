/* The solution after n steps is the product of the powers Φ^(2^j) for the binary digits of n. In
 * ball arithmetic a chain of n single steps would inflate the radii exponentially, but here no
 * chain is longer than log n. The partial products of the leading digits are kept, so each further
 * step still costs only one product. */
#include "control/response/propagator.h"

#include "arith/ball/algebra.h"
#include "arith/ball/exponential.h"
#include "base/memory.h"
#include "base/report.h"

#include <stdlib.h>

enum {
    LEVELS = 64,
    /* The rows of a sampled loop tend to fall at a few recurring fractions of the period. The maps
     * to that many of them are kept. */
    KEPT_FRACTIONS = 32,
};

/* With Z = [A F; 0 0], the map is [I 0] exp(tZ) [I; I]. */
static bool init_held_map(struct pruned *map, const struct ballmat *a,
                          const struct ballmat *feedback, mpfr_srcptr t) {
    const size_t n = a->rows;
    const mpfr_prec_t prec = a->values.prec;
    struct ballmat zero, identity, no_rows, no_columns, joined;
    struct pruned z, power, take = {0}, repeat = {0};
    ballmat_init_zero(&zero, n, n, prec);
    ballmat_init_identity(&identity, n, prec);
    ballmat_init_zero(&no_rows, 0, n, prec);
    ballmat_init_zero(&no_columns, n, 0, prec);
    ballmat_init_quadrants(&joined, a, feedback, &zero, &zero);
    ballmat_init_quadrants(&take.kept, &identity, &zero, &no_rows, &no_rows);
    ballmat_init_quadrants(&repeat.kept, &identity, &no_columns, &identity, &no_columns);
    pruned_init(&z, &joined);
    *map = (struct pruned){0};
    const bool ok = pruned_init_exp(&power, &z, t);
    if (ok) {
        pruned_init_mul(map, &power, &repeat);
        pruned_mul_left(map, &take);
    }
    pruned_clear(&z);
    pruned_clear(&power);
    BALLMAT_CLEAR(&zero, &identity, &no_rows, &no_columns, &take.kept, &repeat.kept);
    return ok;
}

static bool init_closed_map(struct pruned *map, const struct ballmat *a,
                            const struct ballmat *feedback, bool discrete, mpfr_srcptr t) {
    struct ballmat sum;
    struct pruned closed;
    ballmat_init_add(&sum, a, 1, feedback);
    pruned_init(discrete ? map : &closed, &sum);
    if (discrete)
        return true;
    const bool ok = pruned_init_exp(map, &closed, t);
    pruned_clear(&closed);
    return ok;
}

bool propagator_init_map(struct pruned *map, const struct ballmat *a,
                         const struct ballmat *feedback, const struct schedule *schedule,
                         mpq_srcptr steps) {
    struct scratch scratch;
    mpfr_ptr t = scratch_init(&scratch, a->values.prec);
    schedule_duration(t, schedule, steps);
    const bool ok = schedule->timing == TIMING_SAMPLED
                        ? init_held_map(map, a, feedback, t)
                        : init_closed_map(map, a, feedback, schedule->timing == TIMING_DISCRETE, t);
    scratch_clear(&scratch);
    return ok;
}

struct run {
    const struct propagation *p;
    struct pruned powers[LEVELS]; /* Φ^(2^j), for j < levels */
    size_t levels;
    uint64_t steps;

    /* solution[j] is that after the digits of `steps` from j up. It is stored in products[j] if
     * digit j is 1. The last is the initial one. */
    const struct pruned *solution[LEVELS + 1];
    struct pruned products[LEVELS];
    struct pruned fractions[KEPT_FRACTIONS + 1]; /* by numerator; the last serves all the others */
};

static bool find_powers(struct run *run, uint64_t most_steps) {
    mpq_t one;
    mpq_init(one);
    mpq_set_ui(one, 1, 1);
    const struct propagation *p = run->p;
    if (p->step)
        ballmat_init_copy(&run->powers->kept, p->step);
    bool ok = p->step || propagator_init_map(run->powers, p->a, p->feedback, p->schedule, one);
    if (ok && !p->step)
        ballmat_add(&run->powers->kept, 1, p->jump);
    mpq_clear(one);
    for (run->levels = 1; ok && most_steps >> run->levels; run->levels++) {
        struct pruned *power = &run->powers[run->levels];
        pruned_init_mul(power, power - 1, power - 1);
        ok = exponential_in_range(&power->kept);
    }
    return ok;
}

static void advance(struct run *run, uint64_t steps) {
    for (size_t j = run->levels; j-- > 0;) {
        if (steps >> j == run->steps >> j)
            continue;
        pruned_clear(&run->products[j]);
        run->solution[j] = run->solution[j + 1];
        if (steps >> j & 1) {
            pruned_init_mul(&run->products[j], &run->powers[j], run->solution[j + 1]);
            run->solution[j] = &run->products[j];
        }
    }
    run->steps = steps;
}

/* The map over the fraction of a step at which `row` lies, or NULL on overflow. The fractions recur
 * with the denominator of the stride as their period. */
static const struct pruned *fraction_map(struct run *run, size_t row, mpq_srcptr fraction) {
    const struct propagation *p = run->p;
    mpz_srcptr cycle = mpq_denref(p->schedule->stride);
    const size_t length = mpz_fits_ulong_p(cycle) ? mpz_get_ui(cycle) : 0;
    const size_t phase = length > 0 ? row % length : row;
    struct pruned *map = &run->fractions[phase < KEPT_FRACTIONS ? phase : KEPT_FRACTIONS];
    if (phase < KEPT_FRACTIONS && map->kept.rows > 0)
        return map;
    pruned_clear(map);
    return propagator_init_map(map, p->a, p->feedback, p->schedule, fraction) ? map : NULL;
}

static bool visit_row(struct run *run, size_t row, mpq_srcptr fraction, row_visitor *visit,
                      void *context) {
    const struct pruned *held = run->solution[0];
    const struct pruned *map = mpq_sgn(fraction) ? fraction_map(run, row, fraction) : NULL;
    struct pruned widened = {0}, now = {0};
    if (mpq_sgn(fraction) && !map)
        return false;
    if (run->p->widen) {
        run->p->widen(&widened, run->p->context, row, run->steps, held);
        held = &widened;
    }
    if (map)
        pruned_init_mul(&now, map, held);
    visit(context, row, map ? &now : held, held);
    pruned_clear(&now);
    pruned_clear(&widened);
    return true;
}

bool propagator_run(const struct propagation *p, row_visitor *visit, void *context) {
    const struct schedule *schedule = p->schedule;
    const struct pruned start = {*p->initial};
    struct run *run = memory_alloc(1, sizeof *run);
    *run = (struct run){p};
    for (size_t j = 0; j <= LEVELS; j++)
        run->solution[j] = &start;
    mpq_t fraction;
    mpq_init(fraction);
    bool ok = find_powers(run, schedule_steps(fraction, schedule, schedule->rows - 1));
    for (size_t row = 0; ok && row < schedule->rows; row++) {
        report_progress("row %zu of %zu", row + 1, schedule->rows);
        advance(run, schedule_steps(fraction, schedule, row));
        ok = visit_row(run, row, fraction, visit, context);
    }
    for (size_t j = 0; j < LEVELS; j++) {
        pruned_clear(&run->powers[j]);
        pruned_clear(&run->products[j]);
    }
    for (size_t k = 0; k <= KEPT_FRACTIONS; k++)
        pruned_clear(&run->fractions[k]);
    mpq_clear(fraction);
    free(run);
    return ok;
}
