/* A choice among the times of a table's samples. */
#ifndef CALC_TIME_LIST_H
#define CALC_TIME_LIST_H

#include "base/error.h"

#include <stddef.h>

/* Marks those of the times, of which there must be some, that the list names. It is as in
 * "0,0.5,2:4,end": a single time stands for the nearest sample, and a range for all within it. A
 * time outside the table `name` gets a note. */
bool time_list_mark(bool *marked, const double *times, size_t count, const char *list,
                    const char *name, struct error *err);

#endif
