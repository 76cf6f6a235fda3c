/* Reads MATLAB's MAT files through libmatio. */
#ifndef IO_BINARY_MATFILE_H
#define IO_BINARY_MATFILE_H

#include "io/binary/variable.h"

/* Offers each variable in turn, and each field of a structure that is not an array. In a build
 * without libmatio it fails, and says so. */
bool matfile_visit(const char *path, variable_visitor *visit, void *context, struct error *err);

#endif
