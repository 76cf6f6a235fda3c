/* The matrix of a system's open or closed loop, as a source of eigenvalues. */
#ifndef CONTROL_ANALYSIS_LOOP_H
#define CONTROL_ANALYSIS_LOOP_H

#include "control/system/loop.h"
#include "numerics/eigen/search.h"

struct system_loop {
    const struct linear_system *system;
    const struct decimals *gain; /* K, or for a dual system Lᵀ; NULL for the open loop */
    struct selection states;     /* of the open loop, a diagonal block of A; {0} for all of it */
};

/* E⁻¹(A − BK), or E⁻¹A if `gain` is NULL, and E⁻¹B unless `b` is NULL. Their errors are in terms of
 * the blocks as they were read. The system must not have SYSTEM_STATES_EX. */
void system_load_standard(struct factored *a, struct factored *b, const struct linear_system *p,
                          const struct decimals *gain, mpfr_prec_t prec);

/* A − BK in the loaded matrices. The loop must outlive the source. */
struct matrix_source system_loop_source(const struct system_loop *loop);

/* The same for any loop. */
struct matrix_source loop_matrix_source(const struct loop *loop);

/* The poles of a loop. Those of a sampled open loop are the exponentials of the plant's, which
 * resolves them however small they are. Clear them even after a failure. */
bool system_loop_poles(struct poles *poles, const struct system_loop *loop, mpfr_prec_t bits,
                       struct error *err);

#endif
