/* The kernels of a flow, compiled for AVX2. */
#define TARGET TARGET_AVX2
#define KERNELS SWEEPS_AVX2
#include "plants/layer/flow/sweeps_template.h"
