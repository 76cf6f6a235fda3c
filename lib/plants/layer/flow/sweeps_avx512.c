/* The kernels of a flow, compiled for AVX-512. */
#define TARGET TARGET_AVX512
#define KERNELS SWEEPS_AVX512
#include "plants/layer/flow/sweeps_template.h"
