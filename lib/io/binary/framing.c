/* Walks through the variables of a MAT file without decoding their numbers. */
#include "io/binary/framing.h"

#include "base/bounds.h"
#include "base/memory.h"
#include "io/binary/array.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAT4_HEADER_BYTES = 20,
    MAT4_SPARSE = 2,
    MAT4_LONGEST_NAME = 4096,
    MOST_NESTING = 32,       /* of cells and structures, which are walked by recursion */
    MOST_COMPRESSION = 1032, /* the greatest ratio that zlib's format allows */
};

/* Some bytes of the file, or of an element in it. */
struct bytes {
    const unsigned char *at;
    size_t left;
    bool big_endian;
    bool *misfiled; /* is set if a variable in them is VARIABLE_MISFILED */
};

static size_t word_at(struct bytes b, size_t k) {
    return bytes_to_integer(b.at + 4 * k, 4, b.big_endian);
}

static void advance(struct bytes *b, size_t count) {
    count = count < b->left ? count : b->left;
    b->at += count;
    b->left -= count;
}

/* A variable of level 4 has five words: its type, rows, columns, whether it is complex, and the
 * length of its name. The decimal digits of the type are the byte order, 0, the precision and the
 * class. Returns the bytes in the variable, or 0 if these are not such words. */
static double level_4_length(const unsigned char *at, size_t left) {
    static const double SIZES[] = {8, 4, 4, 2, 2, 1};
    if (left < MAT4_HEADER_BYTES)
        return 0;
    const struct bytes b = {at, left, at[2] != 0};
    const size_t type = word_at(b, 0), precision = type / 10 % 100, name = word_at(b, 4);
    if (type / 1000 != b.big_endian || precision >= sizeof SIZES / sizeof *SIZES || type % 10 > 2 ||
        word_at(b, 3) > 1 || name == 0 || name > MAT4_LONGEST_NAME)
        return 0;
    return (double)(MAT4_HEADER_BYTES + name) + SIZES[precision] * (double)word_at(b, 1) *
                                                    (double)word_at(b, 2) *
                                                    (double)(1 + word_at(b, 3));
}

enum matfile_level framing_level(const unsigned char *head, size_t length) {
    if (level_4_length(head, length) > 0)
        return MATFILE_4;
    if (length < MAT5_HEADER_BYTES)
        return NOT_A_MATFILE;
    const unsigned char *ending = head + MAT5_HEADER_BYTES - 4;
    if (memcmp(ending, "\0\1IM", 4) == 0 || memcmp(ending, "\1\0MI", 4) == 0)
        return MATFILE_5;
    return memcmp(ending, "\0\2IM", 4) == 0 || memcmp(ending, "\2\0MI", 4) == 0 ? MATFILE_HDF5
                                                                                : NOT_A_MATFILE;
}

struct element {
    size_t type;
    struct bytes data;
};

/* An element of up to four bytes may lie in the second half of its own tag. Any other that is not
 * compressed is padded to a whole number of tags. */
static bool take_element(struct element *e, struct bytes *from) {
    if (from->left < MAT5_TAG_BYTES)
        return false;
    const size_t first = word_at(*from, 0), small = first >> 16;
    e->type = first & 0xFFFF;
    e->data = (struct bytes){from->at + (small ? 4 : MAT5_TAG_BYTES),
                             small ? small : word_at(*from, 1), from->big_endian, from->misfiled};
    advance(from, MAT5_TAG_BYTES);
    if (e->data.left > (small ? 4 : from->left))
        return false;
    if (!small)
        advance(from, e->type == MAT5_COMPRESSED ? e->data.left : (e->data.left + 7) / 8 * 8);
    return true;
}

/* The numbers in an element, or −1 if its type is not numeric. */
static double count_numbers(struct element e) {
    static const double SIZES[] = {0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8};
    const bool numeric = e.type < sizeof SIZES / sizeof *SIZES && SIZES[e.type] > 0;
    return numeric ? (double)e.data.left / SIZES[e.type] : -1;
}

static bool is_whole_matrix(struct bytes b, int depth);

static bool has_whole_members(struct bytes b, double expected, int depth) {
    struct element member;
    for (; b.left > 0; expected--)
        if (depth == MOST_NESTING || !take_element(&member, &b) || member.type != MAT5_MATRIX ||
            !is_whole_matrix(member.data, depth + 1))
            return false;
    return expected == 0;
}

static bool is_whole_structure(struct bytes b, double count, int depth) {
    struct element name_length, names;
    if (!take_element(&name_length, &b) || name_length.data.left != 4 || !take_element(&names, &b))
        return false;
    const size_t each = word_at(name_length.data, 0), fields = each ? names.data.left / each : 0;
    return has_whole_members(b, count * (double)fields, depth);
}

/* A matrix holds its flags, its sizes and its name, and then what its class calls for. Objects
 * have layouts of their own, and no number is taken from them. */
