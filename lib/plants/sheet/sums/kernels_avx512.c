/* The vector kernels of the sheet, compiled for AVX-512. */
#define LANES 8
#define TARGET TARGET_AVX512
#include "plants/sheet/sums/kernels_double_template.h"
#include "plants/sheet/sums/kernels_limbs_template.h"

const struct vector_kernels SHEET_KERNELS_AVX512 = {&IN_DOUBLE, &IN_LIMBS};
