/* The kernels on doubles, compiled for AVX2. */
#define LANES 4
#define TARGET TARGET_AVX2
#define KERNELS doubles_avx2
#include "arith/simd/doubles_template.h"
