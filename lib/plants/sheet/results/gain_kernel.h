/* The feedback gain in physical space: see vs-energy(1). */
#ifndef PLANTS_SHEET_RESULTS_GAIN_KERNEL_H
#define PLANTS_SHEET_RESULTS_GAIN_KERNEL_H

#include "io/stream/stream.h"

/* Adds the block kernel. `asked` is the user's --digits, or 0. */
bool gain_kernel_put(struct stream *stream, long asked, struct error *err);

#endif
