/* NumPy's .npz files, which are zip archives of .npy files. */
#ifndef IO_BINARY_NPZ_H
#define IO_BINARY_NPZ_H

#include "io/binary/variable.h"

bool npz_detect(const unsigned char *head, size_t length);

/* Offers each array in turn. A compressed one needs zlib. */
bool npz_visit(const char *path, variable_visitor *visit, void *context, struct error *err);

#endif
