/* The interface of a physics of the sheet: the law by which it moves when no actuator acts.
 *
 * With x = Re ζ and y = Im ζ, a physics splits dζ/dt into a linear part, which at wavenumber n is
 *
 *     dx̂ₙ/dt = −pₙ ŷₙ,    dŷₙ/dt = −qₙ x̂ₙ,
 *
 * and the rest. The actuators and sensors are the same for every physics: see induction.h.
 *
 * The law is a sum of terms. The first is the velocity that the sheet induces on itself, which is
 * that of the sharp sheet unless a regularisation takes its place. Any others, such as a surface
 * force, are added to it.
 *
 * To add a term, define a `struct physics_ops` in a file of this folder, list it in physics.c, and
 * give vs-model an option for its parameter. A `parameter` below is a nonzero decimal word (see
 * number/number.h), so that it is exact at any precision, or NULL for the sharp sheet. */
#ifndef PLANTS_SHEET_PHYSICS_PHYSICS_H
#define PLANTS_SHEET_PHYSICS_PHYSICS_H

#include "base/error.h"
#include "plants/sheet/physics/grid.h"

/* The columns of a table of rates, which is an MPFR matrix with row n for wavenumber n. */
enum { RATE_P, RATE_Q, RATE_COLUMNS };

struct physics_ops {
    /* The name of the physics, which is also that of its parameter's block and of vs-model's
     * option. A nonzero parameter selects the physics. */
    const char *name;

    /* Whether this is a law of self-induction, of which a sheet has exactly one. */
    bool self_induction;

    /* ---- The linear model ---- */

    /* Adds to the table the rates of the continuous sheet, from which vs-model forms A. A law of
     * self-induction comes first, and so finds this table and that of `grid_rates` zeroed. */
    void (*model_rates)(struct mat *rates, const char *parameter);

    /* Whether those rates are finite decimals, so that A is written exactly. */
    bool exact_rates;

    /* The digits that A needs beyond those of the other blocks, because its entries (p ± q)/2 must
     * still tell the smaller rate. NULL for none. */
    double (*extra_digits)(const char *parameter, size_t modes);

    /* The highest power of the parameter in the rates. The working precision holds it exactly. */
    int parameter_power;

    /* ---- The motion on a grid ---- */

    /* Adds to the table, for n = 0 … modes + 1, the linear part that `add_velocity` leaves
     * out. A run puts that into its matrix L, where it can cancel exactly against the control. NULL
     * if nothing is left out: the velocity then has linear terms, which `fastest_rate` must cover.
     */
    void (*grid_rates)(struct mat *rates, const char *parameter, struct discretisation how);

    /* The tables and workspace of `add_velocity` for this grid. */
    void *(*create)(const struct grid *grid, const char *parameter);
    void (*destroy)(void *workspace);

    /* Adds to `rate` the coefficients of dζ/dt less the part in `grid_rates`, with no mean, and
     * with no Nyquist mode if that is dropped. `zeta` has the coefficients of ζ. ζ less its mean is
     * nowhere above `bound` in modulus. A law of self-induction finds it in grid->values on entry;
     * for any other term that is just workspace. The result
     * must not depend on the number of threads. */
    void (*add_velocity)(struct mat *rate, void *workspace, struct grid *grid,
                         const struct mat *zeta, double bound);

    /* NULL if the physics follows the discretisation's quadrature. Otherwise the reason that a user
     * is given for why none can be chosen. */
    const char *fixed_quadrature;

    /* Whether, under the alternate rule, `add_velocity` gives the same coefficients on any grid
     * that resolves them. A run may then use a coarser grid while the top wavenumbers are
     * negligible. */
    bool converges_spectrally;

    /* ---- What the control of errors must know ---- */

    /* The rounding error of `add_velocity` in each coefficient, in units of 2^−prec, when ζ and
     * dζ/dγ have about these sizes. */
    struct mag (*rounding_noise)(const struct grid *grid, const char *parameter, struct mag size,
                                 struct mag slope);

    /* A bound on the rates of the linear terms that remain in `add_velocity`. NULL for none. */
    double (*fastest_rate)(const char *parameter, size_t modes);

    /* The frequency that the nonlinear terms add at the top of this many wavenumbers, when |dζ/dγ|
     * reaches `slope`. It adds to that of the linear part in quadrature. NULL for none. */
    double (*nonlinear_rate)(const char *parameter, size_t modes, double slope);

    /* Whether the term can take the sheet's strength through zero. The circulation then no longer
     * serves as its parameter, and a run must end. */
    bool changes_strength;

    /* ---- Read only of the law of self-induction ---- */

    /* Whether a sharp fold in the polygon of points is a singularity, which ends the run. */
    bool singular_at_fold;

    /* Whether the rates rise where points crowd together, so that steps must be shorter. */
    bool stiffens_when_crowded;

    /* A run ends when the sheet is displaced by a period. Along the sheet, it may be displaced by 2
     * to this power times as much. */
    int sliding_bits;
};

enum { MOST_PHYSICS = 4 }; /* the room in arrays of terms, and in those parallel to the registry */

struct physics_term {
    const struct physics_ops *ops;
    const char *parameter;
};

/* The terms in force, with the law of self-induction first. */
struct physics {
    size_t count;
    struct physics_term terms[MOST_PHYSICS];
    bool exact_rates, converges_spectrally, changes_strength; /* of their sum */
};

/* The physics that have a parameter. The list ends with NULL. */
extern const struct physics_ops *const PHYSICS_REGISTRY[];

/* The parameter of each physics of the registry, as a decimal word. NULL stands for 0. */
struct physics_parameters {
    const char *words[MOST_PHYSICS];
};

/* Where the parameter of the physics with this name is kept, or NULL if there is no such physics.
 */
const char **physics_parameter(struct physics_parameters *parameters, const char *name);

/* Selects the terms whose parameters are not zero. Fails if two are laws of self-induction. */
bool physics_select(struct physics *physics, const struct physics_parameters *parameters,
                    struct error *err);

/* The law of self-induction that holds unless another is selected. */
extern const struct physics_ops PHYSICS_SHARP;

static inline const struct physics_ops *physics_self_induction(const struct physics *physics) {
    return physics->terms[0].ops;
}

/* The parameter of the term with this name, or 0 if it is not in force. */
double physics_value(const struct physics *physics, const char *name);

/* The functions below combine the operations of the same names over all terms. */

/* Initialises the table of rates for n = 0 … modes. */
void physics_init_model_rates(struct mat *rates, const struct physics *physics, size_t modes,
                              mpfr_prec_t prec);
double physics_extra_digits(const struct physics *physics, size_t modes);

/* Initialises the table of rates for n = 0 … modes + 1. */
void physics_init_grid_rates(struct mat *rates, const struct physics *physics,
                             struct discretisation how, mpfr_prec_t prec);
struct mag physics_rounding_noise(const struct physics *physics, const struct grid *grid,
                                  struct mag size, struct mag slope);

double physics_nonlinear_rate(const struct physics *physics, size_t modes, double slope);

/* It is 0 exactly if `add_velocity` has no linear terms. */
double physics_fastest_rate(const struct physics *physics, size_t modes);

#endif
