/* The framing of MATLAB's MAT files, as MathWorks' "MAT-File Format" describes it: how to recognise
 * one, and whether it is whole. libmatio does not check that, and takes a truncated or damaged
 * variable for one with other numbers in it. */
#ifndef IO_BINARY_FRAMING_H
#define IO_BINARY_FRAMING_H

#include "base/text.h"

#include <stdio.h>

/* A file of level 5, which MATLAB's -v6 and -v7 write, is this header and then elements. Each has a
 * tag with its type and length. */
enum { MAT5_HEADER_BYTES = 128, MAT5_TAG_BYTES = 8, MAT5_VERSION = 0x0100 };

enum mat5_type {
    MAT5_INT8 = 1,
    MAT5_INT32 = 5,
    MAT5_UINT32 = 6,
    MAT5_DOUBLE = 9,
    MAT5_MATRIX = 14,
    MAT5_COMPRESSED = 15,
    MAT5_UTF8 = 16,
};

enum mat5_class {
    MAT5_CLASS_CELL = 1,
    MAT5_CLASS_STRUCT = 2,
    MAT5_CLASS_CHAR = 4,
    MAT5_CLASS_SPARSE = 5,
    MAT5_CLASS_DOUBLE = 6,
    MAT5_CLASS_FUNCTION = 16,
    MAT5_CLASS_OPAQUE = 17,
};

enum matfile_level { NOT_A_MATFILE, MATFILE_4, MATFILE_5, MATFILE_HDF5 };

/* Tells the kind of a file from its first bytes. */
enum matfile_level framing_level(const unsigned char *head, size_t length);

/* zlib's function of this name. */
typedef int uncompress_function(unsigned char *to, unsigned long *to_length,
                                const unsigned char *from, unsigned long from_length);

/* Octave 7 saves a sparse logical matrix under the class of a full one, which libmatio would
 * misread.
 */
enum variable_state { VARIABLE_SOUND, VARIABLE_MISFILED };

/* Checks the lengths and checksums in a file of level 4 or 5, and appends the state of each
 * variable as one byte. An HDF5 file is left to the HDF5 library. `uncompress` may be NULL. */
bool framing_check(struct text *variables, const unsigned char *bytes, size_t length,
                   uncompress_function *uncompress, struct error *err);

#endif
