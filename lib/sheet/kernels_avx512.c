#define TARGET TARGET_AVX512
#define KERNELS sheet_avx512
#include "sheet/kernels_template.h"
