#define TARGET
#define KERNELS sheet_portable
#include "sheet/sums/kernels_template.h"
