/* The tile kernel for any processor, in 128-bit integers. */
#include "arith/simd/tile.h"

__extension__ typedef unsigned __int128 wide;

void tile_portable(struct tile_sums *sums, const uint64_t *a, const uint64_t *b, size_t terms,
                   size_t cols) {
    for (size_t j = 0; j < cols; j++) {
        wide sum[TILE_ROWS] = {0};
        for (size_t k = 0; k < terms; k++) {
#pragma GCC unroll 4
            for (size_t i = 0; i < TILE_ROWS; i++)
                sum[i] += (wide)a[k * TILE_ROWS + i] * b[k * TILE_COLS + j];
        }
#pragma GCC unroll 4
        for (size_t i = 0; i < TILE_ROWS; i++) {
            sums->low[i][j] = (uint64_t)sum[i] & SLICE_MASK;
            sums->high[i][j] = (uint64_t)(sum[i] >> SLICE_BITS);
        }
    }
}
