#define LANES 4
#define TARGET TARGET_AVX2
#define KERNELS dense_avx2
#include "linalg/dense_template.h"
