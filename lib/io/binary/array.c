/* Decodes integers and floats from their bytes, whatever the byte order of this machine. */
#include "io/binary/array.h"

#include "arith/number/shortest.h"
#include "base/bounds.h"
#include "base/memory.h"

#include <inttypes.h>
#include <stdlib.h>

enum { EXTENDED_SIZE = LARGEST_ELEMENT };

bool element_type_is_known(struct element_type type) {
    if (type.size == 2 || type.size == 4 || type.size == 8)
        return true;
    return type.kind == ELEMENT_FLOAT ? type.size == EXTENDED_SIZE && !type.big_endian
                                      : type.size == 1;
}

uint64_t bytes_to_integer(const unsigned char *bytes, size_t size, bool big_endian) {
    uint64_t value = 0;
    for (size_t k = 0; k < size; k++)
        value = value << 8 | bytes[big_endian ? k : size - 1 - k];
    return value;
}

void array_clear(struct array *a) {
    decimals_clear(&a->matrix);
    text_clear(&a->words[0]);
    text_clear(&a->words[1]);
}

bool array_check_size(uint64_t rows, uint64_t cols, double count, struct error *err) {
    enum { BYTES_PER_ELEMENT = 8 }; /* at least, since most elements may be zero */
    if (rows == 0 || cols == 0)
        return FAIL_INPUT(err, "the array is empty");
    if (rows > MAX_DIMENSION || cols > MAX_DIMENSION)
        return FAIL_INPUT(err, "the array is past the limit of %d rows or columns", MAX_DIMENSION);
    if (count > MAX_TABLE_CELLS)
        return FAIL_INPUT(err, "the array is past the limit of %d numbers", MAX_TABLE_CELLS);
    return memory_check(BYTES_PER_ELEMENT * count, "the array", err);
}

static void print_integer(struct text *out, const unsigned char *bytes, struct element_type type) {
    const uint64_t value = bytes_to_integer(bytes, type.size, type.big_endian);
    const bool negative =
        type.kind == ELEMENT_SIGNED && bytes[type.big_endian ? 0 : type.size - 1] >= 0x80;
    const uint64_t mask = type.size < 8 ? (UINT64_C(1) << 8 * type.size) - 1 : UINT64_MAX;
    text_printf(out, "%s%" PRIu64, negative ? "-" : "", negative ? (0 - value) & mask : value);
}

/* NumPy gives one name to the long doubles of all processors, and x86 pads its ten bytes with
 * whatever was in memory. So 1 in quadruple precision has the bytes of a padded 0, and only the
 * array as a whole can show its format. */
#define FOREIGN_REFUSAL                                                                            \
    "its long doubles may be those of another processor than x86, such as ARM; save the array "    \
    "with astype(float), or as text to keep every digit"

static enum extended_evidence weigh_extended(const unsigned char *bytes) {
    enum { EXPONENT_MASK = 0x7FFF, BIAS = 0x3FFF, ORDINARY = 1100 }; /* about the range of double */
    const uint64_t significand = bytes_to_integer(bytes, 8, false);
    const int as_x86 = (int)bytes_to_integer(bytes + 8, 2, false) & EXPONENT_MASK;
    const int as_quadruple = (int)bytes_to_integer(bytes + 14, 2, false) & EXPONENT_MASK;
    const bool leading_bit = significand >> 63; /* only the format of x86 stores it */
    if (leading_bit != (as_x86 > 0))
        return EXTENDED_FOREIGN;
    if (as_quadruple == 0)
        return leading_bit ? EXTENDED_X86 : significand ? EXTENDED_DOUBTFUL : EXTENDED_ZERO;
    return abs(as_x86 - BIAS) < ORDINARY && abs(as_quadruple - BIAS) >= ORDINARY
               ? EXTENDED_X86
               : EXTENDED_DOUBTFUL;
}

/* Returns NULL, or what the element is if it is not a finite number. */
static const char *print_float(struct text *out, const unsigned char *bytes,
                               struct element_type type) {
    const bool extended = type.size == EXTENDED_SIZE;
    const int precision = type.size == 2 ? 11 : type.size == 4 ? 24 : extended ? 64 : 53;
    const int exponent_bits = extended ? 15 : type.size == 2 ? 5 : type.size == 4 ? 8 : 11;
    const uint64_t leading_bit = UINT64_C(1) << (precision - 1);
    const uint64_t bits = bytes_to_integer(bytes, extended ? 8 : type.size, type.big_endian);
    const uint64_t head = extended ? bytes_to_integer(bytes + 8, 2, false) : bits / leading_bit;
    const uint64_t fraction = bits % leading_bit;
    const int all_ones = (1 << exponent_bits) - 1, exponent = (int)head & all_ones;
    const struct float_format format = {precision, 2 - all_ones / 2 - precision};
    if (exponent == all_ones)
        return fraction ? "NaN" : "infinite";
    const struct binary_float x = {head >> exponent_bits, fraction + (exponent ? leading_bit : 0),
                                   format.least_power + (exponent ? exponent - 1 : 0)};
    number_print_shortest(out, x, format);
    return NULL;
}

static bool put_part(struct array *a, size_t i, size_t j, const void *element, bool imag,
                     struct error *err) {
    struct text *words = &a->words[imag];
    const size_t start = words->length;
    const char *fault = NULL;
    if (a->type.size == EXTENDED_SIZE) {
        const enum extended_evidence evidence = weigh_extended(element);
        a->evidence = evidence > a->evidence ? evidence : a->evidence;
    }
    if (a->type.kind == ELEMENT_FLOAT)
        fault = print_float(words, element, a->type);
    else
        print_integer(words, element, a->type);
    if (a->evidence == EXTENDED_FOREIGN || (fault && a->evidence == EXTENDED_DOUBTFUL))
        return FAIL_INPUT(err, FOREIGN_REFUSAL);
    if (fault)
        return FAIL_INPUT(err, "entry (%zu,%zu) is %s; a finite number is needed", i + 1, j + 1,
                          fault);
    if (words->length == start + 1 && words->data[start] == '0') {
        words->length = start;
        return true;
    }
    text_putc(words, '\0');
    decimals_push(imag ? decimals_imag(&a->matrix) : &a->matrix, i, j, NULL);
    return true;
}

bool array_put(struct array *a, size_t i, size_t j, const void *real, const void *imag,
               struct error *err) {
    return put_part(a, i, j, real, false, err) && (!imag || put_part(a, i, j, imag, true, err));
}

bool array_finish(struct decimals *d, struct array *a, struct error *err) {
    if (a->evidence == EXTENDED_DOUBTFUL)
        return FAIL_INPUT(err, FOREIGN_REFUSAL);
    const struct decimal *twice = decimals_finish(&a->matrix, a->words);
    if (twice)
        return FAIL_INPUT(err, "entry (%u,%u) is given twice", twice->row + 1, twice->col + 1);
    *d = a->matrix;
    a->matrix = (struct decimals){0};
    return true;
}
