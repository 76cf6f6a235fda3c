#define TARGET
#define KERNELS sheet_portable
#include "sheet/kernels_template.h"
