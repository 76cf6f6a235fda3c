/* The transfer matrix C(zE − A)⁻¹B of one coupled system, with a proved bound on its error.
 *
 * E may be singular, so a signal that passes between two uncertain matrices can be an unknown of
 * its own. No product of balls is then formed, and the error of each matrix counts just where it
 * enters. */
#ifndef CONTROL_RESPONSE_PENCIL_H
#define CONTROL_RESPONSE_PENCIL_H

#include "arith/ball/ballmat.h"
#include "arith/dense/magmat.h"

struct pencil {
    struct ballmat e, a, b, c;
    size_t width; /* 2 if they are the real forms of complex matrices, and otherwise 1 */
};

/* Makes a pencil ready for evaluation, once its matrices have been set. */
void pencil_prepare(struct pencil *p);
void pencil_clear(struct pencil *p);

/* A complex number, as its real part followed by its imaginary part. */
struct complex_point {
    mpfr_srcptr z;
    struct radius error;
};

/* Bounds on the moduli of errors, kept apart by their origin as in struct radius. */
struct radii {
    struct magmat data, rounding;
};

struct pencil_value {
    struct mat g; /* each real part has its imaginary part on the right */
    struct radii error;
};

enum regularity {
    REGULAR,               /* zE − A is proved invertible throughout the balls */
    UNPROVED_AT_PRECISION, /* more precision may prove it */
    UNPROVED_WITHIN_DATA,
};

/* The value is left empty unless the result is REGULAR. */
enum regularity pencil_init_value(struct pencil_value *v, const struct pencil *p,
                                  const struct complex_point *point);
void pencil_value_clear(struct pencil_value *v);

/* The memory that an evaluation takes, for a pencil of this order. */
double pencil_bytes(size_t order, mpfr_prec_t prec);

#endif
