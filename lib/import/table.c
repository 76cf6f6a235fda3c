#include "import/table.h"

#include "base/memory.h"
#include "import/forms.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static bool read_any_form(struct table_builder *out, struct table_lines *lines,
                          struct table_hints hints, struct error *err) {
    if (table_is_market(lines))
        return table_read_market(out, lines, err);
    if (table_is_bracketed(lines))
        return table_read_brackets(out, lines, err);
    return table_read_plain(out, lines, hints, err);
}

static bool read_open_file(struct decimals *d, FILE *file, const char *source,
                           struct table_hints hints, struct error *err) {
    struct table_lines lines;
    struct table_builder builder = {0};
    const bool ok = table_lines_init(&lines, file, source, hints.first_line, err) &&
                    read_any_form(&builder, &lines, hints, err) &&
                    table_builder_finish(d, &builder, err);
    if (!ok)
        error_prefix(err, "%s:%zu", source, lines.number);
    table_builder_clear(&builder);
    table_lines_clear(&lines);
    return ok;
}

bool table_load(struct decimals *d, const char *path, struct table_hints hints, struct error *err) {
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
                 struct table_hints hints, struct error *err) {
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

bool table_read_file(struct decimals *d, const char *path, struct error *err) {
    return table_load(d, path, (struct table_hints){0}, err);
}

bool table_read_bytes(struct decimals *d, const char *bytes, size_t length, const char *source,
                      struct error *err) {
    return table_parse(d, bytes, length, source, (struct table_hints){0}, err);
}

bool table_is_literal(const char *argument) {
    static const char minus[] = "\xE2\x88\x92";
    const char *c = argument + strspn(argument, " \t\n");
    if (table_opening_bracket(c))
        return true;
    c += strncmp(c, minus, strlen(minus)) == 0 ? strlen(minus) : 0;
    return cell_fits((struct cell){c, strlen(c)}, PLAIN_POINT);
}
