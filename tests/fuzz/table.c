/* Whatever the table reader accepts is a sound matrix, which a stream carries digit for digit. */
#include "import.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const COLUMNS[] = {"x", "y", NULL};
    if (asks_for_large_matrix(data, size))
        return 0;
    prepare();
    check_table(data, size, NO_HINTS);
    check_table(data, size,
                (struct import_hints){.separator = (enum separator)(size % 5),
                                      .decimal = (enum decimal_mark)(size % 3),
                                      .first_line = size % 7 == 0 ? 2 : 0,
                                      .header = (enum presence)(size / 2 % 3),
                                      .index = (enum presence)(size / 4 % 3),
                                      .columns = COLUMNS});
    return 0;
}
