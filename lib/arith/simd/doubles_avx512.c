/* The kernels on doubles, compiled for AVX-512. */
#define LANES 8
#define TARGET TARGET_AVX512
#define KERNELS doubles_avx512
#include "arith/simd/doubles_template.h"
