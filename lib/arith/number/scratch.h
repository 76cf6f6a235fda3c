/* A temporary MPFR number for inner loops. It lives on the stack up to 4096 bits. */
#ifndef ARITH_NUMBER_SCRATCH_H
#define ARITH_NUMBER_SCRATCH_H

#include <mpfr.h>

struct scratch {
    mpfr_t x;
    mp_limb_t *heap, stack[64];
};

mpfr_ptr scratch_init(struct scratch *s, mpfr_prec_t prec);
void scratch_clear(struct scratch *s);

#endif
