#define TARGET TARGET_AVX512
#define KERNELS sheet_avx512
#include "sheet/sums/kernels_template.h"
