/* Complex numbers with error radii, under the conventions of ball.h. A number is real if its
 * imaginary part is exactly zero. The branches are Octave's. */
#ifndef CALC_SCALAR_CBALL_H
#define CALC_SCALAR_CBALL_H

#include "calc/scalar/ball.h"

struct cball {
    struct ball re, im;
};

void cball_init(struct cball *z, mpfr_prec_t prec); /* to zero */
void cball_clear(struct cball *z);
void cball_set(struct cball *w, const struct cball *z);
void cball_set_si(struct cball *w, long re, long im);

static inline bool cball_is_real(const struct cball *z) {
    return ball_is_zero(&z->im);
}

static inline bool cball_is_zero(const struct cball *z) {
    return ball_is_zero(&z->re) && ball_is_zero(&z->im);
}

static inline struct radius cball_radius(const struct cball *z) {
    return radius_add(z->re.radius, z->im.radius);
}

/* Bounds on |z|. */
struct mag cball_upper(const struct cball *z);
struct mag cball_lower(const struct cball *z);

typedef void cball_function(struct cball *w, const struct cball *z);
typedef void cball_operation(struct cball *w, const struct cball *a, const struct cball *b);

cball_operation cball_add, cball_sub, cball_mul, cball_div, cball_pow;
cball_function cball_neg, cball_conj, cball_real, cball_abs, cball_angle, cball_sqrt, cball_exp,
    cball_log;

/* The reason why z is no number, to follow "the result ", or NULL if it is one. */
const char *cball_fault(const struct cball *z);

#endif
