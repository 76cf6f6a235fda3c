/* Complex MPFR numbers, as a real part with the imaginary part right after it. */
#ifndef ARITH_NUMBER_COMPLEX_H
#define ARITH_NUMBER_COMPLEX_H

#include <mpfr.h>

/* z = a b. z may be a or b; `t` is two spare numbers. */
static inline void complex_mul(mpfr_ptr z, mpfr_srcptr a, mpfr_srcptr b, mpfr_ptr t) {
    mpfr_mul(t, a + 1, b + 1, MPFR_RNDN);
    mpfr_mul(t + 1, a + 1, b, MPFR_RNDN);
    mpfr_mul(z + 1, a, b + 1, MPFR_RNDN);
    mpfr_add(z + 1, z + 1, t + 1, MPFR_RNDN);
    mpfr_mul(z, a, b, MPFR_RNDN);
    mpfr_sub(z, z, t, MPFR_RNDN);
}

/* re + i im = e^{i(x + iy)}. The outputs are distinct from the inputs and from `t`. */
static inline void complex_exp_i(mpfr_ptr re, mpfr_ptr im, mpfr_srcptr x, mpfr_srcptr y,
                                 mpfr_ptr t) {
    mpfr_sin_cos(im, re, x, MPFR_RNDN);
    mpfr_neg(t, y, MPFR_RNDN);
    mpfr_exp(t, t, MPFR_RNDN);
    mpfr_mul(re, re, t, MPFR_RNDN);
    mpfr_mul(im, im, t, MPFR_RNDN);
}

/* angle = 2πk/n */
static inline void set_turn(mpfr_ptr angle, unsigned long k, unsigned long n) {
    mpfr_const_pi(angle, MPFR_RNDN);
    mpfr_mul_ui(angle, angle, 2 * k, MPFR_RNDN);
    mpfr_div_ui(angle, angle, n, MPFR_RNDN);
}

#endif
