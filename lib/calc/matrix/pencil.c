/* For a shift s, the eigenvalues of (A − sE)⁻¹E are θ = 1/(λ − s), and zero for each infinite λ.
 * That a θ is zero follows from exact arithmetic, or from the places of the entries, which bound
 * the degree of det(A − λE). */
#include "calc/matrix/pencil.h"

#include "base/memory.h"
#include "calc/matrix/arrange.h"
#include "calc/matrix/eigen.h"
#include "calc/matrix/exact.h"
#include "calc/matrix/linear.h"

#include <limits.h>
#include <stdlib.h>

/* An entry of E costs 0, one of A alone costs 1, and none costs more than any full set of those. */
static long cost_at(const struct value *a, const struct value *e, size_t i, size_t j) {
    return value_next(e, i, j) == j ? 0 : value_next(a, i, j) == j ? 1 : (long)value_rows(a) + 1;
}

struct column {
    size_t row, previous; /* the row that is matched to it, plus 1, and the column before it */
    long potential, distance;
    bool reached;
};

/* Matches one more row along a shortest path. Column n stands for its start. */
static void augment(struct column *col, long *potentials, const struct value *a,
                    const struct value *e, size_t row) {
    const size_t n = value_rows(a);
    size_t at = n;
    for (size_t j = 0; j <= n; j++)
        col[j] =
            (struct column){j < n ? col[j].row : row + 1, n, col[j].potential, LONG_MAX, false};
    while (col[at].row) {
        const size_t i = col[at].row - 1;
        size_t nearest = n;
        col[at].reached = true;
        for (size_t j = 0; j < n; j++) {
            if (col[j].reached)
                continue;
            const long reduced = cost_at(a, e, i, j) - potentials[i] - col[j].potential;
            if (reduced < col[j].distance)
                col[j].distance = reduced, col[j].previous = at;
            nearest = nearest == n || col[j].distance < col[nearest].distance ? j : nearest;
        }
        const long step = col[nearest].distance;
        for (size_t j = 0; j <= n; j++)
            if (col[j].reached)
                potentials[col[j].row - 1] += step, col[j].potential -= step;
            else
                col[j].distance -= step;
        at = nearest;
    }
    for (; at != n; at = col[at].previous)
        col[at].row = col[col[at].previous].row;
}

/* The most factors from E in a term of the determinant, by the Hungarian method. It is negative if
 * there is no term. */
static long greatest_degree(const struct value *a, const struct value *e) {
    const size_t n = value_rows(a);
    struct column *col = memory_alloc(n + 1, sizeof *col);
    long *potentials = memory_alloc(n, sizeof *potentials), degree = (long)n;
    for (size_t i = 0; i < n; i++)
        augment(col, potentials, a, e, i);
    for (size_t j = 0; j < n; j++)
        degree -= cost_at(a, e, col[j].row - 1, j);
    free(col);
    free(potentials);
    return degree;
}

/* (A − sE)⁻¹E. After zero, the shifts are unlikely numbers of the size of A/E. */
static const struct value *inverted(struct calculation *c, const struct value **shift,
                                    const struct value *a, const struct value *e) {
    static const long SHIFTS[] = {0, 181, -277, 419};
    enum { SHIFT_BITS = 8 };
    const struct value *balls[] = {value_ball(c, a), value_ball(c, e)};
    if (!balls[0] || !balls[1])
        return NULL;
    const long size = mag_exponent(mag_div(value_norm_bound(balls[0]), value_norm_bound(balls[1])));
    const struct value *unit = value_power_of_two(c, size - SHIFT_BITS);
    bool is_short = false;
    for (size_t k = 0; k < sizeof SHIFTS / sizeof *SHIFTS; k++) {
        *shift = value_times(c, value_of_integers(c, SHIFTS[k], 0), unit);
        const struct value *m = value_subtract(c, a, value_times(c, *shift, e));
        if (m && value_stored(m) == 0)
            continue;
        const struct value *t = value_solve(c, m, e);
        if (t || c->err->status != STATUS_NO)
            return t;
        is_short = is_short || c->is_short;
    }
    const struct radius cause = radius_add(value_radius(balls[0]), value_radius(balls[1]));
    return calculation_undecided(c, is_short ? ZERO_RADIUS : cause,
                                 "whether A - s*E is singular for every s");
}

const struct value *value_pencil_eigenvalues(struct calculation *c, const struct value *a,
                                             const struct value *b) {
    const struct value *shift = NULL;
    if (!calculation_has_room(c, 1, 1, (double)value_rows(a) * (double)value_rows(a)))
        return NULL;
    const long degree = greatest_degree(a, b);
    if (degree < 0)
        return calculation_deny(c, "A - s*E is singular for every s");
    const struct value *theta = value_ball(c, value_eigenvalues(c, inverted(c, &shift, a, b)));
    if (!theta)
        return NULL;
    size_t *finite = memory_alloc(value_rows(a), sizeof *finite), count = 0, open = 0;
    struct radius cause = ZERO_RADIUS;
    struct cball z;
    cball_init(&z, c->prec);
    EACH_ENTRY (theta, i, j) {
        value_get(&z, theta, i, j);
        if (mag_is_zero(cball_lower(&z)))
            open++, cause = radius_add(cause, cball_radius(&z));
        else
            finite[count++] = i;
    }
    cball_clear(&z);
    theta = open == 0 || count == (size_t)degree
                ? value_select(c, theta, (struct selection){finite, count}, selection_all(1))
                : calculation_undecided(c, cause, "how many of the eigenvalues are finite");
    c->persists = c->persists || (!theta && value_is_exact(a) && value_is_exact(b));
    free(finite);
    return eigenvalues_sorted(
        c, value_add(c, shift, value_over(c, value_of_integers(c, 1, 0), theta)), NULL);
}
