#define LANES 2
#define TARGET
#define KERNELS dense_portable
#include "linalg/dense_template.h"
