#define TARGET TARGET_AVX2
#define KERNELS sheet_avx2
#include "sheet/sums/kernels_template.h"
