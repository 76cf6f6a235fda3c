/* The vector kernels of the sheet, compiled for any processor. */
#define LANES 2
#define TARGET
#include "plants/sheet/sums/kernels_double_template.h"
#include "plants/sheet/sums/kernels_limbs_template.h"

const struct vector_kernels SHEET_KERNELS_PORTABLE = {&IN_DOUBLE, &IN_LIMBS};
