/* The kernels on doubles, compiled for any processor. */
#define LANES 2
#define TARGET
#define KERNELS doubles_portable
#include "arith/simd/doubles_template.h"
