#define LANES 4
#define TARGET TARGET_AVX2
#define LIMB_KERNELS limbs_avx2
#include "sheet/sums/kernels_limbs_template.h"
