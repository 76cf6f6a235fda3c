/* Chooses the kernels for the processor. */
#include "plants/layer/flow/sweeps.h"

#include "base/cpu.h"

const struct sweeps *sweeps(void) {
    static const struct sweeps *const BY_LEVEL[] = {[CPU_PORTABLE] = &SWEEPS_PORTABLE,
                                                    [CPU_AVX2] = &SWEEPS_AVX2,
                                                    [CPU_AVX512] = &SWEEPS_AVX512};
    return BY_LEVEL[cpu_level()];
}
