/* A pool of threads. Results never depend on its size, because the caller decides how the work is
 * cut into tasks. */
#ifndef BASE_PARALLEL_H
#define BASE_PARALLEL_H

#include <stddef.h>

typedef void parallel_task(void *context, size_t index);

/* The cores this process may run on, but no more than its control group's quota rounded up. */
size_t parallel_cores(void);

void parallel_set_threads(size_t threads);

/* Gives this thread MPFR's widest exponent range. The pool's own threads have it. */
void parallel_prepare_thread(void);

/* Runs task(context, 0 … count − 1) in any order. `nanoseconds` is a rough cost of all of them:
 * cheap work stays on the calling thread, and so does a call made from inside a task. */
void parallel_for(size_t count, double nanoseconds, parallel_task *task, void *context);

#endif
