/* A small equation is solved as one linear system, which can be exact and is sharp for rounded
 * input. A large one is solved in approximate bases of eigenvectors. There it reads
 *
 *     Y = (C − FY − YG) ./ S,    S_ij = λ_i + μ_j,
 *
 * and a box round C ./ S that this map takes into itself holds the only solution. */
#include "calc/matrix/sylvester.h"

#include "calc/matrix/arrange.h"
#include "calc/matrix/eigen.h"
#include "calc/matrix/exact.h"
#include "calc/matrix/linear.h"

#define SOLVABLE "whether A and -B share an eigenvalue, so that there is no single solution"

/* The unknowns that may be coupled in one linear system: by choice, and as the last resort. */
enum { FEW_UNKNOWNS = 150, MOST_UNKNOWNS = 1000 };

static const struct value *by_linear_system(struct calculation *c, const struct value *a,
                                            const struct value *b, const struct value *rhs) {
    const size_t n = value_rows(a), m = value_rows(b);
    const struct value *system =
        value_add(c, value_kron(c, value_identity(c, m, m), a),
                  value_kron(c, value_transposed(c, b), value_identity(c, n, n)));
    const struct value *x =
        value_solve(c, system, value_pick(c, rhs, selection_all(n * m), n * m, 1));
    if (!x && c->err->status == STATUS_NO)
        error_prefix(c->err, "in the linear system for X");
    return value_pick(c, x, selection_all(n * m), n, m);
}

/* Sets `box` to a bound on |Y − C ./ S|, or returns false. It is positive throughout, and its image
 * is smaller in every entry, which proves that the equation is regular. */
static bool find_box(struct magmat *box, const struct diagonal_form forms[2], const struct value *y,
                     const struct value *s) {
    enum { MOST_TRIES = 20 };
    struct magmat sizes, gaps;
    bool inside = false;
    magmat_init_upper(&sizes, y);
    magmat_init_lower(&gaps, s);
    const struct mag largest = magmat_largest(&sizes);
    magmat_init(box, sizes.rows, sizes.cols);
    const struct mag least =
        mag_mul_2exp(mag_is_zero(largest) ? MAG_ONE : largest, -2 * (double)y->re.values.prec);
    for (int k = 0; !inside && k < MOST_TRIES; k++) {
        struct magmat all, image;
        magmat_raise(box, least);
        magmat_init_scaled(&all, box, MAG_ONE);
        magmat_add(&all, &sizes);
        magmat_init(&image, sizes.rows, sizes.cols);
        magmat_addmul(&image, &forms[0].rest, &all);
        magmat_addmul(&image, &all, &forms[1].rest);
        inside = true;
        for (size_t e = 0; e < sizes.rows * sizes.cols; e++) {
            const struct mag bound = mag_with_margin(mag_div(image.entries[e], gaps.entries[e]));
            inside = inside && mag_lt(bound, box->entries[e]);
            box->entries[e] = mag_mul_2exp(bound, 1);
        }
        MAGMAT_CLEAR(&all, &image);
    }
    MAGMAT_CLEAR(&sizes, &gaps);
    return inside;
}

static const struct value *in_bases(struct calculation *c, const struct diagonal_form forms[2],
                                    const struct value *rhs) {
    const struct radius cause = radius_add(forms[0].cause, forms[1].cause);
    const struct value *s =
        value_ball(c, value_add(c, forms[0].lambda, value_transposed(c, forms[1].lambda)));
    const struct value *right = value_product(c, value_product(c, forms[0].w, rhs), forms[1].v);
    if (!s || !right)
        return NULL;
    const struct value *y = value_ball(c, value_over(c, right, s));
    struct magmat box = {0};
    y = y && find_box(&box, forms, y, s)
            ? value_widened(c, y, &box, cause,
                            !value_is_real(forms[0].v) || !value_is_real(forms[1].v) ||
                                !value_is_real(s))
            : calculation_undecided(c, cause, SOLVABLE);
    MAGMAT_CLEAR(&box);
    return value_product(c, value_product(c, forms[0].v, y), forms[1].w);
}

/* A second solve, for the residual, lets the errors of the data pass through the bases only once.
 */
static const struct value *by_eigenvectors(struct calculation *c, const struct value *a,
                                           const struct value *b, const struct value *rhs) {
    struct diagonal_form forms[2] = {{0}};
    const struct value *x = NULL;
    const bool is_real = value_is_real(a) && value_is_real(b) && value_is_real(rhs);
    if (diagonal_form_init(&forms[0], c, a) && diagonal_form_init(&forms[1], c, b)) {
        x = in_bases(c, forms, rhs);
        x = value_midpoints(c, value_ball(c, is_real ? value_real(c, x) : x));
        const struct value *image = value_add(c, value_product(c, a, x), value_product(c, x, b));
        x = x ? value_add(c, x, in_bases(c, forms, value_subtract(c, rhs, image))) : NULL;
    }
    MAGMAT_CLEAR(&forms[0].rest, &forms[1].rest);
    return is_real ? value_real(c, x) : x;
}

static double largest_block(const struct value *a) {
    struct partition parts;
    value_partition(&parts, a, true);
    const size_t largest = partition_largest(&parts);
    partition_clear(&parts);
    return (double)largest;
}

const struct value *value_sylvester(struct calculation *c, const struct value *a,
                                    const struct value *b, const struct value *rhs) {
    if (!value_check_square(c, a, "sylvester") || !value_check_square(c, b, "sylvester"))
        return NULL;
    if (value_rows(rhs) != value_rows(a) || value_cols(rhs) != value_cols(b))
        return calculation_refuse(c, "the shapes do not fit: in A*X + X*B = C, C must be %zu x %zu",
                                  value_rows(a), value_cols(b));
    const double coupled = largest_block(a) * largest_block(b);
    const bool is_small = coupled <= FEW_UNKNOWNS;
    const struct value *x = (is_small ? by_linear_system : by_eigenvectors)(c, a, b, rhs);
    if (x || c->err->status != STATUS_NO)
        return x;
    if (is_small)
        return c->input.claimed && !c->is_short ? by_eigenvectors(c, a, b, rhs) : NULL;
    return coupled <= MOST_UNKNOWNS ? by_linear_system(c, a, b, rhs) : NULL;
}
