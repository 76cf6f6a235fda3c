/* Reads the archive's central directory, as PKWARE's APPNOTE describes it. zlib is loaded only when
 * it is needed, as libmatio is. */
#include "io/binary/npz.h"

#include "base/memory.h"
#include "io/binary/array.h"
#include "io/binary/framing.h"
#include "io/binary/npy.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>

#define DAMAGED "the archive is truncated or damaged"

/* The sizes of the three kinds of record, and the places of their fields. */
enum { LOCAL_BYTES = 30, LOCAL_NAME_LENGTH = 26 };
enum {
    ENTRY_BYTES = 46,
    METHOD = 10,
    CRC = 16,
    PACKED = 20,
    SIZE = 24,
    NAME_LENGTH = 28,
    OFFSET = 42
};
enum { END_BYTES = 22, END_COUNT = 10, END_OFFSET = 16 };
enum { STORED = 0, DEFLATED = 8, MOST_RATIO = 1032 /* that deflation reaches */ };

static size_t field(const unsigned char *record, size_t place, size_t bytes) {
    return bytes_to_integer(record + place, bytes, false);
}

bool npz_detect(const unsigned char *head, size_t length) {
    if (length < LOCAL_BYTES || memcmp(head, "PK\3\4", 4) != 0)
        return false;
    const size_t end = LOCAL_BYTES + field(head, LOCAL_NAME_LENGTH, 2);
    return end <= length && memcmp(head + end - 4, ".npy", 4) == 0;
}

static bool read_at(void *to, size_t count, size_t offset, FILE *file, struct error *err) {
    return (fseeko(file, (off_t)offset, SEEK_SET) == 0 && fread(to, 1, count, file) == count) ||
           FAIL_INPUT(err, DAMAGED);
}

static uint32_t checksum(const unsigned char *bytes, size_t length) {
    uint32_t table[256], crc = UINT32_MAX;
    for (uint32_t k = 0; k < 256; k++) {
        table[k] = k;
        for (int bit = 0; bit < 8; bit++)
            table[k] = table[k] >> 1 ^ (table[k] & 1 ? 0xEDB88320U : 0);
    }
    for (size_t k = 0; k < length; k++)
        crc = crc >> 8 ^ table[(crc ^ bytes[k]) & 0xFF];
    return ~crc;
}

/* `packed` begins with room for zlib's header. Its trailer is missing, so zlib complains once it
 * has written everything, and the archive's own checksum must judge. */
static bool inflate_member(unsigned char *bytes, size_t size, unsigned char *packed, size_t length,
                           struct error *err) {
    void *library = dlopen("libz.so.1", RTLD_LAZY),
         *address = library ? dlsym(library, "uncompress") : NULL;
    uncompress_function *uncompress;
    unsigned long room = size;
    if (!address)
        return FAIL_INPUT(err, "a compressed archive needs zlib; unzip it, or use numpy.savez");
    memcpy(&uncompress, &address, sizeof address);
    packed[0] = 0x78, packed[1] = 0x9C;
    uncompress(bytes, &room, packed, length);
    return true;
}

/* The caller frees the bytes, even after a failure. */
static bool read_member(unsigned char **bytes, const unsigned char *entry, FILE *file,
                        size_t file_size, struct error *err) {
    enum { ZLIB_HEADER = 2 };
    const size_t method = field(entry, METHOD, 2), size = field(entry, SIZE, 4),
                 length = field(entry, PACKED, 4), offset = field(entry, OFFSET, 4);
    unsigned char local[LOCAL_BYTES];
    if (size == UINT32_MAX || length == UINT32_MAX || offset == UINT32_MAX)
        return FAIL_INPUT(err, "the archive is past the limit of 4 GB; unzip it");
    if (method != STORED && method != DEFLATED)
        return FAIL_INPUT(err, "the archive is compressed in an unknown way; unzip it");
    if (length > file_size || size > (method == STORED ? 1 : MOST_RATIO) * length)
        return FAIL_INPUT(err, DAMAGED);
    if (!read_at(local, sizeof local, offset, file, err) ||
        !memory_check((double)size + (double)length, "the array", err))
        return false;
    const size_t start = offset + sizeof local + field(local, LOCAL_NAME_LENGTH, 2) +
                         field(local, LOCAL_NAME_LENGTH + 2, 2);
    unsigned char *packed = memory_alloc(method == STORED ? 0 : ZLIB_HEADER + length, 1);
    *bytes = memory_alloc(size, 1);
    const bool ok = method == STORED
                        ? read_at(*bytes, size, start, file, err)
                        : read_at(packed + ZLIB_HEADER, length, start, file, err) &&
                              inflate_member(*bytes, size, packed, ZLIB_HEADER + length, err);
    free(packed);
    return ok && (checksum(*bytes, size) == field(entry, CRC, 4) || FAIL_INPUT(err, DAMAGED));
}

static bool read_array(struct decimals *d, const struct variable *variable, struct error *err) {
    return npy_read(d, *(const struct opened_file *)variable->source, err);
}

/* The offset of the record that ends the archive, which a comment may follow. */
static bool find_end(unsigned char end[END_BYTES], FILE *file, size_t file_size,
                     struct error *err) {
    for (size_t back = END_BYTES; back <= file_size && back <= END_BYTES + UINT16_MAX; back++)
        if (read_at(end, END_BYTES, file_size - back, file, err) && memcmp(end, "PK\5\6", 4) == 0)
            return true;
    return FAIL_INPUT(err, DAMAGED);
}

static bool visit_entry(size_t *offset, FILE *file, size_t file_size, variable_visitor *visit,
                        void *context, struct error *err) {
    unsigned char entry[ENTRY_BYTES], *bytes = NULL;
    if (!read_at(entry, sizeof entry, *offset, file, err) || memcmp(entry, "PK\1\2", 4) != 0)
        return FAIL_INPUT(err, DAMAGED);
    const size_t length = field(entry, NAME_LENGTH, 2);
    char *name = memory_alloc(length + 1, 1);
    bool ok = read_at(name, length, *offset + sizeof entry, file, err) &&
              read_member(&bytes, entry, file, file_size, err);
    *offset +=
        sizeof entry + length + field(entry, NAME_LENGTH + 2, 2) + field(entry, NAME_LENGTH + 4, 2);
    if (length > 4 && strcmp(name + length - 4, ".npy") == 0)
        name[length - 4] = '\0';
    const struct opened_file member = {bytes, field(entry, SIZE, 4), NULL};
    ok = ok &&
         visit(context,
               &(struct variable){name, npy_is_matrix(member) ? NULL : "of another type or shape",
                                  read_array, &member},
               err);
    free(name);
    free(bytes);
    return ok;
}

bool npz_visit(const char *path, variable_visitor *visit, void *context, struct error *err) {
    unsigned char end[END_BYTES];
    FILE *file = fopen(path, "rb");
    if (!file)
        return FAIL_INPUT(err, "cannot open it: %s", strerror(errno));
    const size_t file_size = fseeko(file, 0, SEEK_END) == 0 ? (size_t)ftello(file) : 0;
    bool ok = find_end(end, file, file_size, err);
    size_t offset = ok ? field(end, END_OFFSET, 4) : 0;
    for (size_t k = 0; ok && k < field(end, END_COUNT, 2); k++)
        ok = visit_entry(&offset, file, file_size, visit, context, err);
    fclose(file);
    return ok;
}
