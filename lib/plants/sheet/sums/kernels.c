/* Chooses the kernels for the arithmetic and the processor. */
#include "plants/sheet/sums/kernels.h"

#include "base/cpu.h"

static const struct vector_kernels *const BY_LEVEL[] = {[CPU_PORTABLE] = &SHEET_KERNELS_PORTABLE,
                                                        [CPU_AVX2] = &SHEET_KERNELS_AVX2,
                                                        [CPU_AVX512] = &SHEET_KERNELS_AVX512};

const struct sheet_kernels *sheet_kernels_for(mpfr_prec_t prec) {
    return prec == PREC_DOUBLE ? BY_LEVEL[cpu_level()]->in_double : &SHEET_KERNELS_MPFR;
}

const struct limb_kernels *sheet_limb_kernels(void) {
    return BY_LEVEL[cpu_level()]->in_limbs;
}
