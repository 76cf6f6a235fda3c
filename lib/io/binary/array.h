/* Turns the elements of a binary array into a matrix of decimal text. */
#ifndef IO_BINARY_ARRAY_H
#define IO_BINARY_ARRAY_H

#include "arith/number/decimals.h"
#include "base/text.h"

#define HOST_IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

enum { LARGEST_ELEMENT = 16 }; /* bytes */

enum element_kind { ELEMENT_SIGNED, ELEMENT_UNSIGNED, ELEMENT_FLOAT };

struct element_type {
    enum element_kind kind;
    unsigned size; /* in bytes */
    bool big_endian;
};

/* Integers have 1, 2, 4 or 8 bytes. Floats are IEEE's of 2, 4 or 8 bytes, or the 80-bit format of
 * x86 padded to 16. */
bool element_type_is_known(struct element_type type);

/* The unsigned integer that these bytes hold. There are at most 8 of them. */
uint64_t bytes_to_integer(const unsigned char *bytes, size_t size, bool big_endian);

/* What the bytes of long doubles show of their format. Each value overrules those before it. */
enum extended_evidence { EXTENDED_ZERO, EXTENDED_DOUBTFUL, EXTENDED_X86, EXTENDED_FOREIGN };

/* Collects a matrix. Set the type and the shape, and leave the rest zero. */
struct array {
    struct element_type type;
    struct decimals matrix;
    struct text words[2]; /* of the real and the imaginary parts */
    enum extended_evidence evidence;
};

void array_clear(struct array *array);

/* Fails if a matrix of this shape, with `count` elements stored, is empty or past the limits. */
bool array_check_size(uint64_t rows, uint64_t cols, double count, struct error *err);

/* Sets entry (i, j) from the bytes of its parts. `imag` may be NULL. It fails on Inf and NaN. */
bool array_put(struct array *array, size_t i, size_t j, const void *real, const void *imag,
               struct error *err);

/* Moves the matrix into `d`. */
bool array_finish(struct decimals *d, struct array *array, struct error *err);

#endif
