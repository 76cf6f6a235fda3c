/* A linear system E dx/dt = Ax + Bu with the cost ∫ xᵀQx + 2xᵀSu + uᵀRu dt, or its counterpart in
 * discrete time, read once from the blocks of a stream. Every general tool gets its matrices here.
 *
 * The contract:
 * - Only this module knows which blocks hold the matrices, and what an absent block means.
 * - Estimation is control of the dual system, so Eᵀ, Aᵀ, Hᵀ, GWGᵀ and V are taken for E, A, B, Q
 *   and R. C stands in for an absent H. An algorithm is written for control alone, and takes its
 *   names and words from `kind`.
 * - What is loaded is the equivalent standard system: it has no E, its Q weighs the states, and if
 *   the design is sampled it is the discrete system from one sample to the next. The closed loop is
 *   A − BK in the loaded matrices, with the K of the stream (or Lᵀ), unless SYSTEM_STATES_EX is
 * set.
 * - The numbers stay decimal text, and can be loaded again at any precision. A loaded matrix has
 *   radii that cover both the rounding of the input and that of loading it.
 * - A complex system is read as its real form, so it has twice the states and inputs.
 * - Reading checks the shapes, and that E is nonsingular. Loading checks the weights.
 * - The text points into the stream, whose blocks must outlive the system.
 *
 * system.c reads, system_load.c gives ball matrices, and system_exact.c rational ones. */
#ifndef CONTROL_SYSTEM_SYSTEM_H
#define CONTROL_SYSTEM_SYSTEM_H

#include "arith/ball/claim.h"
#include "arith/ball/exponential.h"
#include "arith/ball/load.h"
#include "arith/exact/rational.h"
#include "control/system/complex_form.h"
#include "control/system/formulation.h"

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

enum system_parts {
    SYSTEM_A = 1, /* with E */
    SYSTEM_Q = 2,
    SYSTEM_R_AND_S = 4,
    SYSTEM_NO_B = 8, /* B is not read, and the system has no inputs; this needs SYSTEM_A */

    /* Take z = Ex for the states, so that AE⁻¹, B, E⁻ᵀQE⁻¹ and E⁻ᵀS are loaded instead of E⁻¹A,
     * E⁻¹B, Q and S. The cost matrix in these states is the P of the stream, which is SciPy's: the
     * cost from x is xᵀEᵀPEx. A gain on z is KE⁻¹. */
    SYSTEM_STATES_EX = 16,
};

struct linear_system {
    const struct system_kind *kind;
    bool dual;
    unsigned parts; /* those that were read */
    struct formulation formulation;

    /* The text as given, transposed already in a dual system, and empty if it was not read. `e` is
     * empty too if it is absent or the identity. Unless `c` is empty the state weight is cᵀqc. Use
     * the operations below, which take all this into account. */
    struct decimals a, b, q, r, s, e, c;
};

/* Reads B and the parts asked for, in the formulation that the stream records. Clear it even after
 * a failure. In a sampled design B depends on A, and R and S on Q, so those are read as well. */
bool system_read(struct linear_system *p, const struct stream *stream, bool dual, unsigned parts,
                 struct error *err);

/* The same in a formulation of the caller's. With {0} it reads the plant as it is given. */
bool system_read_as(struct linear_system *p, const struct stream *stream, bool dual, unsigned parts,
                    struct formulation formulation, struct error *err);
void system_clear(struct linear_system *p);

/* The block that holds the outputs y = Cx of a plant: C, or else H. It is NULL if there is neither.
 */
const char *system_output_name(const struct stream *stream);

/* Reads the solution of the system's Riccati equation, which an earlier tool wrote. */
bool system_read_solution(struct decimals *solution, const struct linear_system *p,
                          const struct stream *stream, struct error *err);

/* Whether the block `name`, the solution or the gain of `p`, was computed by our tools from the
 * matrices that are in the stream now. Its errors then come from theirs, and are not independent of
 * them, so a tool may bound its own result from the equation's blocks. Whoever does so must check
 * that the outcome agrees with the block as it is written, which a user may have edited. */
bool system_design_is_current(const struct linear_system *p, const struct stream *stream,
                              const char *name);

/* Reads the gain that closes its loop: K, or for a dual system Lᵀ. */
bool system_read_gain(struct decimals *gain, const struct linear_system *p,
                      const struct stream *stream, struct error *err);

static inline size_t system_states(const struct linear_system *p) {
    return p->b.rows;
}

static inline size_t system_inputs(const struct linear_system *p) {
    return p->b.cols;
}

static inline bool system_is_complex(const struct linear_system *p) {
    return p->formulation.is_complex;
}

/* stream_get_shaped, for a block that goes with the system. */
static inline bool system_get(struct decimals *d, const struct linear_system *p,
                              const struct stream *stream, const char *name, size_t rows,
                              size_t cols, const char *reason, struct error *err) {
    return complex_form_get(d, system_is_complex(p), stream, name, rows, cols, reason, err);
}

