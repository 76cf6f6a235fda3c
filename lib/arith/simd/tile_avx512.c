/* The tile kernel for AVX-512, whose IFMA instructions give each half of a product of slices. */
#include "arith/simd/tile.h"
#include "base/cpu.h"

#ifdef __x86_64__
#include <immintrin.h>

TARGET_AVX512 void tile_avx512(struct tile_sums *sums, const uint64_t *a, const uint64_t *b,
                               size_t terms, size_t cols) {
    (void)cols;
    __m512i low[TILE_ROWS][2] = {0}, high[TILE_ROWS][2] = {0};
    for (size_t k = 0; k < terms; k++) {
        const __m512i left = _mm512_loadu_si512(b + k * TILE_COLS);
        const __m512i right = _mm512_loadu_si512(b + k * TILE_COLS + 8);
#pragma GCC unroll 4
        for (size_t i = 0; i < TILE_ROWS; i++) {
            const __m512i slice = _mm512_set1_epi64((long long)a[k * TILE_ROWS + i]);
            low[i][0] = _mm512_madd52lo_epu64(low[i][0], slice, left);
            low[i][1] = _mm512_madd52lo_epu64(low[i][1], slice, right);
            high[i][0] = _mm512_madd52hi_epu64(high[i][0], slice, left);
            high[i][1] = _mm512_madd52hi_epu64(high[i][1], slice, right);
        }
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < TILE_ROWS; i++) {
        _mm512_storeu_si512(sums->low[i], low[i][0]);
        _mm512_storeu_si512(sums->low[i] + 8, low[i][1]);
        _mm512_storeu_si512(sums->high[i], high[i][0]);
        _mm512_storeu_si512(sums->high[i] + 8, high[i][1]);
    }
}
#endif
