/* The matrix of a system's open or closed loop, as a source of eigenvalues. */
#ifndef CONTROL_ANALYSIS_LOOP_H
#define CONTROL_ANALYSIS_LOOP_H

#include "control/system/loop.h"
#include "numerics/eigen/search.h"

/* A system with its gain as a loop, which shares their text and is not to be cleared. The gain is
 * K, for a dual system Lᵀ, or NULL for the open loop. */
static inline struct loop loop_view(const struct linear_system *p, const struct decimals *gain) {
    return (struct loop){*p, gain ? *gain : (struct decimals){0}};
}

/* E⁻¹(A − BK), or E⁻¹A if `gain` is NULL or empty, and E⁻¹B unless `b` is NULL. Their errors are in
 * terms of the blocks as they were read. The system must not have SYSTEM_STATES_EX. */
void system_load_standard(struct factored *a, struct factored *b, const struct linear_system *p,
                          const struct decimals *gain, mpfr_prec_t prec);

/* The matrix of the loop, which for a sampled one is its step. It lacks the poles at zero of
 * delay_line.h. The loop must outlive the source. */
struct matrix_source loop_matrix_source(const struct loop *loop);

/* A diagonal block of E⁻¹A, for a system that is not sampled. */
struct open_block {
    const struct linear_system *system;
    struct selection states;
};

struct matrix_source open_block_source(const struct open_block *block);

/* poles_init, for a matrix that is made from the system. If that is complex, the conjugates that
 * its real form adds are left out, and the conjugation that makes it dual is undone. */
bool system_poles_init(struct poles *poles, const struct linear_system *p,
                       struct matrix_source source, mpfr_prec_t bits, struct error *err);

/* The rows of the loaded matrices that one state takes. */
static inline size_t system_state_width(const struct linear_system *p) {
    return system_is_complex(p) ? 2 : 1;
}

/* The poles of a loop. Those of a sampled open loop are the exponentials of the plant's, which
 * resolves them however small they are. Clear them even after a failure. */
bool loop_poles_init(struct poles *poles, const struct loop *loop, mpfr_prec_t bits,
                     struct error *err);

/* Replaces each λ by exp(hλ). False, leaving them of no use, if one is out of range or too vague.
 */
bool poles_sample(struct poles *poles, const char *period);

#endif
