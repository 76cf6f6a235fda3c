/* The feedback gain in physical space: see vs-energy(1). */
#ifndef SHEET_RESULTS_GAIN_KERNEL_H
#define SHEET_RESULTS_GAIN_KERNEL_H

#include "stream/stream.h"

/* Adds the block kernel. `asked` is the user's --digits, or 0. */
bool gain_kernel_put(struct stream *stream, long asked, struct error *err);

#endif
