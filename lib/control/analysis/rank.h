/* The controllability rank of A and B, and the eigenvalues that are uncontrollable. The system must
 * not be sampled. */
#ifndef CONTROL_ANALYSIS_RANK_H
#define CONTROL_ANALYSIS_RANK_H

#include "control/system/system.h"
#include "numerics/eigen/stability.h"

/* The uncontrollable part comes in three kinds. The system must outlive this. */
struct rank {
    const struct linear_system *system;

    /* Every system within the rounding has at least the first rank, and at most the second. They
     * differ only for rounded data. For a complex system they are those of its real form, which are
     * twice its own. */
    size_t rank, most;

    /* The states to which no chain of entries leads from an input. */
    size_t *unreached, unreached_count;

    /* For exact data, A on the uncontrollable quotient of each subsystem of the other states. */
    struct ratmat *quotients;
    size_t quotient_count;

    /* For rounded data, the states of the subsystems whose full rank is not proved, and
     * estimates of the eigenvalues that are lost, as rows of Re and Im. */
    size_t *deficient, deficient_count;
    struct mat estimates;
};

/* Clear it even after a failure. */
bool rank_init(struct rank *rank, const struct linear_system *p, struct error *err);
void rank_clear(struct rank *rank);

/* How much of the rank seems to survive the rounding. It is quicker than rank_init, and no proof.
 */
size_t rank_surviving(const struct linear_system *p);

/* Whether the rounding leaves the rank open. */
static inline bool rank_is_within_rounding(const struct rank *rank) {
    return rank->rank < rank->most;
}

/* Notes what is left open, or rests on the last bits of doubles. With `require_full` it fails, with
 * status 1, unless the rank is proved to be full. */
bool rank_tell(const struct rank *rank, bool require_full, struct error *err);

/* The uncontrollable eigenvalues, rightmost first. Clear them even after a failure. */
bool rank_uncontrollable(struct poles *poles, const struct rank *rank, mpfr_prec_t bits,
                         struct error *err);

/* Whether they all decay. If not, *proved tells whether the one named is uncontrollable for all
 * data within the rounding. */
bool rank_stabilizable(struct stability_verdict *verdict, bool *proved, const struct rank *rank,
                       bool discrete, struct error *err);

#endif
