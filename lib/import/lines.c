#include "import/lines.h"

#include "base/memory.h"
#include "base/report.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    MOST_IDLE_BYTES = 1 << 23, /* of comments and blank lines in a row */
    SAMPLE_BYTES = 1 << 20,
    FEWEST_SAMPLE_LINES = 8,
};

static bool starts_with(const char *text, const char *prefix) {
    return strncasecmp(text, prefix, strlen(prefix)) == 0;
}

/* #N/A, #DIV/0!, #NAME?, #### and their translations stand where a number should. */
static bool is_spreadsheet_error(const char *c) {
    const size_t length = strcspn(c, " \t,;");
    const size_t capitals = strspn(c + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    if (strspn(c, "#") == length)
        return length > 2 && c[length] && strpbrk(c, "0123456789") && c[length] != ' ';
    return (capitals > 0 && capitals + 2 == length && strchr("!?", c[length - 1])) ||
           (length == 4 && starts_with(c, "#N/")) || (length == 3 && starts_with(c, "#NV"));
}

/* After a number, "%" might mean per cent: there it begins a comment only if words follow. */
static bool begins_comment(const char *line, const char *c) {
    if (c > line && !isblank((unsigned char)c[-1]))
        return false;
    if (*c == '#')
        return !is_spreadsheet_error(c);
    const char next = c[strspn(c, "% ")];
    return c == line + strspn(line, " \t") || (next && !strchr("\t,;\"+-.0123456789", next));
}

/* Octave lists the entries of anything but one dense matrix in a way that is not a table. */
static bool check_comment(struct table_lines *lines, const char *comment, struct error *err) {
    const bool type = starts_with(comment, "# type: ") &&
                      (strstr(comment, "matrix") || strstr(comment, "scalar") ||
                       strstr(comment, "range") || strstr(comment, "string"));
    const bool dense =
        strcmp(comment, "# type: matrix") == 0 || strcmp(comment, "# type: scalar") == 0;
    if ((type && (!dense || lines->octave_types++ > 0)) || starts_with(comment, "# ndims: "))
        return FAIL_INPUT(err, "this is a stream or a file saved by Octave, not a table; "
                               "the other tools read it as it is");
    return true;
}

static bool cut_comment(struct table_lines *lines, struct error *err) {
    char *line = lines->buffer.data;
    if (starts_with(line + strspn(line, " \t"), MARKET_BANNER))
        return true;
    for (char *c = line; (c = strpbrk(c, "#%")); c++)
        if (begins_comment(line, c)) {
            const bool ok = check_comment(lines, c, err);
            *c = '\0';
            return ok;
        }
    return true;
}

/* A lone "" is how pandas writes a hole in a single column; ``` is Markdown's fence. */
static bool says_nothing(const char *line) {
    if (starts_with(line, "```"))
        return true;
    return !line[strspn(line, " \t,;\"")] && strcmp(line, "\"\"") != 0;
}

static bool read_line(struct table_lines *lines, struct error *err) {
    lines->line = NULL;
    for (size_t idle = 0; !lines->decoder.ended; idle += lines->buffer.length + 1) {
        if (idle > MOST_IDLE_BYTES)
            return FAIL_INPUT(err, "comments and blank lines are past the limit of %d bytes",
                              MOST_IDLE_BYTES);
        const size_t before = lines->number;
        lines->number = ++lines->decoded;
        if (!decoder_line(&lines->decoder, &lines->buffer, err))
            return false;
        if (lines->decoder.ended && lines->buffer.length == 0 && before > 0)
            lines->number = before;
        if (lines->decoded < lines->first_line)
            continue;
        if (!cut_comment(lines, err))
            return false;
        if (!says_nothing(lines->buffer.data)) {
            lines->line = lines->buffer.data;
            break;
        }
    }
    return true;
}

bool table_lines_init(struct table_lines *lines, FILE *file, const char *source, size_t first_line,
                      struct error *err) {
    *lines = (struct table_lines){.source = source, .first_line = first_line};
    decoder_init(&lines->decoder, file);
    size_t bytes = 0;
    while (lines->sampled < (bytes < SAMPLE_BYTES ? SAMPLE_LINES : FEWEST_SAMPLE_LINES)) {
        if (!read_line(lines, err))
            return false;
        if (!lines->line)
            break;
        const size_t length = strlen(lines->line);
        lines->sample[lines->sampled++] =
            (struct sample_line){memory_strndup(lines->line, length), lines->number};
        bytes += length;
    }
    return lines->sampled > 0 || FAIL_INPUT(err, "there are no numbers");
}

void table_lines_clear(struct table_lines *lines) {
    for (size_t k = 0; k < lines->sampled; k++)
        free(lines->sample[k].text);
    text_clear(&lines->buffer);
}

bool table_lines_next(struct table_lines *lines, struct error *err) {
    if (lines->served == lines->sampled)
        return read_line(lines, err);
    lines->line = lines->sample[lines->served].text;
    lines->number = lines->sample[lines->served++].number;
    return true;
}

void table_lines_skip(struct table_lines *lines, const char *what) {
    enum { SHOWN = 60 };
    const struct sample_line *line = &lines->sample[lines->served++];
    const char *text = line->text + strspn(line->text, " \t");
    struct text shown = {0};
    for (; *text && (shown.length < SHOWN || (*text & 0xC0) == 0x80); text++)
        text_putc(&shown, (char)(*text == '\t' ? ' ' : *text));
    report_note("%s:%zu: skipped %s: %s%s", lines->source, line->number, what, text_string(&shown),
                *text ? "..." : "");
    text_clear(&shown);
}
