/* Labels eigenvalues and adds them to a stream. */
#ifndef CONTROL_ANALYSIS_POLES_PUT_H
#define CONTROL_ANALYSIS_POLES_PUT_H

#include "arith/ball/claim.h"
#include "io/stream/stream.h"
#include "numerics/eigen/poles.h"

/* What becomes of an eigenvalue that has no right digit, because it cannot be told from zero. */
enum unresolved_poles {
    UNRESOLVED_FAIL,    /* status 1 */
    UNRESOLVED_NAN,     /* NaN, with a note */
    UNRESOLVED_IN_DISC, /* in discrete time, where zero is an ordinary pole: a rounded 0, with a
                           note of its bound */
    UNRESOLVED_IN_DISC_OR_NAN, /* the same, but NaN in place of a failure if that bound is large */
};

/* The rows of a block about eigenvalues. */
struct poles_table {
    struct mat values; /* Re and Im, and any further columns */
    struct mag error;  /* the worst, relative to the local scale */
    bool rounded_zeros;
    bool estimated; /* `error` is not proved for the further columns */
};

/* Fills the first two of `cols` columns. Clear table->values even after a failure. */
bool poles_table_init(struct poles_table *table, size_t cols, const struct poles *poles,
                      const char *name, const struct digits_goal *goal,
                      enum unresolved_poles unresolved, struct error *err);
bool poles_table_put(struct stream *stream, const char *name, const char *labels,
                     const struct poles_table *table, const struct digits_goal *goal,
                     struct error *err);

/* Both steps, for a block of Re and Im. */
bool poles_put(struct stream *stream, const char *name, const struct poles *poles,
               const struct digits_goal *goal, enum unresolved_poles unresolved, struct error *err);

#endif
