/* A linear system dx/dt = Ax + Bu with the cost ∫ xᵀQx + 2xᵀSu + uᵀRu dt, read once from the blocks
 * of a stream. Every general tool gets its matrices here.
 *
 * The contract:
 * - Only this module knows which blocks hold the matrices, and what an absent block means.
 * - Estimation is control of the dual system, so Aᵀ, Hᵀ, W and V are loaded as A, B, Q and R. An
 *   algorithm is written for control alone, and takes its names and words from `kind`.
 * - The numbers stay decimal text, and can be loaded again at any precision. A loaded matrix has
 *   radii that cover both the rounding of the input and that of loading it.
 * - Reading checks the shapes. Loading checks what depends on the values.
 * - The text points into the stream, whose blocks must outlive the system. */
#ifndef SYSTEM_SYSTEM_H
#define SYSTEM_SYSTEM_H

#include "ball/load.h"
#include "stream/stream.h"

/* All that differs between control and estimation, apart from the transposes. */
struct system_kind {
    const char *b, *q, *r, *s;   /* the blocks that are read; `s` is NULL if there is none */
    bool weights_optional;       /* an absent Q or R is the identity */
    const char *solution, *gain; /* the blocks that are written */
    struct {
        const char *residual, *error, *data_error, *blocks, *start_digits;
    } figures; /* of the Riccati solver, named apart so that one stream can hold both sets */
    const char *to_match_b, *to_match_inputs; /* why a block must have its shape */
    const char *controllable, *uncontrollable, *not_stabilizable;
};

struct linear_system {
    const struct system_kind *kind;
    bool dual;
    /* The text, transposed already in a dual system, and empty if it was not read. It is for exact
     * arithmetic. Everything else should use the operations below. */
    struct decimals a, b, q, r, s;
};

enum system_parts { SYSTEM_A = 1, SYSTEM_Q = 2, SYSTEM_R_AND_S = 4 };

/* Reads B and the parts asked for. Clear it even after a failure. */
bool system_read(struct linear_system *p, const struct stream *stream, bool dual, unsigned parts,
                 struct error *err);
void system_clear(struct linear_system *p);

/* Reads the solution of the system's Riccati equation, which an earlier tool wrote. */
bool system_read_solution(struct decimals *solution, const struct linear_system *p,
                          const struct stream *stream, struct error *err);

static inline size_t system_states(const struct linear_system *p) {
    return p->b.rows;
}

static inline size_t system_inputs(const struct linear_system *p) {
    return p->b.cols;
}

/* The mean number of inputs that act on a state directly. */
double system_inputs_per_state(const struct linear_system *p);

/* The fewest digits among the matrices that were read; 0 if all are exact. */
long system_digits(const struct linear_system *p);

static inline bool system_is_exact(const struct linear_system *p) {
    return system_digits(p) == 0;
}

/* The largest decimals_span_bits among them. */
double system_span_bits(const struct linear_system *p);

/* Each of these initialises a matrix at `prec`, from a part that was read. An absent S is zero. */
void system_load_a(struct ballmat *a, const struct linear_system *p, mpfr_prec_t prec);
void system_load_b(struct ballmat *b, const struct linear_system *p, mpfr_prec_t prec);
void system_load_s(struct ballmat *s, const struct linear_system *p, mpfr_prec_t prec);

/* These give the symmetric part of a weight. They fail, and leave nothing to clear, if it is
 * further from symmetric than rounding explains. */
bool system_load_q(struct ballmat *q, const struct linear_system *p, mpfr_prec_t prec,
                   struct error *err);
bool system_load_r(struct ballmat *r, const struct linear_system *p, mpfr_prec_t prec,
                   struct error *err);

/* R⁻¹, at `prec` or at a higher precision if R needs it. It also fails if R is singular. */
bool system_invert_r(struct ballmat *inverse, const struct linear_system *p, mpfr_prec_t prec,
                     struct error *err);

/* Turns the gain K of the system as loaded into the block that is written: L = Kᵀ for a filter. */
void system_orient_gain(struct ballmat *gain, const struct linear_system *p);

#endif
