/* Tells when doubles cannot hold what a design needs of its blocks. */
#ifndef IO_BINARY_LOSS_H
#define IO_BINARY_LOSS_H

#include "io/binary/export.h"

/* Warns of each product, such as BK, that has a factor among the blocks to be saved, and that keeps
 * few digits when its factors are rounded to doubles. */
bool loss_report(const struct stream *stream, const struct export *what, struct error *err);

#endif
