/* Dot products of MPFR numbers. */
#ifndef ARITH_NUMBER_DOT_H
#define ARITH_NUMBER_DOT_H

#include <mpfr.h>
#include <stddef.h>
#include <stdint.h>

/* Entry k is first[k step], or first[index[k]] if there is an index. */
struct dot_factors {
    mpfr_srcptr first;
    size_t step;
    const uint32_t *index;
};

/* sum += Σ x_k y_k over `count` terms. The error is within the bound that holds if each product and
 * each addition is rounded to the precision of `sum`, which must not be among the factors. A term
 * with a zero factor counts as zero, whatever the other is. */
void dot_add(mpfr_ptr sum, struct dot_factors x, struct dot_factors y, size_t count);

#endif
