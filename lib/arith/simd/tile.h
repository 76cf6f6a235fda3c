/* The inner kernels of a multiprecision product: exact dot products of 52-bit slices. */
#ifndef ARITH_SIMD_TILE_H
#define ARITH_SIMD_TILE_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* A slice is as wide as the operands of the AVX-512 integer multiplier. The sums of a tile fill 16
 * of its registers. The product of two slices has a high and a low half of 52 bits each, and
 * TILE_TERMS such halves can be added in a signed 64-bit word. */
enum { SLICE_BITS = 52, TILE_ROWS = 4, TILE_COLS = 16, TILE_TERMS = 2048 };

#define SLICE_MASK ((UINT64_C(1) << SLICE_BITS) - 1)

static inline uint64_t bits_of(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

/* Σ_k a[k][i] b[k][j] = low[i][j] + 2^52 high[i][j] */
struct tile_sums {
    _Alignas(64) uint64_t low[TILE_ROWS][TILE_COLS];
    uint64_t high[TILE_ROWS][TILE_COLS];
};

/* `a` is terms × TILE_ROWS and `b` terms × TILE_COLS, with terms ≤ TILE_TERMS. Only the first
 * `cols` columns are wanted. */
typedef void tile_kernel(struct tile_sums *sums, const uint64_t *a, const uint64_t *b, size_t terms,
                         size_t cols);

/* The slices of tile_avx2 are the bits of doubles; those of the others are integers. */
tile_kernel tile_portable, tile_avx2, tile_avx512;

#endif
