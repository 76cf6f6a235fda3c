/* Opens a file, finds its form from its contents, and hands it to the reader for that form. */
#include "io/import/table.h"

#include "base/memory.h"
#include "base/report.h"
#include "io/binary/npy.h"
#include "io/import/tables/market.h"
#include "io/import/tables/plain.h"
#include "io/import/typed/brackets.h"
#include "io/import/typed/expression.h"
#include "io/import/typed/printed.h"
#include "io/import/variables.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#define SCRIPT_ADVICE                                                                              \
    "vs-pack runs no script; let Octave run it and save a stream: octave-cli --eval "              \
    "'source(\"FILE.m\"); save -text plant.vs A B Q R'"

static bool has_ending(const char *path, const char *ending) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, ending) == 0;
}

static bool read_any_text(struct decimals *d, struct builder *out, struct input *input,
                          struct import_hints hints, struct error *err) {
    if (market_detect(input))
        return market_read(out, input, err) && builder_finish(d, out, hints.digits, err);
    if (has_ending(input->source, ".mtx"))
        report_note("%s has no Matrix Market banner, so it is read as a plain table",
                    input->source);
    const char *first = input->sample[0].text;
    const bool printed = printed_detect(input);
    if (!printed && (typed_detect(input) ||
                     (hints.is_typed && input->sampled == 1 && !starts_with(first, "C'") &&
                      cell_kind_of((struct cell){first, strlen(first)}) != CELL_NUMBER)))
        return typed_read(d, input, hints.digits, err);
    return (printed ? printed_read(out, input, err) : plain_read(out, input, hints, err)) &&
           builder_finish(d, out, hints.digits, err);
}

/* A reader stops at the first thing that it cannot take. The whole line, or the name of the file,
 * may show the real cause. */
static void explain_failure(const struct input *input, struct error *err) {
    const struct error cause = *err;
    const char *line = input_line_at_fault(input);
    if (strstr(line, "\xE2\x80\xA6") || strstr(line, "\xE2\x8B\xAE")) /* … and ⋮ */
        error_set(err, cause.status,
                  "dots stand for entries that were left out; save the matrix to a file");
    else if (has_ending(input->source, ".m") && !strstr(cause.message, "save -text"))
        error_set(err, cause.status, "%.*s; " SCRIPT_ADVICE, (int)strcspn(cause.message, "\n"),
                  cause.message);
    error_prefix(err, "%s:%zu", input->source, input->number);
}

static void order_columns(struct decimals *d, const struct input *input) {
    size_t count = 0;
    bool moved = false;
    for (; input->named && input->columns[count]; count++)
        moved = moved || input->place[count] != count;
    if (!moved || count != d->cols)
        return;
    for (size_t k = 0; k < d->count; k++)
        d->entries[k].col = (uint32_t)input->place[d->entries[k].col];
    decimals_sort(d);
    report_note("%s: the first column is %s, as the header says", input->source,
                input->columns[input->place[0]]);
}

static bool read_text(struct decimals *d, struct input *input, struct import_hints hints,
                      struct error *err) {
    struct builder builder = {0};
    const bool ok = input_read_sample(input, err) && read_any_text(d, &builder, input, hints, err);
    if (ok)
        order_columns(d, input);
    else
        explain_failure(input, err);
    builder_clear(&builder);
    return ok;
}

/* Returns what to do with a binary file of a kind that is not read, or NULL. */
static const char *advice_on_binary(struct opened_file file) {
    static const char *const KINDS[][2] = {
        {"PK\3\4", "this is a zip archive; save a spreadsheet as CSV"},
        {"\xD0\xCF\x11\xE0", "this is not text; save the spreadsheet as CSV"},
        {"\x1F\x8B", "the file is compressed; gunzip it, or save it from R with write.csv"},
        {"\x89HDF",
         "this is an HDF5 file but not a MAT file; in Octave, use save -v7 or save -text"},
        {"Octave-1-", "this is Octave's binary format; use save -v7 or save -text"},
        {"MATLAB 5.0 MAT-file", "the MAT file is truncated or damaged"},
        {"MATLAB 7.3 MAT-file", "the MAT file is truncated or damaged"},
    };
    for (size_t k = 0; k < sizeof KINDS / sizeof *KINDS; k++)
        if (file.head_length >= strlen(KINDS[k][0]) &&
            memcmp(file.head, KINDS[k][0], strlen(KINDS[k][0])) == 0)
            return KINDS[k][1];
    return NULL;
}

/* What to read, and where to put it. */
struct request {
    const char *source;   /* for messages */
    const char *path;     /* NULL if the file cannot be opened again */
    const char *variable; /* or NULL */
    struct import_hints hints;
    struct decimals *one;
    struct stream *all; /* in place of `one` */
};

static bool read_variables(const struct request *r, enum container container, struct error *err) {
    if (!r->path)
        return FAIL_INPUT(err, "a %s file cannot be read from a pipe; give the name of the file",
                          container == CONTAINER_NPZ ? ".npz" : "MAT");
    return r->all ? variables_load_all(r->all, r->path, container, r->hints.digits, err)
                  : variables_load_one(r->one, r->path, container, r->variable, r->hints.variable,
                                       err);
}

