/* Writes a file so that a failed write leaves the old file as it was. */
#include "base/save.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool write_and_close(FILE *file, const struct text *contents) {
    if (!file)
        return false;
    const bool written = fwrite(contents->data, 1, contents->length, file) == contents->length;
    return fclose(file) == 0 && written;
}

/* Writes a new file beside the old, and renames it. On failure errno has the cause. */
static bool replace(const char *path, const struct text *contents) {
    const char *slash = strrchr(path, '/');
    struct text draft = {0};
    text_append(&draft, path, slash ? (size_t)(slash - path) + 1 : 0);
    text_printf(&draft, ".vs-draft-%ld", (long)getpid());
    FILE *file = fopen(draft.data, "wbx");
    const bool opened = file != NULL;
    const bool ok = write_and_close(file, contents) && rename(draft.data, path) == 0;
    const int cause = errno;
    if (opened && !ok)
        unlink(draft.data);
    text_clear(&draft);
    errno = cause;
    return ok;
}

bool file_save(const char *path, const struct text *contents, struct error *err) {
    struct stat status;
    char *target = realpath(path, NULL);
    const bool special = stat(path, &status) == 0 && !S_ISREG(status.st_mode);
    const bool ok = special ? write_and_close(fopen(path, "wb"), contents)
                            : replace(target ? target : path, contents);
    if (!ok)
        error_set(err, STATUS_BAD_INPUT, "cannot write %s: %s", path, strerror(errno));
    free(target);
    return ok;
}
