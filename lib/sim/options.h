/* The options of a run that concern neither the plant nor the controller. */
#ifndef SIM_OPTIONS_H
#define SIM_OPTIONS_H

#include "arith/ball/claim.h"
#include "arith/dense/mat.h"
#include "arith/number/number.h"

enum arithmetic { ARITH_AUTO, ARITH_DOUBLE, ARITH_MPFR };

/* What a run takes over from the one that it resumes. */
struct resumption {
    struct mat state, radius; /* of the loop, in MPFR, and its errors; empty for a new run */
    struct input_digits digits;
    struct estimate intensity_error;
};

struct run_options {
    const char *tool; /* to name in advice */
    double t_start, t_end;
    long samples;        /* after the first */
    double tolerance;    /* of a step */
    bool accuracy_asked; /* the tolerance is the user's, not the default */
    enum arithmetic arith;
    struct resumption earlier;
};

/* The size of a decimal word, which a double might not hold. */
static inline struct mag number_magnitude(const char *word) {
    MPFR_DECL_INIT(value, PREC_DOUBLE);
    number_parse(value, word);
    return mag_of(value);
}

static inline double run_sample_time(const struct run_options *o, size_t k) {
    return k == (size_t)o->samples
               ? o->t_end
               : o->t_start + (o->t_end - o->t_start) * (double)k / (double)o->samples;
}

#endif
