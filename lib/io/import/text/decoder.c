/* Decodes UTF-8, UTF-16, UTF-32 and Latin-1, and replaces typographic characters by plain ones. */
#include "io/import/text/decoder.h"

#include <ctype.h>
#include <errno.h>
#include <stdint.h>
#include <string.h>

/* A line that never ends must not fill the memory. */
enum { MOST_LINE_BYTES = 1 << 26 };

/* This control character stands for a no-break space until its neighbours show whether it groups
 * digits. */
enum { NO_BREAK = 1 };

enum { END_OF_FILE = -1, BYTE_ORDER_MARK = 0xFEFF, REPLACEMENT = 0xFFFD };

/* Refills the buffer if need be, and returns how many bytes it has left. That is at least four, the
 * longest character, except at the end of the file. */
static size_t available(struct decoder *d) {
    if (d->filled - d->next < 4 && !feof(d->file) && !ferror(d->file)) {
        d->filled -= d->next;
        memmove(d->buffer, d->buffer + d->next, d->filled);
        d->next = 0;
        d->filled += fread(d->buffer + d->filled, 1, sizeof d->buffer - d->filled, d->file);
    }
    return d->filled - d->next;
}

static bool begins_with(const struct decoder *d, const char *bytes, size_t length) {
    return d->filled >= length && memcmp(d->buffer, bytes, length) == 0;
}

/* Without a byte-order mark, UTF-16 is recognised by its first character, which is taken to be
 * ASCII and so has one zero byte. */
void decoder_init(struct decoder *d, FILE *file) {
    *d = (struct decoder){.file = file, .unit = 1};
    if (available(d) < 2)
        return;
    if (begins_with(d, "\xFF\xFE\0\0", 4) || begins_with(d, "\0\0\xFE\xFF", 4))
        d->unit = 4;
    else if (begins_with(d, "\xFF\xFE", 2) || begins_with(d, "\xFE\xFF", 2) ||
             (d->buffer[0] == 0) != (d->buffer[1] == 0))
        d->unit = 2;
    d->big_endian = d->buffer[0] == 0 || begins_with(d, "\xFE\xFF", 2);
}

/* A byte that is not UTF-8 belongs to some legacy code page, and is taken as Latin-1. */
static int32_t take_utf8(struct decoder *d, size_t left) {
    const unsigned char *c = d->buffer + d->next++;
    const size_t more = *c < 0xC2 || *c > 0xF4 ? 0 : *c < 0xE0 ? 1 : *c < 0xF0 ? 2 : 3;
    int32_t code = *c & (0x3F >> more);
    size_t k = 1;
    for (; k <= more && k < left && (c[k] & 0xC0) == 0x80; k++)
        code = code << 6 | (c[k] & 0x3F);
    if (more == 0 || k <= more || code < 0x80)
        return *c >= 0x80 && *c < 0xA0 ? REPLACEMENT : *c;
    d->next += more;
    return code;
}

/* Characters beyond 16 bits are of no use in a number, so they are not told apart. */
static int32_t take_wide(struct decoder *d, size_t left) {
    uint32_t code = 0;
    if (left < d->unit) {
        d->next += left;
        return REPLACEMENT;
    }
    for (size_t k = 0; k < d->unit; k++)
        code = code << 8 | d->buffer[d->next + (d->big_endian ? k : d->unit - 1 - k)];
    d->next += d->unit;
    return code > 0xFFFF ? REPLACEMENT : (int32_t)code;
}

static int32_t take_character(struct decoder *d) {
    const size_t left = available(d);
    return left == 0 ? END_OF_FILE : d->unit == 1 ? take_utf8(d, left) : take_wide(d, left);
}

static int32_t simplify(int32_t code) {
    if (code >= 0xFF01 && code <= 0xFF5E) /* the full-width forms of ASCII */
        return code - 0xFF01 + '!';
    switch (code) {
    case 0x2212: /* minus sign */
    case 0x2013: /* en dash */
        return '-';
    case 0x2019: /* groups digits in Switzerland */
        return '\'';
    case 0xA0:
    case 0x2009:
    case 0x202F:
        return NO_BREAK;
    case '\f':
    case '\v':
    case 0x1A: /* ends a file in DOS */
    case 0x3000:
        return ' ';
    default:
        return code >= 0x2000 && code <= 0x200A                      ? ' '
               : code > 0xFFFF || (code >= 0xD800 && code <= 0xDFFF) ? REPLACEMENT
                                                                     : code;
    }
}

static bool is_invisible(int32_t code) {
    return code == BYTE_ORDER_MARK || (code >= 0x200B && code <= 0x200F);
}

static bool ends_line(int32_t code) {
    return code == '\n' || code == '\r' || code == 0x85 || code == 0x2028 || code == 0x2029 ||
           code == END_OF_FILE;
}

static void put_character(struct text *line, int32_t code) {
    if (code >= 0x800)
        text_putc(line, (char)(0xE0 | code >> 12));
    if (code >= 0x80)
        text_putc(line, (char)(code >= 0x800 ? 0x80 | (code >> 6 & 0x3F) : 0xC0 | code >> 6));
    text_putc(line, (char)(code >= 0x80 ? 0x80 | (code & 0x3F) : code));
}

/* Copies the printable ASCII at hand, which is nearly all of most files. Returns how much. */
static size_t take_ascii(struct decoder *d, struct text *line) {
    const size_t first = d->next;
    size_t end = first;
    while (d->unit == 1 && end < d->filled && d->buffer[end] >= ' ' && d->buffer[end] < 0x7F)
        end++;
    text_append(line, (const char *)d->buffer + first, end - first);
    d->next = end;
    return end - first;
}

static void settle_no_breaks(struct text *line) {
    for (char *c = line->data; (c = strchr(c, NO_BREAK));) {
        const bool groups =
            c > line->data && isdigit((unsigned char)c[-1]) && strspn(c + 1, "0123456789") == 3;
        *c = groups ? '\'' : ' ';
    }
}

bool decoder_line(struct decoder *d, struct text *line, struct error *err) {
    line->length = 0;
    for (size_t taken = 0; (taken += take_ascii(d, line)) <= MOST_LINE_BYTES; taken++) {
        const int32_t code = take_character(d);
        if (code == '\n' && d->after_return && taken == 0)
            continue;
        if (ends_line(code)) {
            d->after_return = code == '\r';
            d->ended = code == END_OF_FILE;
            settle_no_breaks(line);
            return !ferror(d->file) || FAIL_INPUT(err, "cannot read: %s", strerror(errno));
        }
        if (code < ' ' && code != '\t' && simplify(code) != ' ')
            return FAIL_INPUT(err, "this is not text; save the table as CSV");
        if (!is_invisible(code))
            put_character(line, simplify(code));
    }
    return FAIL_INPUT(err, "the line is longer than the limit of %d bytes", MOST_LINE_BYTES);
}
