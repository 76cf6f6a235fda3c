/* Stops a build whose compiler may rewrite floating-point arithmetic. The bounds on errors assume
 * that each operation is rounded as it is written, and that NaN and infinity can be detected. The
 * Makefile also refuses such options by name, since not every compiler announces them. */
#include <float.h>

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) ||     \
    defined(__NO_SIGNED_ZEROS__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "-ffast-math, -Ofast and their parts would make the digits wrong; build without them"
#endif

_Static_assert(FLT_RADIX == 2 && DBL_MANT_DIG == 53, "double must be that of IEEE 754");