static bool is_whole_matrix(struct bytes b, int depth) {
    struct element flags, sizes, name, part;
    if (b.left == 0)
        return true;
    if (!take_element(&flags, &b) || flags.data.left != 8)
        return false;
    const size_t class = word_at(flags.data, 0) & 0xFF;
    if (class == MAT5_CLASS_OPAQUE)
        return true;
    if (!take_element(&sizes, &b) || sizes.data.left < 8 || !take_element(&name, &b))
        return false;
    if (class > MAT5_CLASS_OPAQUE)
        return true;
    double count = 1;
    for (size_t k = 0; k < sizes.data.left / 4; k++)
        count *= (double)word_at(sizes.data, k);
    if (class == MAT5_CLASS_CELL || class == MAT5_CLASS_FUNCTION)
        return has_whole_members(b, count, depth);
    if (class == MAT5_CLASS_STRUCT)
        return is_whole_structure(b, count, depth);
    size_t parts = 0; /* real and imaginary, after the rows and columns of a sparse matrix */
    double first = 0;
    for (; class >= MAT5_CLASS_SPARSE && b.left > 0; parts++) {
        if (!take_element(&part, &b) || count_numbers(part) < 0)
            return false;
        first = parts == 0 ? count_numbers(part) : first;
    }
    if (class < MAT5_CLASS_DOUBLE)
        return class != MAT5_CLASS_SPARSE || parts >= 3;
    *b.misfiled = *b.misfiled || parts == 3;
    return parts == 3 || (parts > 0 && first == count);
}

static bool fail_damaged(size_t before, struct error *err) {
    return FAIL_INPUT(err, "the file is truncated or damaged, in variable number %zu", before + 1);
}

/* The tag at the start gives the length of the rest. zlib verifies the checksum at the end. */
static bool check_compressed(struct bytes b, uncompress_function *uncompress, size_t before,
                             struct error *err) {
    unsigned char tag[MAT5_TAG_BYTES] = {0};
    unsigned long length = sizeof tag;
    uncompress(tag, &length, b.at, b.left);
    length = sizeof tag + word_at((struct bytes){tag, sizeof tag, b.big_endian}, 1);
    if (length / MOST_COMPRESSION > b.left)
        return fail_damaged(before, err);
    if (!memory_check((double)length, "a variable", err))
        return false;
    unsigned char *plain = memory_alloc(length, 1);
    /* Octave may state too great a length for text, so the tag is not relied on any further. */
    const bool ok =
        uncompress(plain, &length, b.at, b.left) == 0 && length >= sizeof tag &&
        is_whole_matrix(
            (struct bytes){plain + sizeof tag, length - sizeof tag, b.big_endian, b.misfiled}, 0);
    free(plain);
    return ok || fail_damaged(before, err);
}

static bool check_level_5(struct text *variables, struct bytes b, uncompress_function *uncompress,
                          struct error *err) {
    b.big_endian = b.at[MAT5_HEADER_BYTES - 1] == 'I';
    for (advance(&b, MAT5_HEADER_BYTES); b.left > 0;) {
        struct element e;
        bool misfiled = false;
        b.misfiled = &misfiled;
        if (!take_element(&e, &b) ||
            (e.type != MAT5_COMPRESSED && (e.type != MAT5_MATRIX || !is_whole_matrix(e.data, 0))))
            return fail_damaged(variables->length, err);
        if (e.type == MAT5_COMPRESSED && uncompress &&
            !check_compressed(e.data, uncompress, variables->length, err))
            return false;
        text_putc(variables, (char)(misfiled ? VARIABLE_MISFILED : VARIABLE_SOUND));
    }
    return true;
}

/* A sparse matrix of level 4 is a table of doubles: rows, columns and values. Its last line gives
 * the shape, for which libmatio allocates before it checks anything. */
static bool has_sound_shape(const unsigned char *at) {
    const struct bytes b = {at, MAT4_HEADER_BYTES, at[2] != 0};
    const size_t type = word_at(b, 0) % 1000, lines = word_at(b, 1);
    if (type % 10 != MAT4_SPARSE)
        return true;
    bool ok = type == MAT4_SPARSE && lines > 0 && word_at(b, 2) >= 3;
    for (size_t k = 1; ok && k <= 2; k++) {
        const size_t offset = MAT4_HEADER_BYTES + word_at(b, 4) + (k * lines - 1) * sizeof(double);
        const uint64_t bits = bytes_to_integer(at + offset, sizeof bits, b.big_endian);
        double size;
        memcpy(&size, &bits, sizeof size);
        ok = size >= 0 && size <= MAX_DIMENSION;
    }
    return ok;
}

bool framing_check(struct text *variables, const unsigned char *bytes, size_t length,
                   uncompress_function *uncompress, struct error *err) {
    const enum matfile_level level = framing_level(bytes, length);
    struct bytes b = {bytes, length, false};
    if (level == MATFILE_5)
        return check_level_5(variables, b, uncompress, err);
    for (; level == MATFILE_4 && b.left > 0; text_putc(variables, VARIABLE_SOUND)) {
        const double variable = level_4_length(b.at, b.left);
        if (variable == 0 || variable > (double)b.left || !has_sound_shape(b.at))
            return fail_damaged(variables->length, err);
        advance(&b, (size_t)variable);
    }
    return true;
}