static bool read_open_file(const struct request *r, FILE *file, struct error *err) {
    struct input input;
    input_init(&input, file, r->source, r->hints);
    const struct opened_file opened = {input.decoder.buffer, input.decoder.filled, file};
    const enum container container = variables_detect(opened.head, opened.head_length);
    const char *advice = advice_on_binary(opened);
    bool ok, is_text = false;
    if (container != CONTAINER_NONE && (container != CONTAINER_STREAM || r->path))
        ok = read_variables(r, container, err);
    else if (advice)
        ok = FAIL_INPUT(err, "%s", advice);
    else if ((r->all || r->variable) && has_ending(r->source, ".m"))
        ok = FAIL_INPUT(err, SCRIPT_ADVICE);
    else if (r->all || r->variable)
        ok = FAIL_INPUT(err, "the file has no named variables; give it as NAME=FILE");
    else if (npy_detect(opened))
        ok = npy_read(r->one, opened, err);
    else
        is_text = true, ok = read_text(r->one, &input, r->hints, err);
    if (!ok && !is_text)
        error_prefix(err, "%s", r->source);
    if (ok && !is_text && r->one)
        decimals_limit_digits(r->one, r->hints.digits);
    if (ok && r->one && !r->hints.may_be_complex && decimals_is_complex(r->one)) {
        decimals_clear(r->one);
        ok = FAIL_INPUT(err, "%s is complex, but real numbers are needed here", r->source);
    }
    input_clear(&input);
    return ok;
}

static bool is_regular(FILE *file) {
    struct stat status;
    return fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode);
}

/* A name that is no file may have been meant as a value, such as 0,5. */
static const char *advice_on_value(const char *path) {
    return !path[strspn(path, "0123456789,-")] && strchr(path, ',')
               ? "; a number takes a decimal point, and a row takes brackets"
               : "";
}

static bool read_path(struct request r, const char *path, struct error *err) {
    const bool standard = strcmp(path, "-") == 0;
    FILE *file = standard ? stdin : fopen(path, "rb");
    if (!file)
        return FAIL_INPUT(err, "cannot open %s: %s%s", path, strerror(errno),
                          advice_on_value(path));
    r.source = standard ? "standard input" : path;
    r.path = !is_regular(file) ? NULL : standard ? "/dev/stdin" : path;
    const bool ok = read_open_file(&r, file, err);
    if (!standard)
        fclose(file);
    return ok;
}

/* Returns the FILE of FILE:VARIABLE, which the caller frees, or NULL if `path` is not of that form.
 */
static char *file_before_colon(const char *path) {
    const char *colon = strrchr(path, ':');
    if (!colon || !colon[1] || access(path, F_OK) == 0)
        return NULL;
    char *file = memory_strndup(path, (size_t)(colon - path));
    if (access(file, F_OK) == 0 || has_ending(file, ".mat"))
        return file;
    free(file);
    return NULL;
}

bool table_load(struct decimals *d, const char *path, struct import_hints hints,
                struct error *err) {
    char *file = file_before_colon(path);
    const struct request request = {
        .variable = file ? path + strlen(file) + 1 : NULL, .hints = hints, .one = d};
    *d = (struct decimals){0};
    const bool ok = read_path(request, file ? file : path, err);
    free(file);
    return ok;
}

bool table_load_all(struct stream *stream, const char *path, long digits, struct error *err) {
    return read_path((struct request){.hints.digits = digits, .all = stream}, path, err);
}

bool table_parse(struct decimals *d, const char *bytes, size_t length, const char *source,
                 struct import_hints hints, struct error *err) {
    *d = (struct decimals){0};
    if (length == 0)
        return FAIL_INPUT(err, "%s: there are no numbers", source);
    char *copy = memory_strndup(bytes, length);
    FILE *file = fmemopen(copy, length, "rb");
    const bool ok =
        file ? read_open_file(&(struct request){.source = source, .hints = hints, .one = d}, file,
                              err)
             : FAIL_INPUT(err, "cannot read %s: %s", source, strerror(errno));
    if (file)
        fclose(file);
    free(copy);
    return ok;
}

/* Whether the argument ends like "data (1).csv". */
static bool has_file_ending(const char *argument) {
    const char *dot = strrchr(argument, '.');
    return dot && islower((unsigned char)dot[1]) && !strpbrk(dot, "()[]{}*");
}

/* A number or a matrix in brackets is always a literal. Anything else that looks like arithmetic is
 * one unless there is such a file. */
bool table_is_literal(const char *argument) {
    static const char minus[] = "\xE2\x88\x92";
    const char *c = argument + strspn(argument, " \t\n");
    if (*c == '[' && brackets_open(c))
        return true;
    c += starts_with(c, minus) ? strlen(minus) : 0;
    const char *end = c + strlen(c);
    if (cell_fits((struct cell){c, (size_t)(end - c)}, PLAIN_POINT))
        return true;
    char *file = file_before_colon(argument);
    const bool exists = file || access(argument, F_OK) == 0;
    free(file);
    return !exists && !has_file_ending(c) &&
           (strpbrk(c, "([{*^") ||
            (typed_is_scalar(c) && c[1] &&
             (strchr(c, '/') || !cell_is_date((struct cell){c, strlen(c)}))));
}
