/* Drops a table's comments and empty lines, and keeps the first lines as a sample. */
#include "io/import/text/input.h"

#include "base/memory.h"
#include "base/report.h"
#include "io/binary/array.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    MOST_IDLE_BYTES = 1 << 23, /* stops an endless run of comments and blank lines */
    SAMPLE_BYTES = 1 << 20,    /* a sample of long lines ends here, to save time and memory */
    FEWEST_SAMPLE_LINES = 8,   /* but it still has this many lines, to get past a header */
};

static bool starts_in_any_case(const char *text, const char *prefix) {
    return strncasecmp(text, prefix, strlen(prefix)) == 0;
}

const char *line_after_market_banner(const char *line) {
    static const char WORD[] = "MatrixMarket";
    const char *c = line + strspn(line, " \t%#");
    if (!starts_in_any_case(c, WORD))
        return NULL;
    const char *rest = c + strlen(WORD), *second = skip_blanks(rest);
    return starts_with(skip_blanks(line), "%%") || starts_in_any_case(second, "matrix ") ? rest
                                                                                         : NULL;
}

/* #N/A, #DIV/0!, #NAME?, #### and their translations stand where a number should. */
static bool is_spreadsheet_error(const char *c, const char *last_digit) {
    const size_t length = strcspn(c, " \t,;");
    const size_t capitals = strspn(c + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    if (strspn(c, "#") == length)
        return length > 2 && c[length] && c < last_digit && c[length] != ' ';
    return (capitals > 0 && capitals + 2 == length && strchr("!?", c[length - 1])) ||
           (length == 4 && starts_in_any_case(c, "#N/")) ||
           (length == 3 && starts_in_any_case(c, "#NV"));
}

/* Returns where the comment on this line begins, or NULL. After a number, "%" might mean per cent,
 * so there it begins a comment only if words follow. A run of such signs is judged once. */
static char *find_comment(char *line) {
    const char *first = skip_blanks(line), *last_digit = NULL;
    if (starts_with(first, "(*") && strstr(first, "*)") == first + strlen(first) - 2)
        return line;
    for (char *c = line; (c = strpbrk(c, "#%"));) {
        if (c > line && !isblank((unsigned char)c[-1])) {
            c++;
        } else if (*c == '#') {
            if (!last_digit)
                for (last_digit = c + strlen(c);
                     last_digit > c && !isdigit((unsigned char)*last_digit);)
                    last_digit--;
            if (!is_spreadsheet_error(c, last_digit))
                return c;
            c++;
        } else {
            char *next = c + strspn(c, "% ");
            if (c == first || (*next && !strchr("\t,;\"+-.0123456789", *next)))
                return c;
            c = next;
        }
    }
    return NULL;
}

static bool is_alone(const char *line, const char *mark) {
    return starts_with(line, mark) && !*skip_blanks(line + strlen(mark));
}

/* Whether the line belongs to a block comment. Those of MATLAB and Octave open and close on lines
 * of their own, and Julia's and Mathematica's at the start and the end of a line. All of them nest.
 */
static bool is_in_block_comment(struct input *input, const char *line) {
    const bool was_open = input->open_comments > 0;
    const char *end = NULL;
    line = skip_blanks(line);
    if (is_alone(line, "%{") || is_alone(line, "#{"))
        end = "}";
    else if (starts_with(line, "#=") && line[2] != '=' && !strstr(line, "=#"))
        end = "=#";
    else if (starts_with(line, "(*") && !strstr(line, "*)"))
        end = "*)";
    if (end && (!was_open || strcmp(end, input->comment_end) == 0)) {
        input->comment_end = end;
        input->open_comments++;
        return true;
    }
    if (was_open) {
        const char *found = strstr(line, input->comment_end);
        input->open_comments -= *input->comment_end == '}'
                                    ? is_alone(line, "%}") || is_alone(line, "#}")
                                    : found && is_alone(found, input->comment_end);
    }
    return was_open;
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

static void look_for_names(struct input *input, const char *line, enum heading heading) {
    if (input->columns &&
        line_names_columns(input->place, line, input->columns, heading == HEADING_HEADER))
        input->named = true;
}

/* NumPy writes a header as a comment above the numbers. */
static bool cut_comment(struct input *input, struct error *err) {
    char *line = input->buffer.data, *comment = line;
    if (!is_in_block_comment(input, line)) {
        if (line_after_market_banner(line) && input->sampled == 0)
            return true;
        if (!(comment = find_comment(line)))
            return true;
        if (line_after_market_banner(line) && input->sampled < SAMPLE_LINES &&
            !line_after_market_banner(input->sample[0].text))
            return FAIL_INPUT(err, "the Matrix Market banner must be the first line; --skip passes "
                                   "over those before it");
        if (!check_comment(input, comment, err))
            return false;
        if (input->sampled == 0 && comment == skip_blanks(line))
            look_for_names(input, comment + strspn(comment, "#%"), HEADING_TITLE);
    }
    *comment = '\0';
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
            return true;
        }
    }
    return input->open_comments == 0 || FAIL_INPUT(err, "a block comment is never closed");
}

void input_init(struct input *input, FILE *file, const char *source, struct import_hints hints) {
    *input =
        (struct input){.source = source, .first_line = hints.first_line, .columns = hints.columns};
    decoder_init(&input->decoder, file);
}

bool input_read_sample(struct input *input, struct error *err) {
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

void input_note_skipped(struct input *input, enum heading heading) {
    enum { SHOWN = 60 }; /* enough bytes to recognise the line by */
    const char *text = skip_blanks(input->line);
    struct text shown = {0};
    look_for_names(input, input->line, heading);
    for (; *text && (shown.length < SHOWN || (*text & 0xC0) == 0x80); text++)
        text_putc(&shown, (char)(*text == '\t' ? ' ' : *text));
    report_note("%s:%zu: skipped a %s: %s%s", input->source, input->number,
                heading == HEADING_HEADER ? "header" : "title", text_string(&shown),
                *text ? "..." : "");
    text_clear(&shown);
}

void input_skip(struct input *input, enum heading heading) {
    input->line = input->sample[input->served].text;
    input->number = input->sample[input->served++].number;
    input_note_skipped(input, heading);
}

const char *input_line_at_fault(const struct input *input) {
    for (size_t k = 0; k < input->sampled; k++)
        if (input->sample[k].number == input->number)
            return input->sample[k].text;
    return input->line ? input->line : "";
}
