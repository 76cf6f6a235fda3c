/* The tile kernel for AVX2, which has no wide integer multiplier.
 *
 * Two fused multiply-adds split the product of two slices exactly. The first rounds it to a
 * multiple of 2^52, and the second gives what that left out. Each lands in a fixed binade, where a
 * double's bits count like an integer, so they are added up as integers. */
#include "arith/simd/tile.h"
#include "base/cpu.h"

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
    /* A low sum may be negative. Adding loan · 2^52 makes it positive, so that an unsigned shift
     * gives its carry, and the high sum is reduced by the same amount. */
    const uint64_t loan = terms / 2 + 1;
    const uint64_t low_offset = (loan << SLICE_BITS) - terms * bits_of(LOW_BIAS);
    const uint64_t high_offset = terms * bits_of(HIGH_BIAS) + loan;
    const __m256i low_shift = _mm256_set1_epi64x((long long)low_offset);
    const __m256i high_shift = _mm256_set1_epi64x((long long)high_offset);
#pragma GCC unroll 4
    for (size_t i = 0; i < TILE_ROWS; i++) {
        const __m256i rest = _mm256_add_epi64(low[i], low_shift);
        const __m256i top = _mm256_add_epi64(high[i], _mm256_srli_epi64(rest, SLICE_BITS));
        _mm256_storeu_si256((__m256i *)&sums->low[i][j], rest & _mm256_set1_epi64x(SLICE_MASK));
        _mm256_storeu_si256((__m256i *)&sums->high[i][j], _mm256_sub_epi64(top, high_shift));
    }
}

void tile_avx2(struct tile_sums *sums, const uint64_t *a, const uint64_t *b, size_t terms,
               size_t cols) {
    for (size_t j = 0; j < cols; j += LANES)
        add_up_lanes(sums, a, b, terms, j);
}
#endif
