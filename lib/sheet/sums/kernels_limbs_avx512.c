#define LANES 8
#define TARGET TARGET_AVX512
#define LIMB_KERNELS limbs_avx512
#include "sheet/sums/kernels_limbs_template.h"
