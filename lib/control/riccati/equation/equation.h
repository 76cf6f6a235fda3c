/* The Riccati equation without R and S:  AᵀP + PA − PGP + Q = 0. A discrete equation is brought to
 * the same form, with the same P: see cayley.h. */
#ifndef CONTROL_RICCATI_EQUATION_EQUATION_H
#define CONTROL_RICCATI_EQUATION_EQUATION_H

#include "arith/ball/algebra.h"
#include "arith/ball/partition.h"
#include "arith/ball/precision.h"
#include "control/riccati/equation/given.h"

struct equation {
    struct ballmat a, g, q; /* A − BR⁻¹Sᵀ,  BR⁻¹Bᵀ,  Q − SR⁻¹Sᵀ */
};

/* The equation of a system, at the precision of its matrices, which are used up and must be
 * cleared. What is only the rounding of our arithmetic is set to zero. It cannot be formed if R is
 * singular, or in discrete time if −1 is an eigenvalue of the symplectic pencil. Clear it either
 * way.
 */
enum inversion equation_init_from(struct equation *e, struct weighted_system *m, bool discrete);

/* The same for a system as it was read. Only a discrete one can be short of precision. */
enum attempt_outcome equation_form(struct equation *e, const struct linear_system *p,
                                   mpfr_prec_t prec, struct error *err);

/* The same for the numbers as they are written, without the radii of their rounding. */
enum attempt_outcome equation_form_nominal(struct equation *e, const struct linear_system *p,
                                           mpfr_prec_t prec, struct error *err);
void equation_clear(struct equation *e);

struct term_norms {
    struct mag a, g, q;
};

/* The Frobenius norms of the three matrices, and bounds on those of our rounding of them. */
struct equation_norms {
    struct term_norms midpoints, rounding;
};

struct equation_norms equation_norms(const struct equation *e);

/* q + 2ap + gp². For a P of norm p, it bounds the terms of the equation, or their errors. */
struct mag equation_term_bound(struct term_norms norms, struct mag p);

/* The sets of states that nothing couples but entries that vanish within their radii. */
void equation_partition(struct partition *parts, const struct equation *e);

/* The sets that no entry couples, whatever the errors. Between these, P is exactly zero. */
void equation_strict_partition(struct partition *parts, const struct equation *e);

/* The equation of one set. */
void equation_init_part(struct equation *part, const struct equation *e,
                        const struct partition *parts, size_t k);

/* [A −G; −Q −Aᵀ] */
void equation_hamiltonian(struct ballmat *h, const struct equation *e);

/* Scales the states so that P should be of order one. The solution of the old equation is then
 * 2^−d_i P_ij 2^−d_j. The caller frees d. */
long *equation_scale(struct equation *e);

#endif
