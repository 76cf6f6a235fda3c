/* Two fused multiply-adds split the product of two digits exactly. The first rounds it to a
 * multiple of 2^52, and the second gives what that left out. Each lands in a fixed binade, where a
 * double's bits count like an integer, so they are added up as integers. */
#include "base/cpu.h"
#include "linalg/fixed.h"

#ifdef __x86_64__
#include <immintrin.h>

enum { LANES = 4 };

static const double HIGH_BIAS = 0x1p104, LOW_BIAS = 0x3p51;

TARGET_AVX2 static void add_up_lanes(struct tile_sums *sums, const uint64_t *a, const uint64_t *b,
                                     size_t terms, size_t j) {
    const __m256d high_bias = _mm256_set1_pd(HIGH_BIAS), low_bias = _mm256_set1_pd(LOW_BIAS);
    __m256i low[TILE_ROWS] = {0}, high[TILE_ROWS] = {0};
    for (size_t k = 0; k < terms; k++) {
        const __m256d y = _mm256_loadu_pd((const double *)(b + k * TILE_COLS + j));
#pragma GCC unroll 4
        for (size_t i = 0; i < TILE_ROWS; i++) {
            const __m256d x = (__m256d)_mm256_set1_epi64x((long long)a[k * TILE_ROWS + i]);
            const __m256d rounded = _mm256_fmadd_pd(x, y, high_bias);
            const __m256d rest = _mm256_fmadd_pd(x, y, high_bias - rounded + low_bias);
            high[i] = _mm256_add_epi64(high[i], (__m256i)rounded);
            low[i] = _mm256_add_epi64(low[i], (__m256i)rest);
        }
    }
    for (size_t i = 0; i < TILE_ROWS; i++)
        for (size_t lane = 0; lane < LANES; lane++) {
            const int64_t rest = (int64_t)((uint64_t)low[i][lane] - terms * bits_of(LOW_BIAS));
            sums->low[i][j + lane] = (uint64_t)rest & DIGIT_MASK;
            sums->high[i][j + lane] = (uint64_t)high[i][lane] - terms * bits_of(HIGH_BIAS) +
                                      (uint64_t)(rest >> DIGIT_BITS);
        }
}

void tile_avx2(struct tile_sums *sums, const uint64_t *a, const uint64_t *b, size_t terms) {
    for (size_t j = 0; j < TILE_COLS; j += LANES)
        add_up_lanes(sums, a, b, terms, j);
}
#endif