static inline bool system_has_e(const struct linear_system *p) {
    return p->e.rows > 0;
}

/* Whether R, as it is given, is exactly the identity. */
bool system_has_unit_r(const struct linear_system *p);

/* Whether the loaded system steps in discrete time, so that it is stable inside the unit circle. */
static inline bool system_is_discrete(const struct linear_system *p) {
    return p->formulation.timing != TIMING_CONTINUOUS;
}

static inline bool system_is_sampled(const struct linear_system *p) {
    return p->formulation.timing == TIMING_SAMPLED;
}

/* The system before any sampling. It shares the text of `p`, and is not to be cleared. */
static inline struct linear_system system_unsampled(const struct linear_system *p) {
    struct linear_system plant = *p;
    if (system_is_sampled(p))
        plant.formulation.timing = TIMING_CONTINUOUS;
    return plant;
}

/* The most states that entries of A and E connect, and the most that one input acts on. */
size_t system_largest_block(const struct linear_system *p);
size_t system_most_states_of_an_input(const struct linear_system *p);

/* What limits the accuracy of the matrices that were read. */
struct input_digits system_input_digits(const struct linear_system *p);

/* The fewest digits among the matrices that were read; 0 if all are exact. */
long system_digits(const struct linear_system *p);

static inline bool system_is_exact(const struct linear_system *p) {
    return system_digits(p) == 0;
}

/* If some of the matrices are exact but look like rounded doubles, sets `rounded` to the same
 * system with those labelled as right to the last bits of each entry. A tool tries its result on
 * that system, and warns if the result would not survive. `rounded` shares the text of `p`, and is
 * not to be cleared. */
bool system_as_doubles(struct linear_system *rounded, const struct linear_system *p);

/* Gives that warning. The consequence is a clause such as "no digit of P would be certain". */
void system_warn_of_doubles(const char *consequence);

/* The largest decimals_span_bits among them. */
double system_span_bits(const struct linear_system *p);

/* The decades by which the units of the inputs seem to differ, plus those of the states if Q was
 * read and weighs them directly. R must have been read. */
long system_unit_decades(const struct linear_system *p);

/* Each of these initialises a matrix at `prec`, from a part that was read. */
void system_load_a(struct ballmat *a, const struct linear_system *p, mpfr_prec_t prec);
void system_load_b(struct ballmat *b, const struct linear_system *p, mpfr_prec_t prec);

/* The same for the weights. An absent S is zero, and Q and R are made symmetric. They fail, and
 * leave nothing to clear, if a weight is further from symmetric than rounding explains. */
bool system_load_q(struct ballmat *q, const struct linear_system *p, mpfr_prec_t prec,
                   struct error *err);
bool system_load_r(struct ballmat *r, const struct linear_system *p, mpfr_prec_t prec,
                   struct error *err);
bool system_load_s(struct ballmat *s, const struct linear_system *p, mpfr_prec_t prec,
                   struct error *err);

/* All five at once, which is cheaper if the system has an E or is sampled. The parts that were not
 * read are left empty. Clear them even after a failure. */
bool system_load(struct weighted_system *m, const struct linear_system *p, mpfr_prec_t prec,
                 struct error *err);

/* The same with E left out of account: the A and B of a system that is not sampled are as given. */
bool system_load_without_e(struct weighted_system *m, const struct linear_system *p,
                           mpfr_prec_t prec, struct error *err);

/* E and its inverse. Both are the identity if the system has no E. */
void system_load_e(struct ballmat *e, const struct linear_system *p, mpfr_prec_t prec);
void system_invert_e(struct ballmat *inverse, const struct linear_system *p, mpfr_prec_t prec);

/* Fails if E is singular, or the period too long to compute with. Reading has done this already. */
bool system_check(const struct linear_system *p, struct error *err);

/* R⁻¹ as given, at `prec` or at a higher precision if R needs it. It also fails if R is singular.
 */
bool system_invert_r(struct ballmat *inverse, const struct linear_system *p, mpfr_prec_t prec,
                     struct error *err);

/* Some rows and columns of the same matrices as rationals, for the numbers as they are written. The
 * matrices of a sampled design are not rational: for it, these give the continuous ones. */
void system_exact_a(struct ratmat *a, const struct linear_system *p, struct selection states);
void system_exact_b(struct ratmat *b, const struct linear_system *p, struct selection states,
                    struct selection inputs);
void system_exact_q(struct ratmat *q, const struct linear_system *p, struct selection states);
void system_exact_r(struct ratmat *r, const struct linear_system *p, struct selection inputs);
void system_exact_s(struct ratmat *s, const struct linear_system *p, struct selection states,
                    struct selection inputs);

/* Turns the gain K of the system as loaded into the block that is written: L = Kᵀ for a filter. */
void system_orient_gain(struct ballmat *gain, const struct linear_system *p);

#endif
