/* NumPy's .npy files, in versions 1 to 3 of the format that numpy.lib.format describes. */
#ifndef IO_BINARY_NPY_H
#define IO_BINARY_NPY_H

#include "arith/number/decimals.h"
#include "base/text.h"

#include <stdio.h>

/* A file of which the first bytes have been read already, to find its form. */
struct opened_file {
    const unsigned char *head;
    size_t head_length;
    FILE *rest; /* or NULL */
};

bool npy_detect(struct opened_file file);

/* Whether the header is that of a matrix of numbers. The file must be all in memory. */
bool npy_is_matrix(struct opened_file file);

/* An array with no dimensions is a scalar, and one with one dimension is a row. It may be complex.
 */
bool npy_read(struct decimals *d, struct opened_file file, struct error *err);

/* Appends what stands before rows × cols doubles or pairs of them, which follow by rows in this
 * machine's order. */
void npy_put_header(struct text *out, size_t rows, size_t cols, bool is_complex);

#endif
