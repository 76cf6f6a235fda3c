/* Detects the vector instructions that the processor has, and lets the user ask for fewer. */
#include "base/cpu.h"

#include <string.h>

static enum cpu_level ceiling = CPU_AVX512;

static enum cpu_level detect(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512ifma") && __builtin_cpu_supports("avx512dq"))
        return CPU_AVX512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return CPU_AVX2;
#endif
    return CPU_PORTABLE;
}

enum cpu_level cpu_level(void) {
    const enum cpu_level best = detect();
    return best < ceiling ? best : ceiling;
}

bool cpu_force(const char *name, struct error *err) {
    static const char *const names[] = {"portable", "avx2", "avx512"};
    if (strcmp(name, "auto") == 0) {
        ceiling = CPU_AVX512;
        return true;
    }
    for (enum cpu_level level = CPU_PORTABLE; level <= CPU_AVX512; level++) {
        if (strcmp(name, names[level]) != 0)
            continue;
        if (level > detect())
            return FAIL_INPUT(err, "this processor cannot run the %s kernels", name);
        ceiling = level;
        return true;
    }
    return FAIL_INPUT(err, "'%s' is not one of auto, portable, avx2, avx512", name);
}
