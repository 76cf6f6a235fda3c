/* The vector kernels of the sheet, compiled for AVX2. */
#define LANES 4
#define TARGET TARGET_AVX2
#include "plants/sheet/sums/kernels_double_template.h"
#include "plants/sheet/sums/kernels_limbs_template.h"

const struct vector_kernels SHEET_KERNELS_AVX2 = {&IN_DOUBLE, &IN_LIMBS};
