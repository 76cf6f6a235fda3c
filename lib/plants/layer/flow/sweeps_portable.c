/* The kernels of a flow, compiled for any processor. */
#define TARGET
#define KERNELS SWEEPS_PORTABLE
#include "plants/layer/flow/sweeps_template.h"
