/* Opens a table, and hands it to the reader for its form. */
#include "import/table.h"

#include "base/memory.h"
#include "import/brackets.h"
#include "import/market.h"
#include "import/plain.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static bool read_any_form(struct builder *out, struct input *input, struct import_hints hints,
                          struct error *err) {
    if (market_detect(input))
        return market_read(out, input, err);
    if (brackets_detect(input))
        return brackets_read(out, input, err);
    return plain_read(out, input, hints, err);
}

static bool read_open_file(struct decimals *d, FILE *file, const char *source,
                           struct import_hints hints, struct error *err) {
    struct input input;
    struct builder builder = {0};
    const bool ok = input_init(&input, file, source, hints.first_line, err) &&
                    read_any_form(&builder, &input, hints, err) && builder_finish(d, &builder, err);
    if (!ok)
        error_prefix(err, "%s:%zu", source, input.number);
    builder_clear(&builder);
    input_clear(&input);
    return ok;
}

bool table_load(struct decimals *d, const char *path, struct import_hints hints,
                struct error *err) {
    *d = (struct decimals){0};
    if (strcmp(path, "-") == 0)
        return read_open_file(d, stdin, "standard input", hints, err);
    FILE *file = fopen(path, "rb");
    if (!file)
        return FAIL_INPUT(err, "cannot open %s: %s", path, strerror(errno));
    const bool ok = read_open_file(d, file, path, hints, err);
    fclose(file);
    return ok;
}

bool table_parse(struct decimals *d, const char *bytes, size_t length, const char *source,
                 struct import_hints hints, struct error *err) {
    *d = (struct decimals){0};
    if (length == 0)
        return FAIL_INPUT(err, "%s: there are no numbers", source);
    char *copy = memory_strndup(bytes, length);
    FILE *file = fmemopen(copy, length, "rb");
    const bool ok = file ? read_open_file(d, file, source, hints, err)
                         : FAIL_INPUT(err, "cannot read %s: %s", source, strerror(errno));
    if (file)
        fclose(file);
    free(copy);
    return ok;
}

bool table_is_literal(const char *argument) {
    static const char minus[] = "\xE2\x88\x92";
    const char *c = argument + strspn(argument, " \t\n");
    if (brackets_opening(c))
        return true;
    c += strncmp(c, minus, strlen(minus)) == 0 ? strlen(minus) : 0;
    return cell_fits((struct cell){c, strlen(c)}, PLAIN_POINT);
}
