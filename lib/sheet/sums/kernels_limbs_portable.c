#define LANES 2
#define TARGET
#define LIMB_KERNELS limbs_portable
#include "sheet/sums/kernels_limbs_template.h"
