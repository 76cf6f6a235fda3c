/* The conversion of a magnitude to an MPFR number. */
#include "arith/number/mag.h"

_Static_assert(GMP_NUMB_BITS == 64, "the kernels read GMP's limbs as 64-bit words");

void mag_to_mpfr(mpfr_ptr x, double factor, struct mag a) {
    if (!isfinite(a.log2)) {
        mpfr_set_d(x, a.log2 < 0 ? 0 : INFINITY, MPFR_RNDN);
        return;
    }
    const double whole = floor(a.log2);
    mpfr_set_d(x, factor * exp2(a.log2 - whole), MPFR_RNDN);
    mpfr_mul_2si(x, x, (long)whole, MPFR_RNDN);
}
