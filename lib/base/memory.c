/* Allocates memory within the limits of the machine, the cgroup and ulimit. Large requests are
 * checked first, since Linux may grant one and then kill the process when it uses the memory. */
#include "base/memory.h"

#include "base/cgroup.h"

#include <gmp.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

static void (*exhaustion_handler)(double bytes);

/* A request for fewer bytes than this is not checked, since reading the limits takes several system
 * calls. */
static const double LARGE_REQUEST = 64e6;

static double memory_limit(void) {
    const long pages = sysconf(_SC_PHYS_PAGES);
    double limit = pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : INFINITY;
    struct rlimit given;
    if (getrlimit(RLIMIT_AS, &given) == 0 && given.rlim_cur != RLIM_INFINITY)
        limit = fmin(limit, (double)given.rlim_cur);
    if (getrlimit(RLIMIT_DATA, &given) == 0 && given.rlim_cur != RLIM_INFINITY)
        limit = fmin(limit, (double)given.rlim_cur);
    return fmin(limit, cgroup_memory_limit(""));
}

static bool fits(double bytes) {
    return bytes < LARGE_REQUEST || bytes <= memory_limit();
}

static _Noreturn void exhausted(double bytes) {
    if (exhaustion_handler)
        exhaustion_handler(bytes);
    abort();
}

/* A large block is soon filled, and a fault for each small page of it costs as much as the
 * arithmetic on that page. This is only advice, so it may fail. */
static void *prefer_huge_pages(void *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
    enum { SMALL_PAGE = 4096, HUGE_PAGE = 2 << 20 };
    const size_t before = (uintptr_t)block % SMALL_PAGE;
    if (bytes >= HUGE_PAGE)
        madvise((char *)block - before, before + bytes, MADV_HUGEPAGE);
#else
    (void)bytes;
#endif
    return block;
}

void *memory_alloc(size_t count, size_t size) {
    const double bytes = (double)count * (double)size;
    void *block = fits(bytes) ? calloc(count ? count : 1, size ? size : 1) : NULL;
    if (!block)
        exhausted(bytes);
    return prefer_huge_pages(block, count * size);
}

void *memory_alloc_aligned(size_t count, size_t size) {
    enum { CACHE_LINE = 64 };
    const double bytes = (double)count * (double)size;
    const size_t total = (count * size / CACHE_LINE + 1) * CACHE_LINE;
    void *block = fits(bytes) ? aligned_alloc(CACHE_LINE, total) : NULL;
    if (!block)
        exhausted(bytes);
    return memset(block, 0, total);
}

void *memory_resize(void *old, size_t count, size_t size) {
    const double bytes = (double)count * (double)size;
    const size_t total = count * size;
    void *block = fits(bytes) ? realloc(old, total ? total : 1) : NULL;
    if (!block)
        exhausted(bytes);
    return prefer_huge_pages(block, total);
}

char *memory_strndup(const char *text, size_t length) {
    char *copy = memory_alloc(length + 1, 1);
    memcpy(copy, text, length);
    return copy;
}

bool memory_check(double bytes, const char *what, struct error *err) {
    return fits(bytes) ||
           FAIL_INPUT(err, "%s would need about %.3g GB of memory, and the limit here is %.3g GB",
                      what, bytes / 1e9, memory_limit() / 1e9);
}

static void *gmp_alloc(size_t size) {
    return memory_resize(NULL, size, 1);
}

static void *gmp_resize(void *old, size_t old_size, size_t size) {
    (void)old_size;
    return memory_resize(old, size, 1);
}

void memory_on_exhaustion(void (*handler)(double bytes)) {
    exhaustion_handler = handler;
    mp_set_memory_functions(gmp_alloc, gmp_resize, NULL);
}
