/* Drops a table's comments and empty lines, and keeps the first lines as a sample. */
#include "import/input.h"

#include "base/memory.h"
#include "base/report.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    MOST_IDLE_BYTES = 1 << 23, /* stops an endless run of comments and blank lines */
    SAMPLE_BYTES = 1 << 20,    /* a sample of long lines ends here, to save time and memory */
    FEWEST_SAMPLE_LINES = 8,   /* but it still has this many lines, to get past a header */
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

/* Refuses a file saved by Octave unless it holds a single dense matrix or scalar. The lines of any
 * other such file would be misread as the rows of a table. */
static bool check_comment(struct input *input, const char *comment, struct error *err) {
    const bool type = starts_with(comment, "# type: ") &&
                      (strstr(comment, "matrix") || strstr(comment, "scalar") ||
                       strstr(comment, "range") || strstr(comment, "string"));
    const bool dense =
        strcmp(comment, "# type: matrix") == 0 || strcmp(comment, "# type: scalar") == 0;
    if ((type && (!dense || input->octave_types++ > 0)) || starts_with(comment, "# ndims: "))
        return FAIL_INPUT(err, "this is a stream or a file saved by Octave, not a table; "
                               "the other tools read it as it is");
    return true;
}

static bool cut_comment(struct input *input, struct error *err) {
    char *line = input->buffer.data;
    if (starts_with(line + strspn(line, " \t"), MARKET_BANNER))
        return true;
    for (char *c = line; (c = strpbrk(c, "#%")); c++)
        if (begins_comment(line, c)) {
            const bool ok = check_comment(input, c, err);
            *c = '\0';
            return ok;
        }
    return true;
}

/* Whether a line is blank, a row of empty cells, or a Markdown fence. A lone "" does count as a
 * row, since pandas writes that for a missing value in a single column. */
static bool says_nothing(const char *line) {
    if (starts_with(line, "```"))
        return true;
    return !line[strspn(line, " \t,;\"")] && strcmp(line, "\"\"") != 0;
}

static bool read_line(struct input *input, struct error *err) {
    input->line = NULL;
    for (size_t idle = 0; !input->decoder.ended; idle += input->buffer.length + 1) {
        if (idle > MOST_IDLE_BYTES)
            return FAIL_INPUT(err, "comments and blank lines are past the limit of %d bytes",
                              MOST_IDLE_BYTES);
        const size_t before = input->number;
        input->number = ++input->decoded;
        if (!decoder_line(&input->decoder, &input->buffer, err))
            return false;
        if (input->decoder.ended && input->buffer.length == 0 && before > 0)
            input->number = before;
        if (input->decoded < input->first_line)
            continue;
        if (!cut_comment(input, err))
            return false;
        if (!says_nothing(input->buffer.data)) {
            input->line = input->buffer.data;
            break;
        }
    }
    return true;
}

bool input_init(struct input *input, FILE *file, const char *source, size_t first_line,
                struct error *err) {
    *input = (struct input){.source = source, .first_line = first_line};
    decoder_init(&input->decoder, file);
    size_t bytes = 0;
    while (input->sampled < (bytes < SAMPLE_BYTES ? SAMPLE_LINES : FEWEST_SAMPLE_LINES)) {
        if (!read_line(input, err))
            return false;
        if (!input->line)
            break;
        const size_t length = strlen(input->line);
        input->sample[input->sampled++] =
            (struct sample_line){memory_strndup(input->line, length), input->number};
        bytes += length;
    }
    return input->sampled > 0 || FAIL_INPUT(err, "there are no numbers");
}

void input_clear(struct input *input) {
    for (size_t k = 0; k < input->sampled; k++)
        free(input->sample[k].text);
    text_clear(&input->buffer);
}

bool input_next(struct input *input, struct error *err) {
    if (input->served == input->sampled)
        return read_line(input, err);
    input->line = input->sample[input->served].text;
    input->number = input->sample[input->served++].number;
    return true;
}

void input_skip(struct input *input, const char *what) {
    enum { SHOWN = 60 }; /* enough bytes to recognise the line by */
    const struct sample_line *line = &input->sample[input->served++];
    const char *text = line->text + strspn(line->text, " \t");
    struct text shown = {0};
    for (; *text && (shown.length < SHOWN || (*text & 0xC0) == 0x80); text++)
        text_putc(&shown, (char)(*text == '\t' ? ' ' : *text));
    report_note("%s:%zu: skipped %s: %s%s", input->source, line->number, what, text_string(&shown),
                *text ? "..." : "");
    text_clear(&shown);
}
