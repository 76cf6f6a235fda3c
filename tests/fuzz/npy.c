/* Whatever the .npy reader accepts is a sound matrix, and the decimal of any double reads back as
 * that double. */
#include "io/binary/npy.h"

#include "import.h"

static void check_double(const uint8_t *bytes) {
    struct text file = {0};
    struct decimals d;
    struct error err;
    double value;
    memcpy(&value, bytes, sizeof value);
    npy_put_header(&file, 1, 1, false);
    text_append(&file, (const char *)bytes, sizeof value);
    const bool ok = table_parse(&d, file.data, file.length, "input", NO_HINTS, &err);
    require(ok == (isfinite(value) != 0), "just the finite doubles are taken");
    require(!ok || strtod(decimals_word(&d, 0, 0), NULL) == value, "a double comes back");
    decimals_clear(&d);
    text_clear(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    prepare();
    if (npy_detect((struct opened_file){data, size, NULL}))
        check_table(data, size, NO_HINTS);
    if (size >= sizeof(double))
        check_double(data + size - sizeof(double));
    return 0;
}
