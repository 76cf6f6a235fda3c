/* Chooses which version of the vector kernels runs. */
#ifndef BASE_CPU_H
#define BASE_CPU_H

#include "base/error.h"

/* CPU_AVX512 includes the 52-bit integer multiply-add, IFMA. */
enum cpu_level { CPU_PORTABLE, CPU_AVX2, CPU_AVX512 };

#ifdef __x86_64__
#define TARGET_AVX2 __attribute__((target("avx2,fma")))
#define TARGET_AVX512 __attribute__((target("avx512f,avx512dq,avx512ifma,fma")))
#else
#define TARGET_AVX2
#define TARGET_AVX512
#endif

/* The best level this processor has, unless cpu_force chose another. */
enum cpu_level cpu_level(void);

/* `name` is auto, portable, avx2 or avx512. Fails if the processor lacks it. */
bool cpu_force(const char *name, struct error *err);

#endif
