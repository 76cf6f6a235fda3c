/* Allocation that does not return on failure, and a check to make before large work starts. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include "base/error.h"

#include <stddef.h>

/* Returns zero-filled memory, and never NULL. Release it with free. */
void *memory_alloc(size_t count, size_t size) __attribute__((returns_nonnull, malloc));

/* The same, beginning on a line of the cache, as vector code likes it. */
void *memory_alloc_aligned(size_t count, size_t size) __attribute__((returns_nonnull, malloc));

/* Resizes as realloc does, so the new part is not filled. */
void *memory_resize(void *old, size_t count, size_t size) __attribute__((returns_nonnull));

char *memory_strndup(const char *text, size_t length) __attribute__((returns_nonnull));

/* Fails if `what` would need more bytes than the machine, the cgroup or ulimit allows. */
bool memory_check(double bytes, const char *what, struct error *err);

/* Names the function that ends the program when memory runs out, in GMP too. */
void memory_on_exhaustion(void (*handler)(double bytes));

#endif
