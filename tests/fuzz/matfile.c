/* Whatever is taken from a MAT file of level 4 or 5 is a sound matrix. HDF5 files are left out,
 * since none of our code looks inside them. */
#include "io/binary/matfile.h"

#include "fuzz.h"
#include "io/binary/framing.h"

#include <sys/mman.h>
#include <unistd.h>

/* libmatio leaks a little when it gives up on a variable, and the tool then exits anyway. */
const char *__lsan_default_suppressions(void);  /* NOLINT(bugprone-reserved-identifier) */
const char *__lsan_default_suppressions(void) { /* NOLINT(bugprone-reserved-identifier) */
    return "leak:libmatio";
}

static bool check_variable(void *context, const struct variable *variable, struct error *err) {
    struct decimals d;
    (void)context;
    if (variable->instead)
        return true;
    if (!variable->read(&d, variable, err))
        return false;
    require_sound(&d);
    decimals_clear(&d);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const enum matfile_level level = framing_level(data, size);
    if (level != MATFILE_4 && level != MATFILE_5)
        return 0;
    struct error err;
    char path[40];
    const int file = memfd_create("input", 0);
    prepare();
    require(file >= 0 && write(file, data, size) == (ssize_t)size, "the input is written");
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    matfile_visit(path, check_variable, NULL, &err);
    close(file);
    return 0;
}
