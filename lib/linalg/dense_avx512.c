#define LANES 8
#define TARGET TARGET_AVX512
#define KERNELS dense_avx512
#include "linalg/dense_template.h"
