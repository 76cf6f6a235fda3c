/* A .npy file is a magic string, a version, a Python dictionary that describes the array, and the
 * elements. */
#include "io/binary/npy.h"

#include "io/binary/array.h"

#include <stdlib.h>
#include <string.h>

static const char MAGIC[] = "\x93NUMPY";

enum {
    MAGIC_LENGTH = sizeof MAGIC - 1,
    LONGEST_HEADER = 1 << 16, /* that of a plain array has about a hundred bytes */
    HEADER_ALIGNMENT = 64,
};

struct description {
    struct element_type type;
    uint64_t rows, cols;
    bool by_columns, is_complex;
};

bool npy_detect(struct opened_file file) {
    return file.head_length >= MAGIC_LENGTH && memcmp(file.head, MAGIC, MAGIC_LENGTH) == 0;
}

static bool take_bytes(void *to, size_t count, struct opened_file *file, struct error *err) {
    const size_t ready = count < file->head_length ? count : file->head_length;
    memcpy(to, file->head, ready);
    file->head += ready;
    file->head_length -= ready;
    return count == ready ||
           (file->rest &&
            fread((char *)to + ready, 1, count - ready, file->rest) == count - ready) ||
           FAIL_INPUT(err, "the file is truncated");
}

static bool take_header(struct text *header, struct opened_file *file, struct error *err) {
    unsigned char start[MAGIC_LENGTH + 2], length_bytes[4];
    if (!take_bytes(start, sizeof start, file, err))
        return false;
    const int version = start[MAGIC_LENGTH];
    const size_t width = version == 1 ? 2 : 4;
    if (version < 1 || version > 3)
        return FAIL_INPUT(err, "version %d of the .npy format is not known", version);
    if (!take_bytes(length_bytes, width, file, err))
        return false;
    const size_t length = bytes_to_integer(length_bytes, width, false);
    if (length > LONGEST_HEADER)
        return FAIL_INPUT(err, "the header is past the limit of %d bytes", LONGEST_HEADER);
    if (!take_bytes(text_reserve(header, length), length, file, err))
        return false;
    text_commit(header, length);
    return true;
}

/* Returns the value of a key in the dictionary, or "" if it has none. */
static const char *value_of(const char *header, const char *key) {
    const char *c = strstr(header, key);
    c = c ? strchr(c, ':') : NULL;
    return c ? c + 1 + strspn(c + 1, " ") : "";
}

/* A type is written as its byte order, its kind and its size: '<f8'. */
static bool parse_type(struct description *to, const char *c, struct error *err) {
    struct element_type *type = &to->type;
    if (*c == '[')
        return FAIL_INPUT(err, "the array has named fields; save one field, or a plain array");
    if ((*c != '\'' && *c != '"') || !c[1] || !strchr("<>|=", c[1]) || !c[2])
        return FAIL_INPUT(err, "the header is damaged: it gives no type");
    to->is_complex = c[2] == 'c';
    char *end;
    const unsigned long size = strtoul(c + 3, &end, 10) / (to->is_complex ? 2 : 1);
    type->size = size <= LARGEST_ELEMENT ? (unsigned)size : 0;
    type->kind = strchr("fc", c[2]) ? ELEMENT_FLOAT
                 : c[2] == 'i'      ? ELEMENT_SIGNED
                                    : ELEMENT_UNSIGNED;
    type->big_endian = c[1] == '>' || (c[1] == '=' && HOST_IS_BIG_ENDIAN);
    return (strchr("fciub", c[2]) && *end == *c && element_type_is_known(*type)) ||
           FAIL_INPUT(
               err,
               "the array's type %.*s is not a known one of numbers; save it with astype(float)",
               (int)strspn(c, "'\"<>|=0123456789OSUVMmfciub"), c);
}

/* Python 2 wrote an L after each size. */
static bool parse_shape(struct description *to, const char *c, struct error *err) {
    size_t dimensions = 0;
    to->rows = to->cols = 1;
    if (*c != '(')
        return FAIL_INPUT(err, "the header is damaged: it gives no shape");
    for (c++; *c >= '0' && *c <= '9'; dimensions++) {
        char *end;
        to->rows = to->cols;
        to->cols = strtoull(c, &end, 10);
        c = end + strspn(end, "L, ");
    }
    if (*c != ')')
        return FAIL_INPUT(err, "the header is damaged: its shape is not a list of sizes");
    if (dimensions > 2)
        return FAIL_INPUT(err, "the array has %zu dimensions, but a matrix has two", dimensions);
    return array_check_size(to->rows, to->cols, (double)to->rows * (double)to->cols, err);
}

static bool parse_header(struct description *to, const char *header, struct error *err) {
    const char *order = value_of(header, "fortran_order");
    to->by_columns = starts_with(order, "True");
    return parse_type(to, value_of(header, "descr"), err) &&
           parse_shape(to, value_of(header, "shape"), err) &&
           (to->by_columns || starts_with(order, "False") ||
            FAIL_INPUT(err, "the header is damaged: it gives no order"));
}

static bool take_elements(struct decimals *d, struct description is, struct opened_file *file,
                          struct error *err) {
    struct array array = {.type = is.type, .matrix = {.rows = is.rows, .cols = is.cols}};
    unsigned char element[2 * LARGEST_ELEMENT];
    bool ok = true;
    for (size_t k = 0; ok && k < is.rows * is.cols; k++)
        ok = take_bytes(element, (is.is_complex ? 2 : 1) * (size_t)is.type.size, file, err) &&
             array_put(&array, is.by_columns ? k % is.rows : k / is.cols,
                       is.by_columns ? k / is.rows : k % is.cols, element,
                       is.is_complex ? element + is.type.size : NULL, err);
    if (ok && (file->head_length > 0 || (file->rest && getc(file->rest) != EOF)))
        ok = FAIL_INPUT(err, "more data follows the array; save each array in a file of its own");
    ok = ok && array_finish(d, &array, err);
    array_clear(&array);
    return ok;
}

bool npy_is_matrix(struct opened_file file) {
    struct text header = {0};
    struct description description;
    struct error err;
    const bool ok = npy_detect(file) && take_header(&header, &file, &err) &&
                    parse_header(&description, header.data, &err);
    text_clear(&header);
    return ok;
}

bool npy_read(struct decimals *d, struct opened_file file, struct error *err) {
    struct text header = {0};
    struct description description;
    const bool ok = take_header(&header, &file, err) &&
                    parse_header(&description, header.data, err) &&
                    take_elements(d, description, &file, err);
    text_clear(&header);
    return ok;
}

void npy_put_header(struct text *out, size_t rows, size_t cols, bool is_complex) {
    enum { PREFIX = MAGIC_LENGTH + 4, LENGTH = 2 * HEADER_ALIGNMENT - PREFIX };
    char dictionary[LENGTH];
    snprintf(dictionary, sizeof dictionary,
             "{'descr': '%c%s', 'fortran_order': False, 'shape': (%zu, %zu), }",
             HOST_IS_BIG_ENDIAN ? '>' : '<', is_complex ? "c16" : "f8", rows, cols);
    text_puts(out, MAGIC);
    text_append(out, (const char[]){1, 0, LENGTH, 0}, 4);
    text_printf(out, "%-*s\n", LENGTH - 1, dictionary);
}
